"""The tie rule, at optima with losses.

Every optimum has the same flows wherever losses have a price, and reaches the same valued limits. With those
held, the most even supplies are one more optimum with losses, whose prices are those of evenness. So, in
turn, are the least flows on the DC links.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import qr

from peajes.engine.dispatch.descent import Descent
from peajes.engine.dispatch.even_split import WIDEST_SPAN
from peajes.engine.dispatch.faces import Faces
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.points import Goal, Points
from peajes.model.arrays import Floats, Mask, alike, ratio

# The tolerances are made for prices, so a full unit's evenness is given that size, as is a link's at 100 MW.
_EVENNESS, _LINK_BEND = 100.0, 1.0
# A move of 1 MW that changes what is held by less than the root of this changes nothing.
_UNSEEN = 1e-10
_HELD = 1e-7
_DAMPING, _FACE_VALUES = 0.05, 3_000_000


def most_even(descent: Descent, points: Points, goal: Goal, supply_count: int) -> tuple[Floats, Mask]:
    """[scenario, variable] values, and where the rule could be applied."""
    values, unique, scenarios = points.values.copy(), np.ones(len(points), dtype=bool), np.arange(len(points))
    is_supply = np.arange(goal.cost.shape[1]) < supply_count
    is_held = goal.least == goal.most
    for is_ruled in (is_supply, ~is_supply):
        is_held = is_held | _priced(descent, points)
        is_tied = np.abs(descent.reduced_costs(points, goal)) < NO_COST
        is_tied &= (goal.upper > goal.lower) & (goal.own_bends == 0)
        is_tied[_is_only_optimum(descent, points, is_tied, is_held)] = False
        may_move, must_hold = _freedom(descent, is_tied, is_held)
        if not len(has_ties := np.flatnonzero(may_move.any(axis=1))):
            break
        scenarios, is_held, start = scenarios[has_ties], is_held[has_ties], points.select(has_ties)
        levels = start.values.take(descent.curvature.gauges, axis=1)
        goal = _evenness(goal.select(has_ties), start, may_move[has_ties], is_ruled, is_supply)
        for ends, none in ((goal.least, -np.inf), (goal.most, np.inf)):
            ends[:] = np.where(must_hold[has_ties], levels, np.where(is_held, none, ends))
        points, is_even = _converged(descent, start, goal)
        moved = np.abs(points.values.take(descent.curvature.gauges, axis=1) - levels)
        is_even &= ~(is_held & ~(moved < _HELD)).any(axis=1)
        unique[scenarios[~is_even]] = False
        scenarios, is_held = scenarios[is_even], is_held[is_even]
        points, goal = points.select(is_even), goal.select(is_even)
        values[scenarios] = points.values
        if is_supply.all() or not len(scenarios):
            break
    return values, unique


def _priced(descent: Descent, points: Points) -> Mask:
    """[scenario, gauge] the limits that have a value, and the flows whose losses have a price."""
    curvature, is_priced = descent.curvature, np.abs(points.pressures) >= NO_COST
    bends = np.abs(curvature.bends(points.duals))
    is_priced[:, curvature.lossy] |= bends > NO_COST * np.abs(curvature.factors)
    return is_priced


def _is_only_optimum(descent: Descent, points: Points, is_tied: Mask, is_held: Mask) -> Mask:
    """[scenario] whether its face shows that: it is curved, and leaving it has a cost."""
    is_free, is_binding = np.hsplit(
        points.faces.members(is_tied.shape[1] + is_held.shape[1]), [is_tied.shape[1]]
    )
    may_leave = (is_tied & ~is_free).any(axis=1) | (is_binding & ~is_held).any(axis=1)
    return points.faces.is_curved & ~may_leave & is_held[:, descent.curvature.lossy].all(axis=1)


def _freedom(descent: Descent, is_tied: Mask, is_held: Mask) -> tuple[Mask, Mask]:
    """The tied decisions that can move with those gauges held, and just enough gauges to hold them all."""
    may_move, must_hold = np.zeros_like(is_tied), np.zeros_like(is_held)
    for group in alike(np.asarray(is_tied.any(axis=1)), is_tied, is_held):
        tied, held = np.flatnonzero(is_tied[group[0]]), np.flatnonzero(is_held[group[0]])
        on_gauges = descent.linearisation.responses(tied)
        responses = on_gauges.take(held, axis=1)
        squares, directions = np.linalg.eigh(responses @ responses.T)
        free = directions[:, squares < _UNSEEN]
        if free.size:
            # Whatever moves a loss needs some supply to make it up, even where its slope is now 0.
            moves_losses = ((free.T @ on_gauges[:, descent.curvature.lossy]) ** 2).sum() > _UNSEEN
            moves = ((free**2).sum(axis=1) > _UNSEEN) | moves_losses
            needed = qr(responses[moves], mode="r", pivoting=True, check_finite=False)[1]
            may_move[group[:, None], tied[moves]] = True
            must_hold[group[:, None], held[needed[: moves.sum() - free.shape[1]]]] = True
    return may_move, must_hold


def _evenness(goal: Goal, points: Points, may_move: Mask, is_ruled: Mask, is_supply: Mask) -> Goal:
    span = np.minimum(goal.upper - goal.lower, WIDEST_SPAN)
    own_bends = np.where(is_supply, ratio(np.full_like(span, _EVENNESS), span), _LINK_BEND)
    own_bends *= may_move & is_ruled
    return replace(
        goal,
        cost=-own_bends * np.where(is_supply, goal.lower, 0),
        own_bends=own_bends,
        lower=np.where(may_move, goal.lower, points.decided),
        upper=np.where(may_move, goal.upper, points.decided),
        state_cost=np.zeros_like(goal.state_cost),
    )


def _converged(descent: Descent, start: Points, goal: Goal) -> tuple[Points, Mask]:
    """Scenarios with very many ties go a few at a time, each lot from where the last ended."""
    count, widest = len(start), int((goal.upper > goal.lower).sum(axis=1).max())
    start.duals[:], start.pressures[:], start.faces = 0, 0, Faces.none(count)
    points, converged = start.select(np.arange(count)), np.zeros(count, dtype=bool)
    size = max(_FACE_VALUES // widest**2, 1)
    last: Points | None = None
    moved = start.values[:0]
    for lot in np.split(np.arange(count), range(1, count, size) if size < count else []):
        some = start.select(lot)
        if last:
            some = replace(last.select(0 * lot), values=some.values + moved)
        converged[lot] = descent.converge(some, goal.select(lot))
        points.put(lot, some)
        if len(latest := np.flatnonzero(converged[lot])[-1:]):
            last, moved = some.select(latest), some.values[latest] - start.values[lot[latest]]
    if len(left := np.flatnonzero(~converged)):
        some = start.select(left)
        converged[left] = descent.converge(some, goal.select(left), _DAMPING, is_bold=False)
        points.put(left, some)
    return points, converged
