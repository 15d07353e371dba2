"""One step towards the optimum with losses: which decisions may move, and their quadratic programme."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from peajes.engine.dispatch.linearisation import Bending, Linearisation
from peajes.engine.dispatch.optimum import AT_LIMIT, NO_COST
from peajes.engine.solvers.active_set import minimise_strictly_convex
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Indices, Mask

_FIRST_SPARES, _MOST_ENTERING = 4, 30
_EARLY_STEPS, _MANY_CHOSEN = 10, 100
OVERLOAD, NO_EFFECT = 1e-9, 1e-9
# The solver needs some curvature in every direction. Whatever has a multiplier or a reduced cost is given
# as much as would stop it after _REACH MW: that keeps its figures small, and vanishes at the optimum.
_LEAST_BEND, _REACH = 1e-8, 2000.0
_TOLERANCES = (1e-13, 1e-10, 1e-8)


class Candidates:
    """The decisions that a step may move, and the gauges that it watches.

    So that steps do not cycle, none is dropped, unless the first steps of a scenario gather very many.
    """

    def __init__(self, box: Bounds, allowed: Bounds) -> None:
        self.watched = allowed.lower == allowed.upper
        self._box, self._spares, self._steps = box, _FIRST_SPARES, 0
        self._chosen = np.zeros(len(box.lower), dtype=bool)
        self.has_left_out = False  # whether some decision that would lower the cost had no place

    def choose(self, values: Floats, reduced: Floats) -> Indices:
        """The marginal ones, those that would lower the cost, and the next in merit order either way."""
        can_rise, can_fall = values < self._box.upper - OVERLOAD, values > self._box.lower + OVERLOAD
        self._steps += 1
        if self._steps <= _EARLY_STEPS and np.count_nonzero(self._chosen) > _MANY_CHOSEN:
            self._chosen[:] = False
        self._chosen |= (can_rise & can_fall) | (values > self._box.upper) | (values < self._box.lower)
        self.has_left_out = False
        for movable, loss in ((can_rise & ~can_fall, reduced), (can_fall & ~can_rise, -reduced)):
            waiting = np.flatnonzero(movable)
            waiting = waiting[np.argsort(loss[waiting], kind="stable")]
            gaining = int(np.searchsorted(loss[waiting], -NO_COST / 10))
            fresh = waiting[:gaining][~self._chosen[waiting[:gaining]]]
            self._chosen[fresh[: _MOST_ENTERING + self._spares]] = True
            self._chosen[waiting[gaining : gaining + self._spares]] = True
            self.has_left_out |= len(fresh) > _MOST_ENTERING + self._spares
        return np.flatnonzero(self._chosen)

    def widen(self) -> bool:
        """Take in more next time; False if there are no more."""
        self._spares *= 4
        return self._spares < 16 * len(self._chosen)


class Stepped(NamedTuple):
    change: Floats  # [decision]
    levels: Floats  # [gauge]
    pressures: Floats
    strain: float  # the largest change of a marginal cost or a multiplier


@dataclass(frozen=True)
class Step:
    linearisation: Linearisation
    bends: Floats  # [lossy flow]
    own_bends: Floats  # [decision]
    reduced: Floats  # [decision]
    room: Bounds  # [decision] how far it can move
    levels: Floats  # [gauge] where it ends if no decision moves
    allowed: Bounds  # [gauge]
    pressures: Floats  # [gauge]

    def solve(self, chosen: Indices, watched: Mask) -> Stepped | None:
        """None if these decisions cannot meet the limits. Gauges that turn out to matter join `watched`."""
        bending, (lower, upper) = self.linearisation.bending(chosen, self.bends), self.allowed
        while True:
            found = self._within(bending, chosen, np.flatnonzero(watched))
            if found is None:
                return None
            excess = np.maximum(found.levels - upper, lower - found.levels)
            passed = np.flatnonzero((excess > OVERLOAD) & ~watched)
            if not len(passed):
                return found
            watched[passed] = True

    def _within(self, bending: Bending, chosen: Indices, limits: Indices) -> Stepped | None:
        rows, levels = self.linearisation.responses(chosen, limits).T, self.levels[limits]
        least, most = self.allowed.lower[limits] - levels, self.allowed.upper[limits] - levels
        is_reached = np.abs(rows).max(axis=1, initial=0) > NO_EFFECT
        pressures = self.pressures.copy()
        if not is_reached.all():
            if (np.maximum(least, -most)[~is_reached] > AT_LIMIT).any():
                return None
            # A limit that is no longer reached has no value, even if no chosen decision bears on it.
            is_left = np.abs(np.where(pressures[limits] > 0, most, least)) > AT_LIMIT
            pressures[limits[~is_reached & is_left]] = 0
            limits, rows, least, most = (each[is_reached] for each in (limits, rows, least, most))
        let_go = float(np.abs(pressures - self.pressures).max())
        if not len(chosen):
            return Stepped(0 * self.reduced, self.levels, pressures, let_go)

        # The reduced costs include every multiplier. An inequality may let go, so its own is taken out.
        is_equality, reduced, before = least == most, self.reduced[chosen], pressures[limits]
        pressing = np.where(is_equality, 0, before)
        stiffness = np.abs(pressing) / _REACH
        target = np.where(pressing > 0, most, least)
        target[np.isinf(target)] = 0
        gradient = reduced - (pressing + stiffness * target) @ rows
        box = Bounds(self.room.lower[chosen], self.room.upper[chosen])
        hessian = bending.upwards + (rows.T * stiffness) @ rows
        steady(hessian, self.own_bends[chosen] + np.abs(reduced) / _REACH)
        if bending.downwards.any():
            hessian = _with_gains(
                hessian, bending.downwards, rows[is_equality | (pressing != 0)], box, reduced
            )

        scale = hessian.diagonal() ** -0.5
        scaled = rows * scale
        norms = np.sqrt((scaled**2).sum(axis=1))
        solution = minimise_strictly_convex(
            gradient * scale,
            Bounds(box.lower / scale, box.upper / scale),
            scaled / norms[:, None],
            Bounds(least / norms, most / norms),
            hessian * scale * scale[:, None],
            _TOLERANCES,
        )
        if solution is None:
            return None
        change = np.minimum(np.maximum(solution.values * scale, box.lower), box.upper)
        pressures[limits] = after = before - pressing - solution.duals / norms
        strain = max(np.abs(hessian @ change).max(), np.abs(after - before).max(initial=let_go))
        changes = np.zeros(len(self.reduced))
        changes[chosen] = change
        return Stepped(changes, self.levels + self.linearisation.moved(changes), pressures, float(strain))


def steady(hessian: Floats, own_bends: Floats) -> Floats:
    """Add the decisions' own curvature and the little that a solver needs, and return that little."""
    needed = _LEAST_BEND + 1e-7 * hessian.diagonal()
    np.fill_diagonal(hessian, hessian.diagonal() + own_bends + needed)
    return needed


def _with_gains(convex: Floats, concave: Floats, held: Floats, box: Bounds, reduced: Floats) -> Floats:
    """The downward bend is kept only if it leaves a minimum."""
    rests = ((box.lower >= -AT_LIMIT) & (reduced > 0)) | ((box.upper <= AT_LIMIT) & (reduced < 0))
    exact = convex + concave + 30 * np.abs(concave).max() * (held.T @ held + np.diag(rests))
    return exact if is_positive(exact, _LEAST_BEND) else convex


def is_positive(symmetric: Floats, least: float) -> bool:
    """Whether all its eigenvalues are above `least`."""
    try:
        np.linalg.cholesky(symmetric - least * np.eye(len(symmetric)))
    except np.linalg.LinAlgError:
        return False
    return True
