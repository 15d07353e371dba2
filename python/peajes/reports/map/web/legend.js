// What the legend of each kind of scene says, which the page and the saved picture both draw.
//
// A legend is a list of groups. A group has a `title`, and either `keys` or a `ramp`. A key has a `label`,
// and either a `stroke` or a `mark`. The width of a stroke that `followsZoom` is in the viewport's units.

const keyGroup = (title, ...keys) => ({ title, keys: keys.flat().filter(Boolean) });
const strokeKey = (label, colour, more = {}) => ({
  label,
  stroke: { colour, width: 4, look: "solid", ...more },
});
const markKey = (label, shape, colour) => ({ label, mark: { shape, colour } });
const classKeys = (classes) => classes.map(({ colour, label, glows }) => strokeKey(label, colour, { glows }));

function widthKeys(most, unit, widthOf) {
  return [1, 4, 25].map((divisor) => {
    const value = roundBelow(most / divisor);
    return strokeKey(`${brief(value)}${unit}`, COLOURS.idle, {
      width: widthOf(value / most),
      followsZoom: true,
    });
  });
}

function networkLegend(view, strokes) {
  const any = (test) => strokes.some(test);
  const lines = keyGroup(
    `${loadingTitle(view.snapshot)} del tramo`,
    any(({ colour, layer }) => layer && colour !== COLOURS.unlimited) && classKeys(LOADING_CLASSES),
    any(({ colour }) => colour === COLOURS.unlimited) && strokeKey("Sin límite", COLOURS.unlimited),
    lookKeys(strokes, COLOURS.idle),
  );
  return [lines, ...flowAndNodeGroups(view)];
}

function ownerLegend(view, strokes) {
  const owned = strokeKey("Del propietario", COLOURS.owned);
  return [keyGroup("Tramos", owned, lookKeys(strokes, COLOURS.owned)), ...flowAndNodeGroups(view)];
}

function lookKeys(strokes, colour) {
  const key = (label, width, look, test) => strokes.some(test) && strokeKey(label, colour, { width, look });
  return [
    key("Fuera de servicio", 2, "dotted", ({ dash }) => dash === DASHES.out),
    key("Planificado", 2, "dashed", ({ dash }) => dash === DASHES.planned),
    key("Corriente continua", 6, "double", ({ isHollow }) => isHollow),
  ];
}

function flowAndNodeGroups(view) {
  const { model, snapshot, sizes, scale } = view;
  const sideColour = (side) => (scale ? COLOURS.blank : COLOURS.sides[side]);
  return [
    keyGroup(`${flowTitle(snapshot)} (sigue la flecha)`, widthKeys(sizes.flow, " MW", strokeWidth)),
    keyGroup(
      "Nudos (tamaño: MW)",
      markKey("Genera", "square", sideColour(0)),
      markKey("Consume", "circle", sideColour(1)),
      model.ownNodes.length < model.everyNode.length && markKey("Zona externa", "diamond", COLOURS.external),
    ),
    ...rampGroups(view),
  ];
}

// The ramp's ends leave out the extreme nodes, so the true least and most are given beside them.
function rampGroups({ model, colouring, scale }) {
  if (!scale) return [];
  const { low, middle, high, least, most, colour, ranked } = scale;
  const title = `${colouring.title} ${colouring.unit}`;
  const hasBlanks = ranked.length < model.ownNodes.length;
  const remark = [colouring.hint, hasBlanks && "En blanco, sin dato"].filter(Boolean).join(". ");
  const flat = { colours: [colour(low), colour(low)], extremes: [], remark };
  if (!ranked.length) return [{ title, ramp: { ...flat, ends: [] } }];
  if (low === high) return [{ title, ramp: { ...flat, ends: [`${trimmed(low, 4)} en todos`] } }];
  const written = new Set([low, middle, high].map(brief)).size < 3 ? (value) => trimmed(value, 4) : brief;
  const ends = [
    (least < low ? "≤ " : "") + written(low),
    written(middle),
    (most > high ? "≥ " : "") + written(high),
  ];
  const extremes = [
    { label: `Mínimo ${colouring.quantity.format(least)}`, node: ranked.at(-1) },
    { label: `Máximo ${colouring.quantity.format(most)}`, node: ranked[0] },
  ];
  return [{ title, ramp: { colours: RAMP, ends, extremes, remark } }];
}

function lineLegend(view) {
  const { isMean } = view.snapshot;
  return [
    keyGroup(
      isMean ? "Tramos, según el flujo medio" : "Tramos",
      strokeKey("El elegido", COLOURS.ink),
      strokeKey("Aguas arriba", COLOURS.streams[0]),
      strokeKey("Aguas abajo", COLOURS.streams[1]),
    ),
    keyGroup(
      `Nudos que lo usan (tamaño: su parte ${isMean ? "horaria media" : "del flujo"})`,
      markKey("Generación", "square", COLOURS.sides[0]),
      markKey("Demanda", "circle", COLOURS.sides[1]),
    ),
    ...rampGroups(view).map((group) => ({ ...group, title: `${group.title}, en sus dos nudos` })),
  ];
}

function payerLegend(view, isMoney, most, hasCredits) {
  const sites = { node: "El elegido", agent: "Donde está el agente", zone: "Los de la zona" };
  const lines = () => [
    keyGroup(
      isMoney ? "Parte del tramo que paga" : "Parte del flujo que usa",
      classKeys(SHARE_CLASSES),
      hasCredits && strokeKey("Recibe un abono", COLOURS.credit),
    ),
    keyGroup(isMoney ? "Lo que paga por él" : "Uso medio", widthKeys(most, isMoney ? "" : " MW", paidWidth)),
  ];
  return [
    ...(most > 0 ? lines() : []),
    keyGroup(
      "Nudos",
      markKey(sites[view.selection.kind], "circle", view.scale ? COLOURS.blank : COLOURS.sides[0]),
    ),
    ...rampGroups(view),
  ];
}

function scaleBar({ model, viewport }) {
  const km = roundBelow(120 / viewport.scale);
  return model.isToScale
    ? { label: `${brief(km)} km`, width: km * viewport.scale }
    : { label: "Esquema sin escala geográfica", width: 0 };
}
