// The page's header, and its start.

function connectHeader(view) {
  const { title, method, everyNode, everyLine, scenarios, scenarioCount } = view.model;
  const changes = changesSentence(view.model);
  if (title) byId("title").textContent = title;
  document.title = [changes && "Parámetros cambiados", title, "Mapa de peajes"].filter(Boolean).join(" · ");
  fill(byId("changes"), changes);
  const sizes = [counted(everyNode.length, "nudo", "nudos"), counted(everyLine.length, "tramo", "tramos")];
  byId("subtitle").textContent = [...sizes, method && `Método: ${method}`].filter(Boolean).join(" · ");

  const offered = scenarios.filter(({ isMean }) => !isMean).length;
  if (offered < scenarioCount)
    byId("scenario-label").append(` (se ofrecen ${offered} de ${figure(scenarioCount)})`);
  fill(
    byId("scenario"),
    scenarios.map(({ name, reason }) => element("option", {}, name, reason && ` · ${reason}`)),
  );
  byId("scenario").addEventListener("change", ({ target }) => view.showScenario(target.selectedIndex));

  fill(
    byId("colouring"),
    view.colourings.map((colouring) => element("option", {}, colouring.title)),
  );
  byId("colouring").addEventListener("change", ({ target }) =>
    view.showColouring(view.colourings[target.selectedIndex]),
  );
  byId("save-picture").addEventListener("click", () => savePicture(view));
}

async function start() {
  const model = await Model.of(JSON.parse(byId("content").textContent));
  const view = new View(model, await model.snapshot(0));
  const stage = byId("stage");
  const measure = () => view.viewport.resize(stage.clientWidth, stage.clientHeight);
  connectHeader(view);
  measure();
  history.scrollRestoration = "manual";
  await view.restore();
  for (const connect of [connectSearch, connectPointer, connectKeys]) connect(view);
  window.addEventListener("popstate", () => view.restore());
  new ResizeObserver(() => {
    if (stage.clientWidth === view.viewport.width && stage.clientHeight === view.viewport.height) return;
    measure();
    view.repaint();
  }).observe(stage);
  return view;
}

const started = start();
started.catch((problem) => {
  fill(
    byId("panel"),
    flag("No se pudo abrir el mapa. Use una versión reciente de Chrome, Edge, Firefox o Safari."),
  );
  throw problem;
});
