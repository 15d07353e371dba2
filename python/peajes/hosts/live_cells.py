"""Reading an open workbook through xlwings, unsaved edits included."""

import datetime
import re
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from peajes.arrays import batches
from peajes.cells import EPOCH_1900, EPOCH_1904, BrokenCell, Cell, Grid, MarkedGrid, Merge, Percent, address
from peajes.hosts.formats.limits import SHEET_CELLS, too_many_cells
from peajes.hosts.formats.number_formats import Shown, shown_as
from peajes.notices import InputError, Place

# Runs one of the add-in's macros, by name and with these arguments.
RunMacro = Callable[..., Any]

# Larger transfers run out of memory on Windows and time out on Mac.
BLOCK_CELLS = 100_000
# As VBA's CVErr numbers them.
ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#SPILL!": 2045,
    "#CALC!": 2050,
}
_ERRORS = {number: name for name, number in ERROR_NUMBERS.items()}
# Windows sends an error as this integer plus its number. A cell's own number is never an integer.
_COM_ERROR = 0x800A0000 - 2**32


class LiveSource:
    def __init__(self, book: Any, run_macro: RunMacro) -> None:
        self.book, self._run_macro, self._name = book, run_macro, book.name
        self._read: dict[str, Grid] = {}

    def sheet_names(self) -> Sequence[str]:
        return [sheet.name for sheet in self.book.sheets]

    def cells(self, sheet: str) -> Grid:
        """As they were when first asked for: the reader goes over some sheets more than once."""
        if sheet not in self._read:
            height, width = map(int, self._run_macro("PeajesExtent", self._name, sheet).split())
            corner = address(height - 1, width - 1)
            if height * width > SHEET_CELLS:
                raise InputError.at(Place(sheet, corner), str(too_many_cells()))
            marks = self._run_macro("PeajesMarks", self._name, sheet, f"A1:{corner}")
            self._read[sheet] = _marked(self._values(sheet, height, width), marks)
        return self._read[sheet]

    def _values(self, sheet: str, height: int, width: int) -> list[list[Cell]]:
        worksheet = self.book.sheets[sheet]
        return [
            row
            for rows in batches(height, BLOCK_CELLS // width)
            for row in _block(worksheet.range((rows.start + 1, 1), (rows.stop, width)))
        ]


def from_excel(value: Any) -> Cell:
    if isinstance(value, int) and 0 <= value - _COM_ERROR < 2**16:
        return BrokenCell(_ERRORS.get(value - _COM_ERROR, "#ERROR"))
    if isinstance(value, datetime.datetime):
        moment = datetime.datetime.combine(value.date(), value.time())  # without COM's time zone
        return moment.time() if moment.date() == EPOCH_1900.date() else moment
    if isinstance(value, Decimal):
        return float(value)
    cell: Cell = None if value == "" else value
    return cell


def _marked(rows: list[list[Cell]], marks: str | None) -> MarkedGrid:
    """`marks` is what the add-in's PeajesMarks says of the sheet."""
    grid = MarkedGrid(rows)
    for line in re.findall(r"[^\r\n]+", marks or ""):
        kind, *edges, code = line.split(" ", 5)
        area = Merge(*(int(edge) - 1 for edge in edges))
        if kind == "1904":
            grid.epoch = EPOCH_1904
        elif kind == "hidden":
            grid.hidden_rows.add(area.top)
        elif kind == "merged":
            grid.merges.append(area)
        elif shown_as(0, code) is Shown.PERCENT:
            columns = slice(area.left, area.right + 1)
            for row in rows[area.top : area.bottom + 1]:
                row[columns] = [Percent(cell) if isinstance(cell, float) else cell for cell in row[columns]]
    grid.merges = list(dict.fromkeys(grid.merges))  # each of its cells reports a merge
    return grid


def _block(cells: Any) -> list[list[Cell]]:
    """Read raw, because xlwings' converter gives an error cell as a blank, or as a text like any other."""
    if sys.platform == "darwin":
        return _mac_block(cells)
    rows = _rows(cells.raw_value, cells.shape)
    if any(isinstance(value, Decimal) for row in rows for value in row):
        # A cell formatted as currency comes rounded to four decimals.
        exact = _rows(cells.api.Value2, cells.shape)
        rows = [
            [whole if isinstance(value, Decimal) else value for value, whole in zip(*pair, strict=True)]
            for pair in zip(rows, exact, strict=True)
        ]
    return [[from_excel(value) for value in row] for row in rows]


def _mac_block(cells: Any) -> list[list[Cell]]:
    """Mac gives an error as a blank, which only the text on show tells from a real one."""
    values, shown = cells.options(ndim=2).value, _rows(cells.api.string_value.get(), cells.shape)
    return [
        [
            BrokenCell(text) if value is None and str(text).startswith("#") else from_excel(value)
            for value, text in zip(*pair, strict=True)
        ]
        for pair in zip(values, shown, strict=True)
    ]


def _rows(raw: Any, shape: tuple[int, int]) -> Sequence[Sequence[Any]]:
    """One cell comes bare, and on Mac a single row or column may come flat."""
    if not isinstance(raw, tuple | list):
        return [[raw]]
    if isinstance(raw[0], tuple | list):
        return raw
    return [raw] if shape[0] == 1 else [[value] for value in raw]
