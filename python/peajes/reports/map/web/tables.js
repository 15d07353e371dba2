// The panel's tables and the pieces that all panels share. Whatever a table leaves out is summed in "Otros".

const FIRST_ROWS = 6;

// `row` gives an entry's cells, and `rest` the figures of all that lie beyond the entries shown. `count` is
// how many there are in all, listed or not. `bar` is an entry's part of the whole, and `closing` the last rows.
function rankedTable({
  name,
  headers,
  entries,
  count = entries.length,
  row,
  rest,
  bar,
  closing = [],
  first,
}) {
  const body = element("tbody", {});
  function show(most) {
    // One row more takes no more room than "Otros".
    const shown = entries.slice(0, count === most + 1 ? count : most);
    const hidden = count - shown.length;
    const more = () => {
      show(5 * most);
      body.rows[shown.length].querySelector("button").focus();
    };
    const others = [
      `Otros (${figure(hidden)})`,
      shown.length < entries.length && [" · ", button("ver más", more)],
    ];
    fill(
      body,
      shown.map((entry) => tableRow(row(entry), bar?.(entry))),
      hidden > 0 && tableRow([others, ...(rest?.(shown) ?? headers.slice(1).map(() => ""))]),
      closing.filter(Boolean).map((cells) => tableRow(cells)),
    );
    if (closing.length) body.lastChild.classList.add("total");
  }
  show(first ?? FIRST_ROWS);
  const head = element(
    "tr",
    {},
    headers.map((header) => element("th", { scope: "col" }, header)),
  );
  return element("table", { "aria-label": name }, element("thead", {}, head), body);
}

function tableRow([label, ...values], part) {
  const bar = part > 0 ? { class: "bar", style: { "--part": `${100 * Math.min(part, 1)}%` } } : {};
  return element(
    "tr",
    {},
    element("td", bar, label),
    values.map((value) => element("td", {}, value)),
  );
}

// What a listing's total holds beyond the entries shown.
function beyond(listing, shown, field = "amount") {
  return listing[field] - sumOf(shown, (entry) => entry[field]);
}

// A listed entry is never nothing, even where it rounds to 0.
const orTrace = (format, value, trace) => (value ? format(value) : `< ${trace}`);
const entryPower = (value) => orTrace(power, value, "0.01");
const entryShare = (value) => orTrace(percent, value, "0.01\u00a0%");

function itemLink(view, kind, index) {
  return button(isolated(view.model.nameOf({ kind, index })), () => view.follow({ kind, index }));
}

function lineLink(view, line) {
  const route = view.model.route(line);
  return [itemLink(view, "line", line), route && element("div", { class: "note" }, isolated(route))];
}

function accountLink(view, account) {
  const count = view.model.agents.names.length;
  const side = SIDES[Math.floor(account / count)];
  return [
    itemLink(view, "agent", account % count),
    " ",
    element("span", { class: "note", title: side.title }, side.brief),
  ];
}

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
