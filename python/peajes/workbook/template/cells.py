"""Writing one cell through openpyxl, in the report's styles."""

from collections.abc import Sequence
from typing import Any

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill

from peajes.workbook.cells.grid import BrokenCell, Cell, column_letters, fitted
from peajes.workbook.layout.page import Style

Worksheet = Any


def put(sheet: Worksheet, row: int, column: int, value: Cell, style: Style | None = None) -> Any:
    """Write a cell. Rows and columns count from 1."""
    cell = sheet.cell(row, column)
    if isinstance(value, BrokenCell):
        cell.value = value.error or "#N/A"
    elif isinstance(value, str) and value:
        cell.value = ILLEGAL_CHARACTERS_RE.sub(lambda match: f"_x{ord(match[0]):04X}_", fitted(value))
        cell.data_type = "s"  # openpyxl would take "=Sur" for a formula
    elif value != "":
        cell.value = value
    if style:
        cell.font = Font(
            "Calibri",
            style.size,
            style.bold,
            color=f"FF{style.color}",
            underline="single" if style.underline else None,
        )
        cell.alignment = Alignment(style.align or None, "center", wrap_text=style.wrap)
        if style.fill:
            cell.fill = PatternFill("solid", fgColor=f"FF{style.fill}")
    return cell


def lay_out(sheet: Worksheet, widths: Sequence[float]) -> None:
    for column, width in enumerate(widths):
        sheet.column_dimensions[column_letters(column)].width = width
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape"
