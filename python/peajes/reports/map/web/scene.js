// How each line and node looks, given the scenario and what is selected. Sizes are in the viewport's units.
//
// A scene has `strokes` by line, `marks` for the nodes, the `labelled` nodes from the most important, the
// nodes in `focus`, and its `legend`.

const DASHES = { out: [2, 4], planned: [9, 5] };
const THINNEST = 0.9;
const STANDING_OUT = 4.5;

const strokeWidth = (part) => THINNEST + 5.5 * Math.sqrt(Math.min(part, 1.5));
const paidWidth = (part) => 1.1 + 3.6 * Math.sqrt(Math.min(part, 2.5));
const markRadius = (part) => 2.2 + 7 * Math.sqrt(Math.min(part, 1.5));
const throughput = ({ generation, demand }, node) =>
  Math.max(Math.abs(generation[node]), Math.abs(demand[node]));

// The largest value, unless it dwarfs the rest.
const usual = (values) => Math.min(quantile(values, 1), 3 * quantile(values, 0.98)) || 1;

// The MW that the widest line and the largest node stand for. External zones do not count.
function referenceSizes(model, snapshot) {
  return {
    flow: usual(model.ownLines.map((line) => Math.abs(snapshot.flow[line])).filter(Boolean)),
    power: usual(model.ownNodes.map((node) => throughput(snapshot, node)).filter(Boolean)),
  };
}

// The figures by which this case's nodes can be coloured.
function colourings(model, snapshot) {
  const { bills } = model.payers.node;
  const tariff = (side) => (_, index) => bills?.perMegawattHour[model.account({ kind: "node", index }, side)];
  const mainSide = (node) => {
    const energy = (side) => bills?.energy[model.account({ kind: "node", index: node }, side)];
    return energy(0) > energy(1) ? 0 : 1;
  };
  const priced = [
    { title: "Precio", unit: "por MWh", value: ({ price }, node) => price[node] },
    { title: "Tarifa de la demanda", unit: "por MWh", value: tariff(1) },
    { title: "Tarifa de la generación", unit: "por MWh", value: tariff(0) },
  ].filter(({ value }) => model.ownNodes.some((node) => value(snapshot, node)));
  // Where both sides pay, each node can show the tariff of the side on which it has more energy.
  if (priced.filter(({ title }) => title !== "Precio").length > 1) {
    const value = (_, node) => tariff(mainSide(node))(snapshot, node);
    priced.splice(-2, 0, {
      title: "Tarifa del nudo",
      unit: "por MWh",
      hint: "La del lado con más energía",
      value,
    });
  }
  const hasFigures = (title) => model.layer[title].some(Number.isFinite);
  const studied = (model.layer?.titles ?? []).filter(hasFigures).map((title) => ({
    title,
    unit: model.layer.unit,
    isAskedFor: true,
    marksItsNodes: model.layer.marksItsNodes,
    value: (_, node) => model.layer[title][node],
  }));
  return [...studied, ...priced, { title: "Generación o demanda" }];
}

function sceneOf(view) {
  const { selection } = view;
  if (!selection) return networkScene(view);
  return selection.kind === "line" ? lineScene(view) : payerScene(view);
}

function networkScene(view) {
  const { model, snapshot, colouring } = view;
  const strokes = model.everyLine.map((line) => flowStroke(view, line));
  const scale = colouring.value && nodeScale(view);
  const standsOut = (node) => colouring.marksItsNodes && Number.isFinite(colouring.value(snapshot, node));
  const marks = model.everyNode.map((node) => {
    const mark = nodeMark(view, node);
    if (model.nodes.isExternal[node]) return mark;
    if (standsOut(node)) mark.radius = Math.max(mark.radius, STANDING_OUT);
    const bySide = throughput(snapshot, node)
      ? COLOURS.sides[mark.shape === "square" ? 0 : 1]
      : COLOURS.blank;
    return { ...mark, fill: scale ? scale.colour(colouring.value(snapshot, node)) : bySide };
  });
  const weight = (node) =>
    throughput(snapshot, node) + largest(model.linesAt[node], (line) => strokes[line].weight) / 3;
  const borders = model.ownLines
    .flatMap((line) => model.ends(line))
    .filter((node) => model.nodes.isExternal[node]);
  const ranked = descending(model.ownNodes, weight);
  const labelled = [...new Set([...borders, ...ranked.filter(standsOut), ...ranked, ...model.everyNode])];
  return { strokes, marks, labelled, legend: networkLegend(view, strokes, scale) };
}

function flowStroke({ model, snapshot, sizes }, line) {
  const { isPlanned, isExternal, isLink } = model.lines;
  const plain = { colour: COLOURS.idle, width: 1.3, layer: 0, weight: 0 };
  if (isPlanned[line]) return { ...plain, dash: DASHES.planned };
  if (snapshot.isOut(line)) return { ...plain, dash: DASHES.out };
  if (isExternal[line]) return { ...plain, colour: COLOURS.external, width: THINNEST };
  const [flow, loading] = [Math.abs(snapshot.flow[line]), snapshot.loading[line]];
  return {
    colour: Number.isNaN(loading) ? COLOURS.unlimited : classColour(LOADING_CLASSES, loading),
    width: Math.max(strokeWidth(flow / sizes.flow), isLink[line] ? 3.5 : 0),
    isFull: loading >= FULL,
    layer: 1 + LOADING_CLASSES.filter(({ below }) => loading >= below).length,
    isHollow: Boolean(isLink[line]),
    direction: snapshot.direction[line],
    weight: flow,
    text: flow ? `${brief(flow)} MW` : "",
  };
}

function nodeMark({ model, snapshot, sizes }, node) {
  if (model.nodes.isExternal[node]) {
    const isBorder = model.linesAt[node].some((line) => !model.lines.isExternal[line]);
    return { node, shape: "diamond", radius: isBorder ? 6 : 2, fill: COLOURS.external, isFaded: !isBorder };
  }
  const size = throughput(snapshot, node);
  const shape = snapshot.generation[node] > snapshot.demand[node] && size ? "square" : "circle";
  return { node, shape, radius: size ? markRadius(size / sizes.power) : 1.8 };
}

// The middle colour is the median's, and a few extreme nodes do not flatten the others' colours.
function nodeScale({ model, snapshot, colouring }) {
  const values = model.ownNodes.map((node) => colouring.value(snapshot, node)).filter(Number.isFinite);
  const [least, most] = [quantile(values, 0), quantile(values, 1)];
  let [low, high] = [quantile(values, 0.03), quantile(values, 0.97)];
  if (low === high) [low, high] = [least, most];
  const median = quantile(values, 0.5);
  const middle = low < median && median < high ? median : (low + high) / 2;
  const part = (value) => 0.5 + (value - middle) / (2 * (value < middle ? middle - low : high - middle) || 1);
  const colour = (value) => (Number.isFinite(value) ? rampColour(part(value)) : COLOURS.blank);
  return { low, middle, high, least, most, colour, hasBlanks: values.length < model.ownNodes.length };
}
