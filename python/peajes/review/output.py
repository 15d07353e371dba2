"""What a quote and a sweep have in common: a summary page, and a workbook of their own."""

from collections.abc import Sequence

from peajes.engine.methods.registry import method_named
from peajes.model.case import Case
from peajes.reports.output import Output
from peajes.reports.pages.notices import list_notices
from peajes.reports.pages.scope import scope
from peajes.results import names
from peajes.results.tables import Table
from peajes.workbook.layout.overflow import paginated
from peajes.workbook.layout.page import Page
from peajes.workbook.provenance.run_record import RunRecord
from peajes.workbook.reading.inputs import Inputs

_OF_THE_SCOPE = ("Año", "Mes_inicial", "Moneda")


def described(case: Case, title: str, varied: str = "") -> str:
    """The case in a line, under a page's title. It leaves out what the `varied` parameter changes."""
    method = f"Método: {method_named(case.settings.method).title}. " * (varied != "Metodo")
    return f"Libro: {title}. {method}{scope(case) * (varied not in _OF_THE_SCOPE)}".strip()


def review_output(page: Page, tables: Sequence[Table], inputs: Inputs, case: Case) -> Output:
    list_notices(page, inputs.notices, "El cálculo no produjo avisos.")
    RunRecord.of(inputs).sign(page)
    by_name = {table.name: table.in_currency(case.settings.currency) for table in tables}
    sheets = [page, *paginated(by_name.values(), inputs.notices)]
    return Output(by_name, sheets, (), (*by_name, names.NOTICES))
