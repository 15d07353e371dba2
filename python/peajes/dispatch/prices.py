"""The price rule: where several sets of nodal prices are optimal, the one nearest to a flat price.

The flat price is the cost of the island's dearest supply in use, so no congestion rent is made up.
"""

import numpy as np

from peajes.arrays import Floats, Indices
from peajes.dispatch.optimum import Optimum, Sensitivities
from peajes.dispatch.projection import shortest, split_space

# Directions that move no price (two parallel lines trading their value) are given this nominal effect.
_NO_EFFECT = 1e-5


def choose_prices(optimum: Optimum, sensitivities: Sensitivities) -> Floats:
    can_rise, can_fall = optimum.can_rise, optimum.can_fall
    full = optimum.full
    everywhere = slice(None)
    # Optimal prices are a level an island, less each full line's value times its shift factors.
    levels = sensitivities.island_rows(everywhere)
    terms = np.vstack([levels, -np.sign(optimum.flows[full])[:, None] * sensitivities.rows(full, everywhere)])
    _, free = split_space(terms[:, optimum.node[can_rise & can_fall]].T, with_null_space=True)
    effects = free @ terms
    if not len(free) or np.abs(effects).max() < 1e-9:
        return optimum.prices

    # Rotate and scale the free directions, so that distance in them is distance between prices.
    squares, rotation = np.linalg.eigh(effects @ effects.T)
    free = rotation.T @ free / np.sqrt(np.maximum(squares, _NO_EFFECT**2))[:, None]
    effects = np.where(squares[:, None] > _NO_EFFECT**2, free @ terms, 0)
    known = effects @ (optimum.prices - flat_prices(optimum, sensitivities.network.island))

    # An idle supply must cost at least its price, a full one at most; a line's value is not negative.
    bound = np.flatnonzero(can_rise != can_fall)
    sign = np.where(can_rise[bound], 1.0, -1.0)
    nodes = optimum.node[bound]
    rows = np.vstack([(effects[:, nodes] * sign).T, -free[:, len(levels) :].T])
    room = np.concatenate([sign * (optimum.cost[bound] - optimum.prices[nodes]), optimum.line_values[full]])
    chosen = shortest(known, rows, np.full(len(room), np.inf), room)
    return optimum.prices + (chosen - known) @ effects


def flat_prices(optimum: Optimum, island: Indices) -> Floats:
    """By node: its island's dearest supply in use, else its cheapest idle one, else CENS."""
    dearest, cheapest = np.full(island.max() + 1, -np.inf), np.full(island.max() + 1, np.inf)
    np.maximum.at(dearest, island[optimum.node[optimum.can_fall]], optimum.cost[optimum.can_fall])
    np.minimum.at(cheapest, island[optimum.node[optimum.can_rise]], optimum.cost[optimum.can_rise])
    unserved_cost = optimum.cost[-1]
    return np.where(np.isfinite(dearest), dearest, np.minimum(cheapest, unserved_cost))[island]
