"""What a dispatch engine is asked, and what it answers."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from peajes.engine.dispatch.market import Market
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Indices, Mask


@dataclass(frozen=True)
class Problems:
    """A batch of scenarios in one network. Decisions, limits, state and rows are those of Sensitivities."""

    sensitivities: Sensitivities
    market: Market

    def __len__(self) -> int:
        return len(self.market)

    def select(self, scenarios: slice | Indices) -> Self:
        return replace(self, market=self.market.select(scenarios))

    @cached_property
    def cost(self) -> Floats:
        """[scenario, decision]."""
        return self._with_others(self.market.cost, self.sensitivities.programme.cost)

    @cached_property
    def box(self) -> Bounds:
        """[scenario, decision]."""
        programme, market = self.sensitivities.programme, self.market
        box = Bounds(
            self._with_others(market.lower, programme.lower), self._with_others(market.upper, programme.upper)
        )
        return self._limited(box, self.sensitivities.decisions)

    @cached_property
    def can_move(self) -> Mask:
        """[decision] whether it can be anything but 0 in some scenario."""
        return np.asarray(self.box.lower.any(axis=0) | self.box.upper.any(axis=0))

    @cached_property
    def cost_run(self) -> Indices:
        """[scenario] a number that it shares with its neighbours while no cost changes."""
        return np.append(0, np.cumsum((self.cost[1:] != self.cost[:-1]).any(axis=1)))

    @cached_property
    def allowed(self) -> Bounds:
        """[scenario, limit]."""
        programme, limits = self.sensitivities.programme, self.sensitivities.limits
        shape = len(self), len(limits)
        rated = Bounds(*(np.broadcast_to(ends[limits], shape) for ends in (programme.lower, programme.upper)))
        return self._limited(rated, limits)

    @cached_property
    def right_side(self) -> Floats:
        """[scenario, row]."""
        sensitivities = self.sensitivities
        known = np.tile(sensitivities.programme.right_side[sensitivities.rows], (len(self), 1))
        known[:, sensitivities.balances] = self.market.demand
        return known

    def _with_others(self, of_supplies: Floats, by_column: Floats) -> Floats:
        others = by_column[self.sensitivities.programme.other_columns]
        return np.hstack([of_supplies, np.tile(others, (len(self), 1))]) if len(others) else of_supplies

    def _limited(self, bounds: Bounds, columns: Indices) -> Bounds:
        """With each scenario's own limits, on the lines that are among these columns."""
        market = self.market
        limited = self.sensitivities.programme.line_columns[market.limited]
        _, position, line = np.intersect1d(columns, limited, assume_unique=True, return_indices=True)
        if not len(line):
            return bounds
        lower, upper = (ends.copy() for ends in bounds)
        lower[:, position], upper[:, position] = -market.limits[:, line], market.limits[:, line]
        return Bounds(lower, upper)


@dataclass(frozen=True)
class Optima:
    """The optimum of each scenario, with the duals that prove it."""

    found: Mask
    unique: Mask  # False where a uniqueness rule failed, and the solver's own optimum stands
    local: Mask  # True where losses have a negative price, and the optimum is a local one
    decided: Floats  # [scenario, decision]
    state: Floats  # [scenario, state], and then each island's imbalance
    duals: Floats  # [scenario, row]
    prices: Floats  # [scenario, node], which the price rule may have moved from those duals

    @classmethod
    def none(cls, problems: Problems) -> Self:
        count, sensitivities = len(problems), problems.sensitivities
        widths = len(sensitivities.decisions), *[len(sensitivities.rows)] * 2, len(sensitivities.balances)
        found, unique, local = (np.full(count, start) for start in (False, True, False))
        return cls(found, unique, local, *(np.zeros((count, width)) for width in widths))

    def put(self, scenarios: slice | Indices, others: "Optima") -> None:
        for field in fields(self):
            getattr(self, field.name)[scenarios] = getattr(others, field.name)


class Engine(Protocol):
    """It serves one network, and is given one batch after another, so that each starts from the last."""

    def solve(self, problems: Problems) -> Optima:
        """With both uniqueness rules applied. A scenario that it cannot finish is left as not found."""
