// The view as a picture that explains itself: what it shows, the map, its scale and its legend.

const PICTURE = { padding: 16, gap: 24, row: 17, keysInColumn: 5, sample: 30, rampWidth: 220 };

function savePicture(view) {
  pictureOf(view).toBlob((blob) => save(view, blob, "Mapa", "png"));
}

// Each block knows its `height`, and how to `draw` itself from the pen's origin.
function pictureOf(view) {
  const density = Math.max(window.devicePixelRatio, 2);
  const canvas = document.createElement("canvas");
  const pen = canvas.getContext("2d");
  const { width } = view.viewport;
  const blocks = [...captionBlocks(pen, view), mapBlock(view, density), ...legendBlocks(pen, view)];
  const height = sumOf(blocks, (block) => block.height) + PICTURE.padding;
  Object.assign(canvas, { width: Math.round(width * density), height: Math.round(height * density) });
  pen.scale(density, density);
  Object.assign(pen, { fillStyle: COLOURS.blank, textBaseline: "middle" });
  pen.fillRect(0, 0, width, height);
  pen.translate(0, PICTURE.padding / 2);
  for (const block of blocks) {
    block.draw(pen);
    pen.translate(0, block.height);
  }
  return canvas;
}

function inFont(pen, font) {
  pen.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return (text) => pen.measureText(text).width;
}

function writeText(pen, text, x, y, { font = "11px", align = "left", colour = COLOURS.ink } = {}) {
  inFont(pen, font);
  Object.assign(pen, { fillStyle: colour, textAlign: align });
  pen.fillText(text, x, y);
}

function captionBlocks(pen, { model, snapshot, selection, viewport }) {
  // The marks keep a user's name from turning the text around it right to left.
  const own = (name) => `\u2068${name}\u2069`;
  const shown = [
    selection && `${KINDS[selection.kind]} ${own(model.nameOf(selection))}`,
    snapshot.isMean ? snapshot.name : `Escenario ${own(snapshot.name)}`,
    model.method && `Método: ${model.method}`,
  ];
  const paragraphs = [
    [(model.title || "Mapa de peajes") + model.currency, { font: "600 17px" }, 24],
    [shown.filter(Boolean).join(" · "), { font: "12px" }, 18],
    [model.layer?.explanation, { font: "12px" }, 18],
    [changesSentence(model), { font: "600 12px", colour: COLOURS.warning }, 18],
  ].filter(([text]) => text);
  return paragraphs.flatMap(([text, look, height]) =>
    wrapped(text, inFont(pen, look.font), viewport.width - 2 * PICTURE.padding).map((line) => ({
      height,
      draw: (pen) => writeText(pen, line, PICTURE.padding, height / 2, look),
    })),
  );
}

// A word too long for a line is broken between its letters.
function wrapped(text, widthOf, room) {
  const pieces = text.split(/(?<= )/).flatMap((word) => (widthOf(word) > room ? [...word] : [word]));
  return inRows(pieces, widthOf, room).map((row) => row.join(""));
}

function inRows(items, widthOf, room) {
  const rows = [];
  let free = 0;
  for (const item of items) {
    if (widthOf(item) > free || !rows.length) {
      rows.push([]);
      free = room;
    }
    rows.at(-1).push(item);
    free -= widthOf(item);
  }
  return rows;
}

function mapBlock(view, density) {
  const { width, height } = view.viewport;
  const { padding } = PICTURE;
  const map = document.createElement("canvas");
  paint(map, view, density);
  const bar = scaleBar(view);
  const draw = (pen) => {
    pen.drawImage(map, 0, padding / 2, width, height);
    writeText(pen, bar.label, padding, height - 12, { colour: COLOURS.outline });
    pen.fillRect(padding, height - 4, bar.width, 2);
  };
  return { height: height + padding, draw };
}

// The groups go side by side, in as many rows as they need.
function legendBlocks(pen, view) {
  const { padding, gap, row } = PICTURE;
  const groups = view.scene.legend.map(({ title, keys, ramp }) => {
    const body = ramp ? rampBlock(pen, view, ramp) : keysBlock(pen, keys, view.viewport.unit);
    return { title, body, width: Math.max(inFont(pen, "600 11px")(title), body.width) + gap };
  });
  return inRows(groups, ({ width }) => width, view.viewport.width - 2 * padding + gap).map((beside) => ({
    height: largest(beside, ({ body }) => body.height) + 1.5 * row,
    draw(pen) {
      pen.save();
      pen.translate(padding, row);
      for (const { title, body, width } of beside) {
        writeText(pen, title, 0, -row / 2, { font: "600 11px" });
        body.draw(pen);
        pen.translate(width, 0);
      }
      pen.restore();
    },
  }));
}

function keysBlock(pen, keys, unit) {
  const { row, keysInColumn, sample } = PICTURE;
  const widthOf = inFont(pen, "11px");
  const column = sample + largest(keys, ({ label }) => widthOf(label)) + 8;
  const draw = (pen) =>
    keys.forEach(({ label, stroke, mark }, at) => {
      const [x, y] = [Math.floor(at / keysInColumn) * column, ((at % keysInColumn) + 0.5) * row];
      if (stroke) paintStrokeSample(pen, stroke, x, y, unit);
      else paintMarkSample(pen, mark, x + 12, y);
      writeText(pen, label, x + sample, y);
    });
  const height = Math.min(keys.length, keysInColumn) * row;
  return { width: Math.ceil(keys.length / keysInColumn) * column, height, draw };
}

function paintStrokeSample(pen, { colour, width, look, followsZoom, glows }, x, y, unit) {
  const outline = (strokeStyle, lineWidth, dash = []) => {
    Object.assign(pen, { strokeStyle, lineWidth }).setLineDash(dash);
    pen.stroke();
  };
  pen.beginPath();
  pen.moveTo(x, y);
  pen.lineTo(x + 24, y);
  if (glows) outline(COLOURS.glow, width + 6);
  outline(colour, followsZoom ? width * unit : width, { dotted: DASHES.out, dashed: DASHES.planned }[look]);
  if (look === "double") outline(COLOURS.blank, width / 3);
  pen.setLineDash([]);
}

function paintMarkSample(pen, { shape, colour }, x, y) {
  pen.beginPath();
  traceShape(pen, shape, x, y, 5);
  Object.assign(pen, { fillStyle: colour, strokeStyle: COLOURS.outline, lineWidth: 1 });
  pen.fill();
  pen.stroke();
}

// A picture has no links, so it names the extreme nodes.
function rampBlock(pen, { model, viewport }, { colours, ends, extremes, remark }) {
  const { row, rampWidth, padding } = PICTURE;
  const widthOf = inFont(pen, "11px");
  const lines = [
    ...extremes.map(({ label, node }) => `${label}, nudo ${model.nameOf({ kind: "node", index: node })}`),
    remark,
  ].flatMap((text) => (text ? wrapped(text, widthOf, viewport.width - 2 * padding) : []));
  const draw = (pen) => {
    const gradient = pen.createLinearGradient(0, 0, rampWidth, 0);
    colours.forEach((colour, at) => gradient.addColorStop(at / (colours.length - 1), colour));
    pen.fillStyle = gradient;
    pen.fillRect(0, 4, rampWidth, 10);
    ends.forEach((end, at) =>
      writeText(pen, end, (at * rampWidth) / 2, 1.5 * row, { align: ["left", "center", "right"][at] }),
    );
    lines.forEach((line, at) => writeText(pen, line, 0, (2.5 + at) * row));
  };
  return { width: Math.max(rampWidth, largest(lines, widthOf)), height: (2 + lines.length) * row, draw };
}
