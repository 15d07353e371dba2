"""The tables and sheets of a comparison."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from peajes.engine.methods.registry import method_named
from peajes.model.notices import InputError, Notice, Notices, Place
from peajes.reports.case_comparison.changed_inputs import changes_table, input_changes
from peajes.reports.case_comparison.page import differences_page
from peajes.reports.output import Output
from peajes.reports.pages.scope import scope
from peajes.reports.workbook_bills import WorkbookBills
from peajes.results import names
from peajes.results.case_comparison import Differences
from peajes.workbook.layout.overflow import paginated
from peajes.workbook.provenance.fingerprint import fingerprint


def comparison_output(cases: Sequence[WorkbookBills], titles: Sequence[str], notices: Notices) -> Output:
    for letter, each in zip("AB", cases, strict=True):
        notices.extend(_of_case(letter, each.inputs.notices))
    before, after = (each.results.case.scenarios.month_count for each in cases)
    if before != after:
        notices.warn(
            Place(),
            f"A abarca {before} meses y B, {after}. Parte de la diferencia se debe a eso.",
        )
    currencies = list(dict.fromkeys(filter(None, (each.tolls.case.settings.currency for each in cases))))
    if len(currencies) > 1:
        notices.warn(
            Place(), f"A está en {currencies[0]} y B, en {currencies[1]}. Se comparan sin convertirlos."
        )
    found = Differences.of(*(each.tolls for each in cases))
    changes = input_changes([each.inputs for each in cases], [each.results.case for each in cases])
    described = [
        f"{title}. Método: {method_named(each.tolls.chosen).title}. {scope(each.results.case)} "
        f"Huella de los datos: {fingerprint(each.inputs)}."
        for title, each in zip(titles, cases, strict=True)
    ]
    amounts = [table.in_currency(currencies[0] if len(currencies) == 1 else None) for table in found.tables()]
    tables = {table.name: table for table in (*amounts, changes_table(changes))}
    sheets = [differences_page(found, changes, described), *paginated(tables.values(), notices)]
    return Output(tables, sheets, (), (*tables, names.NOTICES))


@contextmanager
def naming_case(letter: str) -> Iterator[None]:
    """An error raised inside says which of the two cases has it."""
    try:
        yield
    except InputError as problem:
        raise InputError(_of_case(letter, problem.notices)) from None


def _of_case(letter: str, notices: Iterable[Notice]) -> list[Notice]:
    """The notices with their case's letter before the sheet, as Excel refers to another workbook."""
    return [replace(notice, sheet=f"[{letter}]{notice.sheet}") for notice in notices]
