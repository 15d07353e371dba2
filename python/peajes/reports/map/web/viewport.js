// Which part of the network is in view, and where each node and line falls on the screen.

const MARGIN = 36;
// Pixels between neighbouring nodes, on average, at which marks have their natural size.
const NATURAL_SPACING = 30;
// Pixels that an item takes at least, once it is brought into view.
const LEGIBLE_SIZE = 110;

class Viewport {
  constructor(model) {
    this.model = model;
    this.x = new Float64Array(model.everyNode.length);
    this.y = new Float64Array(model.everyNode.length);
    this.whole = this.box(model.everyNode);
    this.home = this.homeBox();
    const { width, height } = this.home;
    this.spacing =
      Math.sqrt(Math.max(width * height, (width + height) ** 2 / 8) / model.everyNode.length) || 1;
    this.lanes = parallelLanes(model);
    this.closest = this.closestScale();
  }

  // The shortest line can fill the screen, unless that would take the far nodes beyond a canvas's precision.
  closestScale() {
    const lengths = this.model.everyLine
      .map((line) => this.box(this.model.ends(line)))
      .map(({ width, height }) => Math.hypot(width, height));
    const needed = largest(lengths.filter(Boolean), (length) => (10 * LEGIBLE_SIZE) / length);
    return clamped(needed, 1e5 / this.spacing, 1e7 / this.spacing);
  }

  // The case's own nodes, and those at the far ends of its ties unless they lie far away.
  homeBox() {
    const { nodes, ownNodes, ownLines, everyNode } = this.model;
    const own = this.box(ownNodes.length ? ownNodes : everyNode);
    const reach = Math.max(own.width, own.height) * (ownNodes.length < 20 ? 3 : 0.75);
    const isNear = (node) => Math.hypot(nodes.east[node] - own.east, nodes.north[node] - own.north) <= reach;
    const tied = ownLines.flatMap((line) => this.model.ends(line)).filter(isNear);
    return ownNodes.length > 1 ? this.box([...ownNodes, ...tied]) : this.whole;
  }

  box(chosen) {
    const [[west, east], [south, north]] = [this.model.nodes.east, this.model.nodes.north].map((values) => [
      chosen.reduce((least, node) => Math.min(least, values[node]), Infinity),
      chosen.reduce((most, node) => Math.max(most, values[node]), -Infinity),
    ]);
    return { east: (west + east) / 2, north: (south + north) / 2, width: east - west, height: north - south };
  }

  fitting({ width, height }) {
    const margin = this.model.everyNode.length < 50 ? 2.5 * MARGIN : MARGIN;
    const room = (pixels) => Math.max(pixels - 2 * margin, pixels / 2, 1);
    return Math.min(room(this.width) / (width || 1e-9), room(this.height) / (height || 1e-9));
  }

  scaleFor(box) {
    return Math.min(this.fitting(box), 600 / this.spacing);
  }

  allowed(scale) {
    return clamped(scale, this.scaleFor(this.whole) / 2, this.closest);
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.isHome ?? true) this.showAll();
    else this.moveTo(this.east, this.north, this.scale);
  }

  showAll() {
    this.moveTo(this.home.east, this.home.north, this.scaleFor(this.home));
    this.isHome = true;
  }

  // Bring these nodes into view, large enough to see, with the middle of those of `centre` in the middle.
  reveal(chosen, centre = chosen) {
    if (!chosen.length) return;
    const [all, { east, north }] = [this.box(chosen), this.box(centre)];
    const width = all.width + 2 * Math.abs(all.east - east);
    const height = all.height + 2 * Math.abs(all.north - north);
    const home = this.scaleFor(this.home);
    const legible = LEGIBLE_SIZE / (Math.hypot(width, height) || this.spacing);
    const wanted = Math.max(home, (1.5 * NATURAL_SPACING) / this.spacing, legible);
    this.moveTo(east, north, this.allowed(Math.min(this.fitting({ width, height }), wanted)));
  }

  // Where the middle of these nodes is on the screen, if it is in view.
  pointOf(chosen) {
    const point = [this.x, this.y].map((along) => sumOf(chosen, (node) => along[node]) / chosen.length);
    return this.shows(...point) ? point : undefined;
  }

  // The centre, and how much of the network the shorter side spans, which holds on any screen.
  get place() {
    return [this.east, this.north, Math.min(this.width, this.height) / this.scale];
  }

  // Not to where the network is lost from sight, however far the map is zoomed out.
  canGoTo([east, north, span]) {
    const reach = Math.max(this.width, this.height) / this.allowed(0);
    return span > 0 && Math.hypot(east - this.whole.east, north - this.whole.north) <= reach;
  }

  goTo([east, north, span]) {
    this.moveTo(east, north, this.allowed(Math.min(this.width, this.height) / span));
  }

  pan(right, down) {
    this.moveTo(this.east - right / this.scale, this.north + down / this.scale, this.scale);
  }

  // The point under x, y stays where it is.
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = this.allowed(this.scale * factor);
    const shift = 1 / this.scale - 1 / scale;
    this.moveTo(this.east + (x - this.width / 2) * shift, this.north - (y - this.height / 2) * shift, scale);
  }

  moveTo(east, north, scale) {
    Object.assign(this, { east, north, scale, isHome: false });
    // Marks grow as nodes move apart, but more slowly, so that zooming in makes room.
    this.unit = clamped(((this.spacing * scale) / NATURAL_SPACING) ** 0.6, 0.3, 1.6);
    for (const node of this.model.everyNode) {
      this.x[node] = this.width / 2 + (this.model.nodes.east[node] - east) * scale;
      this.y[node] = this.height / 2 - (this.model.nodes.north[node] - north) * scale;
    }
  }

  shows(x, y, margin = 0) {
    return x >= -margin && x <= this.width + margin && y >= -margin && y <= this.height + margin;
  }

  mayShow(line) {
    const { x, y } = this;
    const [start, end] = this.model.ends(line);
    const overlaps = (one, other, size) =>
      Math.max(one, other) > -MARGIN && Math.min(one, other) < size + MARGIN;
    return overlaps(x[start], x[end], this.width) && overlaps(y[start], y[end], this.height);
  }

  // The line's corners from its start to its end. One of several parallel lines steps aside into its lane.
  track(line, lineWidth) {
    const [start, end] = this.model.ends(line);
    const [from, to] = [start, end].map((node) => ({ x: this.x[node], y: this.y[node] }));
    const length = Math.hypot(to.x - from.x, to.y - from.y) || 1e-9;
    const along = { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
    const { lane, siblings } = this.lanes[line];
    const gap = lane && (largest(siblings, lineWidth) + 2.5) * this.unit;
    const aside = lane * Math.min(gap, length / siblings.length);
    const at = (part) => ({
      x: from.x + along.x * length * part - along.y * aside,
      y: from.y + along.y * length * part + along.x * aside,
    });
    return { corners: lane ? [from, at(0.2), at(0.8), to] : [from, to], middle: at(0.5), along, length };
  }
}

// Each line's place among those that join the same two nodes, counted from their middle.
function parallelLanes(model) {
  const lanes = new Array(model.everyLine.length);
  for (const siblings of alike(model.everyLine, (line) => model.ends(line).sort().join())) {
    siblings.forEach((line, place) => {
      const [start, end] = model.ends(line);
      lanes[line] = { siblings, lane: (place - (siblings.length - 1) / 2) * (start < end ? 1 : -1) };
    });
  }
  return lanes;
}
