"""Each account's bill along a series of cases, such as the values of a sweep or the years of a path."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.model.arrays import HALF_CENT, Floats, Mask
from peajes.model.parts import Side
from peajes.results.accounts import Account, Bill, account_titles, with_the_rest
from peajes.results.charges import per_megawatt_hour


@dataclass(frozen=True)
class BillSeries:
    """The arrays are [case, account]."""

    accounts: Sequence[Account]
    charges: Floats
    energy: Floats
    is_present: Mask

    @classmethod
    def of(cls, cases: Sequence[Mapping[Account, Bill]], accounts: Sequence[Account] = ()) -> Self:
        """Of the given accounts, or of all that any case has."""
        found = dict.fromkeys(account for bills in cases for account in bills)
        accounts = accounts or sorted(found, key=lambda account: account[0].axis)
        figures = np.array([[bills.get(account, Bill()) for account in accounts] for bills in cases])
        present = np.array([[account in bills for account in accounts] for bills in cases], dtype=bool)
        charges, energy = figures.reshape(len(cases), -1, 2).transpose(2, 0, 1)
        return cls(accounts, charges, energy, present)

    @property
    def tariffs(self) -> Floats:
        return per_megawatt_hour(self.charges, self.energy)

    def on(self, side: Side) -> Mask:
        return np.array([account[0] is side for account in self.accounts], dtype=bool)

    def largest(self, most: int) -> tuple[list[str | int], Floats, Floats]:
        """The titles, charges and MWh of those who pay most in any case, with NaN where one is absent.

        Beyond `most`, the last is all the rest.
        """
        size = np.abs(self.charges).max(axis=0, initial=0)
        order = np.argsort(-size.round(2), kind="stable")[: np.count_nonzero(size >= HALF_CENT)]
        every, figures = (
            account_titles(self.accounts),
            np.vstack([self.charges, self.energy, self.is_present]),
        )
        titles, figures = with_the_rest([every[each] for each in order], figures[:, order], most)
        charges, energy, present = np.vsplit(figures, 3)
        return titles, np.where(present, charges, np.nan), energy
