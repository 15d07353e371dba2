// Mouse, touch and keyboard on the map.

const ZOOM_STEP = 1.5;
const PAN_STEP = 80;
// A press that stays this near to where it began is a click.
const SLACK = { mouse: 6, touch: 12 };

function connectPointer(view) {
  const stage = byId("stage");
  const pressed = new Map();
  let origin = null; // of a press that may still be a click
  const deviceOf = ({ pointerType }) => (pointerType === "mouse" ? "mouse" : "touch");
  const pointOf = (event) => {
    const { left, top } = stage.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  function isDrag(event, { x, y }) {
    const [across, down] = [Math.abs(x - origin.x), Math.abs(y - origin.y)];
    // The browser is about to take this swipe, to scroll the page.
    const scrolls = deviceOf(event) === "touch" && down >= across && isStacked();
    return Math.hypot(across, down) > SLACK[deviceOf(event)] && !scrolls;
  }

  stage.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    stage.setPointerCapture(event.pointerId);
    origin = pressed.size ? null : pointOf(event);
    pressed.set(event.pointerId, pointOf(event));
  });
  stage.addEventListener("pointermove", (event) => {
    const [point, before] = [pointOf(event), pressed.get(event.pointerId)];
    if (!before) return view.hover(point);
    if (origin && !isDrag(event, point)) return;
    origin = null;
    pressed.set(event.pointerId, point);
    const other = [...pressed.values()].find((each) => each !== point);
    const span = ({ x, y }) => Math.hypot(x - other.x, y - other.y) || 1;
    view.move((viewport) => {
      viewport.pan((point.x - before.x) / pressed.size, (point.y - before.y) / pressed.size);
      if (other) viewport.zoom(span(point) / span(before), (point.x + other.x) / 2, (point.y + other.y) / 2);
    });
  });
  stage.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && origin) view.select(itemAt(view, origin, REACH[deviceOf(event)]));
  });
  stage.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  stage.addEventListener("pointerleave", () => view.hover(null));
  // A tap may scroll the page, and its click would then fall on whatever had come under the finger.
  stage.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());
  // Two fingers always move the map, even where one scrolls the page.
  stage.addEventListener(
    "touchmove",
    (event) => event.touches.length > 1 && event.cancelable && event.preventDefault(),
    { passive: false },
  );
  stage.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const { x, y } = pointOf(event);
      // A wheel may count in lines, and a pinch on a touchpad comes as small turns with Ctrl.
      const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
      view.move((viewport) => viewport.zoom(ZOOM_STEP ** clamped(-pixels / 150, -2, 2), x, y));
    },
    { passive: false },
  );
}

function connectKeys(view) {
  const zoom = (factor) => () => view.zoom(factor);
  const pan = (right, down) => () => view.move((viewport) => viewport.pan(right * PAN_STEP, down * PAN_STEP));
  const anywhere = {
    "+": zoom(ZOOM_STEP),
    "=": zoom(ZOOM_STEP),
    "-": zoom(1 / ZOOM_STEP),
    0: () => view.move((viewport) => viewport.showAll()),
    "/": () => byId("search").focus(),
    Escape: () => view.select(null),
  };
  // Elsewhere these keys scroll the panel.
  const onTheMap = {
    ArrowLeft: pan(1, 0),
    ArrowRight: pan(-1, 0),
    ArrowUp: pan(0, 1),
    ArrowDown: pan(0, -1),
    PageUp: () => view.showScenario(view.scenario - 1),
    PageDown: () => view.showScenario(view.scenario + 1),
  };
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select")) return;
    // Whoever is reading a tooltip wants its next scenario, wherever the focus was left.
    const isOnTheMap =
      event.target.matches("#stage, body") || (event.key.startsWith("Page") && !byId("tooltip").hidden);
    const action = anywhere[event.key] ?? (isOnTheMap && onTheMap[event.key]);
    if (!action) return;
    event.preventDefault();
    action();
  });
  byId("zoom-in").addEventListener("click", anywhere["+"]);
  byId("zoom-out").addEventListener("click", anywhere["-"]);
  byId("zoom-all").addEventListener("click", anywhere[0]);
}
