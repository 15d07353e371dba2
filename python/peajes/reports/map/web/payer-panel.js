// The panel of an agent, a node or a zone: its bill and tariff on each side, and the lines behind them.

function payerPanel(view) {
  const { model, selection } = view;
  const { bills, whyNotPaid } = model.payers[selection.kind];
  const accounts = SIDES.map((_, side) => accountSection(view, side)).filter(Boolean);
  const { kind, index } = selection;
  const whereItIs = { node: nodeLines, agent: agentNodes, zone: zoneNodes };
  return [
    panelHeading(view),
    kind === "node" && nodeFacts(view, index),
    kind === "zone" && zoneFacts(view),
    accounts.length > 1 && bills && grandTotal(view, bills),
    accounts.length > 0 &&
      whyNotPaid &&
      flag(
        model.layer?.hasItsFlows ? "La TUST no se reparte tramo a tramo." : whyNotPaid,
        " Se iluminan los tramos que usa, según el seguimiento de flujos.",
      ),
    accounts.length ? accounts : note(bills ? "No paga peaje ni usa ningún tramo." : "No usa ningún tramo."),
    accounts.length > 0 && bills && billSource(view),
    whereItIs[kind](view, index),
  ];
}

function grandTotal({ model, selection }, { bothSides, charge }) {
  const bySide = SIDES.map(({ title }, side) => [
    `Como ${title.toLowerCase()}`,
    money(charge[model.account(selection, side)]),
  ]);
  return element("section", { "aria-label": "Total" }, [
    heading(`Peaje total del ${model.span}${model.currency}`),
    figures("tiles", [["Peaje total", money(bothSides[selection.index])]]),
    figures("facts", bySide),
  ]);
}

function billSource({ model, selection }) {
  if (selection.kind === "zone") return note("El peaje y la energía suman los de sus nudos en Resp_Tarifas.");
  if (selection.kind === "node") return note("El peaje y las tarifas son los de Resp_Tarifas.");
  return source("Resp_Peajes", ...(model.payers.agent.ledger.isMoney ? ["Resp_Peajes_Tramos"] : []));
}

function accountSection(view, side) {
  const { model, selection } = view;
  const { bills, ledger } = model.payers[selection.kind];
  const account = model.account(selection, side);
  const listing = ledger.ofAccount(account);
  if (!listing.count && !bills?.charge[account] && !bills?.energy[account]) return null;
  const name = SIDES[side].title;
  const scope = `del ${model.span} como ${name.toLowerCase()}`;
  return element("section", { "aria-label": name }, [
    heading(bills ? `Peaje ${scope}${model.currency}` : `Uso ${scope}`),
    bills && [
      figures("tiles", [
        ["Peaje", money(bills.charge[account])],
        ["Por MWh", rate(bills.perMegawattHour[account])],
        ["Por kW-mes", rate(bills.perKilowattMonth[account])],
      ]),
      figures("facts", [
        ["Energía", `${QUANTITIES.energy.format(bills.energy[account])} MWh`],
        ["Punta", megawatts(bills.peak[account])],
      ]),
    ],
    ledger.isMoney
      ? bills.charge[account] !== 0 && paidLines(view, listing, bills, account, name)
      : listing.count > 0 && usedLines(view, listing, name),
    model.periods.length > 1 && bills?.charge[account] && periodTable(view, bills, account, name),
  ]);
}

function paidLines(view, listing, { charge, causes, offLine }, account, side) {
  const apart = causes.map((cause, at) => [cause, offLine[at * charge.length + account]]);
  return rankedTable(view, {
    name: `Tramos que paga: ${side}`,
    title: "Tramos que paga",
    columns: [
      ["Cargo", QUANTITIES.money],
      ["Parte del tramo", QUANTITIES.listedShare],
    ],
    ...listing,
    first: 10,
    row: ({ line, amount, share }) => [itemLabel(view, "line", line), amount, share],
    rest: (shown) => [beyond(listing, shown)],
    bar: ({ amount }) => amount / listing.entries[0].amount,
    apart: apart.filter(([, amount]) => amount),
    totals: [["Total", charge[account]]],
  });
}

function usedLines(view, listing, side) {
  return [
    rankedTable(view, {
      name: `Tramos que usa: ${side}`,
      title: "Tramos que usa",
      columns: [
        ["MW medios", QUANTITIES.listedPower],
        ["Parte del flujo", QUANTITIES.listedShare],
      ],
      ...listing,
      first: 10,
      row: ({ line, amount, share }) => [itemLabel(view, "line", line), amount, share],
      bar: ({ amount }) => amount / listing.entries[0].amount,
    }),
    view.model.scenarioCount > 1 &&
      note("La parte son sus MW medios entre los que lleva el tramo, sumados los dos sentidos."),
  ];
}

