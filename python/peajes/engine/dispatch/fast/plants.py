"""Units that have the same node and the same cost, dispatched as one. The tie rule loads them alike."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from peajes.engine.dispatch.even_split import WIDEST_SPAN
from peajes.engine.dispatch.market import Market
from peajes.model.arrays import Floats, Indices, alike, ratio, sum_by


@dataclass(frozen=True)
class Plants:
    market: Market
    units: Indices  # those that have an equal
    first: Indices  # for each of those, the first of its equals, which stands for them all

    @classmethod
    def of(cls, market: Market) -> Self:
        count = market.unit_count
        span = (market.upper[:, :count] - market.lower[:, :count]).max(axis=0)
        costs = np.ascontiguousarray(market.cost[:, :count].T).view(np.int64)
        is_limited = (span > 0) & (span < WIDEST_SPAN / max(count, 1))
        plants = [
            each for each in alike(is_limited, market.node[:count, None].copy(), costs) if len(each) > 1
        ]
        none = np.zeros(0, np.intp)
        return cls(
            market,
            np.concatenate([none, *plants]),
            np.concatenate([none, *(0 * each + each[0] for each in plants)]),
        )

    def joined(self) -> Market:
        """The first of a plant's units takes the bounds of all, and the others none."""
        if not len(self.units):
            return self.market
        lower, upper = self.market.lower.copy(), self.market.upper.copy()
        for ends in (lower, upper):
            ends[:, self.units] = self._totals(ends) * (self.units == self.first)
        return replace(self.market, lower=lower, upper=upper)

    def share_out(self, decided: Floats) -> None:
        """Turn the plants' [scenario, decision] outputs into their units'."""
        market, units = self.market, self.units
        least = self._totals(market.lower)
        loading = ratio(decided[:, self.first] - least, self._totals(market.upper) - least)
        decided[:, units] = market.lower[:, units] + loading * (market.upper - market.lower)[:, units]

    def _totals(self, by_supply: Floats) -> Floats:
        return sum_by(by_supply[:, self.units], self.first, self.market.unit_count)[:, self.first]
