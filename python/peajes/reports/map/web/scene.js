// How each line and node looks, given the scenario and what is selected. Sizes are in the viewport's units.
//
// A scene has `strokes` by line, `marks` for the nodes, the `labelled` nodes from the most important, the
// nodes in `focus`, and its `legend`. That of one line or one node also has the nodes round its `centre`.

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

function sceneOf(view) {
  if (!view.selection) return networkScene(view);
  return ({ line: lineScene, owner: ownerScene }[view.selection.kind] ?? payerScene)(view);
}

function networkScene(view) {
  const { model, snapshot, colouring, scale } = view;
  const strokes = model.everyLine.map((line) => flowStroke(view, line));
  // However small it is, the dearest node is seen and named.
  const dearest = scale?.least < scale?.most ? scale.ranked.slice(0, 1) : [];
  const marked = new Set(colouring.marksItsNodes ? scale.ranked : dearest);
  const marks = model.everyNode.map((node) => {
    const mark = colouredMark(view, node);
    return marked.has(node) ? { ...mark, radius: Math.max(mark.radius, STANDING_OUT) } : mark;
  });
  const weight = (node) =>
    throughput(snapshot, node) + largest(model.linesAt[node], (line) => strokes[line].weight) / 3;
  const borders = model.ownLines
    .flatMap((line) => model.ends(line))
    .filter((node) => model.nodes.isExternal[node]);
  const ranked = descending(model.ownNodes, weight);
  const first = [...dearest, ...borders, ...ranked.filter((node) => marked.has(node))];
  const labelled = [...new Set([...first, ...ranked, ...model.everyNode])];
  return { strokes, marks, labelled, legend: networkLegend(view, strokes) };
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

function colouredMark(view, node) {
  const mark = nodeMark(view, node);
  if (view.model.nodes.isExternal[node]) return mark;
  const side = mark.shape === "square" ? 0 : 1;
  const bySide = throughput(view.snapshot, node) ? COLOURS.sides[side] : COLOURS.blank;
  return { ...mark, fill: figureColour(view, node) ?? bySide };
}

// Undefined if the colouring is not by a figure.
function figureColour({ model, snapshot, colouring, scale }, node) {
  if (scale && model.nodes.isExternal[node]) return COLOURS.external;
  return scale?.colour(colouring.value(snapshot, node));
}
