"""Trial solutions of a programme with losses, and what they aim at. Each array has a row a scenario."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from peajes.engine.dispatch.faces import Faces
from peajes.engine.dispatch.linearisation import Curvature
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.problems import Optima, Problems
from peajes.model.arrays import Floats, Indices, Mask


@dataclass(frozen=True)
class Goal:
    """The least cost·x + ½·own_bends·x² over the decisions, with the programme's rows and these bounds."""

    cost: Floats  # [decision]
    own_bends: Floats
    lower: Floats
    upper: Floats
    least: Floats  # [gauge]; an imbalance must be 0
    most: Floats
    state_cost: Floats  # [state and imbalance]
    right_side: Floats  # [row]

    @classmethod
    def least_cost(cls, problems: Problems, curvature: Curvature) -> Self:
        lossless, count = problems.sensitivities, len(problems)
        least, most = (np.full((count, len(curvature.gauges)), end) for end in (-np.inf, np.inf))
        least[:, curvature.limits], most[:, curvature.limits] = problems.allowed
        least[:, curvature.imbalances] = most[:, curvature.imbalances] = 0
        state_cost = np.zeros_like(problems.right_side)
        state_cost[:, : len(lossless.state)] = lossless.programme.cost[lossless.state]
        own_bends = np.zeros_like(problems.cost)
        return cls(problems.cost, own_bends, *problems.box, least, most, state_cost, problems.right_side)

    def select(self, scenarios: Indices | Mask) -> Self:
        return type(self)(*(getattr(self, field.name)[scenarios] for field in fields(self)))


@dataclass
class Points:
    values: Floats  # [variable]
    duals: Floats  # [row]
    pressures: Floats  # [gauge] multiplier of a limit; positive at its upper end
    faces: Faces

    @classmethod
    def none(cls, count: int, curvature: Curvature) -> Self:
        widths = len(curvature.gauge_of), len(curvature.lossless.rows), len(curvature.gauges)
        values, duals, pressures = (np.zeros((count, width)) for width in widths)
        return cls(values, duals, pressures, Faces.none(count))

    @classmethod
    def without_losses(cls, optima: Optima, goal: Goal, curvature: Curvature) -> Self:
        """From the optima of the linear programme, or from nothing where it has none."""
        points, found = cls.none(len(optima.found), curvature), optima.found
        points.values[found] = np.hstack([optima.state, optima.decided])[found]
        points.duals[found] = optima.duals[found]
        worth = points.duals @ curvature.lossless.by_state - goal.state_cost
        limits, imbalances = curvature.limits, curvature.imbalances
        pressures = worth[:, curvature.gauges[limits]]
        points.pressures[:, limits] = np.where(np.abs(pressures) < NO_COST, 0, pressures)
        points.pressures[:, imbalances] = worth[:, curvature.gauges[imbalances]]
        return points

    def __len__(self) -> int:
        return len(self.values)

    @property
    def decided(self) -> Floats:
        return self.values[:, self.duals.shape[1] :]

    @property
    def state(self) -> Floats:
        return self.values[:, : self.duals.shape[1]]

    def select(self, scenarios: Indices | Mask) -> Self:
        """A copy of some."""
        arrays = self.values[scenarios], self.duals[scenarios], self.pressures[scenarios]
        return type(self)(*arrays, self.faces.select(scenarios))

    def put(self, scenarios: Indices, others: "Points") -> None:
        self.values[scenarios], self.duals[scenarios] = others.values, others.duals
        self.pressures[scenarios] = others.pressures
        self.faces.put(scenarios, others.faces)
