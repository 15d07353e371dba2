"""The one optimum of a scenario when lines have losses."""

from collections.abc import Callable

from peajes.engine.dispatch.convexity import is_convex
from peajes.engine.dispatch.descent import Descent
from peajes.engine.dispatch.lossy_rules import unique_optima
from peajes.engine.dispatch.points import Goal, Points
from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.dispatch.sensitivities import Sensitivities

_DAMPINGS = (0.0, 0.05, 2.0)
# Solves the same scenarios without losses.
Lossless = Callable[[Problems], Optima]


class LossySolver:
    """Scenarios are solved in turn, each from the last.

    Where a line's prices add up to less than 0, losses are a gain. If that outweighs all else, there may
    be several local optima. Such a scenario starts from its own optimum without losses, so that no other
    scenario bears on it.
    """

    def __init__(self, lossless: Sensitivities) -> None:
        self.descent = Descent(lossless)
        self._last: Points | None = None

    def solve(self, problem: Problems, without_losses: Lossless) -> Optima:
        descent, goal = self.descent, Goal.least_cost(problem, self.descent.curvature)
        point, self._last = self._last, None
        if (
            point
            and descent.converge(point, goal, is_bold=False)[0]
            and is_convex(descent, point, goal, beyond_doubt=True)[0]
        ):
            self._last = point
            return unique_optima(descent, problem, point, goal)
        if (point := from_lossless(descent, without_losses(problem), goal)) is None:
            return Optima.none(problem)
        convex, found = is_convex(descent, point, goal)[0], unique_optima(descent, problem, point, goal)
        self._last, found.local[0] = point if convex else None, not convex
        return found


def from_lossless(descent: Descent, lossless: Optima, goal: Goal) -> Points | None:
    """The optimum that one scenario reaches from its own without losses, if any."""
    for damping in _DAMPINGS:
        point = Points.without_losses(lossless, goal, descent.curvature)
        descent.linearise(point.values[0])  # so that no earlier scenario steers it
        if descent.converge(point, goal, damping, is_bold=False)[0]:
            return point
    return None
