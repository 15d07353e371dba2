// What the page is showing, and each way in which that changes.

// With more lines than this in view, a gesture moves the last picture, and it is painted anew at the end.
const MOST_LINES_PAINTED_LIVE = 2500;
const GESTURE_PAUSE_MS = 140;

// On a narrow screen the panel is under the map, and the page scrolls.
const isStacked = () => getComputedStyle(byId("panel")).overflowY === "visible";

class View {
  constructor(model, snapshot) {
    Object.assign(this, { model, snapshot, scenario: 0, selection: null, chosenColouring: null });
    Object.assign(this, { missing: [], pointer: null, trail: new Trail() });
    this.viewport = new Viewport(model);
    this.sizes = referenceSizes(model, snapshot);
    this.colourings = colourings(model, snapshot);
    this.firstColouring = firstColouring(model, snapshot, this.colourings);
  }

  get colouring() {
    return this.chosenColouring ?? this.firstColouring;
  }

  select(item) {
    this.selection = item;
    this.takeStep();
    byId("panel").scrollTop = 0;
    if (item) this.showAnswer();
  }

  // Select an item that was chosen by its name, and bring it into view.
  follow(item) {
    this.selection = item;
    this.takeStep(() => item && this.reveal());
    byId("panel").scrollTop = 0;
    byId("panel").focus({ preventScroll: true });
    this.showAnswer();
  }

  showColouring(colouring) {
    this.chosenColouring = colouring;
    this.takeStep();
    if (!this.selection) byId("panel").scrollTop = 0; // where its ranking now is
    this.showAnswer();
  }

  async showScenario(wanted) {
    if (!(await this.load(clamped(wanted, 0, this.model.scenarios.length - 1)))) return;
    this.takeStep();
    if (!this.pointer) this.showAnswer(); // or the map would scroll from under the tooltip
  }

  // Show what the page's address says.
  async restore() {
    this.trail.forget();
    const { selection, colouring, scenario, place, showsAll, missing } = readAddress(this, location.hash);
    if (!(await this.load(scenario))) return;
    Object.assign(this, { selection, chosenColouring: colouring, missing });
    this.refresh();
    if (place && this.viewport.canGoTo(place)) this.viewport.goTo(place);
    else if (selection && !showsAll) this.reveal();
    else this.viewport.showAll();
    byId("panel").scrollTop = 0;
    if (selection || colouring || missing.length) this.showAnswer();
    else window.scrollTo(0, 0);
  }

  // False if another scenario was chosen meanwhile.
  async load(scenario) {
    byId("scenario").selectedIndex = this.scenario = scenario;
    if (this.snapshot.scenario === scenario) return true;
    document.body.setAttribute("aria-busy", true);
    const snapshot = await this.model.snapshot(scenario);
    if (scenario === this.scenario) this.snapshot = snapshot;
    return scenario === this.scenario;
  }

  // `place` may move the map, once the new scene is known.
  takeStep(place) {
    this.missing = [];
    this.refresh();
    place?.();
    this.trail.step(addressOf(this));
  }

  refresh() {
    const panels = { line: linePanel, owner: ownerPanel };
    const panel = this.selection ? (panels[this.selection.kind] ?? payerPanel) : overviewPanel;
    this.scale = nodeScale(this);
    this.scene = sceneOf(this);
    byId("colouring").selectedIndex = this.colourings.indexOf(this.colouring);
    showLegend(this);
    const missing = this.missing.join(" ni ");
    fill(byId("panel"), missing && flag(`Este mapa no tiene ${missing} que pide la dirección.`), panel(this));
    this.repaint();
  }

  reveal() {
    this.viewport.reveal(this.scene.focus, this.scene.centre);
  }

  // The map goes to the top of a narrow screen, or as far past it as the answer's first figures need.
  showAnswer() {
    if (!isStacked()) return;
    document.querySelector("main").scrollIntoView();
    const figures = byId("panel").querySelector("section dl") ?? byId("panel").querySelector(".tiles");
    if (this.selection) figures?.scrollIntoView({ block: "nearest" });
  }

  // The point of the map that the mouse is over, or null.
  hover(pointer) {
    this.pointer = pointer;
    showTooltip(this);
  }

  // About the selected line or node, if it is in view.
  zoom(factor) {
    const { centre } = this.scene;
    this.move((viewport) => viewport.zoom(factor, ...((centre && viewport.pointOf(centre)) ?? [])));
  }

  move(change) {
    change(this.viewport);
    this.hover(null);
    this.trail.amend(addressOf(this));
    if (!(this.painted?.lines > MOST_LINES_PAINTED_LIVE)) return this.repaint();
    const { x, y, scale } = this.viewport;
    const factor = scale / this.painted.scale;
    const [right, down] = [x[0] - factor * this.painted.x, y[0] - factor * this.painted.y];
    byId("map").style.transform = `translate(${right}px, ${down}px) scale(${factor})`;
    document.body.setAttribute("aria-busy", true);
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.repaint(), GESTURE_PAUSE_MS);
  }

  repaint() {
    document.body.setAttribute("aria-busy", true);
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const { x, y, scale } = this.viewport;
      this.painted = { lines: paint(byId("map"), this), x: x[0], y: y[0], scale };
      byId("map").style.transform = "";
      showScale(this);
      showTooltip(this);
      document.body.setAttribute("aria-busy", this.snapshot.scenario !== this.scenario);
    });
  }
}
