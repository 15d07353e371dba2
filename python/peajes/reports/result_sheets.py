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
    sheets = overflow.paginated(tables.listed, notices)
    if tables.comparison:
        sheets.insert(0, comparison_page(tables.comparison))
    if tables.zones:
        sheets.append(zones_page(tables.zones, results.case.settings.method))
    if tables.summary:
        page = summary_page(results, tables.summary, notices)
        RunRecord.of(inputs).sign(page)
        sheets.insert(0, page)
    else:
        notices.warn(Place(), f"el cálculo incluye solo {_PARTS[results.stage]}. {PARTIAL_RUN}")
    return Output(
        tables.by_name(), sheets, _OWNED[results.stage], (*names.ALL, *names.WITHOUT_SHEET), tables.unabridged
    )
