"""What a result sheet prints."""

from typing import NamedTuple

from peajes.model.text import figure
from peajes.results import names
from peajes.results.tables import Table
from peajes.workbook.layout.page import Area, Sheet

# Beyond this, a table would bury the summary under its pages whenever the whole workbook is printed.
_MOST_ROWS = 1000
SAMPLE_ROWS = 32


class Printed(NamedTuple):
    area: Area | None = None  # None is all that the sheet holds
    header: str = ""  # of each page
    title_rows: int = 0  # that each page repeats


def printed(sheet: Sheet) -> Printed:
    if not isinstance(sheet, Table):
        bottom = max([sheet.row - 1, 0, *(chart.frame.bottom for chart in sheet.charts)])
        right = max(column for column, width in enumerate(sheet.widths) if width)
        # Whatever a user keeps beside a page would shrink it.
        return Printed(Area(0, 0, bottom, right)) if sheet.one_page else Printed()
    # LibreOffice prints even a hidden sheet, if it has a print area.
    if len(sheet) <= _MOST_ROWS or sheet.name == names.LOOKUP_DATA:
        return Printed(title_rows=2 * bool(len(sheet)))
    return Printed(
        Area(0, 0, SAMPLE_ROWS - 1, len(sheet.columns) - 1),
        f"La tabla llega a la fila {figure(len(sheet) + 2)}. Si falta alguna, borre el área de impresión.",
        2,
    )
