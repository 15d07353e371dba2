"""The worksheet functions, from cells to a number or an Excel error."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from peajes.case import ANNUAL, Side
from peajes.cells import BrokenCell, Cell, Grid, is_blank
from peajes.formulas.figures import Figures
from peajes.methods import METHODS
from peajes.notices import NOWHERE, InputError
from peajes.reading.table import UNKNOWN
from peajes.reading.values import BadValue, identifier, parse
from peajes.schema.fields import Field, parameters_of
from peajes.schema.settings import Settings
from peajes.schema.sheets import LINES
from peajes.text import MONTHS, fold
from peajes.tolls.finance import annuity

NOT_FOUND, BAD_VALUE = BrokenCell("#N/A"), BrokenCell("#VALUE!")
Answer = float | BrokenCell
# Called only by a function that needs the network, and only once its options are known to be good.
# It gives None when the input sheets are invalid.
GetFigures = Callable[[], Figures | None]
_Found = TypeVar("_Found")


class _NotFound(Exception):
    """An unknown node, line, scenario or agent, or a figure that this case does not have."""


def _participation(
    get: GetFigures, i: Cell, j: Cell, node: Cell, side: Cell = None, scenario: Cell = None, unit: Cell = None
) -> float:
    chosen_side = Side(_option(side, tuple(Side), Side.DEMAND))
    in_megawatts = _option(unit, ("%", "MW"), "%") == "MW"
    figures = _valid(get)
    found = figures.participation(
        _lines(figures, i, j), _find(figures.nodes, node), chosen_side, _scenario(figures, scenario)
    )
    return found.real if in_megawatts else found.imag


def _flow(get: GetFigures, i: Cell, j: Cell, scenario: Cell = None) -> float:
    figures = _valid(get)
    return figures.flow(_lines(figures, i, j), _find(figures.nodes, i), _scenario(figures, scenario))


def _price(get: GetFigures, node: Cell, scenario: Cell = None) -> float:
    figures = _valid(get)
    return _present(figures.price(_find(figures.nodes, node), _scenario(figures, scenario)))


def _toll(get: GetFigures, agent: Cell, period: Cell = None, method: Cell = None, side: Cell = None) -> float:
    month = _option(period, (*MONTHS, ANNUAL), ANNUAL)
    asked, one_side = _option(method, tuple(METHODS), ""), _option(side, tuple(Side), "")
    figures = _valid(get)
    payer, periods = _find(figures.agents, agent), figures.case.scenarios.periods
    if month not in (*periods, ANNUAL):
        raise _NotFound
    part = slice(None) if month == ANNUAL else periods.index(month)
    return sum(
        float(_present(figures.charges(payer, asked or figures.case.settings.method, each))[part].sum())
        for each in ([Side(one_side)] if one_side else Side)
    )


def _annuity(_: GetFigures, value: Cell, rate: Cell, life: Cell, upkeep: Cell = None) -> float:
    declared = parameters_of(Settings)
    return annuity(
        _number(value, LINES["VNR"]),
        _number(rate, declared["rate"]),
        _number(life, declared["useful_life"]),
        0.0 if is_blank(upkeep) else _number(upkeep, declared["upkeep"]),
    )


FUNCTIONS: Mapping[str, Callable[..., float]] = {
    "PARTICIPACION": _participation,
    "FLUJO": _flow,
    "PRECIO_NUDO": _price,
    "PEAJE": _toll,
    "ANUALIDAD": _annuity,
}
_SIGNATURES = {name: inspect.signature(function) for name, function in FUNCTIONS.items()}


def evaluate(name: str, arguments: Sequence[Cell], figures: GetFigures) -> Answer:
    """An error among the arguments is passed on, as Excel's own functions do."""
    try:
        _SIGNATURES[name].bind(figures, *arguments)
    except TypeError:
        return BAD_VALUE
    for argument in arguments:
        if isinstance(argument, BrokenCell):
            return argument
    try:
        value = FUNCTIONS[name](figures, *arguments)
    except _NotFound:
        return NOT_FOUND
    except (BadValue, InputError):
        return BAD_VALUE
    return value + 0.0 if math.isfinite(value) else NOT_FOUND


def evaluate_ranges(name: str, arguments: Sequence[Grid], figures: GetFigures) -> list[list[Answer]]:
    """Ranges pair up as in Excel: a single row or column repeats, and what a short range lacks is #N/A."""

    def item(grid: Grid, row: int, column: int) -> Cell:
        row, column = row * (len(grid) > 1), column * (len(grid[0]) > 1)
        return grid[row][column] if row < len(grid) and column < len(grid[0]) else NOT_FOUND

    columns = range(max(len(grid[0]) for grid in arguments))
    return [
        [evaluate(name, [item(grid, row, column) for grid in arguments], figures) for column in columns]
        for row in range(max(map(len, arguments)))
    ]


def _valid(get: GetFigures) -> Figures:
    if (figures := get()) is None:
        raise BadValue
    return figures


def _option(cell: Cell, options: Sequence[str], default: str) -> str:
    if is_blank(cell):
        return default
    for option in options:
        if fold(option) == fold(identifier(cell)):
            return option
    raise BadValue


def _number(cell: Cell, field: Field) -> float:
    if is_blank(cell):
        raise BadValue
    return float(parse(cell, field))


def _present(value: _Found | None) -> _Found:
    if value is None:
        raise _NotFound
    return value


def _find(known: Mapping[str, int], cell: Cell) -> int:
    return _present(None if is_blank(cell) else known.get(identifier(cell)))


def _lines(figures: Figures, i: Cell, j: Cell) -> list[int]:
    return _present(figures.corridors.get(frozenset(_find(figures.nodes, end) for end in (i, j))))


def _scenario(figures: Figures, cell: Cell) -> int | None:
    if is_blank(cell):
        return None
    found = figures.scenarios.find(cell, NOWHERE)
    # The mean goes by this name in the result sheets.
    if found == UNKNOWN and fold(str(cell)) == fold(ANNUAL):
        return None
    return _present(None if found == UNKNOWN else found)
