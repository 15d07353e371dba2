"""The next steps of a batch of points, and what they are worked out from."""

from dataclasses import dataclass

import numpy as np

from peajes.engine.dispatch.candidates import OVERLOAD
from peajes.engine.dispatch.linearisation import Linearisation
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.points import Goal, Points
from peajes.model.arrays import Floats, Mask

# Cost per MWh, for each hundred of the highest price, within which the equations hold.
_STATIONARY = 1e-9


@dataclass(frozen=True)
class Residuals:
    """What the points lack, once their state and their duals follow from their decisions and pressures."""

    levels: Floats  # [scenario, gauge]
    reduced: Floats  # [scenario, decision]
    unbalanced: Floats  # [scenario] the most MW that were mended
    mispriced: Floats  # the most that a price was
    tolerance: Floats  # per MWh


def mend(linearisation: Linearisation, points: Points, goal: Goal) -> Residuals:
    """Correct the state so that the rows hold, and the duals so that no part of it has a reduced cost."""
    curvature, tangent, size = linearisation.curvature, linearisation.sensitivities, points.duals.shape[1]
    before = points.values.take(curvature.gauges, axis=1)
    points.state[:] += tangent.factors.solve((goal.right_side - curvature.rows(points.values)).T).T
    levels = points.values.take(curvature.gauges, axis=1)
    worth = curvature.worth(levels, points.duals, points.pressures)
    mending = tangent.factors.solve((goal.state_cost - worth[:, :size]).T, trans="T")
    points.duals += mending.T
    reduced = goal.cost + goal.own_bends * points.decided
    reduced -= worth[:, size:]
    reduced -= (tangent.by_decision.T @ mending).T
    dearest = np.abs(points.duals.take(tangent.balances, axis=1)).max(axis=1)
    unbalanced, mispriced = np.abs(levels - before).max(axis=1), np.abs(mending[tangent.balances]).max(axis=0)
    return Residuals(levels, reduced, unbalanced, mispriced, _STATIONARY * np.maximum(1, dearest / 100))


@dataclass(frozen=True)
class Moves:
    change: Floats  # [scenario, decision]
    levels: Floats  # [scenario, gauge]
    pressures: Floats
    strain: Floats  # [scenario] the largest change of a marginal cost or a multiplier
    is_good: Mask  # whether it is a step on its face that keeps to every bound and every sign

    @property
    def stride(self) -> Floats:
        """[scenario] the largest move of a decision."""
        return np.asarray(np.abs(self.change).max(axis=1))

    def take(self, linearisation: Linearisation, points: Points, goal: Goal, is_bound: Mask) -> None:
        """Move the points. Those that are not bound may leave their decisions' bounds."""
        curvature, decided = linearisation.curvature, points.decided + self.change
        pressing = curvature.on_variables(self.pressures - points.pressures)[: points.duals.shape[1]]
        points.duals += linearisation.sensitivities.factors.solve(pressing, trans="T").T
        points.values[:, curvature.gauges], points.pressures[:] = self.levels, self.pressures
        points.decided[:] = np.clip(decided, goal.lower, goal.upper, out=decided, where=is_bound[:, None])


def on_faces(linearisation: Linearisation, points: Points, goal: Goal, residuals: Residuals) -> Moves:
    """Newton's steps, for the points whose face is known."""
    decided, pressures, reduced, count = points.decided, points.pressures, residuals.reduced, len(points)
    if not points.faces.is_known.any():
        unmoved = np.zeros_like(reduced), residuals.levels.copy(), pressures.copy()
        return Moves(*unmoved, np.zeros(count), np.zeros(count, dtype=bool))
    above, below = residuals.levels - goal.least, goal.most - residuals.levels
    is_at_most = np.where(np.abs(pressures) < NO_COST, below < above, pressures > 0)
    gaps = np.where(is_at_most, below, -above)
    moves = points.faces.step(np.hstack([-reduced, gaps, np.zeros((count, 1))]))
    change, pressing = np.hsplit(moves, [reduced.shape[1]])
    is_free, is_binding = np.hsplit(points.faces.members(moves.shape[1]), [reduced.shape[1]])
    strain = np.maximum(np.abs(reduced * is_free).max(axis=1), np.abs(pressing).max(axis=1))
    levels, after = residuals.levels + linearisation.moved(change), decided + change

    # A sign counts only once it stands out from what is still changing.
    doubt = np.maximum(residuals.tolerance, np.minimum(2 * strain, NO_COST))[:, None]
    is_wrong = (after < goal.lower - OVERLOAD) | (after > goal.upper + OVERLOAD)
    is_wrong |= ~is_free & (reduced < -doubt) & (decided < goal.upper - OVERLOAD)
    is_wrong |= ~is_free & (reduced > doubt) & (decided > goal.lower + OVERLOAD)
    # A face that was learnt from another linearisation only nears its own limits.
    breaks = ~is_binding & ((levels < goal.least - OVERLOAD) | (levels > goal.most + OVERLOAD))
    pressures = pressures + pressing
    at = np.nonzero((pressures != 0) & (goal.least != goal.most))
    outwards = np.where(is_at_most[at], pressures[at], -pressures[at])
    breaks[at] |= (outwards < -doubt[at[0], 0]) | (~is_binding[at] & (np.abs(gaps[at]) > OVERLOAD))
    is_good = points.faces.is_known & np.isfinite(strain) & ~is_wrong.any(axis=1) & ~breaks.any(axis=1)
    return Moves(change, levels, pressures, strain, is_good)
