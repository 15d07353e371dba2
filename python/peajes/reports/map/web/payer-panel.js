// The panel of an agent or a node: its bill and tariff on each side, and the lines behind them.

function payerPanel(view) {
  const { model, selection } = view;
  const { bills, whyNotPaid } = model.payers[selection.kind];
  const accounts = SIDES.map((_, side) => accountSection(view, side)).filter(Boolean);
  const isNode = selection.kind === "node";
  return [
    panelHeading(view),
    isNode && nodeFacts(view, selection.index),
    accounts.length > 0 &&
      whyNotPaid &&
      flag(
        model.layer?.hasItsFlows ? "La TUST no se reparte tramo a tramo." : whyNotPaid,
        " Se iluminan los tramos que usa, según el seguimiento de flujos.",
      ),
    accounts.length ? accounts : note(bills ? "No paga peaje ni usa ningún tramo." : "No usa ningún tramo."),
    accounts.length > 0 && bills && billSource(view),
    isNode ? nodeLines(view, selection.index) : agentNodes(view, selection.index),
  ];
}

function billSource({ model, selection }) {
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
  return element("section", { "aria-label": name }, [
    heading(`${bills ? "Peaje" : "Uso"} del ${model.span} como ${name.toLowerCase()}${bills ? model.currency : ""}`),
    bills && [
      figures("tiles", [
        ["Peaje", money(bills.charge[account])],
        ["Por MWh", rate(bills.perMegawattHour[account])],
        ["Por kW-mes", rate(bills.perKilowattMonth[account])],
      ]),
      figures("facts", [
        ["Energía", `${figure(bills.energy[account])} MWh`],
        ["Punta", megawatts(bills.peak[account])],
      ]),
    ],
    ledger.isMoney
      ? bills.charge[account] !== 0 && paidLines(view, listing, bills, account, name)
      : listing.count > 0 && usedLines(view, listing, name),
    model.periods.length > 1 && bills?.charge[account] && periodTable(model.periods, bills, account, name),
  ]);
}

function paidLines(view, listing, { charge, causes, offLine }, account, side) {
  const apart = causes.map((cause, at) => [cause, offLine[at * charge.length + account]]);
  return rankedTable({
    name: `Tramos que paga: ${side}`,
    headers: ["Tramos que paga", "Cargo", "Parte del tramo"],
    ...listing,
    first: 10,
    row: ({ line, amount, share }) => [lineLink(view, line), money(amount), entryShare(share)],
    rest: (shown) => [money(beyond(listing, shown)), ""],
    bar: ({ amount }) => amount / listing.entries[0].amount,
    closing: [
      ...apart.map(([cause, amount]) => amount && [cause, money(amount), ""]),
      ["Total", money(charge[account]), ""],
    ],
  });
}

function usedLines(view, listing, side) {
  return rankedTable({
    name: `Tramos que usa: ${side}`,
    headers: ["Tramos que usa", "MW medios", "Parte del flujo"],
    ...listing,
    first: 10,
    row: ({ line, amount, share }) => [lineLink(view, line), entryPower(amount), entryShare(share)],
    bar: ({ amount }) => amount / listing.entries[0].amount,
  });
}

function periodTable(periods, { byPeriod, charge }, account, side) {
  const table = rankedTable({
    name: `Peaje por mes: ${side}`,
    headers: ["Mes", "Peaje"],
    entries: range(periods.length),
    first: periods.length,
    row: (period) => [periods[period], money(byPeriod[account * periods.length + period])],
    closing: [["Total", money(charge[account])]],
  });
  return foldedAway("Peaje por mes", table);
}

function nodeFacts(view, node) {
  const { model, snapshot } = view;
  const { kv, zone, isExternal, hasCoordinates } = model.nodes;
  const agents = [...model.agentsAt[node]].map((agent, at) => [
    at > 0 && ", ",
    itemLink(view, "agent", agent),
  ]);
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
      model.zones.length > 0 && ["Zona", isolated(model.zones[zone[node]])],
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

// These two lists let the keyboard walk the network.
function nodeLines(view, node) {
  const { model, snapshot } = view;
  const leaving = (line) => snapshot.flow[line] * (model.lines.start[line] === node ? 1 : -1);
  const entries = descending(model.linesAt[node], (line) => Math.abs(leaving(line)));
  return (
    entries.length > 0 && [
      heading("Sus conexiones"),
      rankedTable({
        name: "Conexiones",
        headers: ["Tramo", "MW que salen", "Uso"],
        entries,
        row: (line) => [lineLink(view, line), power(leaving(line)), percent(snapshot.loading[line])],
      }),
    ]
  );
}

function agentNodes(view, agent) {
  const { model, snapshot } = view;
  return [
    heading("Dónde está"),
    rankedTable({
      name: "Nudos del agente",
      headers: ["Nudo", "Precio por MWh"],
      entries: descending([...model.nodesOf[agent]], (node) => throughput(snapshot, node)),
      first: 5,
      row: (node) => [itemLink(view, "node", node), money(snapshot.price[node])],
    }),
  ];
}
