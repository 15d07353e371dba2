"""What a cell can hold, and how cells are addressed."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384


@dataclass(frozen=True)
class BrokenCell:
    """A cell with an error such as #N/A or, when `error` is empty, a formula with no stored value."""

    error: str = ""


Cell = str | float | int | bool | datetime.date | datetime.time | datetime.timedelta | BrokenCell | None
# The rows of a sheet from A1. Rows may differ in length; None and "" are both blank.
Grid = Sequence[Sequence[Cell]]


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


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


def identifier_cell(identifier: str) -> str | int:
    """Whole-number identifiers go back to the sheet as numbers, so that users' lookups find them."""
    return int(identifier) if re.fullmatch(r"0|[1-9][0-9]{0,14}", identifier) else identifier
