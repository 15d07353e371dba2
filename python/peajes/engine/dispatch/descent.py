"""The optimum with quadratic losses, by sequential quadratic programming, for a batch of scenarios at once.

Each step solves a small, dense programme over the few decisions that are near the margin. The losses give
it its curvature, so it settles between two marginal units where a linear programme would jump from one to
the other. Residuals are always those of the true equations, so the answer does not depend on how old the
linearisation is, and a loss is never anything but R·F²/SBASE.
"""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from peajes.engine.dispatch.candidates import OVERLOAD, Candidates
from peajes.engine.dispatch.linearisation import Curvature, Linearisation
from peajes.engine.dispatch.moves import Moves, Residuals, mend, on_faces
from peajes.engine.dispatch.points import Goal, Points
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.step import Step, Stepped
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Indices, Mask
from peajes.model.notices import InputError

_MOST_STEPS = 60
_MOST_DRIFT = 0.015
_BALANCED = 2e-8  # MW within which the equations hold
# The MW of a last step. Where rounding keeps decisions that tie from resting, a few longer ones do.
_STILL, _NEARLY_STILL, _MOST_NEARLY_STILL = 1e-8, 1e-4, 3
_SHORT = 10.0  # MW of a step after which the optimum that it leads to is no longer in doubt
_SLOW = 0.3  # a step this long, in times the last, calls for the face's equations to be made again
_ABSURD_PRICE = 1e14
_FEW_LIMITS = 30


@dataclass
class _Progress:
    """[scenario], of those that have not yet converged."""

    scenarios: Indices
    candidates: NDArray[Any]  # None until a quadratic programme needs them
    stride: Floats  # of the last step, if it was on a face
    still_steps: Indices
    may_learn: Mask  # whether its last step found a face

    @classmethod
    def start(cls, count: int) -> Self:
        return cls(np.arange(count), *(np.full(count, first) for first in (None, np.inf, 0, False)))

    def select(self, kept: Mask) -> Self:
        return type(self)(*(getattr(self, field.name)[kept] for field in fields(self)))

    def has_converged(self, residuals: Residuals, moves: Moves) -> Mask:
        is_still = (moves.stride < _NEARLY_STILL) & (residuals.unbalanced < _BALANCED)
        is_still &= np.maximum(moves.strain, residuals.mispriced) < residuals.tolerance
        self.still_steps += is_still
        return is_still & ((moves.stride < _STILL) | (self.still_steps >= _MOST_NEARLY_STILL))


