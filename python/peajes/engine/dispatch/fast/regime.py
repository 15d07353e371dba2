"""One optimum's prices, and the other scenarios in which they are optimal too.

Prices settle a dispatch but for the decisions that tie: all else is at a bound, and each limit that has a value
is reached. If the tie rule's answer to those equations breaks no bound, it is the scenario's one optimum.
"""

from typing import NamedTuple, Self

import numpy as np

from peajes.engine.dispatch.fast.reduced import ReducedProgramme, Terms
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.ties import WIDEST_SPAN
from peajes.engine.solvers.shortest_vector import split_space
from peajes.model.arrays import Floats, Indices, Mask

# Cost per MWh, and MW, that are only rounding.
_EXACT, _EXACT_MW = 1e-9, 2e-9
_LEAST_SPAN = 1e-12


class Settled(NamedTuple):
    fits: Mask  # [scenario]
    values: Floats  # [scenario, column]
    duals: Floats | None  # [scenario, row], where other costs make them differ from the regime's own


class Regime:
    def __init__(
        self, programme: ReducedProgramme, cost: Floats, duals: Floats, reduced: Floats, supply_count: int
    ) -> None:
        self._matrix, self._cost, self._duals, self._reduced = programme.matrix, cost, duals, reduced
        self._is_valued = (np.abs(duals) > _EXACT) & (programme.rows >= 0)
        self._held = np.flatnonzero(self._is_valued | (programme.rows < 0))
        is_tied, is_supply = np.abs(reduced) <= _EXACT, programme.columns < supply_count
        self._supplies, self._links = (
            np.flatnonzero(is_tied & is_supply),
            np.flatnonzero(is_tied & ~is_supply),
        )
        self._tied, self._on_held = np.flatnonzero(is_tied), self._matrix[self._held]
        self._on_supplies, on_links = self._on_held[:, self._supplies], self._on_held[:, self._links]
        # The supplies answer for whatever the links cannot do, and the links then carry as little as they can.
        by_links, others = split_space(on_links.T, with_null_space=True)
        self._by_links = np.linalg.pinv(by_links @ on_links) @ by_links if len(by_links) else 0 * on_links.T
        left, sizes, self._span = np.linalg.svd(others @ self._on_supplies, full_matrices=False)
        rank = int((sizes > _EXACT * max(sizes.max(initial=0), 1)).sum())
        self._span, self._on_span = self._span[:rank], (left[:, :rank] / sizes[:rank]).T @ others
        self.is_vertex = rank + len(by_links) == len(self._tied)

    @classmethod
    def of(cls, programme: ReducedProgramme, cost: Floats, duals: Floats, supply_count: int) -> Self | None:
        """None if a cost nearly ties, since the next scenario's own prices could then differ by that little."""
        reduced = cost - duals @ programme.matrix
        if _is_doubtful(reduced).any() or _is_doubtful(duals).any():
            return None
        return cls(programme, cost, duals, reduced, supply_count)

    def settle(self, terms: Terms, scenarios: Indices, same_costs: bool) -> Settled:
        lower, upper, least, most = (ends[scenarios] for ends in (*terms.box, *terms.room))
        fits, reduced, duals = np.ones(len(scenarios), dtype=bool), self._reduced, None
        if not same_costs:
            fits, reduced, duals = self._repriced(terms.cost[scenarios])
        values = np.where(reduced < -_EXACT, upper, lower)
        values[:, self._links] = 0
        held, supplies = self._held, self._supplies
        reached = np.where(self._duals[held] < 0, most[:, held], least[:, held])
        lacking = reached - values @ self._on_held.T
        moved = lacking @ self._on_span.T
        if len(self._span) == len(supplies):
            change = moved @ self._span
        else:
            span = np.clip(upper[:, supplies] - lower[:, supplies], _LEAST_SPAN, WIDEST_SPAN)
            normal = (self._span * span[:, None]) @ self._span.T
            change = (np.linalg.solve(normal, moved[:, :, None])[:, :, 0] @ self._span) * span
        values[:, supplies] += change
        if len(self._links):
            values[:, self._links] = (lacking - change @ self._on_supplies.T) @ self._by_links.T
        tied = self._tied
        found = values[:, tied]
        values[:, tied] = inside = np.clip(found, lower[:, tied], upper[:, tied])
        least[:, held] = most[:, held] = reached
        levels = values @ self._matrix.T
        fits &= (np.abs(found - inside) < _EXACT_MW).all(axis=1)
        fits &= ((levels > least - _EXACT_MW) & (levels < most + _EXACT_MW)).all(axis=1)
        return Settled(fits, values, duals)

    def _repriced(self, cost: Floats) -> tuple[Mask, Floats, Floats]:
        """Whether the same decisions tie and the same limits have a value; the reduced costs; the duals."""
        duals, tied = np.tile(self._duals, (len(cost), 1)), self._tied
        duals[:, self._held] += (cost - self._cost)[:, tied] @ np.linalg.pinv(self._on_held[:, tied])
        reduced = cost - duals @ self._matrix
        sizes, valued = np.abs(reduced), self._is_valued
        fits = (sizes[:, tied] <= _EXACT).all(axis=1) & ((sizes < NO_COST).sum(axis=1) == len(tied))
        fits &= (duals[:, valued] * np.sign(self._duals[valued]) >= NO_COST).all(axis=1)
        return fits, reduced, duals


def _is_doubtful(costs: Floats) -> Mask:
    return (np.abs(costs) > _EXACT) & (np.abs(costs) < NO_COST)
