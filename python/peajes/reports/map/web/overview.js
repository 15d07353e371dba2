// The panel with nothing selected: the totals, who pays most, the fullest lines, and the page's own notes.

function overviewPanel(view) {
  const { model } = view;
  return [
    element("h2", {}, "Resumen"),
    note(
      "Pulse un tramo para ver quién lo usa y quién lo paga; un nudo o un agente, para iluminar sus tramos.",
    ),
    model.layer && flag(model.layer.explanation),
    model.charges
      ? whoPays(view)
      : [!model.layer?.hasItsFlows && flag(model.payers.agent.whyNotPaid), agentList(view)],
    operationSummary(view),
    model.remarks.length > 0 && [heading("Notas sobre este mapa"), bullets(model.remarks)],
    model.warnings.length > 0 &&
      foldedAway(`Avisos del cálculo (${model.warnings.length})`, bullets(model.warnings)),
    foldedAway(
      "Teclado y cifras",
      bullets([
        "La tecla / lleva al buscador, y Esc vuelve al resumen.",
        "Sobre el mapa, las flechas lo desplazan; + y − lo acercan y lo alejan; 0 lo muestra entero; Re Pág y " +
          "Av Pág cambian de escenario.",
        "El punto separa los decimales. Los importes van en la moneda del libro.",
        "Los peajes son los de todos los periodos del caso, y no cambian con el escenario.",
      ]),
    ),
  ];
}

function whoPays(view) {
  const { totals } = view.model.charges;
  const { charge, perMegawattHour } = view.model.payers.agent.bills;
  const payers = range(charge.length).filter((account) => charge[account]);
  const entries = descending(payers, (account) => charge[account]);
  return [
    heading(`Peajes del ${view.model.span}${view.model.currency}`),
    figures("facts", [
      ["Adeudado a los tramos", money(totals.owed)],
      ["Ingreso tarifario descontado", money(totals.income)],
    ]),
    rankedTable({
      name: "Quién paga",
      headers: ["Agente", "Peaje", "Por MWh"],
      entries,
      first: 8,
      row: (account) => [accountLink(view, account), money(charge[account]), rate(perMegawattHour[account])],
      rest: (shown) => [money(totals.charge - sumOf(shown, (account) => charge[account])), ""],
      bar: (account) => charge[account] / totals.charge,
      closing: [["Total", money(totals.charge), ""]],
    }),
  ];
}

function agentList(view) {
  const { accountCount, accountTotal } = view.model.payers.agent.ledger;
  const users = range(accountCount.length).filter((account) => accountCount[account]);
  return (
    users.length > 0 && [
      heading("Quién usa más la red"),
      rankedTable({
        name: "Quién usa la red",
        headers: ["Agente", "Tramos que usa"],
        entries: descending(users, (account) => accountTotal[account]),
        row: (account) => [accountLink(view, account), figure(accountCount[account])],
      }),
      note("En orden de la suma de sus MW medios en todos los tramos."),
    ]
  );
}

function operationSummary(view) {
  const { model, snapshot } = view;
  const { flow, loading } = snapshot;
  const { generation, demand, unserved, imported } = snapshot.totals;
  const limited = model.ownLines.filter((line) => loading[line] >= 0);
  const fullest = limited.length
    ? descending(limited, (line) => loading[line])
    : descending(model.ownLines, (line) => Math.abs(flow[line]));
  const inMegawatts = (value) => `${trimmed(value, Math.abs(value) < 1000 ? 2 : 0)}\u00a0MW`;
  return [
    scenarioHeading(view) || heading("Operación"),
    figures("tiles", [
      ["Generación", inMegawatts(generation)],
      ["Demanda", inMegawatts(demand)],
      unserved && ["No servida", inMegawatts(unserved)],
      imported && [imported > 0 ? "Importación" : "Exportación", inMegawatts(Math.abs(imported))],
      ["Horas", trimmed(snapshot.hours)],
    ]),
    fullest.length > 0 &&
      rankedTable({
        name: "Tramos más cargados",
        headers: ["Tramos más cargados", "MW", "Uso"],
        entries: fullest,
        first: 5,
        row: (line) => [lineLink(view, line), power(Math.abs(flow[line])), percent(loading[line])],
      }),
  ];
}
