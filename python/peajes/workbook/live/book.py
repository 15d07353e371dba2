"""An open workbook as a host: its result sheets are cleared and refilled, never deleted."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from peajes.engine.workers import Progress
from peajes.model.notices import NOWHERE, Notices, Place
from peajes.model.text import figure
from peajes.workbook.layout.page import Page, Sheet
from peajes.workbook.layout.printing import printed
from peajes.workbook.live.cells import LiveSource
from peajes.workbook.live.charts import add_charts, remove_our_charts
from peajes.workbook.live.macros import MacroError, MissingMacro, RunMacro
from peajes.workbook.live.sheet import SheetWriter, has_formulas, size_of
from peajes.workbook.live.tabs import Tabs

_OBSTACLES = {
    "chart": "una hoja de gráfico ocupa el nombre de esta hoja de resultados. Cámbiele el nombre.",
    "protected": "esta hoja de resultados está protegida. Desprotéjala en la pestaña Revisar.",
    "table": "esta hoja se reescribe en cada ejecución y contiene una tabla de Excel o una tabla dinámica, "
    "que se perdería. Mueva ese elemento a una hoja suya.",
    "shared": "el libro está compartido a la manera antigua, que no admite gráficos ni celdas combinadas. "
    "Deje de compartirlo en la pestaña Revisar.",
    "structure": "no se puede crear esta hoja, porque el libro está protegido. "
    "Desprotéjalo en la pestaña Revisar.",
    "hidden": "esta hoja de resultados está oculta, y no se puede mostrar porque el libro está protegido. "
    "Desprotéjalo en la pestaña Revisar.",
}


class LiveWorkbook(LiveSource):
    def __init__(self, book: Any, run_macro: RunMacro, progress: Progress) -> None:
        super().__init__(book, run_macro)
        self._progress = progress

    def __str__(self) -> str:
        return str(self._name)

    def can_add(self, sheet: str) -> bool:
        return self._run_macro("PeajesObstacle", self._name, sheet) not in ("chart", "structure")

    def replace_results(self, sheets: Sequence[Sheet]) -> None:
        tabs = Tabs(self.book, self._worksheets, self._run_macro)
        changes = tabs.planned(sheets)
        self._refuse_obstacles(sheets, changes.shown if changes.shown and tabs.are_locked else ())
        batched = bool(self._run_macro("PeajesRequest", "batches"))
        app = self.book.app
        with self._without_autosave(), app.properties(screen_updating=False, calculation="manual"):
            tabs.prepare(changes)
            for sheet in sheets:
                self._refill(sheet, tabs, batched)
                if sheet.name in changes.hidden:
                    tabs.hide(sheet.name)
        # A formula is calculated as it is entered, before those that it uses further down.
        if any(map(has_formulas, sheets)) and app.calculation == "manual":
            app.calculate()

    def show(self, sheet: str) -> None:
        """Go to a sheet, unless it is hidden or Excel refuses. The work is done either way."""
        with suppress(MacroError):
            self._run_macro("PeajesShow", self._name, sheet)

    @contextmanager
    def _without_autosave(self) -> Iterator[None]:
        """Or half-written results would be saved and shared."""
        with suppress(MissingMacro):
            self._run_macro("PeajesSuspendAutoSave", self._name)
        try:
            yield
        finally:
            with suppress(MissingMacro):
                self._run_macro("PeajesResumeAutoSave")

    def _refuse_obstacles(self, sheets: Sequence[Sheet], stuck_hidden: Collection[str]) -> None:
        """Before anything is written, so that old and new results never mix."""
        notices = Notices()
        # An .xls keeps its small grid until it is saved in another format and opened again.
        rows, columns = next(iter(self._worksheets.values())).cells.shape
        for sheet in sheets:
            if obstacle := self._run_macro("PeajesObstacle", self._name, sheet.name):
                notices.error(NOWHERE if obstacle == "shared" else Place(sheet.name), _OBSTACLES[obstacle])
            elif sheet.name in stuck_hidden:
                notices.error(Place(sheet.name), _OBSTACLES["hidden"])
            height, width = size_of(sheet)
            if height > rows or width > columns:
                notices.error(
                    Place(sheet.name),
                    f"ocupa {figure(height)} filas y {figure(width)} columnas, y las hojas de este libro "
                    f"solo tienen {figure(rows)} y {figure(columns)}. "
                    "Guárdelo como .xlsx, ciérrelo y vuelva a abrirlo.",
                )
        notices.raise_errors()

    def _refill(self, sheet: Sheet, tabs: Tabs, batched: bool) -> None:
        def on_sheet(macro: str, *arguments: Any) -> None:
            self._run_macro(macro, self._name, sheet.name, *arguments)

        progress = partial(self._progress, f"Escritura de {sheet.name}")
        progress(0, 0)
        worksheet = existing = tabs.named(sheet.name)
        if existing is None:
            worksheet = self._worksheets[sheet.name] = tabs.add(sheet.name)
        writer = SheetWriter(worksheet, on_sheet, progress, batched)
        if existing is not None:
            remove_our_charts(worksheet)
            writer.clear()
        if isinstance(sheet, Page):
            writer.page(sheet)
            add_charts(worksheet, sheet)
        else:
            writer.table(sheet)
        writer.printing(printed(sheet))
