"""The price rule: where several sets of nodal prices are optimal, the one nearest to a flat price.

The flat price is the cost of the island's dearest supply in use, so no congestion rent is made up.
"""

import numpy as np

from peajes.engine.dispatch.optimum import AT_LIMIT, Optimum
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.spurs import Beyond
from peajes.engine.solvers.shortest_vector import shortest, split_space
from peajes.model.arrays import Floats, Indices, mask_of

# Directions that move no price (two parallel lines trading their value) are given this nominal effect.
_NO_EFFECT = 1e-5


def choose_prices(optimum: Optimum, sensitivities: Sensitivities) -> Floats:
    flat = flat_prices(optimum, sensitivities.network.system)
    beyond = _beyond_full_spurs(optimum, sensitivities, flat)
    prices = _meshed_prices(optimum, sensitivities, flat, beyond).copy()
    prices[beyond.nodes] = beyond.prices(prices)
    return prices


def _beyond_full_spurs(optimum: Optimum, sensitivities: Sensitivities, flat: Floats) -> Beyond:
    spurs, count = sensitivities.spurs, len(optimum.node)
    exporting, lowest, highest = np.zeros(len(flat)), np.full(len(flat), -np.inf), np.full(len(flat), np.inf)
    is_full = mask_of(optimum.full, len(optimum.levels))[spurs.limits]
    if is_full.any():
        exporting[spurs.nodes] = is_full * np.sign(optimum.levels[spurs.limits]) * spurs.outwards
        np.maximum.at(lowest, optimum.node, np.where(optimum.can_fall[:count], optimum.cost, -np.inf))
        np.minimum.at(highest, optimum.node, np.where(optimum.can_rise[:count], optimum.cost, np.inf))
    return Beyond.of(spurs, exporting, lowest, highest, flat)


def _meshed_prices(optimum: Optimum, sensitivities: Sensitivities, flat: Floats, beyond: Beyond) -> Floats:
    """The prices of every node that is not beyond a full spur."""
    is_meshed = np.ones(len(flat), dtype=bool)
    is_meshed[beyond.nodes] = False
    counts = np.concatenate(
        [is_meshed[optimum.node], np.ones(len(optimum.decided) - len(optimum.node), dtype=bool)]
    )
    can_rise, can_fall = optimum.can_rise & counts, optimum.can_fall & counts
    full = optimum.full[~sensitivities.is_on_spur[optimum.full]]
    # Optimal prices are a level an island, less each reached limit's value times its shift factors.
    imbalances = sensitivities.imbalances(np.arange(len(sensitivities.network.references)))
    limits = np.concatenate([imbalances, full])
    at_upper = optimum.levels[full] > optimum.allowed.upper[full] - AT_LIMIT
    sign = np.concatenate([np.ones(len(imbalances)), np.where(at_upper, -1.0, 1.0)])[:, None]
    marginal = sign * sensitivities.on_decisions(limits, np.flatnonzero(can_rise & can_fall))
    _, free = split_space(marginal.T, with_null_space=True)
    if not len(free):
        return optimum.prices
    terms = sign * sensitivities.on_injections(limits) * is_meshed
    effects = free @ terms
    if np.abs(effects).max() < 1e-9:
        return optimum.prices

    # Rotate and scale the free directions, so that distance in them is distance between prices.
    squares, rotation = np.linalg.eigh(effects @ effects.T)
    free = rotation.T @ free / np.sqrt(np.maximum(squares, _NO_EFFECT**2))[:, None]
    effects = np.where(squares[:, None] > _NO_EFFECT**2, free @ terms, 0)
    known, size = effects @ (optimum.prices - flat), np.abs(free).max(axis=1)

    # An idle supply must cost at least its price, a full one at most; a limit's value is not negative.
    bound = np.flatnonzero(can_rise != can_fall)
    side = np.where(can_rise[bound], 1.0, -1.0)
    one_way = optimum.allowed.lower[full] < optimum.allowed.upper[full]
    gains = _without_dust(free @ (sign * sensitivities.on_decisions(limits, bound)), size)
    rows = np.vstack([(gains * side).T, -free[:, len(imbalances) :][:, one_way].T])
    room = np.concatenate([side * optimum.reduced_cost[bound], optimum.limit_values[full][one_way]])
    start, rows, room = _with_spurs(
        known, rows, room, _without_dust(effects, size), optimum.prices, flat, beyond
    )
    chosen = shortest(start, rows, np.full(len(room), np.inf), room)
    return optimum.prices + (chosen[: len(known)] - known) @ effects


def _with_spurs(
    known: Floats, rows: Floats, room: Floats, effects: Floats, prices: Floats, flat: Floats, beyond: Beyond
) -> tuple[Floats, Floats, Floats]:
    """The spurs bound their roots' prices, and each group of nodes that may follow a root is a variable."""
    capped, floored = (
        np.flatnonzero(np.isfinite(beyond.root_highest)),
        np.flatnonzero(np.isfinite(beyond.root_lowest)),
    )
    rows = np.vstack([rows, effects[:, capped].T, -effects[:, floored].T])
    room = np.concatenate(
        [room, (beyond.root_highest - prices)[capped], (prices - beyond.root_lowest)[floored]]
    )
    follows = (beyond.side != 0) & effects[:, beyond.root].any(axis=0)
    groups, members = np.unique(
        np.column_stack([beyond.root, beyond.side, beyond.wanted])[follows], axis=0, return_counts=True
    )
    root, side, wanted = groups[:, 0].astype(np.intp), groups[:, 1], groups[:, 2]
    now = wanted + side * np.minimum(side * (prices[root] - wanted), 0)
    own = np.diag(side / np.sqrt(members))
    rows = np.block(
        [
            [rows, np.zeros((len(rows), len(root)))],
            [-(effects[:, root] * side).T, own],
            [np.zeros((len(root), len(known))), own],
        ]
    )
    room = np.concatenate([room, side * (prices[root] - now), side * (wanted - now)])
    return np.concatenate([known, np.sqrt(members) * (now - flat[root])]), rows, room


def _without_dust(effects: Floats, size: Floats) -> Floats:
    """A direction that was scaled up by `size` has had its rounding errors scaled up too."""
    return np.where(np.abs(effects) < 1e-11 * size[:, None], 0, effects)


def flat_prices(optimum: Optimum, island: Indices) -> Floats:
    """By node: the dearest supply in use that can reach it, else the cheapest idle one, else CENS."""
    dearest, cheapest = np.full(island.max() + 1, -np.inf), np.full(island.max() + 1, np.inf)
    in_use, idle = optimum.can_fall[: len(optimum.node)], optimum.can_rise[: len(optimum.node)]
    np.maximum.at(dearest, island[optimum.node[in_use]], optimum.cost[in_use])
    np.minimum.at(cheapest, island[optimum.node[idle]], optimum.cost[idle])
    unserved_cost = optimum.cost[-1]
    return np.where(np.isfinite(dearest), dearest, np.minimum(cheapest, unserved_cost))[island]
