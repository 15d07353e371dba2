// The panel of a line: its flow, who uses it in this scenario, and who pays for it over the year.

function linePanel(view) {
  const { model, snapshot } = view;
  const { lines } = model;
  const line = view.selection.index;
  const [from, to] = snapshot.course(line).map((node) => itemLink(view, "node", node));
  const owners = model.ownersOf[line].map((owner) => itemLink(view, "owner", owner));
  const isPlanned = lines.isPlanned[line];
  return [
    panelHeading(view),
    element(
      "p",
      {},
      snapshot.direction[line]
        ? ["Del nudo ", from, " al ", to, "."]
        : ["Entre los nudos ", from, " y ", to, "."],
      lines.km[line] > 0 && ` Mide ${trimmed(lines.km[line])} km.`,
      owners.length > 0 && [" Es de ", inAList(owners), "."],
    ),
    lines.isLink[line] && flag("Es un enlace de corriente continua."),
    isPlanned && flag("Está planificado, y aún no lleva flujo."),
    !isPlanned && snapshot.isOut(line) && flag("Está fuera de servicio."),
    lines.isExternal[line] && flag("Está en una zona externa: su uso no se calcula ni se cobra."),
    !snapshot.isOut(line) && lineOperation(view, line),
    !lines.isExternal[line] && [!snapshot.isOut(line) && lineUsers(view, line), linePayers(view, line)],
  ];
}

function lineOperation(view, line) {
  const { snapshot } = view;
  const { flow, loading, limit, losses, peakLoading } = snapshot;
  return [
    scenarioHeading(view),
    figures("tiles", [
      [flowTitle(snapshot), megawatts(Math.abs(flow[line]))],
      loading[line] >= 0 && [loadingTitle(snapshot), percent(loading[line])],
      ["Límite", limit[line] > 0 ? `${trimmed(limit[line])}\u00a0MW` : "No tiene"],
    ]),
    figures("facts", [
      peakLoading?.[line] >= 0 && ["Uso máximo en un escenario", percent(peakLoading[line])],
      losses[line] && ["Pérdidas", megawatts(losses[line])],
    ]),
    loading[line] >= 0 && meanLoadingNote(snapshot),
  ];
}

function lineUsers(view, line) {
  const { snapshot } = view;
  const sides = SIDES.map((_, side) => snapshot.users(line, side));
  const title = heading("Quién lo usa");
  if (!sides.some(({ count }) => count)) {
    return [
      title,
      note(snapshot.direction[line] ? "Su flujo no se puede atribuir a nadie." : "Nadie: no lleva flujo."),
    ];
  }
  const tables = sides.map((users, side) =>
    rankedTable(view, {
      name: `Uso: ${SIDES[side].title}`,
      title: side ? "Nudos de demanda" : "Nudos de generación",
      columns: [
        [snapshot.isMean ? "MW medios" : "MW", QUANTITIES.listedPower],
        [snapshot.isMean ? "Parte horaria media" : "Parte", QUANTITIES.listedShare],
      ],
      ...users,
      first: 4,
      isOfScenario: true,
      row: ({ node, amount, share }) => [itemLabel(view, "node", node), amount, share],
      rest: (shown) => ["amount", "share"].map((field) => Math.max(beyond(users, shown, field), 0)),
      bar: ({ share }) => share,
      totals: [["Total", users.amount, users.share]],
    }),
  );
  const reverses = snapshot.isMean && sides[0].amount > Math.abs(snapshot.flow[line]) + 0.015;
  const unexplained = snapshot.isMean
    ? "El resto corresponde a horas sin flujo, o con un flujo que no se puede atribuir."
    : "El resto del flujo no se puede atribuir a nadie.";
  return [
    title,
    snapshot.isMean &&
      note(
        "Cada parte es la media de las partes de cada hora, y no sus MW entre el total: una hora con poco " +
          "flujo pesa tanto como una con mucho.",
      ),
    tables,
    reverses &&
      note("El flujo cambia de sentido entre escenarios. Su media es neta, y el uso suma los dos sentidos."),
    sides.some(({ share }) => share < 0.9999) && note(unexplained),
    source("Resp_Generadores", snapshot.isMean ? "Resp_Cargas (Detalle = anual)" : "Resp_Cargas"),
  ];
}

function linePayers(view, line) {
  const { charges, lines, payers } = view.model;
  const { ledger, whyNotPaid } = payers.agent;
  const title = heading(`Quién lo paga en el ${view.model.span}${view.model.currency}`);
  if (!charges) return [title, note(whyNotPaid)];
  const [charge, socialised] = [charges.charge[line], charges.socialised[line]];
  const owed = figures("facts", [
    ["Adeudado", money(charges.owed[line])],
    ["Ingreso tarifario descontado", money(charges.income[line])],
    ["Cargo", money(charge)],
    lines.payers[line] && ["Pagador único", isolated(lines.payers[line])],
  ]);
  if (!charge) return [title, owed];
  if (lines.isPlanned[line])
    return [title, owed, note("Lo paga toda la demanda, en proporción a su energía.")];
  if (!ledger.isMoney) return [title, owed, !lines.payers[line] && flag(whyNotPaid)];
  const paid = ledger.ofLine(line);
  const withShare = (amount) => [amount, amount / charge];
  return [
    title,
    owed,
    rankedTable(view, {
      name: "Quién lo paga",
      title: "Agente",
      columns: [
        ["Cargo", QUANTITIES.money],
        ["Parte", QUANTITIES.listedShare],
      ],
      ...paid,
      row: ({ account, amount, share }) => [accountLabel(view, account), amount, share],
      rest: (shown) => withShare(beyond(paid, shown)),
      bar: ({ share }) => share,
      apart: socialised ? [["Socializado", ...withShare(socialised)]] : [],
      totals: [["Total", ...withShare(charge)]],
    }),
    socialised && note("Lo socializado es la parte que ningún uso explica, y se reparte entre todos."),
    source("Resp_Anualidades", "Resp_Peajes_Tramos"),
  ];
}
