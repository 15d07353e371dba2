// The case, unpacked. An item is { kind, index }, where the kind is one of KINDS.

const SIDES = [
  { key: "generacion", title: "Generación", brief: "gen." },
  { key: "demanda", title: "Demanda", brief: "dem." },
];
const KINDS = { agent: "Agente", zone: "Zona", owner: "Propietario", node: "Nudo", line: "Tramo" };

class Model {
  static async of(content) {
    const model = Object.assign(new Model(), content);
    for (const part of ["nodes", "lines", "agents", "owners", "charges", "layer"]) {
      model[part] = content[part] && (await unpacked(content[part]));
    }
    for (const payer of Object.values(model.payers)) {
      payer.bills = payer.bills && (await unpacked(payer.bills));
      payer.ledger = new Ledger(await unpacked(payer.ledger));
    }
    model.everyNode = range(model.nodes.ids.length);
    model.everyLine = range(model.lines.ids.length);
    model.ownNodes = model.everyNode.filter((node) => !model.nodes.isExternal[node]);
    model.ownLines = model.everyLine.filter((line) => !model.lines.isExternal[line]);
    model.findSites();
    model.findHoldings();
    return model;
  }

  findSites() {
    const { siteAgent, siteNode, siteHasUnit, names } = this.agents;
    this.nodesOf = names.map(() => new Set());
    this.agentsAt = this.everyNode.map(() => new Set());
    this.generatorsAt = this.everyNode.map(() => []);
    siteAgent.forEach((agent, site) => {
      this.nodesOf[agent].add(siteNode[site]);
      this.agentsAt[siteNode[site]].add(agent);
      if (siteHasUnit[site]) this.generatorsAt[siteNode[site]].push(agent);
    });
    this.linesAt = this.everyNode.map(() => []);
    for (const line of this.everyLine) for (const node of this.ends(line)) this.linesAt[node].push(line);
  }

  findHoldings() {
    const { names, heldLine, heldBy } = this.owners;
    this.holdingsOf = names.map(() => []);
    this.ownersOf = this.everyLine.map(() => []);
    heldLine.forEach((line, holding) => {
      this.holdingsOf[heldBy[holding]].push(holding);
      if (heldBy[holding] !== this.owners.nobody) this.ownersOf[line].push(heldBy[holding]);
    });
  }

  // Where an agent, a zone or a node is.
  sitesOf({ kind, index }) {
    if (kind === "zone") return this.everyNode.filter((node) => this.nodes.zone[node] === index);
    return kind === "node" ? [index] : [...this.nodesOf[index]];
  }

  ends(line) {
    return [this.lines.start[line], this.lines.end[line]];
  }

  // A node that has only a number is best known by its plant.
  nodeAlias(node) {
    const isBare = /^\d+$/.test(this.nodes.ids[node]);
    const [only, another] = this.generatorsAt[node];
    const alias =
      this.nodes.names[node] || (isBare && another === undefined && this.agents.names[only]) || "";
    return alias === this.nodes.ids[node] ? "" : alias;
  }

  idsOf(kind) {
    const { agents, zones, owners, nodes, lines } = this;
    return { agent: agents.names, zone: zones, owner: owners.names, node: nodes.ids, line: lines.ids }[kind];
  }

  idOf({ kind, index }) {
    return this.idsOf(kind)[index];
  }

  nameOf(item) {
    return [this.idOf(item), item.kind === "node" && this.nodeAlias(item.index)].filter(Boolean).join(" · ");
  }

  // The names of a line's nodes, where they have any.
  route(line) {
    const { ids, names } = this.nodes;
    const ends = this.ends(line);
    return ends.some((node) => names[node]) ? ends.map((node) => names[node] || ids[node]).join(" – ") : "";
  }

  // An account is an agent, a node or a zone on one side.
  account({ kind, index }, side) {
    return side * this.idsOf(kind).length + index;
  }

  async snapshot(scenario) {
    return new Snapshot(this, { ...(await unpacked(this.scenarios[scenario])), scenario });
  }
}

// The network in one scenario, or in the year's mean.
class Snapshot {
  constructor(model, arrays) {
    Object.assign(this, arrays, { model });
    this.sides = SIDES.map(({ key }) => ({
      entriesOf: entriesByLine(arrays[`${key}.listed`]),
      node: runningSums(arrays[`${key}.nodeSteps`]),
    }));
  }

  isOut(line) {
    return !this.model.lines.isActive[line] || this.limit[line] === 0;
  }

  // The line's nodes, in the direction of its flow.
  course(line) {
    const ends = this.model.ends(line);
    return this.direction[line] < 0 ? ends.reverse() : ends;
  }

  // The listed users from the largest, with the count and the totals of them all.
  users(line, side) {
    const { entriesOf, node } = this.sides[side];
    const field = (name) => this[`${SIDES[side].key}.${name}`];
    const entries = entriesOf(line)
      .map((entry) => ({
        node: node[entry],
        amount: field("megawatts")[entry],
        share: field("share")[entry],
      }))
      .sort((one, other) => other.amount - one.amount || other.share - one.share);
    const [count, amount, share] = ["count", "totalMegawatts", "totalShare"].map((name) => field(name)[line]);
    return { entries, count, amount, share };
  }
}

// What each account pays for each line or, if not `isMoney`, the mean MW of it that the account uses.
class Ledger {
  constructor(arrays) {
    Object.assign(this, arrays);
    this.entriesOf = entriesByLine(arrays.listed);
    this.account = runningSums(arrays.accountSteps);
    this.line = new Int32Array(this.account.length);
    let first = 0;
    arrays.listed.forEach((count, line) => this.line.fill(line, first, (first += count)));
  }

  ofLine(line) {
    return this.listing(this.entriesOf(line), this.lineCount[line], this.lineTotal[line]);
  }

  ofAccount(account) {
    const positions = [];
    for (let at = -1; (at = this.account.indexOf(account, at + 1)) >= 0;) positions.push(at);
    return this.listing(positions, this.accountCount[account], this.accountTotal[account]);
  }

  listing(positions, count, total) {
    const { line, account, amount, share } = this;
    const entries = positions
      .map((at) => ({ line: line[at], account: account[at], amount: amount[at], share: share[at] }))
      .sort((one, other) => Math.abs(other.amount) - Math.abs(one.amount));
    return { entries, count, amount: total };
  }
}
