"""Nodal income: what demand pays at nodal prices, less what generation is paid."""

import numpy as np

from peajes.arrays import Floats, batches
from peajes.case import Case
from peajes.states import States


def line_income(case: Case, states: States) -> Floats:
    """[scenario, line] per hour; NaN without prices."""
    if states.prices is None:
        return np.full_like(states.flows, np.nan)
    return states.flows * (
        states.prices.take(case.lines.end, axis=1) - states.prices.take(case.lines.start, axis=1)
    )


def hourly_income(case: Case, states: States) -> Floats:
    """[scenario]; 0 without prices. The sum over lines equals Σ price × (demand − generation)."""
    if states.prices is None:
        return np.zeros(len(states))
    income = np.concatenate(
        [line_income(case, states.select(part)).sum(axis=1) for part in batches(len(states), 512)]
    )
    # Uniform prices leave a residue of rounding, which a year of hours would turn into cents.
    return np.where(np.abs(income) < 1e-6, 0.0, income)
