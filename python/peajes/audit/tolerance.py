"""When a stored figure and a fresh one count as the same, and how a difference is worded."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from peajes.engine.calculation import Results
from peajes.results.tables import Format, Table
from peajes.workbook.cells.grid import BrokenCell, Cell, is_blank

_MONEY = 0.004
_ITERATED = 5  # a dispatch with losses stops within some 1e-9 MW of its optimum, which the shares inherit
# What another machine or another order of solving may change, by the figure's format.
_ABSOLUTE = {
    Format.GENERAL: 1e-9,
    Format.WHOLE: _MONEY,
    Format.WHOLE_CHANGE: _MONEY,
    Format.MONEY: _MONEY,
    Format.MONEY_CHANGE: _MONEY,
    Format.POWER: 1e-5,
    Format.RATE: 1e-6,
    Format.SHARE: 1e-7,
    Format.FINE_SHARE: 1e-7,
    Format.SHARE_CHANGE: 1e-7,
}
RATIOS = (Format.RATE, Format.SHARE, Format.FINE_SHARE, Format.SHARE_CHANGE)
Difference = tuple[str, str]  # a cell, or none, and a message


@dataclass(frozen=True)
class Tolerance:
    """`turnover` is the size of the sums that the amounts were taken from, whose rounding they inherit."""

    turnover: float = 0.0
    relative: float = 5e-12
    whole_amounts: float = 0.0  # a further allowance for the amounts that are shown without cents

    def allowance(self, format: Format, value: float) -> float:
        if format in RATIOS:
            return max(_ABSOLUTE[format], abs(value) * max(1e-7, self.relative))
        inherited = 1e-12 * self.turnover if _ABSOLUTE[format] == _MONEY else 0
        whole = self.whole_amounts if format in (Format.WHOLE, Format.WHOLE_CHANGE) else 0
        return max(_ABSOLUTE[format], abs(value) * self.relative, inherited, whole)

    def agree(self, fresh: Cell, stored: Cell, format: Format, slack: float = 0.0) -> bool:
        """`slack` is a further allowance, relative to the figure."""
        if isinstance(fresh, int | float) and isinstance(stored, int | float):
            return abs(fresh - stored) <= self.allowance(format, fresh) + slack * abs(fresh)
        return fresh == stored or (is_blank(fresh) and is_blank(stored))


def bill_tolerance(results: Results) -> Tolerance:
    """A bill is the annuities less the nodal income, which is a small difference of two large sums."""
    states, turnover = results.states, 0.0
    if states.prices is not None:
        dearest = np.concatenate([np.abs(states.prices[part]).max(axis=1) for part in states.batches()])
        paid = dearest * results.case.loads.total_demand
        turnover = abs(float(paid @ results.case.scenarios.total_hours))
    owed = float(results.tolls.owed.sum()) if results.tolls else 0.0
    is_iterated = results.case.is_dispatched and results.case.settings.with_losses
    return Tolerance(max(turnover, owed * (_ITERATED if is_iterated else 1)))


def study_tolerance(tables: Iterable[Table], precision: float) -> Tolerance:
    """A gain is a difference of two large amounts, and is no more exact than they are."""
    yearly = (column.array() for table in tables for column in table.columns if column.format is Format.WHOLE)
    largest = max((float(np.nanmax(np.abs(amounts), initial=0)) for amounts in yearly), default=0.0)
    return Tolerance(relative=precision, whole_amounts=precision * largest)


def mismatch(stored: Cell, fresh: Cell, keeper: str = "el libro") -> str:
    return f"{keeper} guarda {shown(stored)} y el cálculo da {shown(fresh)}."


def shown(cell: Cell) -> str:
    if isinstance(cell, BrokenCell):
        return cell.error or "una fórmula sin valor"
    if is_blank(cell):
        return "una celda vacía"
    return f"{cell:.14g}" if isinstance(cell, int | float) else f"«{cell}»"
