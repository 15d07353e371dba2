"""What a cell can hold, and how cells are addressed."""

import datetime
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CHARACTERS = 32_767  # in UTF-16, where an emoji takes two
# Day 0 of each of Excel's date systems.
EPOCH_1900, EPOCH_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001)))) + "\u200b\ufeff"


@dataclass(frozen=True)
class BrokenCell:
    """A cell with an error such as #N/A or, when `error` is empty, a formula with no stored value."""

    error: str = ""


class Percent(float):
    """A number shown as a percentage: Percent(1.5) is 150 %, where a bare 1.5 would be 1.5 %."""

    __slots__ = ()


Cell = str | float | int | bool | datetime.date | datetime.time | datetime.timedelta | BrokenCell | None
# The rows of a sheet from A1. Rows may differ in length; None and "" are both blank.
Grid = Sequence[Sequence[Cell]]


class Merge(NamedTuple):
    """A block of merged cells, ends included. Its value is in the top left one."""

    top: int
    left: int
    bottom: int
    right: int


class MarkedGrid(list[Sequence[Cell]]):
    """A grid with what its cells alone do not tell. A host that knows none of it gives a plain list."""

    def __init__(self, rows: Iterable[Sequence[Cell]] = ()) -> None:
        super().__init__(rows)
        self.merges: list[Merge] = []
        self.hidden_rows: set[int] = set()
        self.doubtful_zeros: list[Merge] = []  # formulas whose 0 may be a library's placeholder
        self.epoch = EPOCH_1900
        self.separator = ""  # of the text file that the rows come from


def marks_of(grid: Grid) -> MarkedGrid:
    return grid if isinstance(grid, MarkedGrid) else MarkedGrid()


def cell_at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else None


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(_SPACES))


def is_too_long(cell: Cell, most: int = MAX_CHARACTERS) -> bool:
    return (
        isinstance(cell, str)
        and 2 * len(cell) > most
        and len(cell.encode("utf-16-le", "surrogatepass")) > 2 * most
    )


def fitted(text: str) -> str:
    """As much of the text as a cell holds, ending in an ellipsis if that is not all of it."""
    if not is_too_long(text):
        return text
    kept = text.encode("utf-16-le", "surrogatepass")[: 2 * (MAX_CHARACTERS - 1)]
    return kept.decode("utf-16-le", "ignore") + "…"


def column_letters(column: int) -> str:
    """A, B, … for the columns 0, 1, …"""
    letters = ""
    column += 1
    while column:
        column, remainder = divmod(column - 1, 26)
        letters = chr(65 + remainder) + letters
    return letters


def address(row: int, column: int) -> str:
    """A1 for row 0 and column 0."""
    return f"{column_letters(column)}{row + 1}"


def position(reference: str) -> tuple[int, int]:
    """The inverse of `address`."""
    match = re.fullmatch(r"\$?([A-Za-z]{1,3})\$?([0-9]+)", reference)
    if not match:
        raise ValueError(f"not a cell reference: {reference!r}")
    column = 0
    for letter in match[1].upper():
        column = column * 26 + ord(letter) - 64
    return int(match[2]) - 1, column - 1


def quoted_sheet(name: str) -> str:
    """A sheet's name as formulas and links spell it."""
    return "'" + name.replace("'", "''") + "'"
