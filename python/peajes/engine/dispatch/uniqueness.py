"""From the solver's optimum to the one dispatch and the one set of prices that the rules choose."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.engine.dispatch.optimum import NO_COST, Optimum
from peajes.engine.dispatch.prices import choose_prices, flat_prices
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.ties import break_ties
from peajes.model.arrays import Floats, Mask


@dataclass(frozen=True)
class Degeneracy:
    """Which of the two rules an optimum needs. A vertex needs neither, unless it is degenerate."""

    sensitivities: Sensitivities
    has_ties: bool
    has_loose_prices: bool
    is_pinned: Mask  # [island]: one with no marginal supply and no full line simply takes its flat price

    @classmethod
    def of(cls, optimum: Optimum, sensitivities: Sensitivities, is_vertex: bool = True) -> Self:
        can_rise, can_fall, full = optimum.can_rise, optimum.can_fall, optimum.full
        marginal, pinned = (
            np.flatnonzero(can_rise & can_fall),
            np.zeros(len(sensitivities.network.references), bool),
        )
        pinned[optimum.islands_of(marginal, sensitivities)] = pinned[sensitivities.limit_island[full]] = True
        # Unless it is degenerate, a vertex has one marginal decision for each such island and limit reached.
        extra_marginals = len(marginal) - np.count_nonzero(pinned) - len(full)
        free_to_move = (np.abs(optimum.reduced_cost) < NO_COST) & (can_rise != can_fall)
        has_ties = extra_marginals > 0 or free_to_move.any() or (optimum.limit_values[full] < NO_COST).any()
        return cls(
            sensitivities, bool(has_ties) or not is_vertex, bool(extra_marginals) or not is_vertex, pinned
        )

    def even(self, optimum: Optimum) -> Optimum:
        """Raises NoProjection, as `prices` does."""
        return break_ties(optimum, self.sensitivities) if self.has_ties else optimum

    def prices(self, optimum: Optimum) -> Floats:
        """Where they are loose, the optimum must be the even one."""
        network = self.sensitivities.network
        if self.has_loose_prices:
            return choose_prices(optimum, self.sensitivities)
        if self.is_pinned.all():
            return optimum.prices
        return np.where(self.is_pinned[network.island], optimum.prices, flat_prices(optimum, network.system))
