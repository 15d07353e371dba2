"""Reading an open workbook through xlwings, unsaved edits included."""

import datetime
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from peajes.model.arrays import batches
from peajes.model.notices import InputError, Place
from peajes.workbook.cells.grid import (
    EPOCH_1900,
    EPOCH_1904,
    BrokenCell,
    Cell,
    Grid,
    MarkedGrid,
    Merge,
    Percent,
    address,
)
from peajes.workbook.cells.limits import SHEET_CELLS, too_many_cells
from peajes.workbook.layout.page import Area
from peajes.workbook.live.macros import RunMacro
from peajes.workbook.storage.formats.number_formats import Shown, shown_as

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


class Extent(NamedTuple):
    height: int
    width: int
    has_formulas: int = 0  # the add-in of an earlier release does not say


class LiveSource:
    def __init__(self, book: Any, run_macro: RunMacro) -> None:
        self.book, self._run_macro, self._name = book, run_macro, book.name
        self._read: dict[str, Grid] = {}
        self._extents: dict[str, Extent] = {}

    def sheet_names(self) -> Sequence[str]:
        return list(self._worksheets)

    def cells(self, sheet: str) -> Grid:
        """A sheet's cells, fetched once, since the reader goes over some sheets several times."""
        if sheet not in self._read:
            height, width, _ = self._extent(sheet)
            marks = self._run_macro("PeajesMarks", self._name, sheet, f"A1:{address(height - 1, width - 1)}")
            self._read[sheet] = _marked(self._values(sheet), marks)
        return self._read[sheet]

    @cached_property
    def _worksheets(self) -> dict[str, Any]:
        return {sheet.name: sheet for sheet in self.book.sheets}

    def _extent(self, sheet: str) -> Extent:
        if sheet not in self._extents:
            extent = Extent(*map(int, self._run_macro("PeajesExtent", self._name, sheet).split()))
            if extent.height * extent.width > SHEET_CELLS:
                corner = address(extent.height - 1, extent.width - 1)
                raise InputError.at(Place(sheet, corner), str(too_many_cells()))
            self._extents[sheet] = extent
        return self._extents[sheet]

    def _left_out(self, sheet: str) -> Sequence[Area]:
        """The cells that must not be read. They count as formulas with no value, as they would in a file."""
        return ()

    def _values(self, sheet: str) -> list[list[Cell]]:
        extent = self._extent(sheet)
        rows: list[list[Cell]] = [[BrokenCell()] * extent.width for _ in range(extent.height)]
        for area in _blocks(extent, self._left_out(sheet)):
            values = _block(cells_of(self._worksheets[sheet], area), area)
            for row, cells in zip(rows[area.top : area.bottom + 1], values, strict=True):
                row[area.left : area.right + 1] = cells
        return rows

    def _typed(self, sheet: str) -> Grid:
        """Each cell's formula, or else its constant."""
        worksheet, blocks = self._worksheets[sheet], _blocks(self._extent(sheet), ())
        return [row for area in blocks for row in _rows(cells_of(worksheet, area).formula, area)]


def cells_of(sheet: Any, area: Area) -> Any:
    # By its address it takes one call to Excel, and by its corners five.
    return sheet.range(str(area))


def _blocks(extent: Extent, left_out: Sequence[Area]) -> Iterator[Area]:
    """Rectangles, each small enough for one transfer, that cover all the other cells."""
    gaps: dict[int, set[int]] = defaultdict(set)
    for area in left_out:
        for column in range(area.left, area.right + 1):
            gaps[column].update(range(area.top, min(area.bottom + 1, extent.height)))
    for skipped, alike in groupby(range(extent.width), gaps.__getitem__):
        columns = list(alike)
        for before, after in pairwise([-1, *sorted(skipped), extent.height]):
            for rows in batches(after - before - 1, BLOCK_CELLS // len(columns)):
                yield Area(before + 1 + rows.start, columns[0], before + rows.stop, columns[-1])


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


def _block(cells: Any, area: Area) -> list[list[Cell]]:
    """Read raw, because xlwings' converter gives an error cell as a blank, or as a text like any other."""
    if sys.platform == "darwin":
        return _mac_block(cells, area)
    rows = _rows(cells.raw_value, area)
    if any(isinstance(value, Decimal) for row in rows for value in row):
        # A cell formatted as currency comes rounded to four decimals.
        exact = _rows(cells.api.Value2, area)
        rows = [
            [whole if isinstance(value, Decimal) else value for value, whole in zip(*pair, strict=True)]
            for pair in zip(rows, exact, strict=True)
        ]
    return [[from_excel(value) for value in row] for row in rows]


def _mac_block(cells: Any, area: Area) -> list[list[Cell]]:
    """Mac gives an error as a blank, which only the text on show tells from a real one."""
    values, shown = cells.options(ndim=2).value, _rows(cells.api.string_value.get(), area)
    return [
        [
            BrokenCell(text) if value is None and str(text).startswith("#") else from_excel(value)
            for value, text in zip(*pair, strict=True)
        ]
        for pair in zip(values, shown, strict=True)
    ]


def _rows(raw: Any, area: Area) -> Sequence[Sequence[Any]]:
    """One cell comes bare, and on Mac a single row or column may come flat."""
    if not isinstance(raw, tuple | list):
        return [[raw]]
    if isinstance(raw[0], tuple | list):
        return raw
    return [raw] if area.top == area.bottom else [[value] for value in raw]
