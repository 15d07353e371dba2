"""The worksheet functions, from cells to a number or an Excel error."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

from peajes.engine.methods.registry import method_names, require_usable
from peajes.engine.tolls.finance import annuity
from peajes.model.fields import Field, declared_in
from peajes.model.notices import NOWHERE, InputError, Notices
from peajes.model.parts import Side
from peajes.model.periods import ANNUAL
from peajes.model.settings import Settings
from peajes.model.text import MONTHS, fold
from peajes.results.lookups import Lookups
from peajes.workbook.cells.grid import BrokenCell, Cell, Grid, is_blank
from peajes.workbook.reading.sheets.scenario_names import ScenarioNames
from peajes.workbook.reading.tables.input_table import UNKNOWN
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.parsing import identifier, parse
from peajes.workbook.schema.sheets import LINES


class FormulaLookups(Lookups):
    """Look-ups that also find a scenario from what a cell holds."""

    @cached_property
    def scenarios(self) -> ScenarioNames:
        return ScenarioNames(self.case.scenarios, Notices())


NOT_FOUND, BAD_VALUE = BrokenCell("#N/A"), BrokenCell("#VALUE!")
Answer = float | BrokenCell
# Called only by a function that needs the network, and only once its options are known to be good.
# It gives None when the input sheets are invalid.
GetLookups = Callable[[], FormulaLookups | None]
_Found = TypeVar("_Found")


class _NotFound(Exception):
    """An unknown node, line, scenario or agent, or a figure that this case does not have."""


def _participation(
    get: GetLookups, i: Cell, j: Cell, node: Cell, side: Cell = None, scenario: Cell = None, unit: Cell = None
) -> float:
    chosen_side = Side(_option(side, tuple(Side), Side.DEMAND))
    in_megawatts = _option(unit, ("%", "MW"), "%") == "MW"
    lookups = _valid(get)
    return lookups.participation(
        _lines(lookups, i, j),
        _find(lookups.nodes, node),
        chosen_side,
        _scenario(lookups, scenario),
        in_megawatts,
    )


def _flow(get: GetLookups, i: Cell, j: Cell, scenario: Cell = None) -> float:
    lookups = _valid(get)
    return lookups.flow(_lines(lookups, i, j), _find(lookups.nodes, i), _scenario(lookups, scenario))


def _price(get: GetLookups, node: Cell, scenario: Cell = None) -> float:
    lookups = _valid(get)
    return _present(lookups.price(_find(lookups.nodes, node), _scenario(lookups, scenario)))


def _toll(get: GetLookups, agent: Cell, period: Cell = None, method: Cell = None, side: Cell = None) -> float:
    month = _option(period, (*MONTHS, ANNUAL), ANNUAL)
    asked, one_side = _option(method, method_names(), ""), _option(side, tuple(Side), "")
    if asked:
        require_usable(asked)
    lookups = _valid(get)
    payer, periods = _find(lookups.agents, agent), lookups.case.scenarios.period_names
    if month not in (*periods, ANNUAL):
        raise _NotFound
    part = slice(None) if month == ANNUAL else periods.index(month)
    return sum(
        float(_present(lookups.charges(payer, asked or lookups.case.settings.method, each))[part].sum())
        for each in ([Side(one_side)] if one_side else Side)
    )


def _annuity(_: GetLookups, value: Cell, rate: Cell, life: Cell, upkeep: Cell = None) -> float:
    declared = declared_in(Settings)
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


def evaluate(name: str, arguments: Sequence[Cell], lookups: GetLookups) -> Answer:
    """An error among the arguments is passed on, as Excel's own functions do."""
    try:
        _SIGNATURES[name].bind(lookups, *arguments)
    except TypeError:
        return BAD_VALUE
    for argument in arguments:
        if isinstance(argument, BrokenCell):
            return argument
    try:
        value = FUNCTIONS[name](lookups, *arguments)
    except _NotFound:
        return NOT_FOUND
    except (BadValue, InputError):
        return BAD_VALUE
    return value + 0.0 if math.isfinite(value) else NOT_FOUND


def evaluate_ranges(name: str, arguments: Sequence[Grid], lookups: GetLookups) -> list[list[Answer]]:
    """Ranges pair up as in Excel: a single row or column repeats, and what a short range lacks is #N/A."""

    def item(grid: Grid, row: int, column: int) -> Cell:
        row, column = row * (len(grid) > 1), column * (len(grid[0]) > 1)
        return grid[row][column] if row < len(grid) and column < len(grid[0]) else NOT_FOUND

    columns = range(max(len(grid[0]) for grid in arguments))
    return [
        [evaluate(name, [item(grid, row, column) for grid in arguments], lookups) for column in columns]
        for row in range(max(map(len, arguments)))
    ]


def _valid(get: GetLookups) -> FormulaLookups:
    if (lookups := get()) is None:
        raise BadValue
    return lookups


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


def _lines(lookups: FormulaLookups, i: Cell, j: Cell) -> list[int]:
    return _present(lookups.corridors.get(frozenset(_find(lookups.nodes, end) for end in (i, j))))


def _scenario(lookups: FormulaLookups, cell: Cell) -> int | None:
    if is_blank(cell):
        return None
    found = lookups.scenarios.find(cell, NOWHERE)
    # The mean goes by this name in the result sheets.
    if found == UNKNOWN and fold(str(cell)) == fold(ANNUAL):
        return None
    return _present(None if found == UNKNOWN else found)
