// The panel's tables, on the page and as CSV. Whatever a table leaves out is counted in "Otros".
//
// A row is a label and then numbers, of which an undefined one is left blank. A label is plain text, or has
// its `text`, what is `shown` for it and, where they apply, its `side` and its item's other `name`.

const FIRST_ROWS = 6;

// `title` heads the labels, and each of the `columns` is a header and a quantity. `row` gives an entry's
// cells, and `rest` the figures of all that lie beyond the entries shown. `count` is how many there are in
// all, listed or not. `bar` is an entry's part of the whole. The rows `apart` and the `totals` go last.
function rankedTable(view, given) {
  const table = { count: given.entries.length, first: FIRST_ROWS, apart: [], totals: [], ...given };
  const { name, title, columns, entries, count, row, bar, apart, totals } = table;
  const body = element("tbody", {});
  function show(most) {
    // One row more takes no more room than "Otros".
    const shown = entries.slice(0, count === most + 1 ? count : most);
    const more = () => {
      show(5 * most);
      body.rows[shown.length].querySelector("button")?.focus();
    };
    const moreLink = shown.length < entries.length && [" · ", button("ver más", more)];
    fill(
      body,
      shown.map((entry) => tableRow(columns, row(entry), { part: bar?.(entry) })),
      [...othersRows(table, shown, moreLink), ...apart].map((cells) => tableRow(columns, cells)),
      totals.map((cells) => tableRow(columns, cells, { look: "total" })),
    );
  }
  show(table.first);
  const headers = [title, ...columns.map(([header]) => header)];
  const head = element(
    "tr",
    {},
    headers.map((header) => element("th", { scope: "col" }, header)),
  );
  const saving = button("Guardar CSV", () =>
    save(view, csvFile(csvRows(view, table)), table.fileName ?? name, "csv"),
  );
  saving.setAttribute("aria-label", `Guardar CSV: ${name}`);
  const whole = element("table", { "aria-label": name }, element("thead", {}, head), body);
  return [element("div", { class: "table-body" }, whole), element("div", { class: "table-foot" }, saving)];
}

function othersRows({ count, rest }, shown, link) {
  const text = `Otros (${figure(count - shown.length)})`;
  return count > shown.length ? [[{ text, shown: [text, link] }, ...(rest?.(shown) ?? [])]] : [];
}

function tableRow(columns, [label, ...values], { part, look } = {}) {
  const bar = part > 0 ? { class: "bar", style: { "--part": `${100 * Math.min(part, 1)}%` } } : {};
  const side = SIDES[label.side];
  return element(
    "tr",
    look ? { class: look } : {},
    element("td", bar, label.shown ?? label.text ?? label, [
      side && [" ", element("span", { class: "note", title: side.title }, side.brief)],
    ]),
    columns.map(([, { format }], at) => element("td", {}, values[at] !== undefined && format(values[at]))),
  );
}

// Every entry, however few the page shows. Away from the page, each row must say what it is of.
function csvRows({ model, snapshot }, table) {
  const { title, columns, entries, row, apart, totals, isOfScenario } = table;
  const rows = [...entries.map(row), ...othersRows(table, entries), ...apart, ...totals];
  const rounded = ([header, { decimals }], at) => [
    header,
    (cells) => Number(cells[at + 1]?.toFixed(decimals)),
  ];
  const ifAny = (header, cell) => (rows.some(cell) ? [[header, cell]] : []);
  const fields = [
    [title, ([label]) => label.text ?? label],
    ...ifAny("Lado", ([label]) => SIDES[label.side]?.key),
    ...columns.map(rounded),
    ...ifAny("Nombre", ([label]) => label.name),
    ...ifAny("Escenario", () => isOfScenario && snapshot.name),
    ...ifAny("Parámetros cambiados", () => model.changes.join("; ")),
  ];
  return [fields.map(([header]) => header), ...rows.map((cells) => fields.map(([, cell]) => cell(cells)))];
}

// What a listing's total holds beyond the entries shown.
function beyond(listing, shown, field = "amount") {
  return listing[field] - sumOf(shown, (entry) => entry[field]);
}
