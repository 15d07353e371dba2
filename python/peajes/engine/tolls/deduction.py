"""Taking the nodal income off what the lines are owed, period by period."""

from dataclasses import dataclass

import numpy as np

from peajes.engine.tolls.income import Income
from peajes.model.arrays import Floats, Mask, ratio
from peajes.model.case import Case
from peajes.model.options import IncomeSharing, Surplus


@dataclass(frozen=True)
class Deduction:
    """In every period, what is owed = income − surplus + carried + charges."""

    charges: Floats  # [period, line]: the complementary charge
    surplus: Floats  # [period]: income that nothing in the period was left to absorb
    carried: Floats  # [period]: earlier periods' surplus that was deducted in it


def deduct(case: Case, owed: Floats, income: Income) -> Deduction:
    """`owed` is [period, line]. A planned line is charged whole; one with a payer keeps its income."""
    lines, settings = case.lines, case.settings
    charges, surplus, carried = owed.copy(), np.zeros(len(owed)), np.zeros(len(owed))
    shared, apart, stock = lines.is_shared, lines.has_payer, 0.0
    for period in case.scenarios.period_order.tolist():
        net = np.maximum(owed[period] - income.by_line[period], 0)
        charges[period, apart] = net[apart]
        due = np.where(shared, net if settings.income_sharing is IncomeSharing.BY_LINE else owed[period], 0)
        # What the lines have not kept for themselves lowers every shared line, pro rata to what it is due.
        pooled = income.total[period] - (owed[period] - np.where(shared, due, charges[period])).sum()
        left = due.sum() - pooled
        if abs(left) < 1e-12 * owed[period].sum():
            left = 0.0
        surplus[period] = max(-left, 0)
        if settings.surplus is Surplus.CARRY:
            carried[period] = min(stock, max(left, 0))
            stock += surplus[period] - carried[period]
        charges[period, shared] = 0
        charges[period] += max(left - carried[period], 0) * _shares(due, shared, ~lines.planned)
    return Deduction(charges, surplus, carried)


def _shares(*bases: Floats | Mask) -> Floats:
    """By the first basis that is not all 0. A negative income must be charged even where nothing was owed."""
    basis = next((basis for basis in bases if basis.any()), bases[0]).astype(np.float64)
    return ratio(basis, float(basis.sum()))
