// What lies under the pointer, and what the tooltip says of it.

const REACH = { mouse: 7, touch: 14 };

// A mark under the pointer goes first, since it covers its lines. Otherwise the nearest item in reach wins.
function itemAt(view, { x, y }, reach = REACH.mouse) {
  const { model, viewport, scene } = view;
  let best = { item: null, distance: reach };
  for (const { node, radius } of scene.marks) {
    const fromCentre = Math.hypot(viewport.x[node] - x, viewport.y[node] - y);
    const fromEdge = fromCentre - radius * viewport.unit - 1;
    const distance = fromEdge <= 0 ? fromCentre - 1000 : fromEdge;
    if (distance < best.distance) best = { item: { kind: "node", index: node }, distance };
  }
  for (const line of model.everyLine) {
    if (!viewport.mayShow(line)) continue;
    const { corners } = trackOf(view, line);
    for (let step = 1; step < corners.length; step++) {
      const distance = distanceToSegment(x, y, corners[step - 1], corners[step]);
      if (distance < best.distance) best = { item: { kind: "line", index: line }, distance };
    }
  }
  return best.item;
}

function distanceToSegment(x, y, from, to) {
  const [right, down] = [to.x - from.x, to.y - from.y];
  const part = clamped(((x - from.x) * right + (y - from.y) * down) / (right ** 2 + down ** 2 || 1), 0, 1);
  return Math.hypot(from.x + part * right - x, from.y + part * down - y);
}

function showTooltip(view) {
  const item = view.pointer && itemAt(view, view.pointer);
  const tooltip = byId("tooltip");
  tooltip.hidden = !item;
  byId("stage").classList.toggle("pointing", Boolean(item));
  if (!item) return;
  const rows = item.kind === "line" ? lineHints(view, item.index) : nodeHints(view, item.index);
  fill(
    tooltip,
    element("strong", {}, `${KINDS[item.kind]} `, isolated(view.model.nameOf(item))),
    rows.filter(Boolean).map((row) => element("div", {}, row)),
  );
  const beside = (at, size, room) => `${Math.max(at + 14 + size > room ? at - 14 - size : at + 14, 0)}px`;
  tooltip.style.left = beside(view.pointer.x, tooltip.offsetWidth, view.viewport.width);
  tooltip.style.top = beside(view.pointer.y, tooltip.offsetHeight, view.viewport.height);
}

function lineHints({ model, snapshot }, line) {
  if (snapshot.isOut(line))
    return [model.route(line), model.lines.isPlanned[line] ? "Planificado" : "Fuera de servicio"];
  const loading = snapshot.loading[line];
  return [
    model.route(line),
    `${flowTitle(snapshot)}: ${megawatts(Math.abs(snapshot.flow[line]))}`,
    loading >= 0 && `${loadingTitle(snapshot)}: ${percent(loading)}`,
  ];
}

function nodeHints({ snapshot, colouring }, node) {
  const value = colouring.value?.(snapshot, node);
  return [
    snapshot.generation[node] && `Generación: ${megawatts(snapshot.generation[node])}`,
    snapshot.demand[node] && `Demanda: ${megawatts(snapshot.demand[node])}`,
    Number.isFinite(value) && `${colouring.title}: ${trimmed(value, 4)} ${colouring.unit}`,
  ];
}
