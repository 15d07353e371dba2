"""The fast engine with losses. A few scenarios are solved first, and the others start from those."""

from dataclasses import replace

import numpy as np

from peajes.engine.dispatch.convexity import is_convex
from peajes.engine.dispatch.descent import Descent
from peajes.engine.dispatch.fast.linear import LinearEngine
from peajes.engine.dispatch.fast.plants import Plants
from peajes.engine.dispatch.fast.starts import start_between, start_from, stretches_of, waves_of
from peajes.engine.dispatch.lossy import from_lossless
from peajes.engine.dispatch.lossy_rules import unique_optima
from peajes.engine.dispatch.points import Goal, Points
from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.model.arrays import Mask

_MANY = 40  # scenarios in a stretch
_PLENTY, _NO_PRICE, _UNBALANCED = 1.08, 1e-9, 1e-8  # in times the demand; per MWh; MW


class LossyEngine:
    def __init__(self, lossless: Sensitivities) -> None:
        self._descent, self._linear = Descent(lossless), LinearEngine()
        self._last: tuple[Points, Goal] | None = None

    def solve(self, problems: Problems) -> Optima:
        plants = Plants.of(problems.market)
        problems = replace(problems, market=plants.joined())
        found = self._with_free_power(problems)
        if len(left := np.flatnonzero(~found.found)) == len(problems):
            found = self._solve(problems)
        elif len(left):
            found.put(left, self._solve(problems.select(left)))
        plants.share_out(found.decided)
        return found

    def _with_free_power(self, problems: Problems) -> Optima:
        """Where all prices are 0, any use of the free units is cheapest, so only the tie rule is solved."""
        market, found, curvature = problems.market, Optima.none(problems), self._descent.curvature
        free = np.where(market.cost > 0, market.lower, market.upper).sum(axis=1)
        if not len(scenarios := np.flatnonzero(free > _PLENTY * market.demand.sum(axis=1))):
            return found
        lossless = self._linear.solve(problems.select(scenarios))
        is_free = lossless.found & (np.abs(lossless.duals) < _NO_PRICE).all(axis=1)
        if not len(scenarios := scenarios[is_free]):
            return found
        some, points = problems.select(scenarios), Points.none(len(scenarios), curvature)
        points.state[:], points.decided[:] = lossless.state[is_free], lossless.decided[is_free]
        optima = unique_optima(self._descent, some, points, Goal.least_cost(some, curvature))
        # The free units may not reach far enough to cover the losses too.
        lacking = np.abs(curvature.rows(np.hstack([optima.state, optima.decided])) - some.right_side)
        found.put(scenarios, replace(optima, found=optima.unique & (lacking.max(axis=1) < _UNBALANCED)))
        return found

    def _solve(self, problems: Problems) -> Optima:
        descent, found = self._descent, Optima.none(problems)
        goal = Goal.least_cost(problems, descent.curvature)
        points, is_solved = self._descend(problems, goal)
        for scenario in np.flatnonzero(~is_solved)[:, None]:
            # It may have several local optima, so no other scenario may bear on it.
            own = goal.select(scenario)
            if point := from_lossless(descent, self._linear.solve(problems.select(scenario)), own):
                points.put(scenario, point)
                is_solved[scenario], found.local[scenario] = True, ~is_convex(descent, point, own)
        if len(solved := np.flatnonzero(is_solved)):
            optima = unique_optima(
                descent, problems.select(solved), points.select(solved), goal.select(solved)
            )
            found.put(solved, replace(optima, found=optima.unique, local=found.local[solved]))
        return found

    def _descend(self, problems: Problems, goal: Goal) -> tuple[Points, Mask]:
        """The points, and which are the only optimum of their scenario."""
        descent, count = self._descent, len(problems)
        points, (is_solved, convex) = Points.none(count, descent.curvature), np.zeros((2, count), dtype=bool)
        demand, stretches = stretches_of(problems)
        for stretch in stretches:
            for number, scenarios in enumerate(waves_of(stretch)):
                own, solved = goal.select(scenarios), np.flatnonzero(is_solved)
                if len(solved):
                    start = start_between(points, goal, demand, solved, scenarios, own)
                else:
                    start = self._first(problems.select(scenarios), own)
                if number == 1 and len(stretch) >= _MANY:
                    # All the rest start from this wave, so it pays to give it fresh slopes and faces.
                    descent.linearise(start.values.mean(axis=0))
                    start.faces.is_known[:] = False
                is_solved[scenarios] = descent.converge(start, own)
                points.put(scenarios, start)
            if len(solved := stretch[is_solved[stretch]]):
                convex[solved] = is_convex(
                    descent, points.select(solved), goal.select(solved), beyond_doubt=True
                )
        if len(last := np.flatnonzero(is_solved)[-1:]):
            self._last = points.select(last), goal.select(last)
        return points, convex

    def _first(self, problems: Problems, goal: Goal) -> Points:
        """From the last batch or, if there is none, from the optimum without losses."""
        if self._last is None:
            return Points.without_losses(self._linear.solve(problems), goal, self._descent.curvature)
        return start_from(*self._last, np.zeros(len(problems), np.intp), goal)
