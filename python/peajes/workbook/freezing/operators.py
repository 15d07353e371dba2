"""A spreadsheet's operators and commonest functions. What depends on the program or the region is refused."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from peajes.workbook.cells.grid import BrokenCell, Cell, Grid
from peajes.workbook.formulas.arithmetic import OPERATIONS, NeedsExcel, rounded
from peajes.workbook.formulas.functions import BAD_VALUE, NOT_FOUND

_BY_ZERO = BrokenCell("#DIV/0!")
_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


class Cells(list[Sequence[Cell]]):
    """What a reference holds. A sum passes over its texts, even if it is a single cell."""


class _Error(Exception):
    """An error among the operands, which becomes the result."""


def applied(function: Callable[..., Cell], *arguments: object) -> Cell:
    try:
        value = function(*arguments)
    except _Error as error:
        return BrokenCell(*error.args)
    except ZeroDivisionError:
        return _BY_ZERO
    if isinstance(value, float) and not math.isfinite(value):
        raise NeedsExcel
    return value


def is_array(values: Grid) -> bool:
    return len(values) > 1 or len(values[0]) > 1


def stretched(values: Grid, height: int, width: int) -> Grid:
    """A single row or column repeats, and what a short range lacks is #N/A."""
    rows = [[*row] * width if len(row) == 1 else [*row, *[NOT_FOUND] * width] for row in values]
    rows = rows * height if len(rows) == 1 else rows + [[NOT_FOUND] * width] * height
    return [row[:width] for row in rows[:height]]


def _sound(cell: Cell) -> Cell:
    if isinstance(cell, BrokenCell):
        raise _Error(cell.error)
    return cell


def _number(cell: Cell) -> float:
    if isinstance(cell := _sound(cell), str) and not any(map(str.isdigit, cell)):
        raise _Error(BAD_VALUE.error)
    if not isinstance(cell, int | float | None):
        raise NeedsExcel
    return float(cell or 0)


def _text(cell: Cell) -> str:
    """A fraction would be written with the region's decimal mark."""
    if isinstance(cell := _sound(cell), str | None):
        return cell or ""
    if not isinstance(cell, float) or not cell.is_integer() or abs(cell) >= 1e15:
        raise NeedsExcel
    return str(int(cell))


def _truth(cell: Cell) -> bool:
    if isinstance(cell, str):
        raise NeedsExcel
    return bool(_number(cell))


def _key(cell: Cell) -> tuple[type, object]:
    """Spreadsheets compare texts whatever their capitals, and numbers to 15 digits."""
    if isinstance(cell, str):
        return str, cell.lower()
    return (bool, cell) if isinstance(cell, bool) else (float, float(f"{_number(cell):.15g}"))


def _equal(left: Cell, right: Cell) -> bool:
    if left is None or right is None:
        return not (_sound(left) or _sound(right))
    return _key(left) == _key(right)


def _ordered(order: Callable[..., bool], left: Cell, right: Cell) -> bool:
    (kind, one), (other_kind, other) = _key(left), _key(right)
    if kind is not float or other_kind is not float:
        raise NeedsExcel
    return order(one, other)


def _arithmetic(operation: Callable[..., float], *cells: Cell) -> float:
    return operation(*map(_number, cells)) + 0.0


def _numbers(arguments: Sequence[Grid]) -> list[float]:
    return [
        _number(cell)
        for values in arguments
        for row in values
        for cell in row
        if not (isinstance(cell, str | bool | None) and (isinstance(values, Cells) or is_array(values)))
    ]


def _only(values: Grid) -> Cell:
    ((cell,),) = values
    return cell


def _condition(values: Grid) -> bool:
    if (cell := _only(values)) is None:
        raise NeedsExcel  # AND and OR pass over a blank
    return _truth(cell)


def _match(wanted: Grid, among: Grid, kind: Grid) -> float:
    """Only an exact match, with no wildcards."""
    cell = _sound(_only(wanted))
    if (
        _truth(_only(kind))
        or cell is None
        or set(str(cell)) & set("*?~")
        or min(len(among), len(among[0])) > 1
    ):
        raise NeedsExcel
    for at, each in enumerate((each for row in among for each in row), 1):
        if not isinstance(each, BrokenCell | None) and _equal(cell, each):
            return float(at)
    raise _Error(NOT_FOUND.error)


def _index(values: Grid, *place: Grid) -> Cell:
    at = [int(_number(_only(each))) for each in place]
    if len(at) == 1 and min(len(values), len(values[0])) == 1:
        at = [1, *at] if len(values) == 1 else [*at, 1]
    row, column = at
    if min(at) < 1:
        raise NeedsExcel
    return values[row - 1][column - 1]


def _vlookup(wanted: Grid, table: Grid, column: Grid, kind: Grid) -> Cell:
    return _index(table, [[_match(wanted, [row[:1] for row in table], kind)]], column)


# These take one cell of each operand at a time.
OF_CELLS: Mapping[str, Callable[..., Cell]] = {
    **{sign: partial(_arithmetic, operation) for sign, operation in OPERATIONS.items()},
    **{sign: partial(_ordered, order) for sign, order in _ORDERS.items()},
    "=": _equal,
    "<>": lambda left, right: not _equal(left, right),
    "&": lambda left, right: _text(left) + _text(right),
    "ABS": partial(_arithmetic, abs),
    "ROUND": partial(_arithmetic, rounded),
    "IF": lambda test, yes, no=False: yes if _truth(test) else no,
    "TRUE": lambda _: True,
    "FALSE": lambda _: False,
    "NOT": lambda test: not _truth(test),
    "IFERROR": lambda value, other: other if isinstance(value, BrokenCell) else value,
    "IFNA": lambda value, other: other if value == NOT_FOUND else value,
    "ISERROR": lambda value: isinstance(value, BrokenCell),
    "ISNA": lambda value: value == NOT_FOUND,
}
# These take whole ranges, and give one cell.
OF_RANGES: Mapping[str, Callable[..., Cell]] = {
    "SUM": lambda *values: math.fsum(_numbers(values)),
    "MIN": lambda *values: min(_numbers(values), default=0.0),
    "MAX": lambda *values: max(_numbers(values), default=0.0),
    "AVERAGE": lambda *values: math.fsum(numbers := _numbers(values)) / len(numbers),
    "AND": lambda *values: min(map(_condition, values)),
    "OR": lambda *values: max(map(_condition, values)),
    "MATCH": _match,
    "INDEX": _index,
    "VLOOKUP": _vlookup,
}
