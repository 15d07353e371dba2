// Names and figures on the map: the most important first, and only where they cover nothing that matters.

const LABEL_HEIGHT = 13;
const LONGEST_LABEL = 28;
const ALWAYS_NAMED = 4;
const PIXELS_PER_LABEL = 26000;
const SHORTEST_LABELLED_LINE = 95;

function paintLabels(pen, { model, viewport, scene }, tracks, marks) {
  const { x, y, unit } = viewport;
  const radii = new Map();
  for (const { node, radius } of marks) radii.set(node, Math.max(radius * unit, radii.get(node) ?? 0));
  const taken = marks
    .filter(({ radius, isFaded }) => !isFaded && radius * unit > 4.5)
    .map(({ node }) => [node, radii.get(node)])
    .map(([node, radius]) => ({
      left: x[node] - radius,
      top: y[node] - radius,
      width: 2 * radius,
      height: 2 * radius,
    }));
  const family = getComputedStyle(document.body).fontFamily;
  Object.assign(pen, { textBaseline: "middle", strokeStyle: COLOURS.paper, lineWidth: 3.5 });

  // Each of the `ways` is a direction in which the text may lie from the point.
  function write(text, point, distance, ways) {
    const [width, height] = [pen.measureText(text).width + 4, LABEL_HEIGHT];
    const box = ways
      .map(([right, down]) => {
        const reach = distance + (Math.abs(right) * width + Math.abs(down) * height) / 2;
        return {
          left: point.x + right * reach - width / 2,
          top: point.y + down * reach - height / 2,
          width,
          height,
        };
      })
      .filter(({ left, top }) => viewport.shows(left, top) && viewport.shows(left + width, top + height))
      .find((candidate) => !taken.some((other) => overlap(candidate, other)));
    if (!box) return false;
    taken.push(box);
    // A veil over what would show between the letters.
    pen.save();
    Object.assign(pen, { fillStyle: COLOURS.paper, globalAlpha: 0.7 });
    pen.fillRect(box.left + 1, box.top + 1, width - 2, height - 2);
    pen.restore();
    pen.strokeText(text, box.left + 2, box.top + height / 2);
    pen.fillText(text, box.left + 2, box.top + height / 2);
    return true;
  }

  // The more room between nodes, the more of them are named.
  const isCrowded = unit < 1.5 || radii.size > 400;
  const most = ((viewport.width * viewport.height) / PIXELS_PER_LABEL) * (isCrowded ? 1 : 3);
  const apart = isCrowded ? 48 : 0;
  Object.assign(pen, { font: `600 11px ${family}`, fillStyle: COLOURS.ink });
  const named = [];
  for (const node of scene.labelled.filter((each) => radii.has(each)).slice(0, 6 * most)) {
    const isNear = (other) => Math.hypot(x[other] - x[node], y[other] - y[node]) < apart;
    if (named.length >= ALWAYS_NAMED && named.some(isNear)) continue;
    const ways = clearestWays(model, viewport, node);
    if (write(nodeLabel(model, node), { x: x[node], y: y[node] }, radii.get(node) + 2, ways))
      named.push(node);
    if (named.length >= most) break;
  }

  Object.assign(pen, { font: `11px ${family}`, fillStyle: COLOURS.outline });
  const roomy = tracks.filter(
    ({ stroke, length }) =>
      stroke.text && (stroke.hasHalo || (length > SHORTEST_LABELLED_LINE && unit > 1.3)),
  );
  for (const { stroke, middle, along } of descending(roomy, (track) => track.stroke.weight).slice(0, most)) {
    write(stroke.text, middle, 0.8 * stroke.width * unit + 3, [
      [along.y, -along.x],
      [-along.y, along.x],
    ]);
  }
}

// Right, left, up and down, from the one that is furthest from the node's lines. Beside reads better.
function clearestWays(model, { x, y }, node) {
  const bearings = model.linesAt[node].map((line) => {
    const other = model.ends(line).find((end) => end !== node);
    return Math.atan2(y[other] - y[node], x[other] - x[node]);
  });
  const ways = [
    [1, 0],
    [-1, 0],
    [0, -1],
    [0, 1],
  ];
  const crowding = ([right, down]) =>
    largest(bearings, (bearing) => right * Math.cos(bearing) + down * Math.sin(bearing));
  return descending(ways, (way) => -crowding(way) - 0.3 * Math.abs(way[1]));
}

function nodeLabel(model, node) {
  const { isExternal, zone, names } = model.nodes;
  const own = names[node] || model.nameOf({ kind: "node", index: node });
  const letters = [...(isExternal[node] ? `${model.zones[zone[node]]} · ${own}` : own)];
  return letters.length > LONGEST_LABEL
    ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…`
    : letters.join("");
}

function overlap(one, other) {
  return (
    one.left < other.left + other.width &&
    other.left < one.left + one.width &&
    one.top < other.top + other.height &&
    other.top < one.top + one.height
  );
}
