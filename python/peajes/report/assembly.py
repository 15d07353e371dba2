"""All the sheets of a calculation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from peajes.calculation import Results, Stage
from peajes.notices import Notices, Place
from peajes.report import names
from peajes.report.charges import losses_table, statement_table, tolls_table
from peajes.report.comparison import comparison_page
from peajes.report.detail import detail
from peajes.report.layout import Sheet, Table
from peajes.report.notices import notices_table
from peajes.report.operation import scenarios_table
from peajes.report.overflow import emptied, paginated
from peajes.report.revenue import annuities_table, owners_table
from peajes.report.summary import summary_page
from peajes.report.transactions import transaction_tables
from peajes.report.zones import zones_page
from peajes.workers import Workers

_DISPATCHED = (names.FLOWS, names.DISPATCH, names.NODES, names.SCENARIOS)
_OWNED = {
    Stage.DISPATCH: _DISPATCHED,
    Stage.TRACING: (*_DISPATCHED, names.GENERATORS, names.LOADS),
    Stage.TOLLS: names.ALL,
}


@dataclass(frozen=True)
class Assembled:
    tables: Mapping[str, Table]  # whole, however long
    unabridged: Mapping[str, Callable[[], Iterator[Table]]]
    sheets: list[Sheet]  # as a workbook holds them, but for Resp_Avisos
    stage: Stage

    def for_workbook(self, existing: Sequence[str], notices: Notices) -> list[Sheet]:
        """With the notices so far, and blanks for an earlier run's sheets that this one does not fill."""
        filled = [*self.sheets, notices_table(notices, existing)]
        return filled + emptied(existing, _OWNED[self.stage], filled)


def assemble(results: Results, workers: Workers, notices: Notices) -> Assembled:
    case, tolls = results.case, results.tolls
    detailed = detail(results, workers, notices)
    sheets: list[Sheet | None] = [*detailed.tables, scenarios_table(case, results.states)]
    if tolls:
        sheets[:0] = [comparison_page(case, tolls), tolls_table(case, tolls)]
        sheets += [statement_table(case, tolls), annuities_table(case, tolls), owners_table(case, tolls)]
        sheets.append(zones_page(case, tolls) if case.zones else None)
    if results.transactions:
        sheets += transaction_tables(case, results.transactions)
    if results.losses:
        sheets.append(losses_table(case, results.losses))
    found = [sheet for sheet in sheets if sheet is not None]
    pages = paginated(found, notices)
    if results.stage is Stage.TOLLS:
        pages.insert(0, summary_page(results, notices))
    else:
        done = (
            "el flujo de cargas"
            if results.stage is Stage.DISPATCH
            else "el flujo de cargas y las participaciones"
        )
        notices.warn(
            Place(), f"el cálculo incluye solo {done}. Las demás hojas de resultados no se han actualizado."
        )
    tables = {sheet.name: sheet for sheet in found if isinstance(sheet, Table)}
    return Assembled(tables, detailed.unabridged, pages, results.stage)