function periodTable(view, { byPeriod, charge }, account, side) {
  const { periods } = view.model;
  const table = rankedTable(view, {
    name: `Peaje por mes: ${side}`,
    title: "Mes",
    columns: [["Peaje", QUANTITIES.money]],
    entries: range(periods.length),
    first: periods.length,
    row: (period) => [periods[period], byPeriod[account * periods.length + period]],
    totals: [["Total", charge[account]]],
  });
  return foldedAway("Peaje por mes", table);
}

function nodeFacts(view, node) {
  const { model, snapshot } = view;
  const { kv, zone, isExternal, hasCoordinates } = model.nodes;
  const agents = inAList([...model.agentsAt[node]].map((agent) => itemLink(view, "agent", agent)));
  const { generation, demand, unserved, price, settledPrice } = snapshot;
  const tiles = figures("tiles", [
    Number.isFinite(price[node]) && ["Precio por MWh", money(price[node])],
    Number.isFinite(settledPrice?.[node]) && ["Precio liquidado", money(settledPrice[node])],
    generation[node] && ["Generación", megawatts(generation[node])],
    demand[node] && ["Demanda", megawatts(demand[node])],
    unserved[node] && ["No servida", megawatts(unserved[node])],
  ]);
  return [
    figures("facts", [
      agents.length > 0 && [agents.length > 1 ? "Agentes" : "Agente", agents],
      model.zones.length > 0 && ["Zona", itemLink(view, "zone", zone[node])],
      kv[node] > 0 && ["Tensión", `${trimmed(kv[node])} kV`],
    ]),
    isExternal[node] &&
      flag("Está en una zona externa, que paga solo por lo que pasa por sus interconexiones."),
    model.isToScale &&
      !hasCoordinates[node] &&
      note("No tiene coordenadas: su lugar en el mapa es aproximado."),
    model.layer && layerFacts(model, node),
    tiles && [scenarioHeading(view), tiles],
  ];
}

function zoneFacts({ model, selection }) {
  const nodes = model.sitesOf(selection);
  return [
    figures("facts", [["Nudos", figure(nodes.length)]]),
    model.nodes.isExternal[nodes[0]] &&
      flag("Es una zona externa, que paga solo por lo que pasa por sus interconexiones."),
  ];
}

function layerFacts({ layer, currency }, node) {
  return element("section", { "aria-label": layer.heading }, [
    heading(`${layer.heading} ${layer.unit}${currency}`),
    figures(
      "facts",
      layer.titles.map((title) => [title, rate(layer[title][node])]),
    ),
    layer.notes[node] && flag(layer.notes[node]),
    source(layer.sheet),
  ]);
}

// These lists let the keyboard walk the network.
function nodeLines(view, node) {
  const { model, snapshot } = view;
  const leaving = (line) => snapshot.flow[line] * (model.lines.start[line] === node ? 1 : -1);
  const entries = descending(model.linesAt[node], (line) => Math.abs(leaving(line)));
  return (
    entries.length > 0 && [
      heading("Sus conexiones"),
      rankedTable(view, {
        name: "Conexiones",
        title: "Tramo",
        columns: [
          [snapshot.isMean ? "MW netos que salen" : "MW que salen", QUANTITIES.power],
          [loadingTitle(snapshot), QUANTITIES.share],
        ],
        entries,
        isOfScenario: true,
        row: (line) => [itemLabel(view, "line", line), leaving(line), snapshot.loading[line]],
      }),
      entries.some((line) => snapshot.loading[line] >= 0) && meanLoadingNote(snapshot),
    ]
  );
}

function agentNodes(view, agent) {
  const { model, snapshot } = view;
  return [
    heading("Dónde está"),
    rankedTable(view, {
      name: "Nudos del agente",
      title: "Nudo",
      columns: [["Precio por MWh", QUANTITIES.money]],
      entries: descending([...model.nodesOf[agent]], (node) => throughput(snapshot, node)),
      first: 5,
      isOfScenario: true,
      row: (node) => [itemLabel(view, "node", node), snapshot.price[node]],
    }),
  ];
}

function zoneNodes(view) {
  const { model, snapshot, selection, colouring } = view;
  const nodes = model.sitesOf(selection);
  return (
    (colouring.value && nodeRanking(view, nodes)) || [
      heading("Sus nudos"),
      rankedTable(view, {
        name: "Nudos de la zona",
        title: "Nudo",
        columns: SIDES.map(({ title }) => [`${title}, MW`, QUANTITIES.power]),
        entries: descending(nodes, (node) => throughput(snapshot, node)),
        isOfScenario: true,
        row: (node) => [itemLabel(view, "node", node), snapshot.generation[node], snapshot.demand[node]],
      }),
    ]
  );
}
