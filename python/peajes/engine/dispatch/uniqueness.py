"""From the solver's optimum to the one dispatch and the one set of prices that the rules choose."""

import numpy as np

from peajes.engine.dispatch.optimum import NO_COST, Optimum
from peajes.engine.dispatch.prices import choose_prices, flat_prices
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.ties import break_ties
from peajes.model.arrays import Floats


def unique_optimum(
    vertex: Optimum, sensitivities: Sensitivities, prices_only: bool = False, is_vertex: bool = True
) -> tuple[Floats, Floats]:
    """The decisions and the prices. A rule runs only at a degenerate vertex, or where it may be none."""
    if not is_vertex:
        optimum = break_ties(vertex, sensitivities)
        return optimum.decided, choose_prices(optimum, sensitivities)
    can_rise, can_fall, full = vertex.can_rise, vertex.can_fall, vertex.full
    marginal, island = np.flatnonzero(can_rise & can_fall), sensitivities.network.island
    # An island with no marginal supply and no full line simply takes its flat price.
    pinned = np.zeros(len(sensitivities.network.references), dtype=bool)
    pinned[vertex.islands_of(marginal, sensitivities)] = pinned[sensitivities.limit_island[full]] = True
    # Unless it is degenerate, an optimum has one marginal decision for each other island and limit reached.
    extra_marginals = len(marginal) - np.count_nonzero(pinned) - len(full)
    optimum = vertex
    if extra_marginals or not prices_only:
        free_to_move = (np.abs(vertex.reduced_cost) < NO_COST) & (can_rise != can_fall)
        if extra_marginals > 0 or free_to_move.any() or (vertex.limit_values[full] < NO_COST).any():
            optimum = break_ties(vertex, sensitivities)
    if extra_marginals:
        return optimum.decided, choose_prices(optimum, sensitivities)
    if pinned.all():
        return optimum.decided, vertex.prices
    return optimum.decided, np.where(
        pinned[island], vertex.prices, flat_prices(vertex, sensitivities.network.system)
    )
