// The legend and the scale bar on the page. Sample widths follow the zoom through --unit.

function showLegend(view) {
  const groups = view.scene.legend.map(({ title, keys, ramp }) =>
    element(
      "div",
      { class: ramp ? "colours" : "keys" },
      heading(title),
      ramp ? rampElements(view, ramp) : element("ul", {}, keys.map(keyElement)),
    ),
  );
  fill(byId("legend"), groups);
  byId("legend").classList.toggle("of-network", !view.selection);
}

function keyElement({ label, stroke, mark }) {
  const sample = stroke
    ? strokeSample(stroke)
    : element("span", { class: `mark ${mark.shape}`, style: { background: mark.colour } });
  return element("li", {}, sample, label);
}

function strokeSample({ colour, width, look, followsZoom, glows }) {
  const thickness = followsZoom ? `calc(${width}px * var(--unit))` : `${width}px`;
  const style = {
    "border-top": `${thickness} ${look} ${colour}`,
    "box-shadow": glows ? `0 0 0 3px ${COLOURS.glow}` : "none",
  };
  return element("span", { class: "stroke", style });
}

function rampElements(view, { colours, ends, extremes, remark }) {
  const spread = (items) => element("div", { class: "ends" }, items);
  const link = ({ label, node }) => {
    const item = { kind: "node", index: node };
    const made = button(label, () => view.follow(item));
    made.title = `Ir al nudo ${view.model.nameOf(item)}`;
    return made;
  };
  return [
    element("div", { class: "ramp", style: { background: `linear-gradient(to right, ${colours})` } }),
    spread(ends.map((end) => element("span", {}, end))),
    spread(extremes.map(link)),
    element("div", {}, remark),
  ];
}

function showScale(view) {
  const { label, width } = scaleBar(view);
  byId("legend").style.setProperty("--unit", view.viewport.unit);
  byId("scale-bar").textContent = label;
  byId("scale-bar").style.width = `${width}px`;
}
