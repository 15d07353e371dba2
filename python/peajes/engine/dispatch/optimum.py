"""One scenario's optimum, as the tie rule and the price rule see it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from peajes.engine.dispatch.problems import Problems
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Indices, Mask

# MW from a limit, and cost per MWh from zero, within which the solver's answer counts as exact.
AT_LIMIT = 1e-6
NO_COST = 1e-6


@dataclass(frozen=True)
class Optimum:
    """Decisions are the supplies, then any other that the model has. Limits are those of Sensitivities."""

    node: Indices  # [supply]
    cost: Floats  # [supply]
    lower: Floats  # [decision]
    upper: Floats
    decided: Floats
    reduced_cost: Floats  # what one more of it would add to the cost
    prices: Floats  # [node]
    levels: Floats  # [limit] the flow, or whatever else is limited
    allowed: Bounds  # [limit]
    full: Indices  # the limits that are reached
    limit_values: Floats  # [limit] saving per unit of room

    @classmethod
    def of(
        cls,
        problems: Problems,
        scenario: int,
        decided: Floats,
        levels: Floats,
        duals: Floats,
        tangent: Sensitivities | None = None,
    ) -> Self:
        """With losses, `tangent` has the programme's slopes at this optimum."""
        sensitivities = tangent or problems.sensitivities
        worth = sensitivities.by_row @ duals
        allowed = Bounds(problems.allowed.lower[scenario], problems.allowed.upper[scenario])
        full, limit_values = reached(levels, allowed), np.zeros(len(levels))
        if len(full):
            cost = sensitivities.programme.cost[sensitivities.limits[full]]
            limit_values[full] = np.abs(cost - worth[sensitivities.bounded[full]])
        return cls(
            node=problems.market.node,
            cost=problems.market.cost[scenario],
            lower=problems.box.lower[scenario],
            upper=problems.box.upper[scenario],
            decided=decided,
            reduced_cost=problems.cost[scenario] - worth[len(duals) :],
            prices=duals.take(sensitivities.balances),
            levels=levels,
            allowed=allowed,
            full=full,
            limit_values=limit_values,
        )

    @cached_property
    def can_rise(self) -> Mask:
        return self.decided < self.upper - AT_LIMIT

    @cached_property
    def can_fall(self) -> Mask:
        return self.decided > self.lower + AT_LIMIT

    @property
    def tied(self) -> Indices:
        """The decisions that can move at no cost."""
        return np.flatnonzero((np.abs(self.reduced_cost) < NO_COST) & (self.upper > self.lower))

    def islands_of(self, decisions: Indices, sensitivities: Sensitivities) -> Indices:
        """The islands whose balance these decisions may change."""
        touched = ~sensitivities.is_self_contained
        touched[sensitivities.network.island[self.node[decisions[decisions < len(self.node)]]]] = True
        return np.flatnonzero(touched)


def reached(levels: Floats, allowed: Bounds) -> Indices:
    return np.flatnonzero((levels > allowed.upper - AT_LIMIT) | (levels < allowed.lower + AT_LIMIT))


def at_bounds(problems: Problems, decided: Floats, levels: Floats) -> tuple[Mask, Mask, Mask, Mask]:
    """By scenario: the decisions that can rise and fall, and the limits reached from below and from above."""
    (lower, upper), (least, most) = problems.box, problems.allowed
    return (
        decided < upper - AT_LIMIT,
        decided > lower + AT_LIMIT,
        levels > most - AT_LIMIT,
        levels < least + AT_LIMIT,
    )
