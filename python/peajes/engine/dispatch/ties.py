"""The tie rule: among the least-cost dispatches, the one that minimises Σ (g − GMIN)²/(GMAX − GMIN).

Any optimal prices mark out all the least-cost dispatches: only decisions with no reduced cost may move, and
limits with a value stay reached. So the quadratic programme has only those few variables, and takes in the
other limits as they turn out to matter. Decisions that are not supplies then go as near to 0 as they can.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from peajes.engine.dispatch.even_split import WIDEST_SPAN, EvenSplit
from peajes.engine.dispatch.optimum import NO_COST, Optimum, reached
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.solvers.problem import Bounds
from peajes.engine.solvers.shortest_vector import shortest
from peajes.model.arrays import Floats, Indices, Mask

_OVERLOAD = 1e-8
_MERGE_FROM = 100
_FEW_LIMITS = 12  # up to which it is quicker not to look for spurs
# Other decisions must move freely, but the solver needs some cost on them: this is their span, in times the
# widest supply's. Their cost is then centred on the last answer, until that stops changing.
_FREEDOM, _MOST_ROUNDS, _SETTLED = 1e4, 30, 1e-12
_NEAR = 1e-6  # MW within which those rounds end


def break_ties(optimum: Optimum, sensitivities: Sensitivities) -> Optimum:
    tied, valued = optimum.tied, optimum.limit_values >= NO_COST
    binding = valued
    if len(optimum.full) > _FEW_LIMITS:
        tied, binding = _without_idle_spurs(optimum, sensitivities, valued)
    limits = np.concatenate(
        [sensitivities.imbalances(optimum.islands_of(tied, sensitivities)), np.flatnonzero(binding)]
    )
    held = sensitivities.span_of(limits, tied)
    if len(held) == len(tied):
        return optimum

    before, box = optimum.decided[tied], Bounds(optimum.lower[tied], optimum.upper[tied])
    supply_count = int(np.searchsorted(tied, len(optimum.node)))
    if supply_count == len(tied) and (after := _unhindered(before, box, held)) is not None:
        levels = optimum.levels + sensitivities.limit_changes(tied, after - before)
        if not (_overloaded(levels, optimum.allowed) & ~valued).any():
            return _moved(optimum, tied, after, levels)
    watched = np.zeros(len(valued), dtype=bool)
    watched[optimum.full] = True
    if len(optimum.full) > _FEW_LIMITS:
        watched &= ~sensitivities.is_on_spur
    while True:
        limits, no_room = np.flatnonzero(watched & ~valued), np.zeros(len(held))
        room = _Room(
            np.vstack([held, sensitivities.on_decisions(limits, tied)]),
            np.concatenate([no_room, optimum.levels[limits] - optimum.allowed.lower[limits]]),
            np.concatenate([no_room, optimum.allowed.upper[limits] - optimum.levels[limits]]),
        )
        after = (
            _most_even(before, box, room)
            if supply_count == len(tied)
            else _with_others(before, box, room, supply_count)
        )
        levels = optimum.levels + sensitivities.limit_changes(tied, after - before)
        overloaded = _overloaded(levels, optimum.allowed)
        if not (overloaded & ~watched & ~valued).any():
            return _moved(optimum, tied, after, levels)
        watched |= overloaded


def _overloaded(levels: Floats, allowed: Bounds) -> Mask:
    return np.maximum(levels - allowed.upper, allowed.lower - levels) > _OVERLOAD


def _moved(optimum: Optimum, tied: Indices, after: Floats, levels: Floats) -> Optimum:
    decided = optimum.decided.copy()
    decided[tied] = after
    return replace(optimum, decided=decided, levels=levels, full=reached(levels, optimum.allowed))


def _unhindered(before: Floats, box: Bounds, held: Floats) -> Floats | None:
    """The most even outputs if no bound gets in their way, as is usual; else None."""
    span = np.minimum(box.upper - box.lower, WIDEST_SPAN)
    loading = np.linalg.solve((held * span) @ held.T, held @ (before - box.lower)) @ held
    return box.lower + loading * span if loading.min() >= 0 and loading.max() <= 1 else None


def _without_idle_spurs(optimum: Optimum, sensitivities: Sensitivities, valued: Mask) -> tuple[Indices, Mask]:
    """The tied decisions that can move, and the valued limits that bear on them.

    Beyond a valued line of a spur the total is fixed, so supplies move only if one can rise and another fall.
    """
    spurs, tied = sensitivities.spurs, optimum.tied
    size, supplies = len(spurs.parent), tied[tied < len(optimum.node)]
    group = spurs.nearest(spurs.marked(valued))[optimum.node[supplies]] + 1
    members, rising, falling = (
        np.bincount(group, counted, size + 1)
        for counted in (None, optimum.can_rise[supplies], optimum.can_fall[supplies])
    )
    moves = (members > 1) & (rising > 0) & (falling > 0)
    moves[0] = True
    binding = valued.copy()
    binding[spurs.limits] &= moves[spurs.nodes + 1]
    return np.concatenate([supplies[moves[group]], tied[len(supplies) :]]), binding


class _Room(NamedTuple):
    """A change x is allowed if −down ≤ rows·x ≤ up."""

    rows: Floats
    down: Floats
    up: Floats

    def after(self, change: Floats) -> "_Room":
        moved = self.rows @ change
        fixed = self.down + self.up == 0
        return _Room(self.rows, np.where(fixed, 0, self.down + moved), np.where(fixed, 0, self.up - moved))


def _most_even(before: Floats, box: Bounds, room: _Room) -> Floats:
    span, rows = np.minimum(box.upper - box.lower, WIDEST_SPAN), room.rows
    group = np.arange(len(span))
    if len(span) > _MERGE_FROM:
        # A shortage ties every node. Those that no constraint tells apart end at one loading: solve for it.
        numbers: dict[bytes, int] = {}
        columns = np.round(rows.T, 12) + 0.0
        group = np.array([numbers.setdefault(column.tobytes(), len(numbers)) for column in columns])
        rows = rows[:, np.unique(group, return_index=True)[1]]
    scale = np.sqrt(np.bincount(group, span))
    known = np.clip(np.bincount(group, before - box.lower) / scale, 0, scale)
    loading = shortest(known, rows * scale, room.down, room.up, Bounds(0 * scale, scale)) / scale
    return box.lower + np.clip(loading, 0, 1)[group] * span


def _with_others(before: Floats, box: Bounds, room: _Room, supply_count: int) -> Floats:
    """The most even supplies, wherever the other decisions have to go; then the least of those."""
    span = np.minimum(box.upper - box.lower, WIDEST_SPAN)[:supply_count]
    others = slice(supply_count, None)
    scale = np.sqrt(np.append(span, np.full(len(before) - supply_count, _FREEDOM * span.max(initial=1))))

    def nearest(centre: Floats, now: Floats, moving: slice) -> Floats:
        left, size = room.after(now - before), scale[moving]
        lower, upper, start = ((values - centre)[moving] / size for values in (*box, now))
        moved = now.copy()
        moved[moving] = centre[moving] + size * shortest(
            start, left.rows[:, moving] * size, left.down, left.up, Bounds(lower, upper), is_stretched=True
        )
        return np.clip(moved, *box)

    now = before
    for _ in range(_MOST_ROUNDS if supply_count else 0):
        last, now = now, nearest(np.append(box.lower[:supply_count], now[others]), now, slice(None))
        if np.abs(now - last)[:supply_count].max() < _SETTLED * max(span.max(), 1):
            break
    scale[others] = 1
    return _polished(nearest(np.zeros(len(now)), now, others), before, box, room, supply_count)


def _polished(near: Floats, before: Floats, box: Bounds, room: _Room, supply_count: int) -> Floats:
    """The exact answer, given one that is near enough to show which bounds and limits it reaches."""
    left, is_supply = room.after(near - before), np.arange(len(near)) < supply_count
    reached = np.minimum(left.down, left.up) < _NEAR / 10
    rows, wanted = room.rows[reached], np.where(left.down < left.up, -room.down, room.up)[reached]
    is_free = np.minimum(near - box.lower, box.upper - near) > _NEAR / 10
    supplies, others = is_free & is_supply, is_free & ~is_supply
    exact = np.where(is_free | (near - box.lower < box.upper - near), box.lower, box.upper)
    exact[others] = 0
    split, spans = EvenSplit(rows[:, supplies], rows[:, others]), (box.upper - box.lower)[None, supplies]
    (supplied,), (exact[others],) = split((wanted - rows @ (exact - before))[None], spans)
    exact[supplies] += supplied
    return np.clip(exact, *box) if np.abs(exact - near).max() < _NEAR else near
