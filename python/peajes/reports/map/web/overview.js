// The panel with nothing selected: who pays most, the dearest nodes, the fullest lines, and the page's notes.

function overviewPanel(view) {
  const { model } = view;
  const payers = model.charges
    ? whoPays(view)
    : [!model.layer?.hasItsFlows && flag(model.payers.agent.whyNotPaid), agentList(view)];
  const isAskedFor = view.chosenColouring || view.colouring.isAskedFor;
  return [
    element("h2", {}, "Resumen"),
    note(
      "Pulse un tramo para ver quién lo usa y quién lo paga; un nudo o un agente, para iluminar sus tramos.",
      element("span", { class: "for-fingers" }, " El mapa se mueve y se acerca con dos dedos."),
    ),
    model.layer && flag(model.layer.explanation),
    isAskedFor ? [colouringSummary(view), payers] : [payers, colouringSummary(view)],
    operationSummary(view),
    model.remarks.length > 0 && [heading("Notas sobre este mapa"), bullets(model.remarks)],
    model.warnings.length > 0 &&
      foldedAway(`Avisos del cálculo (${model.warnings.length})`, bullets(model.warnings)),
    foldedAway(
      "Teclado y cifras",
      bullets([
        "La tecla / lleva al buscador, y Esc vuelve al resumen.",
        "Sobre el mapa, las flechas lo desplazan; + y − lo acercan y lo alejan; 0 lo muestra entero; " +
          "Re Pág y Av Pág cambian de escenario.",
        "La dirección de la página guarda la vista: sirve para volver a ella, y Atrás deshace cada elección.",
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
    rankedTable(view, {
      name: "Quién paga",
      title: "Agente",
      columns: [
        ["Peaje", QUANTITIES.money],
        ["Por MWh", QUANTITIES.rate],
      ],
      entries,
      first: 8,
      row: (account) => [accountLabel(view, account), charge[account], perMegawattHour[account]],
      rest: (shown) => [totals.charge - sumOf(shown, (account) => charge[account])],
      bar: (account) => charge[account] / totals.charge,
      totals: [["Total", totals.charge]],
    }),
  ];
}

function agentList(view) {
  const { accountCount, accountTotal } = view.model.payers.agent.ledger;
  const users = range(accountCount.length).filter((account) => accountCount[account]);
  return (
    users.length > 0 && [
      heading("Quién usa más la red"),
      rankedTable(view, {
        name: "Quién usa la red",
        title: "Agente",
        columns: [["Tramos que usa", QUANTITIES.count]],
        entries: descending(users, (account) => accountTotal[account]),
        row: (account) => [accountLabel(view, account), accountCount[account]],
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
      rankedTable(view, {
        name: "Tramos más cargados",
        title: "Tramos más cargados",
        columns: [
          [snapshot.isMean ? "MW netos" : "MW", QUANTITIES.power],
          [loadingTitle(snapshot), QUANTITIES.share],
        ],
        entries: fullest,
        first: 5,
        isOfScenario: true,
        row: (line) => [itemLabel(view, "line", line), Math.abs(flow[line]), loading[line]],
      }),
    limited.length > 0 && meanLoadingNote(snapshot),
  ];
}
