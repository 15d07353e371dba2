"""An open workbook as a host: its result sheets are cleared and refilled, never deleted."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from peajes.hosts.live_cells import LiveSource, RunMacro
from peajes.hosts.live_charts import add_charts, remove_our_charts
from peajes.hosts.live_sheet import SheetWriter
from peajes.notices import Notices, Place
from peajes.report.layout import Page, Sheet
from peajes.workers import Progress

_OBSTACLES = {
    "chart": "una hoja de gráfico ocupa el nombre de esta hoja de resultados. Cámbiele el nombre.",
    "protected": "esta hoja de resultados está protegida. Desprotéjala en la pestaña Revisar.",
    "table": "esta hoja se reescribe en cada ejecución y contiene una tabla de Excel o una tabla dinámica, "
    "que se perdería. Mueva ese elemento a una hoja suya.",
    "structure": "no se puede crear esta hoja, porque el libro está protegido. "
    "Desprotéjalo en la pestaña Revisar.",
}


class LiveWorkbook(LiveSource):
    def __init__(self, book: Any, run_macro: RunMacro, progress: Progress) -> None:
        super().__init__(book, run_macro)
        self._progress = progress

    def replace_results(self, sheets: Sequence[Sheet]) -> None:
        self._refuse_obstacles(sheets)
        existing = {name.casefold(): name for name in self.sheet_names()}
        with self.book.app.properties(screen_updating=False, calculation="manual"):
            for sheet in sheets:
                name = existing.get(sheet.name.casefold())
                worksheet = (
                    self.book.sheets[name]
                    if name
                    else self.book.sheets.add(sheet.name, after=self.book.sheets[-1])
                )
                self._refill(worksheet, sheet)

    def show(self, sheet: str) -> None:
        """Go to a sheet, unless the user has hidden it."""
        self._run_macro("PeajesShow", self._name, sheet)

    def _refuse_obstacles(self, sheets: Sequence[Sheet]) -> None:
        """Before anything is written, so that old and new results never mix."""
        notices = Notices()
        for sheet in sheets:
            if obstacle := self._run_macro("PeajesObstacle", self._name, sheet.name):
                notices.error(Place(sheet.name), _OBSTACLES[obstacle])
        notices.raise_errors()

    def _refill(self, worksheet: Any, sheet: Sheet) -> None:
        def on_sheet(macro: str, *arguments: Any) -> None:
            self._run_macro(macro, self._name, sheet.name, *arguments)

        writer = SheetWriter(worksheet, on_sheet, partial(self._progress, f"Escritura de {sheet.name}"))
        remove_our_charts(worksheet)
        writer.clear()
        if isinstance(sheet, Page):
            writer.page(sheet)
            add_charts(worksheet, sheet)
        else:
            writer.table(sheet)
