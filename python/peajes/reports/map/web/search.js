// The search box. An item's own name goes first, then its other names, then those that start with the text,
// then those with all its words.

const MOST_MATCHES = 12;

function searchIndex(model) {
  const otherNames = { node: (node) => [model.nodeAlias(node)], line: (line) => lineNames(model, line) };
  return Object.keys(KINDS).flatMap((kind) =>
    model.idsOf(kind).map((id, index) => ({
      item: { kind, index },
      names: [id, ...(otherNames[kind]?.(index) ?? [])].map(folded),
    })),
  );
}

// A line goes by its nodes in either order, and by their names. "9-22-1" is also "22-9-1".
function lineNames(model, line) {
  const ends = model.ends(line);
  const ids = ends.map((node) => model.nodes.ids[node]);
  const names = ends.map((node, end) => model.nodes.names[node] || ids[end]);
  const bothWays = ([one, other]) => [`${one}-${other}`, `${other}-${one}`];
  const [id, [forwards, backwards]] = [model.lines.ids[line], bothWays(ids)];
  const turned = id.includes(forwards)
    ? id.replace(forwards, () => backwards)
    : id.replace(backwards, () => forwards);
  return [turned, forwards, backwards, ...bothWays(names)];
}

function matching(index, typed) {
  const text = folded(typed).trim();
  const words = text.split(/\s+/);
  const ranks = [[], [], [], []];
  for (const { item, names } of text ? index : []) {
    if (names[0] === text) ranks[0].push(item);
    else if (names.includes(text)) ranks[1].push(item);
    else if (names.some((name) => name.startsWith(text))) ranks[2].push(item);
    else if (words.every((word) => names.some((name) => name.includes(word)))) ranks[3].push(item);
  }
  return ranks.flat();
}

function connectSearch(view) {
  const [box, list] = [byId("search"), byId("matches")];
  let index = null;
  let found = [];
  let active = 0;

  function open(isOpen) {
    list.hidden = !isOpen;
    box.setAttribute("aria-expanded", isOpen);
    if (isOpen && found.length) box.setAttribute("aria-activedescendant", `match-${active}`);
    else box.removeAttribute("aria-activedescendant");
  }

  function choose(item) {
    box.value = "";
    open(false);
    view.follow(item);
  }

  function option(item, at) {
    const route = item.kind === "line" && view.model.route(item.index);
    return element(
      "li",
      { id: `match-${at}`, role: "option", "aria-selected": at === active, click: () => choose(item) },
      isolated([view.model.nameOf(item), route].filter(Boolean).join(" · ")),
      element("span", { class: "note" }, KINDS[item.kind]),
    );
  }

  function show() {
    const hidden = found.length - MOST_MATCHES;
    const remark = found.length
      ? hidden > 0 && `Hay ${figure(hidden)} más. Siga escribiendo.`
      : "Nada coincide.";
    fill(list, found.slice(0, MOST_MATCHES).map(option), remark && element("li", { class: "note" }, remark));
    open(box.value.trim() !== "");
  }

  box.addEventListener("input", () => {
    index ??= searchIndex(view.model);
    found = matching(index, box.value);
    active = 0;
    show();
  });
  box.addEventListener("keydown", (event) => {
    if (list.hidden) return;
    const count = Math.min(found.length, MOST_MATCHES);
    const step = { ArrowDown: 1, ArrowUp: count - 1 }[event.key];
    if (event.key === "Escape") open(false);
    else if (event.key === "Enter" && count) choose(found[active]);
    else if (step !== undefined && count) {
      active = (active + step) % count;
      show();
    } else return;
    event.preventDefault();
  });
  box.addEventListener("blur", () => open(false));
  // Otherwise the box would lose the focus, and the list would close, before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}