class Descent:
    """The scenarios of one network."""

    def __init__(self, lossless: Sensitivities) -> None:
        self.lossless, self.curvature = lossless, Curvature(lossless)
        self.linearise(np.zeros(len(self.curvature.gauge_of)))
        self._lately_reached = np.zeros(len(self.curvature.gauges), dtype=bool)

    def linearise(self, values: Floats) -> None:
        """At these values of the variables."""
        self.linearisation = Linearisation(self.curvature, values.take(self.lossless.lossy_positions))

    def converge(self, points: Points, goal: Goal, damping: float = 0.0, is_bold: bool = True) -> Mask:
        """Move the points to where the optimality conditions hold, and say which got there.

        `damping` shortens the steps. A bold descent's short cuts may lead to another local optimum.
        """
        converged = np.zeros(len(points), dtype=bool)
        try:
            with np.errstate(all="ignore"):
                self._converge(points, goal, damping, is_bold, converged)
        except (InputError, np.linalg.LinAlgError):  # a wild step can leave a singular network
            self.linearise(np.zeros(points.values.shape[1]))
        return converged

    def reduced_costs(self, points: Points, goal: Goal) -> Floats:
        """[scenario, decision] at points that have converged."""
        levels = points.values.take(self.curvature.gauges, axis=1)
        worth = self.curvature.worth(levels, points.duals, points.pressures)[:, len(self.lossless.rows) :]
        return goal.cost + goal.own_bends * points.decided - worth

    def _converge(
        self, all_points: Points, goal: Goal, damping: float, is_bold: bool, converged: Mask
    ) -> None:
        points, progress = all_points, _Progress.start(len(all_points))
        np.clip(points.decided, goal.lower, goal.upper, out=points.decided)
        for number in range(_MOST_STEPS * (5 if damping else 1)):
            if self.linearisation.drift(middle := points.values.mean(axis=0)) > _MOST_DRIFT:
                self.linearise(middle)
            residuals, faces = mend(self.linearisation, points, goal), points.faces
            self._learn(points, goal, np.flatnonzero(progress.may_learn))
            moves = on_faces(self.linearisation, points, goal, residuals)
            # From a neighbour's point, even a step that breaks a bound shows better who is near the margin.
            is_guess = faces.is_known & faces.is_curved & ~moves.is_good & np.isfinite(moves.strain)
            is_guess &= is_bold and not number
            faces.is_known &= moves.is_good & (
                moves.stride <= np.maximum(_SLOW * progress.stride, _NEARLY_STILL)
            )
            progress.may_learn, moves.strain[is_guess] = ~faces.is_known & ~is_guess, np.inf
            has_failed = np.zeros(len(points), dtype=bool)
            for at in np.flatnonzero(~moves.is_good & ~is_guess).tolist():
                step = self._step(at, points, goal, residuals, damping)
                if not (found := self._solved(step, at, progress, is_bold)):
                    # Far from the answer, the linearised losses may be what leaves no room.
                    has_failed[at], progress.may_learn[at] = residuals.unbalanced[at] < _BALANCED, False
                    found = Stepped(np.zeros_like(step.reduced), step.levels, step.pressures, np.inf)
                moves.change[at], moves.levels[at], moves.pressures[at], moves.strain[at] = found
            moves.take(self.linearisation, points, goal, ~is_guess)
            progress.stride = np.where(progress.may_learn, np.inf, moves.stride)
            progress.may_learn &= is_bold | (moves.stride < _SHORT)
            has_failed |= ~(np.abs(points.duals).max(axis=1) < _ABSURD_PRICE) | ~np.isfinite(moves.stride)
            if (has_ended := progress.has_converged(residuals, moves) | has_failed).any():
                converged[progress.scenarios] = has_ended & ~has_failed
                all_points.put(progress.scenarios[has_ended], points.select(has_ended))
                if not (left := ~has_ended).any():
                    return
                points, goal, progress = points.select(left), goal.select(left), progress.select(left)
            damping *= 0.85

    def _learn(self, points: Points, goal: Goal, scenarios: Indices) -> None:
        if not len(scenarios):
            return
        decided, bends = points.decided[scenarios], self.curvature.bends(points.duals[scenarios])
        is_free = (decided > goal.lower[scenarios] + OVERLOAD) & (decided < goal.upper[scenarios] - OVERLOAD)
        is_binding = (points.pressures[scenarios] != 0) | (goal.least[scenarios] == goal.most[scenarios])
        for at, scenario in enumerate(scenarios.tolist()):
            free, binding = np.flatnonzero(is_free[at]), np.flatnonzero(is_binding[at])
            points.faces.learn(
                scenario, self.linearisation, free, binding, bends[at], goal.own_bends[scenario]
            )

    def _step(self, at: int, points: Points, goal: Goal, residuals: Residuals, damping: float) -> Step:
        return Step(
            self.linearisation,
            self.curvature.bends(points.duals[at]),
            goal.own_bends[at] + damping,
            residuals.reduced[at],
            Bounds(goal.lower[at] - points.decided[at], goal.upper[at] - points.decided[at]),
            residuals.levels[at],
            Bounds(goal.least[at], goal.most[at]),
            points.pressures[at],
        )

    def _solved(self, step: Step, at: int, progress: _Progress, is_bold: bool) -> Stepped | None:
        """A bold descent watches from the start the limits that other scenarios have lately reached."""
        candidates = progress.candidates[at] = progress.candidates[at] or Candidates(
            len(step.reduced), step.allowed
        )
        candidates.watched |= (step.pressures != 0) | (self._lately_reached & is_bold)
        if found := step.solve(candidates):
            self._lately_reached &= np.count_nonzero(self._lately_reached) <= _FEW_LIMITS
            self._lately_reached |= found.pressures != 0
        return found
