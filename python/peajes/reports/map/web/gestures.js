// Mouse, touch and keyboard on the map.

const ZOOM_STEP = 1.5;
const PAN_STEP = 80;
// A press that moves less than this is a click.
const SLACK = 5;

function connectPointer(view) {
  const stage = byId("stage");
  const pressed = new Map();
  let travelled = 0;
  const pointOf = (event) => {
    const { left, top } = stage.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };

  stage.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    stage.setPointerCapture(event.pointerId);
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, pointOf(event));
  });
  stage.addEventListener("pointermove", (event) => {
    const [point, before] = [pointOf(event), pressed.get(event.pointerId)];
    if (!before) return showTooltip(view, itemAt(view, point.x, point.y), point.x, point.y);
    travelled += Math.hypot(point.x - before.x, point.y - before.y);
    if (travelled < SLACK) return;
    pressed.set(event.pointerId, point);
    const other = [...pressed.values()].find((each) => each !== point);
    const span = ({ x, y }) => Math.hypot(x - other.x, y - other.y) || 1;
    view.move((viewport) => {
      viewport.pan((point.x - before.x) / pressed.size, (point.y - before.y) / pressed.size);
      if (other) viewport.zoom(span(point) / span(before), (point.x + other.x) / 2, (point.y + other.y) / 2);
    });
  });
  stage.addEventListener("pointerup", (event) => {
    const { x, y } = pointOf(event);
    if (pressed.delete(event.pointerId) && travelled < SLACK) view.select(itemAt(view, x, y));
  });
  stage.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  stage.addEventListener("pointerleave", () => showTooltip(view, null));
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
  const zoom = (factor) => () => view.move((viewport) => viewport.zoom(factor));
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
    const action = anywhere[event.key] ?? (event.target.matches("#stage, body") && onTheMap[event.key]);
    if (!action) return;
    event.preventDefault();
    action();
  });
  byId("zoom-in").addEventListener("click", anywhere["+"]);
  byId("zoom-out").addEventListener("click", anywhere["-"]);
  byId("zoom-all").addEventListener("click", anywhere[0]);
}
