"""The users who pay far more for each MWh than the others on their side."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.bills import Bills
from peajes.engine.review.trials import Trials
from peajes.model.arrays import HALF_CENT, NO_LINE, Floats, Indices, Mask, ratio

TIMES_THE_MEAN = 5


def excess(charges: Floats, energy: Floats) -> Floats:
    """[side, user] what each pays beyond five times its side's mean per MWh."""
    return charges - TIMES_THE_MEAN * mean_rates(charges, energy)[:, None] * energy


def mean_rates(charges: Floats, energy: Floats) -> Floats:
    """[side] per MWh."""
    return np.maximum(ratio(charges.sum(axis=1), energy.sum(axis=1)), 0)


@dataclass(frozen=True)
class Outliers:
    """One entry for each user and side, from the largest excess."""

    side: Indices
    user: Indices
    charge: Floats
    energy: Floats
    times_the_mean: Floats  # NaN for a user with no energy
    excess: Floats
    line: Indices  # the one that costs it most; NO_LINE if it pays for none in particular
    for_line: Floats
    is_settled: Mask  # whether the lines that it pays as their Pagador explain it
    trials: Trials

    @classmethod
    def of(cls, bills: Bills, least: float) -> Self:
        charges, energy = bills.charges.sum(axis=1), bills.dues.energy.sum(axis=1)
        over, ids = excess(charges, energy), bills.dues.case.users.ids
        listed = sorted(np.argwhere(over > least).tolist(), key=lambda at: (-round(over[*at], 2), ids[at[1]]))
        side, user = at = tuple(np.array(listed, dtype=np.intp).reshape(-1, 2).T)
        usual = mean_rates(charges, energy)[side] * energy[at]
        alone = sum(entry.amounts.sum(axis=1)[at] for entry in bills.added if entry.cause is causes.ALONE)
        trials = Trials(bills, side, user)
        paid = trials.by_line()
        line = paid.round(2).argmax(axis=1) if paid.size else np.full(len(user), NO_LINE)
        for_line = paid[np.arange(len(user)), line]
        return cls(
            side,
            user,
            charges[at],
            energy[at],
            np.where(usual > 0, ratio(charges[at], usual), np.nan),
            over[at],
            np.where(for_line > HALF_CENT, line, NO_LINE),
            for_line,
            over[at] - alone <= least,
            trials,
        )
