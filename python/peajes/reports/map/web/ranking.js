// The nodes in order of the figure that colours them, and that figure by zone.

const BILL_COLUMNS = [
  ["Peaje", QUANTITIES.money],
  ["MWh", QUANTITIES.energy],
  ["Por MWh", QUANTITIES.rate],
];
const billCells = ({ charge, energy, perMegawattHour }, account) =>
  [charge, energy, perMegawattHour].map((figures) => figures[account]);

function colouringSummary(view) {
  const { model, colouring } = view;
  if (!colouring.value) return null;
  return [
    nodeRanking(view, model.ownNodes),
    model.ownNodes.length < model.everyNode.length &&
      note("La lista no incluye los nudos de zonas externas."),
    model.zones.length > 0 && (colouring.sides ? zoneTariffs(view) : zoneFigures(view)),
  ];
}

function colouringHeading({ model, snapshot, colouring }, by) {
  const { unit, isOfScenario, sides } = colouring;
  const title = sides?.length > 1 ? "Tarifa" : colouring.title;
  const when = isOfScenario && model.scenarioCount > 1 && [" · ", isolated(snapshot.name)];
  return heading(`Por ${by} · ${title} ${unit}${model.currency}`, when);
}

function nodeRanking(view, nodes) {
  const { model, snapshot, colouring } = view;
  const { sides, sideOf, value, quantity, unit, isOfScenario } = colouring;
  const { bills } = model.payers.node;
  const account = (node) => model.account({ kind: "node", index: node }, sideOf(node));
  const ranked = rankedNodes(view, nodes);
  const unrated = sides
    ? nodes.filter((node) => bills.charge[account(node)] && !Number.isFinite(value(snapshot, node)))
    : [];
  const list = element("div", {});
  function show(isCheapestFirst) {
    const turn = () => {
      show(!isCheapestFirst);
      list.querySelector("button").focus();
    };
    fill(
      list,
      note(
        `Del más ${isCheapestFirst ? "barato al más caro" : "caro al más barato"}. `,
        button("Invertir el orden", turn),
      ),
      rankedTable(view, {
        name: "Por nudo",
        fileName: `Por nudo: ${colouring.title}`,
        title: "Nudo",
        columns: sides ? BILL_COLUMNS : [[`${colouring.title} ${unit}`, quantity]],
        entries: [...(isCheapestFirst ? [...ranked].reverse() : ranked), ...unrated],
        first: 5,
        isOfScenario,
        row: (node) =>
          sides
            ? [itemLabel(view, "node", node, sideOf(node)), ...billCells(bills, account(node))]
            : [itemLabel(view, "node", node), value(snapshot, node)],
      }),
    );
  }
  if (!ranked.length && !unrated.length) return null;
  show(false);
  return [
    colouringHeading(view, "nudo"),
    list,
    sides?.length > 1 && note("Cada nudo figura solo con el lado en que tiene más energía."),
    unrated.length > 0 && note("Al final van los que pagan sin tener energía, y por eso no tienen tarifa."),
    source(colouring.sheet),
  ];
}

function zoneTariffs(view) {
  const { model, colouring } = view;
  const { bills } = model.payers.zone;
  const accounts = colouring.sides.flatMap((side) =>
    model.zones.map((_, index) => ({ index, side, account: model.account({ kind: "zone", index }, side) })),
  );
  const users = accounts.filter(({ account }) => bills.charge[account] || bills.energy[account]);
  const wholes = [bills.sideCharge, bills.sideEnergy, bills.sidePerMegawattHour];
  return [
    colouringHeading(view, "zona"),
    rankedTable(view, {
      name: "Por zona",
      fileName: `Por zona: ${colouring.title}`,
      title: "Zona",
      columns: BILL_COLUMNS,
      entries: descending(users, ({ account }) => orLast(bills.perMegawattHour[account])),
      row: ({ index, side, account }) => [itemLabel(view, "zone", index, side), ...billCells(bills, account)],
      rest: (shown) => {
        const listed = new Set(shown);
        const others = users.filter((user) => !listed.has(user));
        return [bills.charge, bills.energy].map((each) => sumOf(others, ({ account }) => each[account]));
      },
      totals: colouring.sides.map((side) => [{ text: "Total", side }, ...wholes.map((each) => each[side])]),
    }),
    note("La tarifa de una zona es su peaje entre su energía: la media de sus nudos, ponderada por energía."),
  ];
}

function zoneFigures(view) {
  const { model, snapshot, colouring, scale } = view;
  const { value, zoneMean, quantity, weighting, isOfScenario } = colouring;
  const zoneOf = ([node]) => model.nodes.zone[node];
  const zones = alike(scale.ranked, (node) => model.nodes.zone[node]);
  return (
    zones.length > 0 && [
      colouringHeading(view, "zona"),
      rankedTable(view, {
        name: "Por zona",
        fileName: `Por zona: ${colouring.title}`,
        title: "Zona",
        columns: ["Mínimo", "Media", "Máximo"].map((header) => [header, quantity]),
        entries: descending(zones, (nodes) => orLast(zoneMean(snapshot, zoneOf(nodes)))),
        isOfScenario,
        row: (nodes) => [
          itemLabel(view, "zone", zoneOf(nodes)),
          value(snapshot, nodes.at(-1)),
          zoneMean(snapshot, zoneOf(nodes)),
          value(snapshot, nodes[0]),
        ],
      }),
      note(`La media es la de las cifras de sus nudos, ponderada por ${weighting}.`),
    ]
  );
}

const orLast = (value) => (Number.isFinite(value) ? value : -Number.MAX_VALUE);
