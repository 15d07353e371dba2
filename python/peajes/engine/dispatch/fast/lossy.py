"""The fast engine with losses. A few scenarios are solved first, and each of the others starts from the nearest."""

from dataclasses import replace

import numpy as np

from peajes.engine.dispatch.convexity import is_convex
from peajes.engine.dispatch.descent import Descent
from peajes.engine.dispatch.fast.linear import LinearEngine
from peajes.engine.dispatch.fast.plants import Plants
from peajes.engine.dispatch.lossy import from_lossless
from peajes.engine.dispatch.lossy_rules import unique_optima
from peajes.engine.dispatch.points import Goal, Points
from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.ties import WIDEST_SPAN
from peajes.model.arrays import Floats, Indices, Mask, ratio

_STRIDES = (32, 4)
# Scenarios share a linearisation while their demands differ by less than this many units of the mean size.
_UNITS_APART = 8


class LossyEngine:
    def __init__(self, lossless: Sensitivities) -> None:
        self._descent, self._linear = Descent(lossless), LinearEngine()
        self._last: tuple[Points, Goal] | None = None

    def solve(self, problems: Problems) -> Optima:
        plants = Plants.of(problems.market)
        found = self._solve(replace(problems, market=plants.joined()))
        plants.share_out(found.decided)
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
        descent, count = self._descent, len(problems)
        points, (is_solved, convex) = Points.none(count, descent.curvature), np.zeros((2, count), dtype=bool)
        for stretch in _stretches(problems):
            for scenarios in _waves(stretch):
                own = goal.select(scenarios)
                if is_solved.any():
                    nearest = _nearest(scenarios, np.flatnonzero(is_solved))
                    start = _moved(points.select(nearest), goal.lower[nearest], goal.upper[nearest], own)
                elif self._last:
                    last, bounds = self._last
                    start = _moved(last.select(0 * scenarios), bounds.lower, bounds.upper, own)
                else:
                    lossless = self._linear.solve(problems.select(scenarios))
                    start = Points.without_losses(lossless, own, descent.curvature)
                is_solved[scenarios] = descent.converge(start, own)
                points.put(scenarios, start)
            if len(solved := stretch[is_solved[stretch]]):
                convex[solved] = is_convex(descent, points.select(solved), goal.select(solved))
        if len(last_solved := np.flatnonzero(is_solved)[-1:]):
            self._last = points.select(last_solved), goal.select(last_solved)
        return points, convex


def _stretches(problems: Problems) -> list[Indices]:
    """Runs of scenarios that differ little."""
    market, units = problems.market, slice(problems.market.unit_count)
    offered = np.minimum(market.upper[:, units] - market.lower[:, units], WIDEST_SPAN)
    reach = _UNITS_APART * offered.sum() / max(np.count_nonzero(offered), 1)
    net, starts = (market.demand.sum(axis=1) - offered.sum(axis=1)).tolist(), [0]
    for scenario, demand in enumerate(net):
        if abs(demand - net[starts[-1]]) > reach:
            starts.append(scenario)
    return np.split(np.arange(len(net)), starts[1:])


def _waves(stretch: Indices) -> list[Indices]:
    """Its first scenario, then a few far apart, and so on. Each wave is solved at once."""
    rank = np.sum([(stretch - stretch[0]) % stride == 0 for stride in (len(stretch), *_STRIDES)], axis=0)
    return [stretch[rank == each] for each in np.unique(rank)[::-1]]


def _nearest(scenarios: Indices, solved: Indices) -> Indices:
    return solved[np.searchsorted((solved[1:] + solved[:-1]) / 2, scenarios)]


def _moved(points: Points, lower: Floats, upper: Floats, goal: Goal) -> Points:
    """Other scenarios' points, whose bounds those were, with each decision as loaded as it was."""
    with np.errstate(invalid="ignore"):
        moved = goal.lower + ratio(points.decided - lower, upper - lower) * (goal.upper - goal.lower)
    np.copyto(
        points.decided, moved, where=np.isfinite(moved) & ((lower != goal.lower) | (upper != goal.upper))
    )
    return points
