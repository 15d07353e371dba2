// Building the page. Text is only ever added as text, so no name can become markup.

const byId = (id) => document.getElementById(id);

// Children may be nested in arrays, and those that are null or false are left out.
function element(tag, properties, ...children) {
  const { style = {}, ...attributes } = properties;
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else made.setAttribute(name, value);
  }
  for (const [name, value] of Object.entries(style)) made.style.setProperty(name, value);
  fill(made, children);
  return made;
}

function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat(Infinity)) if (child) parent.append(child);
}

// A user's name, which must not turn the text around it right to left.
const isolated = (text) => element("bdi", {}, text);
const heading = (...text) => element("h3", {}, text);
const note = (...text) => element("p", { class: "note" }, text);
const flag = (...text) => element("p", { class: "flag" }, text);
const button = (text, click) => element("button", { class: "link", type: "button", click }, text);
const foldedAway = (title, ...body) => element("details", {}, element("summary", {}, title), body);
const bullets = (texts) =>
  element(
    "ul",
    { class: "note" },
    texts.map((text) => element("li", {}, text)),
  );

// Pairs of a label and a value, as large "tiles" or as plain "facts".
function figures(look, pairs) {
  const rows = pairs
    .filter(Boolean)
    .map(([label, value]) => element("div", {}, element("dt", {}, label), element("dd", {}, value)));
  return rows.length > 0 && element("dl", { class: look }, rows);
}
