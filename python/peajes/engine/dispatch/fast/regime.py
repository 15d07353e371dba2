"""One optimum's prices, and the other scenarios in which they are optimal too.

Prices settle a dispatch but for the decisions that tie: all else is at a bound, and each valued limit is
reached. If the tie rule's answer to those equations breaks no bound, it is the scenario's one optimum.
"""

from typing import NamedTuple

import numpy as np

from peajes.engine.dispatch.even_split import EvenSplit
from peajes.engine.dispatch.fast.reduced import ReducedProgramme, Terms
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.problems import Problems
from peajes.model.arrays import Floats, Indices, Mask

# Cost per MWh, and MW, that are only rounding.
_EXACT, _EXACT_MW = 1e-9, 2e-9


class Settled(NamedTuple):
    fits: Mask  # [scenario]
    values: Floats  # [scenario, column]
    duals: Floats  # [scenario, row]; other costs make them differ from the regime's own


class Regime:
    def __init__(
        self, programme: ReducedProgramme, problems: Problems, terms: Terms, scenario: int, duals: Floats
    ) -> None:
        self._programme, self._problems, self._terms = programme, problems, terms
        self._matrix, self._cost, self._duals = programme.matrix, terms.cost[scenario], duals
        self._reduced = reduced = self._cost - duals @ programme.matrix
        # Where a cost nearly ties, another scenario's own prices could differ from these by that little.
        self.is_clear = not (_is_doubtful(reduced).any() or _is_doubtful(duals).any())
        self._is_valued = (np.abs(duals) > _EXACT) & (programme.rows >= 0)
        self._held = np.flatnonzero(self._is_valued | (programme.rows < 0))
        is_tied, is_supply = np.abs(reduced) <= _EXACT, programme.columns < len(problems.market.node)
        self._supplies, self._links = (
            np.flatnonzero(is_tied & is_supply),
            np.flatnonzero(is_tied & ~is_supply),
        )
        self._tied, self._on_held = np.flatnonzero(is_tied), self._matrix[self._held]
        self._split = EvenSplit(self._on_held[:, self._supplies], self._on_held[:, self._links])
        self.is_vertex = self._split.is_only_answer

    def settle(self, scenarios: Indices) -> Settled:
        lower, upper, least, most = (ends[scenarios] for ends in (*self._terms.box, *self._terms.room))
        fits, reduced = np.ones(len(scenarios), dtype=bool), self._reduced
        duals = np.tile(self._duals, (len(scenarios), 1))
        if self._problems.cost_run[-1]:
            fits, reduced = self._reprice(scenarios, duals)
        values = np.where(reduced < -_EXACT, upper, lower)
        values[:, self._links] = 0
        held, supplies = self._held, self._supplies
        reached = np.where(self._duals[held] < 0, most[:, held], least[:, held])
        spans = upper[:, supplies] - lower[:, supplies]
        supplied, values[:, self._links] = self._split(reached - values @ self._on_held.T, spans)
        values[:, supplies] += supplied
        tied = self._tied
        found = values[:, tied]
        values[:, tied] = inside = np.clip(found, lower[:, tied], upper[:, tied])
        least[:, held] = most[:, held] = reached
        levels = values @ self._matrix.T
        fits &= (np.abs(found - inside) < _EXACT_MW).all(axis=1)
        fits &= ((levels > least - _EXACT_MW) & (levels < most + _EXACT_MW)).all(axis=1)
        return Settled(fits, values, duals)

    def _reprice(self, scenarios: Indices, duals: Floats) -> tuple[Mask, Floats]:
        """Move the duals to each one's costs. Gives where ties and values hold, and the reduced costs."""
        cost, tied, valued = self._terms.cost[scenarios], self._tied, self._is_valued
        duals[:, self._held] += (cost - self._cost)[:, tied] @ np.linalg.pinv(self._on_held[:, tied])
        reduced = self._problems.cost[scenarios] - duals @ self._programme.on_decisions
        fits = (reduced[:, self._terms.left_out] >= NO_COST).all(axis=1)
        sizes = np.abs(reduced := reduced[:, self._programme.columns])
        fits &= (sizes[:, tied] <= _EXACT).all(axis=1) & ((sizes < NO_COST).sum(axis=1) == len(tied))
        fits &= (duals[:, valued] * np.sign(self._duals[valued]) >= NO_COST).all(axis=1)
        return fits, reduced


def _is_doubtful(costs: Floats) -> Mask:
    return (np.abs(costs) > _EXACT) & (np.abs(costs) < NO_COST)
