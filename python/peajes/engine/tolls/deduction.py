"""Taking the nodal income off what the lines are owed, period by period."""

from dataclasses import dataclass

import numpy as np

from peajes.engine.tolls.income import Income
from peajes.model.arrays import Floats, shares_of
from peajes.model.case import Case
from peajes.model.options import IncomeSharing, Surplus


@dataclass(frozen=True)
class Deduction:
    """In every period, what is owed = income − surplus + carried + charges."""

    charges: Floats  # [period, line]: the complementary charge
    surplus: Floats  # [period]: income that nothing in the period was left to absorb
    carried: Floats  # [period]: earlier periods' surplus that was deducted in it
    due: Floats  # [period]: what was left to charge before that; negative for a surplus


def deduct(case: Case, owed: Floats, income: Income) -> Deduction:
    """`owed` is [period, line]. A planned line is charged whole; one with a payer keeps its own income.

    A payer's line passes a negative income on to the shared lines, as it does an excess.
    """
    settings, shared, apart = case.settings, case.shared_lines, case.lines.has_payer
    net = net_of_own_income(case, owed, income.by_line)
    charges, (surplus, carried, due) = net * ~shared, np.zeros((3, len(owed)))
    stock = case.rest_of_year.surplus if case.rest_of_year else 0.0
    carriers = case.carrying_lines
    for period in case.scenarios.period_order.tolist():
        left = owed[period].sum() - income.total[period] - charges[period].sum()
        if abs(left) < 1e-12 * owed[period].sum():
            left = 0.0
        due[period], surplus[period] = left, max(-left, 0)
        if settings.surplus is Surplus.CARRY:
            carried[period] = min(stock, max(left, 0))
            stock += surplus[period] - carried[period]
        # Where no shared line is due anything, what is left can only be some line's negative income.
        kept = (owed[period] - net[period]) * apart
        basis = next((basis for basis in (net[period] * shared, carriers[period] * 1.0) if basis.any()), kept)
        charges[period] += max(left - carried[period], 0) * shares_of(basis)
    return Deduction(charges, surplus, carried, due)


def net_of_own_income(case: Case, owed: Floats, earned: Floats) -> Floats:
    """[period, line] what each line is due once it has deducted its own income, where it does."""
    lines = case.lines
    by_line = case.shared_lines & (case.settings.income_sharing is IncomeSharing.BY_LINE)
    own = earned * by_line + np.maximum(earned, 0) * lines.has_payer
    return np.maximum(owed - own, 0)
