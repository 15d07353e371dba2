"""In which order to solve scenarios with losses, and from which of the solved ones to start each."""

import numpy as np

from peajes.engine.dispatch.even_split import WIDEST_SPAN
from peajes.engine.dispatch.points import Goal, Points
from peajes.engine.dispatch.problems import Problems
from peajes.model.arrays import Floats, Indices, ratio

_STRIDES = (32, 4)
# Scenarios share a linearisation while their demands differ by less than this many units of the mean size.
_UNITS_APART = 8


def stretches_of(problems: Problems) -> tuple[Floats, list[Indices]]:
    """Each scenario's demand, net of all that the units offer, and the runs in which it differs little."""
    market, units = problems.market, slice(problems.market.unit_count)
    offered = np.minimum(market.upper[:, units] - market.lower[:, units], WIDEST_SPAN)
    reach = _UNITS_APART * offered.sum() / max(np.count_nonzero(offered), 1)
    net, starts = market.demand.sum(axis=1) - offered.sum(axis=1), [0]
    for scenario, demand in enumerate(net.tolist()):
        if abs(demand - net[starts[-1]]) > reach:
            starts.append(scenario)
    return net, np.split(np.arange(len(net)), starts[1:])


def waves_of(stretch: Indices) -> list[Indices]:
    """Its first scenario, then a few far apart with its last, and so on. Each wave is solved at once."""
    rank = np.sum([(stretch - stretch[0]) % stride == 0 for stride in _STRIDES], axis=0)
    rank[-1], rank[0] = rank[1:].max(initial=0), len(_STRIDES) + 1
    return [stretch[rank == each] for each in np.unique(rank)[::-1]]


def start_between(
    points: Points, goal: Goal, demand: Floats, solved: Indices, scenarios: Indices, own: Goal
) -> Points:
    """From the nearest solved scenario, and part of the way to the one on its other side if that is alike."""
    place = np.searchsorted(solved, scenarios)
    before, after = solved[np.maximum(place - 1, 0)], solved[np.minimum(place, len(solved) - 1)]
    part = np.clip(ratio(demand[scenarios] - demand[before], demand[after] - demand[before]), 0, 1)
    near, far = np.where(part < 0.5, before, after), np.where(part < 0.5, after, before)
    faces = points.faces
    is_alike = (
        faces.is_known[near] & faces.is_known[far] & (faces.slots[near] == faces.slots[far]).all(axis=1)
    )
    start, weight = start_from(points, goal, near, own), (np.minimum(part, 1 - part) * is_alike)[:, None]
    if weight.any():
        other = start_from(points, goal, far, own)
        for name in ("values", "duals", "pressures"):
            difference = getattr(other, name)
            difference -= getattr(start, name)
            getattr(start, name)[:] += weight * difference
    return start


def start_from(points: Points, goal: Goal, chosen: Indices, own: Goal) -> Points:
    """Some of the points as starts for other scenarios, with each decision as loaded as it was."""
    start, lower, upper = points.select(chosen), goal.lower[chosen], goal.upper[chosen]
    at = np.nonzero((start.decided != 0) & ((lower != own.lower) | (upper != own.upper)))
    with np.errstate(invalid="ignore"):
        loading = ratio(start.decided[at] - lower[at], upper[at] - lower[at])
        moved = own.lower[at] + loading * (own.upper[at] - own.lower[at])
    start.decided[at] = np.where(np.isfinite(moved), moved, start.decided[at])
    return start
