"""Whether an optimum with losses is the only one, where negative prices make some losses a gain."""

import numpy as np

from peajes.engine.dispatch.descent import Descent
from peajes.engine.dispatch.linearisation import BENDING_ERROR
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.points import Goal, Points
from peajes.engine.dispatch.step import is_positive
from peajes.engine.solvers.shortest_vector import split_space
from peajes.model.arrays import Indices, Mask, ratio

# A decision held at its bound this many times more firmly than all the losses can pull is left out.
_FIRM = 3.0
# So is any beyond this many at their bounds, from the loosest, which only a very large grid has.
_MOST_LOOSE = 120
_LEANING = 0.05


def is_convex(descent: Descent, points: Points, goal: Goal, beyond_doubt: bool = False) -> Mask:
    """[scenario] whether the cost rises in every direction, all the way to the decisions' other bounds.

    Leaving a bound with reduced cost r costs at least r·x²/span, which counts as curvature. Where a price is
    negative, an optimum that leans on that may be the best and yet not be reached from every start.
    `beyond_doubt` rules those out.
    """
    curvature = descent.curvature
    bends = curvature.bends(points.duals)
    gain = -np.where(bends < -NO_COST * np.abs(curvature.factors), bends, 0).sum(axis=1)
    convex = gain == 0
    if convex.all():
        return convex
    firmness = 2 * ratio(np.abs(descent.reduced_costs(points, goal)), goal.upper - goal.lower)
    is_loose = (goal.upper > goal.lower) & (firmness < _FIRM * gain[:, None])
    if is_loose.sum(axis=1).max() > _MOST_LOOSE:
        resting = np.where(is_loose & (firmness * (goal.upper - goal.lower) > NO_COST), firmness, np.inf)
        is_loose &= firmness <= np.partition(resting, _MOST_LOOSE, axis=1)[:, _MOST_LOOSE, None]
    held = 2 * ratio(np.abs(points.pressures), goal.most - goal.least)
    if beyond_doubt:
        is_negative = points.duals.take(descent.lossless.balances, axis=1).min(axis=1) < -NO_COST
        firmness[is_negative] *= _LEANING
        held[is_negative] *= _LEANING

    def holds(scenarios: Indices, doubt: float) -> bool:
        """For the least curvature that any of them has, with this part of it in doubt."""
        linearisation, least_held = descent.linearisation, held[scenarios].min(axis=0)
        loose, limits = np.flatnonzero(is_loose[scenarios].any(axis=0)), np.flatnonzero(least_held)
        upwards, downwards = linearisation.bending(loose, bends[scenarios].min(axis=0), is_exact=not doubt)
        on_limits = linearisation.responses(loose, limits)
        hessian = (1 - doubt) * (upwards + (on_limits * least_held[limits]) @ on_limits.T) + (
            1 + doubt
        ) * downwards
        hessian += np.diag(firmness[scenarios[:, None], loose].min(axis=0))
        imbalances = np.arange(len(curvature.gauges))[curvature.imbalances]
        _, balanced = split_space(linearisation.responses(loose, imbalances).T, with_null_space=True)
        return is_positive(balanced @ hessian @ balanced.T, -1e-9 * gain[scenarios].min())

    waiting, doubtful = [np.flatnonzero(~convex)], []
    while waiting:
        scenarios = waiting.pop()
        if holds(scenarios, BENDING_ERROR + descent.linearisation.drift(points.values[scenarios])):
            convex[scenarios] = True
        elif len(scenarios) > 1:
            waiting += np.array_split(scenarios, min(len(scenarios), 6))
        else:
            doubtful.append(scenarios)
    for scenario in doubtful:
        descent.linearise(points.values[scenario[0]])
        convex[scenario] = holds(scenario, 0.0)
    return convex
