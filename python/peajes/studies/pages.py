"""The parts that every study's summary page has."""

from collections.abc import Sequence

import numpy as np

from peajes.model.arrays import Floats, Indices
from peajes.model.fields import Field, Kind
from peajes.model.notices import Notices
from peajes.reports.pages.notices import list_notices
from peajes.reports.pages.summary import parameter_format, values_of
from peajes.results.tables import Column, Format, Table, Value
from peajes.workbook.layout.page import HEADER, PLAIN, REMARK, SECTION, TITLE, Page, Style
from peajes.workbook.schema.spec import as_cell

_MOST_LISTED = 25
_LABEL_SPAN = 3


def summary_page(name: str, title: str, remark: str, widths: Sequence[float], notices: Notices) -> Page:
    """Warnings come first, and here: Resp_Avisos belongs to the main calculation."""
    page = Page(name, widths)
    page.line(title, TITLE)
    page.line(remark, REMARK)
    list_notices(page, notices, "El estudio no produjo avisos.")
    return page


def figures(page: Page, rows: Sequence[tuple[str, Value, Format]]) -> None:
    for label, value, format in rows:
        page.put(page.row, 0, label, PLAIN, _LABEL_SPAN)
        page.put(page.row, _LABEL_SPAN, value, Style(format, align="right"))
        page.row += 1


def assumptions(page: Page, settings: object, more: Sequence[tuple[Field, object]] = ()) -> None:
    """The parameters as they were used, so that the page can be defended without the workbook."""
    page.section("Parámetros usados")
    figures(page, [_shown(field, value) for field, value in (*values_of(settings), *more)])


def figures_table(page: Page) -> Table:
    """Every figure on a page, with the section, the row and the column that it stands under."""
    rows: list[tuple[Value, Value, Value, float]] = []
    section = concept = None
    headers: dict[int, Value] = {}
    for (_, column), entry in sorted(page.entries.items()):
        if entry.value is None:
            continue
        if entry.style.size == SECTION.size:
            section, headers = entry.value, {}
        elif entry.style.fill == HEADER.fill:
            headers[column] = entry.value
        elif column == 0:
            concept = entry.value
        elif not isinstance(entry.value, str):
            rows.append((section, concept, headers.get(column), entry.value))
    *keys, values = zip(*rows, strict=True)
    columns = [Column(*named) for named in zip(("Seccion", "Concepto", "Columna"), keys, strict=True)]
    title = str(page.value(0, 0))
    return Table(page.name, title, (*columns, Column("Valor", np.array(values, np.float64), Format.RATE)))


def new_printed_page(page: Page) -> None:
    page.breaks.append(page.row + 1)


def largest(sizes: Floats) -> tuple[Indices, str]:
    """The items that a summary has room for, in their own order, and what to say if some are left out."""
    shown = np.sort(np.argsort(-sizes, kind="stable")[:_MOST_LISTED])
    return shown, "" if len(shown) == len(sizes) else f"Se muestran {len(shown)} de {len(sizes)}. "


def _shown(field: Field, value: object) -> tuple[str, Value, Format]:
    if isinstance(value, int | float):
        is_fine = field.kind is Kind.NUMBER and abs(value) < 10 and round(value, 2) != value
        return field.name, value, Format.RATE if is_fine else parameter_format(field)
    return field.name, "en blanco" if value is None else str(as_cell(field, value)), Format.GENERAL
