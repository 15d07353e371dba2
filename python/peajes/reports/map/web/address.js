// The view in the page's address, and in the browser's history. Things go by name, so that an address still
// works on a later map of the same case.

const ADDRESS_KEYS = { agent: "agente", zone: "zona", owner: "propietario", node: "nudo", line: "tramo" };
const WHOLE_NETWORK = "todo";
// Browsers refuse an address that changes at every step of a drag.
const ADDRESS_PAUSE_MS = 350;

function addressOf({ model, selection, chosenColouring, scenario, viewport }) {
  const fields = new URLSearchParams();
  if (selection) fields.set(ADDRESS_KEYS[selection.kind], model.idOf(selection));
  if (chosenColouring) fields.set("color", chosenColouring.title);
  if (scenario) fields.set("escenario", model.scenarios[scenario].name);
  if (!viewport.isHome) {
    const place = viewport.place.map((value) => Number(value.toPrecision(10)));
    fields.set("vista", [...place, model.nodes.drawing].join("_"));
  } else if (selection) fields.set("vista", WHOLE_NETWORK);
  return fields.toString() && `#${fields}`;
}

// What an address asks for, and in `missing` whatever of it this map does not have.
function readAddress({ model, colourings }, address) {
  const fields = new URLSearchParams(address.slice(1));
  const missing = [];
  function find(key, names, what) {
    const index = fields.has(key) ? names.indexOf(fields.get(key)) : -1;
    if (fields.has(key) && index < 0) missing.push(what);
    return index;
  }
  const items = Object.entries(ADDRESS_KEYS).map(([kind, key]) => ({
    kind,
    index: find(key, model.idsOf(kind), `${kind === "zone" ? "la" : "el"} ${key}`),
  }));
  const titles = colourings.map(({ title }) => title);
  const scenarios = model.scenarios.map(({ name, isMean }) => !isMean && name);
  const [east, north, span, drawing] = (fields.get("vista") ?? "").split("_");
  return {
    selection: items.find(({ index }) => index >= 0) ?? null,
    colouring: colourings[find("color", titles, "el color")] ?? null,
    scenario: Math.max(find("escenario", scenarios, "el escenario"), 0),
    // A place in another drawing means nothing in this one.
    place: drawing === model.nodes.drawing ? [east, north, span].map(Number) : null,
    showsAll: fields.get("vista") === WHOLE_NETWORK,
    missing,
  };
}

// A choice is a step of the history, and moving the map only amends the current step.
class Trail {
  step(address) {
    this.flush();
    if (address !== location.hash) this.write("pushState", address);
  }

  amend(address) {
    this.pending = address;
    if (this.pause) return;
    this.flush();
    this.pause = setTimeout(() => {
      this.pause = null;
      if (this.pending !== null) this.amend(this.pending);
    }, ADDRESS_PAUSE_MS);
  }

  flush() {
    if (typeof this.pending === "string") this.write("replaceState", this.pending);
    this.forget();
  }

  forget() {
    this.pending = null;
  }

  write(method, address) {
    try {
      history[method](null, "", location.href.split("#")[0] + address);
    } catch (problem) {
      // A preview in a mail program may not let the address change, and the map works without it.
      if (problem.name !== "SecurityError") throw problem;
    }
  }
}
