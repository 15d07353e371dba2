// The scenes of a selected line, agent, node, zone or owner.

// The backdrop of a selection: the whole network in grey.
function fadedScene(view) {
  const strokes = view.model.everyLine.map((line) => {
    const { width, dash, isHollow } = flowStroke(view, line);
    return { colour: COLOURS.faded, width: Math.min(width, 2.5), dash, isHollow, layer: 0, weight: 0 };
  });
  const marks = view.model.everyNode.map((node) => {
    const mark = nodeMark(view, node);
    return {
      ...mark,
      radius: mark.shape === "diamond" ? mark.radius : 2,
      fill: COLOURS.external,
      isFaded: true,
    };
  });
  return { strokes, marks };
}

// A line, the lines that lead to it and from it, and the nodes that use it.
function lineScene(view) {
  const { model, snapshot } = view;
  const line = view.selection.index;
  const { strokes, marks } = fadedScene(view);
  const users = SIDES.flatMap((_, side) => {
    for (const other of stream(view, line, side)) {
      strokes[other] = {
        ...flowStroke(view, other),
        colour: COLOURS.streams[side],
        layer: 1,
        text: "",
        isFull: false,
      };
    }
    return snapshot.users(line, side).entries.map((user) => ({ ...user, side }));
  });
  const own = flowStroke(view, line);
  strokes[line] = {
    ...own,
    colour: COLOURS.ink,
    width: Math.max(own.width, 3),
    layer: 9,
    hasHalo: true,
    isFull: false,
  };
  const ends = model.ends(line);
  for (const node of ends)
    marks.push({ ...nodeMark(view, node), radius: 4, fill: figureColour(view, node) ?? COLOURS.blank });
  for (const { node, share, side } of users) {
    marks.push({
      node,
      shape: side ? "circle" : "square",
      radius: markRadius(1.5 * share),
      fill: COLOURS.sides[side],
    });
  }
  const main = descending(users, ({ share }) => share).map(({ node }) => node);
  const labelled = [...new Set([...ends, ...main])];
  return { strokes, marks, labelled, focus: ends, centre: ends, legend: lineLegend(view) };
}

// The lines that are reached from a line against the flow (side 0), or with it (side 1).
function stream({ model, snapshot }, line, side) {
  const carries = (other) => snapshot.direction[other] && !model.lines.isExternal[other];
  const reached = new Set(carries(line) ? [snapshot.course(line)[side]] : []);
  const found = [];
  for (const node of reached) {
    for (const other of model.linesAt[node].filter(carries)) {
      const course = snapshot.course(other);
      if (course[1 - side] !== node) continue;
      found.push(other);
      reached.add(course[side]);
    }
  }
  return found;
}

// An agent, a node or a zone, and the lines that it pays for or uses.
function payerScene(view) {
  const { model, snapshot, selection } = view;
  const { ledger } = model.payers[selection.kind];
  const { strokes, marks } = fadedScene(view);
  // Payments on the two sides add up. Use does not, since each side explains the whole flow.
  const joined = ledger.isMoney ? (one, other) => one + other : Math.max;
  const lit = new Map();
  for (const side of SIDES.keys()) {
    for (const { line, amount, share } of ledger.ofAccount(model.account(selection, side)).entries) {
      const other = lit.get(line) ?? { amount: 0, share: 0 };
      lit.set(line, { amount: joined(other.amount, amount), share: joined(other.share, share) });
    }
  }
  const most = lit.size && usual([...lit.values()].map(({ amount }) => Math.abs(amount)));
  for (const [line, { amount, share }] of lit) {
    strokes[line] = {
      ...strokes[line],
      colour: amount < 0 ? COLOURS.credit : classColour(SHARE_CLASSES, share),
      width: paidWidth(Math.abs(amount) / most),
      layer: 1 + SHARE_CLASSES.filter(({ below }) => share >= below).length,
      direction: snapshot.direction[line],
      weight: Math.abs(amount),
      text: ledger.isMoney ? brief(amount) : `${brief(amount)} MW`,
    };
  }
  const sites = model.sitesOf(selection);
  for (const node of sites) {
    const mark = nodeMark(view, node);
    const isAlone = sites.length < 6;
    marks.push({
      ...mark,
      radius: Math.max(mark.radius, isAlone ? 6 : 0),
      fill: figureColour(view, node) ?? COLOURS.sides[0],
      isFaded: false,
      hasHalo: isAlone,
    });
  }
  const lines = descending([...lit.keys()], (line) => strokes[line].weight);
  const ends = lines.flatMap((line) => model.ends(line));
  const labelled = [...new Set([...descending(sites, (node) => throughput(snapshot, node)), ...ends])];
  const mainEnds = lines
    .filter((line) => strokes[line].weight > most / 50)
    .flatMap((line) => model.ends(line));
  const hasCredits = [...lit.values()].some(({ amount }) => amount < 0);
  return {
    strokes,
    marks,
    labelled,
    focus: selection.kind === "zone" ? sites : [...sites, ...mainEnds],
    centre: selection.kind === "node" ? sites : undefined,
    legend: payerLegend(view, ledger.isMoney, most, hasCredits),
  };
}

// An owner's lines, and their nodes.
function ownerScene(view) {
  const { model, snapshot, selection } = view;
  const { strokes, marks } = fadedScene(view);
  const lines = model.holdingsOf[selection.index].map((holding) => model.owners.heldLine[holding]);
  for (const line of lines)
    strokes[line] = { ...flowStroke(view, line), colour: COLOURS.owned, layer: 1, isFull: false };
  const own = lines.map((line) => strokes[line]);
  const focus = [...new Set(lines.flatMap((line) => model.ends(line)))];
  for (const node of focus) marks.push(colouredMark(view, node));
  const labelled = descending(focus, (node) => throughput(snapshot, node));
  return { strokes, marks, labelled, focus, legend: ownerLegend(view, own) };
}
