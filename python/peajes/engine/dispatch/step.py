"""One step towards the optimum with losses: the quadratic programme of a few decisions."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from peajes.engine.dispatch.candidates import OVERLOAD, Candidates
from peajes.engine.dispatch.linearisation import Bending, Linearisation
from peajes.engine.dispatch.optimum import AT_LIMIT
from peajes.engine.solvers.active_set import minimise_strictly_convex
from peajes.engine.solvers.highs import minimise
from peajes.engine.solvers.problem import Bounds, Solution
from peajes.model.arrays import Floats, Indices, Mask

NO_EFFECT = 1e-9
# Decisions whose quadratic programme takes a second, and how often a step may thin them out.
_TOO_MANY, _MOST_SCREENINGS = 700, 8
# The solver needs some curvature in every direction. Whatever has a multiplier or a reduced cost is given
# as much as would stop it after _REACH MW: that keeps its figures small, and vanishes at the optimum.
_LEAST_BEND, _REACH = 1e-8, 2000.0
_TOLERANCES = (1e-13, 1e-10, 1e-8)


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

    def solve(self, candidates: Candidates) -> Stepped | None:
        """None if no decisions can meet the limits. Gauges that turn out to matter stay watched."""
        candidates.start_step()
        needed, screenings = np.zeros(0, np.intp), 0
        may_be_linear = self.bends.any() and not self.own_bends.any()
        while True:
            chosen = candidates.choose(self.room, self.reduced)
            if len(chosen) <= _TOO_MANY or not may_be_linear or screenings == _MOST_SCREENINGS:
                found = self._among(
                    chosen, candidates.watched, self.linearisation.bending(chosen, self.bends)
                )
            elif np.count_nonzero(self._side == 0) > _TOO_MANY:
                # A shortage starts spread over every node, which a linear programme sorts far sooner.
                bending = None if candidates.is_early else self.linearisation.bending(chosen, self.bends)
                found = self._among(chosen, candidates.watched, bending)
            elif found := self._least_moving()._among(chosen, candidates.watched, None):
                needed, screenings = np.union1d(needed, np.flatnonzero(found.change)), screenings + 1
                candidates.narrow(needed)
                continue
            if found:
                return found._replace(strain=np.inf) if candidates.has_left_out else found
            if not candidates.widen():
                return None

    @property
    def _side(self) -> Floats:
        """[decision] 1 at its lower bound, -1 at its upper one, and 0 between them."""
        return np.where(self.room.lower > -OVERLOAD, 1.0, np.where(self.room.upper < OVERLOAD, -1.0, 0.0))

    def _least_moving(self) -> "Step":
        """One in which nothing gains by leaving its bound, so that only those move that the limits need."""
        reduced = self._side * (np.maximum(self._side * self.reduced, 0) + 1)
        return replace(self, reduced=reduced, pressures=0 * self.pressures)

    def _among(self, chosen: Indices, watched: Mask, bending: Bending | None) -> Stepped | None:
        """Without `bending`, the step is that of a linear programme."""
        lower, upper = self.allowed
        while True:
            found = self._within(bending, chosen, np.flatnonzero(watched))
            if found is None:
                return None
            excess = np.maximum(found.levels - upper, lower - found.levels)
            passed = np.flatnonzero((excess > OVERLOAD) & ~watched)
            if not len(passed):
                return found
            watched[passed] = True

    def _within(self, bending: Bending | None, chosen: Indices, limits: Indices) -> Stepped | None:
        linearisation, levels = self.linearisation, self.levels[limits]
        rows = linearisation.responses(chosen, limits).T if bending else linearisation.effects(limits, chosen)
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
        gradient, box = reduced - pressing @ rows, Bounds(self.room.lower[chosen], self.room.upper[chosen])
        if bending is None:
            solution, strain = minimise(gradient, box, rows, Bounds(least, most)), np.inf
        else:
            stiffness, target = np.abs(pressing) / _REACH, np.where(pressing > 0, most, least)
            gradient -= (stiffness * np.where(np.isinf(target), 0, target)) @ rows
            hessian = bending.upwards + (rows.T * stiffness) @ rows
            steady(hessian, self.own_bends[chosen] + np.abs(reduced) / _REACH)
            if bending.downwards.any():
                hessian = _with_gains(
                    hessian, bending.downwards, rows[is_equality | (pressing != 0)], box, reduced
                )
            solution = _minimise_scaled(gradient, box, rows, Bounds(least, most), hessian)
            strain = np.abs(hessian @ solution.values).max() if solution else np.inf
        if solution is None:
            return None
        change = np.zeros(len(self.reduced))
        change[chosen], pressures[limits] = solution.values, before - pressing - solution.duals
        strain = max(strain, np.abs(pressures[limits] - before).max(initial=let_go))
        return Stepped(change, self.levels + linearisation.moved(change), pressures, float(strain))


def _minimise_scaled(
    gradient: Floats, box: Bounds, rows: Floats, room: Bounds, hessian: Floats
) -> Solution | None:
    scale = hessian.diagonal() ** -0.5
    scaled = rows * scale
    norms = np.sqrt((scaled**2).sum(axis=1))
    found = minimise_strictly_convex(
        gradient * scale,
        Bounds(box.lower / scale, box.upper / scale),
        scaled / norms[:, None],
        Bounds(room.lower / norms, room.upper / norms),
        hessian * scale * scale[:, None],
        _TOLERANCES,
    )
    return found and Solution(
        np.minimum(np.maximum(found.values * scale, box.lower), box.upper), found.duals / norms
    )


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
