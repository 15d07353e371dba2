// The legend of each kind of scene, and the scale bar. Sample widths follow the zoom through --unit.

function legendGroup(title, ...body) {
  return element("div", {}, element("h3", {}, title), body);
}

function keys(...items) {
  const rows = items.flat().filter(Boolean);
  return element(
    "ul",
    {},
    rows.map(([sample, label]) => element("li", {}, sample, label)),
  );
}

function strokeSample(colour, width = "4px", look = "solid") {
  return element("span", { class: "stroke", style: { "border-top": `${width} ${look} ${colour}` } });
}

function markSample(shape, colour) {
  return element("span", { class: `mark ${shape}`, style: { background: colour } });
}

function classKeys(classes) {
  return classes.map(({ colour, label, glows }) => {
    const sample = strokeSample(colour);
    if (glows) sample.style.boxShadow = `0 0 0 3px ${COLOURS.glow}`;
    return [sample, label];
  });
}

function widthKeys(most, unit, widthOf) {
  return [1, 4, 25].map((divisor) => {
    const value = roundBelow(most / divisor);
    const width = `calc(${widthOf(value / most)}px * var(--unit))`;
    return [strokeSample(COLOURS.idle, width), `${brief(value)}${unit}`];
  });
}

function networkLegend({ model, colouring, sizes }, strokes, scale) {
  const any = (test) => strokes.some(test);
  const sideColour = (side) => (scale ? COLOURS.blank : COLOURS.sides[side]);
  return [
    legendGroup(
      "Uso del tramo",
      keys(any(({ colour, layer }) => layer && colour !== COLOURS.unlimited) && classKeys(LOADING_CLASSES), [
        any(({ colour }) => colour === COLOURS.unlimited) && [strokeSample(COLOURS.unlimited), "Sin límite"],
        any(({ dash }) => dash === DASHES.out) && [
          strokeSample(COLOURS.idle, "2px", "dotted"),
          "Fuera de servicio",
        ],
        any(({ dash }) => dash === DASHES.planned) && [
          strokeSample(COLOURS.idle, "2px", "dashed"),
          "Planificado",
        ],
        any(({ isHollow }) => isHollow) && [
          strokeSample(COLOURS.idle, "6px", "double"),
          "Corriente continua",
        ],
      ]),
    ),
    legendGroup("Flujo (sigue la flecha)", keys(widthKeys(sizes.flow, " MW", strokeWidth))),
    legendGroup(
      "Nudos (tamaño: MW)",
      keys([
        [markSample("square", sideColour(0)), "Genera"],
        [markSample("circle", sideColour(1)), "Consume"],
        model.ownNodes.length < model.everyNode.length && [
          markSample("diamond", COLOURS.external),
          "Zona externa",
        ],
      ]),
    ),
    scale && legendGroup(`${colouring.title} ${colouring.unit}`, rampKey(scale, colouring.hint)),
  ];
}

function rampKey({ low, middle, high, least, most, colour, hasBlanks }, hint) {
  const remark = element("div", {}, [hint, hasBlanks && "En blanco, sin dato"].filter(Boolean).join(". "));
  if (low === undefined) return remark;
  if (low === high)
    return [
      element("div", { class: "ramp", style: { background: colour(low) } }),
      `${trimmed(low, 4)} en todos`,
      remark,
    ];
  const written = new Set([low, middle, high].map(brief)).size < 3 ? (value) => trimmed(value, 4) : brief;
  const ends = [
    (least < low ? "≤ " : "") + written(low),
    written(middle),
    (most > high ? "≥ " : "") + written(high),
  ];
  return [
    element("div", { class: "ramp", style: { background: `linear-gradient(to right, ${RAMP})` } }),
    element(
      "div",
      { class: "ends" },
      ends.map((end) => element("span", {}, end)),
    ),
    remark,
  ];
}

function lineLegend(isMean) {
  return [
    legendGroup(
      isMean ? "Tramos, según el flujo medio" : "Tramos",
      keys([
        [strokeSample(COLOURS.ink), "El elegido"],
        [strokeSample(COLOURS.streams[0]), "Aguas arriba"],
        [strokeSample(COLOURS.streams[1]), "Aguas abajo"],
      ]),
    ),
    legendGroup(
      "Nudos que lo usan (tamaño: su parte del flujo)",
      keys([
        [markSample("square", COLOURS.sides[0]), "Generación"],
        [markSample("circle", COLOURS.sides[1]), "Demanda"],
      ]),
    ),
  ];
}

function payerLegend(kind, isMoney, most, hasCredits) {
  const sites = kind === "node" ? "El elegido" : "Donde está el agente";
  return [
    most > 0 && [
      legendGroup(
        isMoney ? "Parte del tramo que paga" : "Parte del flujo que usa",
        keys(classKeys(SHARE_CLASSES), [hasCredits && [strokeSample(COLOURS.credit), "Recibe un abono"]]),
      ),
      legendGroup(
        isMoney ? "Lo que paga por él" : "Uso medio",
        keys(widthKeys(most, isMoney ? "" : " MW", paidWidth)),
      ),
    ],
    legendGroup("Nudos", keys([[markSample("circle", COLOURS.sides[0]), sites]])),
  ];
}

function showScale({ model, viewport }) {
  byId("legend").style.setProperty("--unit", viewport.unit);
  const bar = byId("scale-bar");
  const km = roundBelow(120 / viewport.scale);
  bar.textContent = model.isToScale ? `${brief(km)} km` : "Esquema sin escala geográfica";
  bar.style.width = `${model.isToScale ? km * viewport.scale : 0}px`;
}
