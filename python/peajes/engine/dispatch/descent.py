"""The optimum with quadratic losses, by sequential quadratic programming, for a batch of scenarios at once.

Each step solves a small, dense programme over the few decisions that are near the margin. The losses give
it its curvature, so it settles between two marginal units where a linear programme would jump from one to
the other. Residuals are always those of the true equations, so the answer does not depend on how old the
linearisation is, and a loss is never anything but R·F²/SBASE.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.engine.dispatch.linearisation import Curvature, Linearisation
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.points import Goal, Points
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.step import OVERLOAD, Candidates, Step, Stepped
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Indices, Mask
from peajes.model.notices import InputError

_MOST_STEPS = 60
_MOST_DRIFT = 0.015
# MW, and cost per MWh for each hundred of the highest price, within which the equations hold.
_BALANCED, _STATIONARY = 2e-8, 1e-9
# The MW of a last step. Where rounding keeps decisions that tie from resting, a few longer ones do.
_STILL, _NEARLY_STILL, _MOST_NEARLY_STILL = 1e-8, 1e-4, 3
_ABSURD_PRICE = 1e14
_SHORT = 10.0  # MW of a step after which the optimum that it leads to is no longer in doubt
_FEW_LIMITS = 30
_SLOW = 0.3  # a step this long, in times the last, calls for the face's equations to be made again


@dataclass
class _Progress:
    """Of the scenarios that have not yet converged."""

    scenarios: Indices
    candidates: list[Candidates | None]
    stride: Floats  # the largest move of a decision in the last step
    still_steps: Indices
    may_learn: Mask  # whether its last step found a face

    def select(self, kept: Mask) -> Self:
        candidates = [each for each, is_kept in zip(self.candidates, kept, strict=True) if is_kept]
        return type(self)(
            self.scenarios[kept], candidates, self.stride[kept], self.still_steps[kept], self.may_learn[kept]
        )


@dataclass(frozen=True)
class _Residuals:
    """What the points lack, once their state and duals are mended for their decisions and pressures."""

    levels: Floats  # [scenario, gauge]
    reduced: Floats  # [scenario, decision]
    unbalanced: Floats  # [scenario] the most MW that were mended
    mispriced: Floats  # the most that a price was
    tolerance: Floats  # per MWh


@dataclass(frozen=True)
class _Moves:
    change: Floats  # [scenario, decision]
    levels: Floats  # [scenario, gauge]
    pressures: Floats
    strain: Floats  # [scenario] the largest change of a marginal cost or a multiplier; infinite with no step
    is_good: Mask


class Descent:
    """The scenarios of one network."""

    def __init__(self, lossless: Sensitivities) -> None:
        self.lossless, self.curvature = lossless, Curvature(lossless)
        self.linearisation = Linearisation(self.curvature, 0 * self.curvature.factors)
        self._lately_reached = np.zeros(len(self.curvature.gauges), dtype=bool)

    def converge(self, points: Points, goal: Goal, damping: float = 0.0, by_faces: bool = True) -> Mask:
        """Move the points to where the optimality conditions hold, and say which got there.

        `damping` shortens the steps. Long steps `by_faces` are quicker, but may end at another local optimum.
        """
        converged = np.zeros(len(points), dtype=bool)
        try:
            with np.errstate(all="ignore"):
                self._converge(points, goal, damping, by_faces, converged)
        except (InputError, np.linalg.LinAlgError):  # a wild step can leave a singular network
            self.linearise(np.zeros(points.values.shape[1]))
        return converged

    def linearise(self, values: Floats) -> None:
        """At these values of the variables."""
        self.linearisation = Linearisation(self.curvature, values.take(self.lossless.lossy_positions))

    def reduced_costs(self, points: Points, goal: Goal) -> Floats:
        """[scenario, decision] at points that have converged."""
        levels = points.values.take(self.curvature.gauges, axis=1)
        worth = self.curvature.worth(levels, points.duals, points.pressures)[:, len(self.lossless.rows) :]
        return goal.cost + goal.own_bends * points.decided - worth

    def _converge(
        self, all_points: Points, goal: Goal, damping: float, by_faces: bool, converged: Mask
    ) -> None:
        count, points = len(all_points), all_points
        progress = _Progress(
            np.arange(count),
            [None] * count,
            np.full(count, np.inf),
            np.zeros(count, np.intp),
            converged.copy(),
        )
        np.clip(points.decided, goal.lower, goal.upper, out=points.decided)
        for number in range(_MOST_STEPS * (5 if damping else 1)):
            values = points.values.mean(axis=0)
            if self.linearisation.drift(values) > _MOST_DRIFT:
                self.linearise(values)
            residuals = self._mend(points, goal)
            self._learn(points, goal, progress)
            moves = self._on_faces(points, goal, residuals)
            stride = np.abs(moves.change).max(axis=1, initial=0)
            is_slow = moves.is_good & (stride > _SLOW * progress.stride) & (stride > _NEARLY_STILL)
            # From another scenario's point, even a step that breaks a bound shows better who is near the margin.
            is_guess = (
                points.faces.is_known
                & points.faces.is_curved
                & ~moves.is_good
                & np.isfinite(moves.strain)
                & (number == 0)
                & by_faces
            )
            points.faces.is_known &= moves.is_good & ~is_slow
            progress.may_learn, moves.strain[is_guess] = ~points.faces.is_known & ~is_guess, np.inf
            has_failed = np.zeros(len(points), dtype=bool)
            for at in np.flatnonzero(~moves.is_good & ~is_guess).tolist():
                if not self._by_programme(at, points, goal, residuals, progress, moves, damping, by_faces):
                    # Far from the answer, the linearised losses may be what leaves no room.
                    has_failed[at], progress.may_learn[at] = residuals.unbalanced[at] < _BALANCED, False
            self._take(points, goal, moves, is_guess)
            stride = np.abs(moves.change).max(axis=1, initial=0)
            progress.stride = np.where(progress.may_learn, np.inf, stride)
            progress.may_learn &= by_faces | (stride < _SHORT)
            is_still = (stride < _NEARLY_STILL) & (moves.strain < residuals.tolerance)
            is_still &= (residuals.unbalanced < _BALANCED) & (residuals.mispriced < residuals.tolerance)
            progress.still_steps += is_still
            is_done = is_still & ((stride < _STILL) | (progress.still_steps >= _MOST_NEARLY_STILL))
            has_failed |= ~(np.abs(points.duals).max(axis=1) < _ABSURD_PRICE) | ~np.isfinite(stride)
            if (has_ended := is_done | has_failed).any():
                converged[progress.scenarios] = is_done & ~has_failed
                all_points.put(progress.scenarios[has_ended], points.select(has_ended))
                if has_ended.all():
                    return
                points, goal, progress = (each.select(~has_ended) for each in (points, goal, progress))
            damping *= 0.85

    def _mend(self, points: Points, goal: Goal) -> _Residuals:
        """Correct the state so that the rows hold, and the duals so that no part of it has a reduced cost."""
        curvature, tangent, size = self.curvature, self.linearisation.sensitivities, len(self.lossless.rows)
        before = points.values.take(curvature.gauges, axis=1)
        points.state[:] += tangent.factors.solve((goal.right_side - curvature.rows(points.values)).T).T
        levels = points.values.take(curvature.gauges, axis=1)
        worth = curvature.worth(levels, points.duals, points.pressures)
        mending = tangent.factors.solve((goal.state_cost - worth[:, :size]).T, trans="T")
        points.duals += mending.T
        reduced = goal.cost + goal.own_bends * points.decided
        reduced -= worth[:, size:]
        reduced -= (tangent.by_decision.T @ mending).T
        dearest = np.abs(points.duals.take(self.lossless.balances, axis=1)).max(axis=1)
        unbalanced = np.abs(levels - before).max(axis=1)
        mispriced = np.abs(mending[self.lossless.balances]).max(axis=0)
        return _Residuals(levels, reduced, unbalanced, mispriced, _STATIONARY * np.maximum(1, dearest / 100))

    def _learn(self, points: Points, goal: Goal, progress: _Progress) -> None:
        if not len(scenarios := np.flatnonzero(progress.may_learn)):
            return
        decided, bends = points.decided[scenarios], self.curvature.bends(points.duals[scenarios])
        is_free = (decided > goal.lower[scenarios] + OVERLOAD) & (decided < goal.upper[scenarios] - OVERLOAD)
        is_binding = (points.pressures[scenarios] != 0) | (goal.least[scenarios] == goal.most[scenarios])
        for at, scenario in enumerate(scenarios.tolist()):
            free, binding = np.flatnonzero(is_free[at]), np.flatnonzero(is_binding[at])
            points.faces.learn(
                scenario, self.linearisation, free, binding, bends[at], goal.own_bends[scenario]
            )

    def _on_faces(self, points: Points, goal: Goal, residuals: _Residuals) -> _Moves:
        """Newton's steps, which are good where they keep to every bound and every sign."""
        decided, pressures, reduced, count = points.decided, points.pressures, residuals.reduced, len(points)
        if not points.faces.is_known.any():
            unmoved = np.zeros_like(reduced), residuals.levels.copy(), pressures.copy()
            return _Moves(*unmoved, np.zeros(count), np.zeros(count, dtype=bool))
        above, below = residuals.levels - goal.least, goal.most - residuals.levels
        gaps = np.where(np.where(np.abs(pressures) < NO_COST, below < above, pressures > 0), below, -above)
        moves = points.faces.step(np.hstack([-reduced, gaps, np.zeros((count, 1))]))
        change, pressing = np.hsplit(moves, [reduced.shape[1]])
        is_free, is_binding = np.hsplit(points.faces.members(moves.shape[1]), [reduced.shape[1]])
        strain = np.maximum(np.abs(reduced * is_free).max(axis=1), np.abs(pressing).max(axis=1))
        levels, after = residuals.levels + self.linearisation.moved(change), decided + change
        # A sign counts only once it stands out from what is still changing.
        doubt = np.maximum(residuals.tolerance, np.minimum(2 * strain, NO_COST))[:, None]
        is_wrong = (after < goal.lower - OVERLOAD) | (after > goal.upper + OVERLOAD)
        is_wrong |= ~is_free & (reduced < -doubt) & (decided < goal.upper - OVERLOAD)
        is_wrong |= ~is_free & (reduced > doubt) & (decided > goal.lower + OVERLOAD)
        # A face that was learnt from another linearisation only nears its own limits.
        breaks = ~is_binding & ((levels < goal.least - OVERLOAD) | (levels > goal.most + OVERLOAD))
        pressures = pressures + pressing
        at = np.nonzero((pressures != 0) & (goal.least != goal.most))
        outwards = pressures[at] * np.where(gaps[at] == below[at], 1, -1)
        breaks[at] |= (outwards < -doubt[at[0], 0]) | (~is_binding[at] & (np.abs(gaps[at]) > OVERLOAD))
        is_good = points.faces.is_known & np.isfinite(strain) & ~is_wrong.any(axis=1) & ~breaks.any(axis=1)
        return _Moves(change, levels, pressures, strain, is_good)

    def _by_programme(
        self,
        at: int,
        points: Points,
        goal: Goal,
        residuals: _Residuals,
        progress: _Progress,
        moves: _Moves,
        damping: float,
        by_faces: bool,
    ) -> bool:
        """Put the step of a quadratic programme among the moves; False if it has none."""
        decided, pressures, reduced = points.decided[at], points.pressures[at], residuals.reduced[at]
        box, allowed = Bounds(goal.lower[at], goal.upper[at]), Bounds(goal.least[at], goal.most[at])
        candidates = progress.candidates[at] = progress.candidates[at] or Candidates(box, allowed)
        candidates.watched |= (pressures != 0) | (self._lately_reached & by_faces)
        step = Step(
            self.linearisation,
            self.curvature.bends(points.duals[at]),
            goal.own_bends[at] + damping,
            reduced,
            Bounds(box.lower - decided, box.upper - decided),
            residuals.levels[at],
            allowed,
            pressures,
        )
        while not (found := step.solve(candidates.choose(decided, reduced), candidates.watched)):
            if not candidates.widen():
                break
        none = Stepped(0 * reduced, residuals.levels[at], pressures, np.inf)
        moves.change[at], moves.levels[at], moves.pressures[at], moves.strain[at] = found or none
        if candidates.has_left_out:
            moves.strain[at] = np.inf
        if np.count_nonzero(self._lately_reached) > _FEW_LIMITS:
            self._lately_reached[:] = False
        self._lately_reached |= moves.pressures[at] != 0
        return found is not None

    def _take(self, points: Points, goal: Goal, moves: _Moves, is_guess: Mask) -> None:
        pressing = self.curvature.on_variables(moves.pressures - points.pressures)[: len(self.lossless.rows)]
        points.duals += self.linearisation.sensitivities.factors.solve(pressing, trans="T").T
        decided = points.decided + moves.change
        np.clip(decided, goal.lower, goal.upper, out=decided, where=~is_guess[:, None])
        points.values[:, self.curvature.gauges], points.pressures[:] = moves.levels, moves.pressures
        points.decided[:] = decided
