"""The main calculation of a workbook, from its case to its result sheets."""

from peajes.engine.calculation import Results, Stage
from peajes.engine.workers import Workers
from peajes.model.notices import Place
from peajes.reports.output import Output
from peajes.reports.pages.method_comparison import comparison_page
from peajes.reports.pages.summary import summary_page
from peajes.reports.pages.zones import zones_page
from peajes.results import names
from peajes.results.collection import ResultTables
from peajes.workbook.cells.grid import is_blank
from peajes.workbook.layout import overflow
from peajes.workbook.provenance.run_record import RunRecord
from peajes.workbook.reading.inputs import Inputs

_DISPATCHED = (names.FLOWS, names.DISPATCH, names.NODES, names.SCENARIOS)
_OWNED = {
    Stage.DISPATCH: _DISPATCHED,
    Stage.TRACING: (*_DISPATCHED, names.GENERATORS, names.LOADS, names.SUPPLY),
    Stage.TOLLS: names.ALL,
}
_PARTS = {Stage.DISPATCH: "el flujo de cargas", Stage.TRACING: "el flujo de cargas y las participaciones"}
PARTIAL_RUN = "Las demás hojas de resultados no se han actualizado."


def main_output(inputs: Inputs, results: Results, workers: Workers) -> Output:
    notices = inputs.notices
    tables = ResultTables.of(results, overflow.DATA_ROWS, workers, notices)
    foreign = _foreign_sheets(inputs) if results.stage is Stage.TOLLS else []
    sheets = overflow.paginated([table for table in tables.listed if table.name not in foreign], notices)
    if tables.comparison:
        sheets.insert(0, comparison_page(tables.comparison))
    if tables.zones:
        sheets.append(zones_page(tables.zones, results.case))
    if tables.summary:
        page = summary_page(results, tables.summary, notices)
        RunRecord.of(inputs).sign(page)
        sheets.insert(0, page)
    else:
        notices.warn(Place(), f"el cálculo incluye solo {_PARTS[results.stage]}. {PARTIAL_RUN}")
    owned = [name for name in _OWNED[results.stage] if name not in foreign]
    return Output(tables.by_name(), sheets, owned, (*names.ALL, *names.WITHOUT_SHEET), tables.unabridged)


def _foreign_sheets(inputs: Inputs) -> list[str]:
    """A user's own sheet may bear the name of a result sheet that is newer than the workbook."""
    present, found = {name.casefold(): name for name in inputs.source.sheet_names()}, []
    for name, header in names.NEWER_THAN_THE_FORMAT.items():
        rows = inputs.source.cells(present[name.casefold()]) if name.casefold() in present else []
        is_ours = len(rows) > 1 and tuple(rows[1][: len(header)]) == header
        # Ours may be just a title.
        if not is_ours and sum(not is_blank(cell) for row in rows for cell in row) > 1:
            inputs.notices.warn(
                Place(present[name.casefold()]),
                f"esta hoja no la escribió peajes, y se deja como está. Para obtener {name}, cámbiele el "
                "nombre.",
            )
            found.append(name)
    return found
