// What the page is showing, and its start.

// With more lines than this in view, a gesture moves the last picture, and it is painted anew at the end.
const MOST_LINES_PAINTED_LIVE = 2500;
const GESTURE_PAUSE_MS = 140;

class View {
  constructor(model, snapshot) {
    Object.assign(this, { model, snapshot, scenario: 0, selection: null });
    this.viewport = new Viewport(model);
    this.sizes = referenceSizes(model, snapshot);
    this.colourings = colourings(model, snapshot);
    // One price everywhere would make a dull first picture.
    const varies = ({ value }) => {
      const values = model.ownNodes.map((node) => value(snapshot, node)).filter(Number.isFinite);
      return quantile(values, 0.03) < quantile(values, 0.97);
    };
    this.colouring =
      this.colourings.find((colouring) => colouring.isAskedFor || (colouring.value && varies(colouring))) ??
      this.colourings.at(-1);
  }

  select(item) {
    this.selection = item;
    this.refresh();
    byId("panel").scrollTop = 0;
  }

  // Select an item that was chosen by its name, and bring it into view.
  follow(item) {
    this.select(item);
    if (item) this.viewport.reveal(this.scene.focus);
    byId("panel").focus({ preventScroll: true });
  }

  async showScenario(wanted) {
    const scenario = clamped(wanted, 0, this.model.scenarios.length - 1);
    byId("scenario").selectedIndex = this.scenario = scenario;
    document.body.setAttribute("aria-busy", true);
    const snapshot = await this.model.snapshot(scenario);
    if (scenario !== this.scenario) return; // another was chosen meanwhile
    this.snapshot = snapshot;
    this.refresh();
  }

  refresh() {
    const { selection } = this;
    this.scene = sceneOf(this);
    fill(byId("legend"), this.scene.legend);
    fill(
      byId("panel"),
      (!selection ? overviewPanel : selection.kind === "line" ? linePanel : payerPanel)(this),
    );
    this.repaint();
  }

  move(change) {
    change(this.viewport);
    showTooltip(this, null);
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
      document.body.setAttribute("aria-busy", false);
    });
  }
}

function connectHeader(view) {
  const { title, method, everyNode, everyLine, scenarios, scenarioCount } = view.model;
  if (title) {
    byId("title").textContent = title;
    document.title = `${title} · Mapa de peajes`;
  }
  const sizes = [counted(everyNode.length, "nudo", "nudos"), counted(everyLine.length, "tramo", "tramos")];
  byId("subtitle").textContent = [...sizes, method && `Método: ${method}`].filter(Boolean).join(" · ");

  const offered = scenarios.filter(({ isMean }) => !isMean).length;
  if (offered < scenarioCount)
    byId("scenario-label").append(` (se ofrecen ${offered} de ${figure(scenarioCount)})`);
  fill(
    byId("scenario"),
    scenarios.map(({ name, reason }) => element("option", {}, name, reason && ` · ${reason}`)),
  );
  byId("scenario").addEventListener("change", ({ target }) => view.showScenario(target.selectedIndex));

  fill(
    byId("colouring"),
    view.colourings.map((colouring) => element("option", {}, colouring.title)),
  );
  byId("colouring").selectedIndex = view.colourings.indexOf(view.colouring);
  byId("colouring").addEventListener("change", ({ target }) => {
    view.colouring = view.colourings[target.selectedIndex];
    view.select(null); // a selection has colours of its own
  });
}

async function start() {
  const model = await Model.of(JSON.parse(byId("content").textContent));
  const view = new View(model, await model.snapshot(0));
  for (const connect of [connectHeader, connectSearch, connectPointer, connectKeys]) connect(view);
  const stage = byId("stage");
  const measure = () => view.viewport.resize(stage.clientWidth, stage.clientHeight);
  measure();
  view.refresh();
  new ResizeObserver(() => {
    if (stage.clientWidth === view.viewport.width && stage.clientHeight === view.viewport.height) return;
    measure();
    view.repaint();
  }).observe(stage);
  return view;
}

const started = start();
started.catch((problem) => {
  fill(
    byId("panel"),
    flag("No se pudo abrir el mapa. Use una versión reciente de Chrome, Edge, Firefox o Safari."),
  );
  throw problem;
});
