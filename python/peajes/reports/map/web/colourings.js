// The figures by which a case's nodes can be coloured, and the scale of one of them.
//
// A colouring has a node's `value`, and the `sheet` that lists it. A tariff also has the `sides` that it
// shows and the `sideOf` a node. Any other figure has a `zoneMean`, and says its `weighting`.

function colourings(model, snapshot) {
  const hasFigures = ({ value }) => model.ownNodes.some((node) => value(snapshot, node));
  const tariffs = [
    tariffColouring(model, "Tarifa de la demanda", [1]),
    tariffColouring(model, "Tarifa de la generación", [0]),
  ].filter(hasFigures);
  if (tariffs.length > 1) {
    tariffs.unshift({
      ...tariffColouring(model, "Tarifa del nudo", [0, 1]),
      hint: "La del lado con más energía",
    });
  }
  const price = {
    title: "Precio",
    unit: "por MWh",
    sheet: "Resp_Nudos",
    quantity: QUANTITIES.money,
    isOfScenario: true,
    value: ({ price }, node) => price[node],
    zoneMean: ({ zonePrice }, zone) => zonePrice[zone],
    weighting: "la energía que demanda cada nudo",
  };
  return [
    ...layerColourings(model),
    ...[price].filter(hasFigures),
    ...tariffs,
    { title: "Generación o demanda" },
  ];
}

// Of two sides, a node shows the one on which it has more energy.
function tariffColouring(model, title, sides) {
  const { bills } = model.payers.node;
  const of = (figure, index, side) => bills?.[figure][model.account({ kind: "node", index }, side)];
  const sideOf = (node) =>
    sides.length === 1 ? sides[0] : of("energy", node, 0) > of("energy", node, 1) ? 0 : 1;
  const value = (_, node) => of("perMegawattHour", node, sideOf(node));
  return { title, unit: "por MWh", sheet: "Resp_Tarifas", quantity: QUANTITIES.rate, sides, sideOf, value };
}

function layerColourings({ layer }) {
  const titles = (layer?.titles ?? []).filter((title) => layer[title].some(Number.isFinite));
  return titles.map((title) => ({
    title,
    unit: layer.unit,
    sheet: layer.sheet,
    quantity: QUANTITIES.rate,
    isAskedFor: true,
    marksItsNodes: layer.marksItsNodes,
    value: (_, node) => layer[title][node],
    zoneMean: (_, zone) => layer[`${title}.byZone`][zone],
    weighting: layer.weighting,
  }));
}

// One price everywhere would make a dull first picture.
function firstColouring(model, snapshot, offered) {
  const varies = ({ value }) => {
    const values = model.ownNodes.map((node) => value(snapshot, node)).filter(Number.isFinite);
    return quantile(values, 0.03) < quantile(values, 0.97);
  };
  return offered.find((each) => each.isAskedFor || (each.value && varies(each))) ?? offered.at(-1);
}

// Those of the nodes that have the colouring's figure, from the dearest.
function rankedNodes({ snapshot, colouring }, nodes) {
  const value = (node) => colouring.value(snapshot, node);
  return descending(
    nodes.filter((node) => Number.isFinite(value(node))),
    value,
  );
}

// The middle colour is the median's, and a few extreme nodes do not flatten the others' colours.
function nodeScale(view) {
  const { model, snapshot, colouring } = view;
  if (!colouring.value) return null;
  const ranked = rankedNodes(view, model.ownNodes);
  const values = ranked.map((node) => colouring.value(snapshot, node));
  const [least, most] = [values.at(-1), values[0]];
  let [low, high] = [quantile(values, 0.03), quantile(values, 0.97)];
  if (low === high) [low, high] = [least, most];
  const median = quantile(values, 0.5);
  const middle = low < median && median < high ? median : (low + high) / 2;
  const part = (value) => 0.5 + (value - middle) / (2 * (value < middle ? middle - low : high - middle) || 1);
  const colour = (value) => (Number.isFinite(value) ? rampColour(part(value)) : COLOURS.blank);
  return { low, middle, high, least, most, colour, ranked };
}
