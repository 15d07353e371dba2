// Painting a scene on the canvas. All that looks alike goes in one path, which keeps a large network quick.

function paint(canvas, view, density = window.devicePixelRatio) {
  const { model, viewport, scene } = view;
  canvas.width = Math.round(viewport.width * density);
  canvas.height = Math.round(viewport.height * density);
  const pen = canvas.getContext("2d");
  pen.scale(density, density);
  pen.lineJoin = "round";
  pen.fillStyle = COLOURS.paper;
  pen.fillRect(0, 0, viewport.width, viewport.height);

  const tracks = model.everyLine
    .filter((line) => viewport.mayShow(line))
    .map((line) => ({ stroke: scene.strokes[line], ...trackOf(view, line) }));
  const marks = scene.marks.filter(({ node }) => viewport.shows(viewport.x[node], viewport.y[node], MARGIN));
  paintGlows(
    pen,
    tracks.filter(({ stroke }) => stroke.isFull),
    viewport.unit,
  );
  paintLines(
    pen,
    tracks.filter(({ stroke }) => !stroke.layer),
    viewport.unit,
  );
  paintMarks(
    pen,
    marks.filter(({ isFaded }) => isFaded),
    viewport,
  );
  paintLines(
    pen,
    tracks.filter(({ stroke }) => stroke.layer),
    viewport.unit,
  );
  paintMarks(
    pen,
    marks.filter(({ isFaded }) => !isFaded),
    viewport,
  );
  paintLabels(pen, view, tracks, marks);
  return tracks.length;
}

function trackOf({ viewport, scene }, line) {
  return viewport.track(line, (other) => scene.strokes[other].width);
}

// A full transformer is too short to be noticed by its colour alone.
function paintGlows(pen, tracks, unit) {
  pen.beginPath();
  tracks.forEach((track) => traceLine(pen, track));
  Object.assign(pen, { strokeStyle: COLOURS.glow, lineWidth: 16 * unit, lineCap: "round" });
  pen.stroke();
}

function traceLine(pen, { corners }) {
  corners.forEach(({ x, y }, step) => (step ? pen.lineTo(x, y) : pen.moveTo(x, y)));
}

function paintLines(pen, tracks, unit) {
  const pixels = (stroke) => Math.max(Math.round(stroke.width * unit * 3) / 3, 0.6);
  const groups = alike(tracks, ({ stroke }) =>
    [stroke.layer, stroke.colour, pixels(stroke), stroke.dash, stroke.isHollow].join(),
  );
  for (const group of groups.sort(([one], [other]) => one.stroke.layer - other.stroke.layer)) {
    const { stroke } = group[0];
    const width = pixels(stroke);
    const outline = (colour, lineWidth, dash = []) => {
      Object.assign(pen, {
        strokeStyle: colour,
        lineWidth,
        lineCap: dash.length || lineWidth < 2 ? "butt" : "round",
      });
      pen.setLineDash(dash);
      pen.stroke();
    };
    pen.beginPath();
    group.forEach((track) => traceLine(pen, track));
    if (stroke.hasHalo) outline(COLOURS.halo, width + 10);
    outline(stroke.colour, width, stroke.dash);
    if (stroke.isHollow) outline(COLOURS.paper, width / 3);
    paintArrows(pen, group, 0.75 * width + 2.2 * Math.min(unit, 1.3), stroke.colour);
  }
  pen.setLineDash([]);
}

// A line too short for its arrow gets it once the map is zoomed in.
function paintArrows(pen, tracks, size, colour) {
  pen.beginPath();
  for (const { stroke, middle, along, length } of tracks) {
    if (!stroke.direction || length < 3 * size + 9) continue;
    const [x, y] = [along.x * stroke.direction * size, along.y * stroke.direction * size];
    pen.moveTo(middle.x + 1.3 * x, middle.y + 1.3 * y);
    pen.lineTo(middle.x - 0.9 * x - y, middle.y - 0.9 * y + x);
    pen.lineTo(middle.x - 0.9 * x + y, middle.y - 0.9 * y - x);
  }
  pen.fillStyle = colour;
  pen.fill();
}

// From the largest, so that no mark hides a smaller one.
function paintMarks(pen, marks, { x, y, unit }) {
  const order = ({ radius }) => -Math.round(radius);
  const groups = alike(marks, (mark) => [order(mark), mark.fill, mark.hasHalo].join());
  for (const group of groups.sort(([one], [other]) => order(one) - order(other))) {
    const { fill, isFaded, hasHalo } = group[0];
    pen.beginPath();
    for (const { node, shape, radius } of group) traceShape(pen, shape, x[node], y[node], radius * unit);
    if (hasHalo) {
      Object.assign(pen, { strokeStyle: COLOURS.halo, lineWidth: 10 });
      pen.stroke();
    }
    Object.assign(pen, { fillStyle: fill, strokeStyle: COLOURS.outline, lineWidth: Math.min(0.7 * unit, 1) });
    pen.fill();
    if (!isFaded) pen.stroke();
  }
}

function traceShape(pen, shape, x, y, radius) {
  if (shape === "square") return pen.rect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
  if (shape === "circle") {
    pen.moveTo(x + radius, y);
    return pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  pen.moveTo(x + 1.2 * radius, y);
  for (const [right, down] of [
    [0, 1],
    [-1, 0],
    [0, -1],
    [1, 0],
  ]) {
    pen.lineTo(x + 1.2 * radius * right, y + 1.2 * radius * down);
  }
}
