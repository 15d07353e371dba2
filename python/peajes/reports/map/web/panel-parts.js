// The pieces that all panels share.

function itemLink(view, kind, index) {
  return button(isolated(view.model.nameOf({ kind, index })), () => view.follow({ kind, index }));
}

// An item as the label of a table's row. Its link is made only if the row is shown.
function itemLabel(view, kind, index, side) {
  const { model } = view;
  const route = kind === "line" && model.route(index);
  return {
    text: model.idOf({ kind, index }),
    name: kind === "node" ? model.nodeAlias(index) : route,
    side,
    get shown() {
      return [itemLink(view, kind, index), route && element("div", { class: "note" }, isolated(route))];
    },
  };
}

function accountLabel(view, account) {
  const count = view.model.agents.names.length;
  return itemLabel(view, "agent", account % count, Math.floor(account / count));
}

const inAList = (links) => links.map((link, at) => [at > 0 && ", ", link]);

function panelHeading(view) {
  const { model, selection } = view;
  return [
    element(
      "p",
      { class: "kind" },
      KINDS[selection.kind],
      button("Volver al resumen", () => view.follow(null)),
    ),
    element("h2", {}, isolated(model.nameOf(selection))),
  ];
}

function scenarioHeading({ model, snapshot }) {
  if (snapshot.isMean) return heading(`En la media del ${model.span}`);
  return model.scenarioCount > 1 && heading("En el escenario ", isolated(snapshot.name));
}

// Where a table in a panel stands in the workbook.
const source = (...sheets) => note(`Cifras de ${sheets.join(" y ")}.`);

// In the mean, opposite flows cancel out and loadings do not, so one is not the other over the limit.
const flowTitle = ({ isMean }) => (isMean ? "Flujo neto medio" : "Flujo");
const loadingTitle = ({ isMean }) => (isMean ? "Uso horario medio" : "Uso");
const meanLoadingNote = ({ isMean }) =>
  isMean &&
  note(
    "El uso es la media de los usos de cada hora, en cualquier sentido. Si el sentido o el límite " +
      "cambian, no es el flujo neto entre el límite.",
  );

const changesSentence = ({ changes }) =>
  changes.length > 0 && `Calculado con parámetros cambiados: ${changes.join("; ")}.`;
