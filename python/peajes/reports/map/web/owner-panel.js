// The panel of an owner: what it earns, and its lines.

function ownerPanel(view) {
  const { model, selection } = view;
  const { owed, income, charge, share } = model.owners;
  const owner = selection.index;
  const isPaid = Number.isFinite(owed?.[owner]);
  const whyNotPaid = model.charges
    ? "Sus tramos están en una zona externa, y no cobran."
    : model.payers.agent.whyNotPaid;
  return [
    panelHeading(view),
    isPaid
      ? [
          heading(`Remuneración del ${model.span}${model.currency}`),
          figures("tiles", [
            ["Remuneración", money(owed[owner])],
            ["Cuota", percent(share[owner])],
          ]),
          figures("facts", [
            ["De peajes", money(charge[owner])],
            ["De ingreso tarifario", money(income[owner])],
          ]),
          source("Resp_Propietarios"),
        ]
      : note(whyNotPaid),
    heading("Sus tramos"),
    ownedLines(view, owner, isPaid),
  ];
}

function ownedLines(view, owner, isPaid) {
  const { heldLine, heldPart, heldCharge, charge, ownLinesCharge } = view.model.owners;
  const holdings = view.model.holdingsOf[owner];
  const table = {
    name: "Tramos del propietario",
    title: "Tramo",
    columns: [["Propiedad", QUANTITIES.share]],
    entries: holdings,
    first: 10,
    row: (held) => [itemLabel(view, "line", heldLine[held]), heldPart[held], heldCharge?.[held]],
  };
  if (!isPaid) return rankedTable(view, table);
  const elsewhere = charge[owner] - ownLinesCharge[owner];
  return rankedTable(view, {
    ...table,
    columns: [...table.columns, ["Cobra de peajes", QUANTITIES.money]],
    entries: descending(holdings, (held) => heldCharge[held]),
    rest: (shown) => [undefined, ownLinesCharge[owner] - sumOf(shown, (held) => heldCharge[held])],
    // A cent is only rounding.
    apart: Math.abs(elsewhere) > 0.015 ? [["Sus subestaciones, en tramos ajenos", undefined, elsewhere]] : [],
    totals: [["Total", undefined, charge[owner]]],
  });
}
