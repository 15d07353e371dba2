"""From points that have converged to the least cost with losses, to the optima that the two rules choose."""

import numpy as np

from peajes.engine.dispatch.descent import Descent
from peajes.engine.dispatch.lossy_ties import most_even
from peajes.engine.dispatch.optimum import AT_LIMIT, Optimum, at_bounds
from peajes.engine.dispatch.points import Goal, Points
from peajes.engine.dispatch.prices import choose_prices, flat_prices
from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.solvers.shortest_vector import NoProjection, split_space
from peajes.model.arrays import Floats, Indices, Mask, alike


def unique_optima(descent: Descent, problems: Problems, points: Points, goal: Goal) -> Optima:
    lossless = descent.lossless
    values, unique = most_even(descent, points, goal, len(problems.market.node))
    state, decided = np.hsplit(values, [len(lossless.rows)])
    found, local = np.ones(len(points), dtype=bool), np.zeros(len(points), dtype=bool)
    prices = points.duals.take(lossless.balances, axis=1)
    optima = Optima(found, unique, local, decided, state, points.duals.copy(), prices)
    _choose_prices(descent, problems, optima, values.take(lossless.lossy_positions, axis=1))
    return optima


def _choose_prices(descent: Descent, problems: Problems, optima: Optima, flows: Floats) -> None:
    """Exact slopes are needed only where the prices of an island with flows can move."""
    lossless, network = descent.lossless, descent.lossless.network
    levels = optima.state.take(lossless.bounded, axis=1)
    can_rise, can_fall, at_most, at_least = at_bounds(problems, optima.decided, levels)
    is_marginal, is_full = can_rise & can_fall, at_most | at_least

    def optimum(scenario: int, tangent: Sensitivities | None = None) -> Optimum:
        found = optima.decided[scenario], levels[scenario], optima.duals[scenario]
        return Optimum.of(problems, scenario, *found, tangent)

    for group in alike(optima.unique, is_marginal, is_full):
        is_loose = _loose_islands(
            descent, np.flatnonzero(is_marginal[group[0]]), np.flatnonzero(is_full[group[0]])
        )
        if not is_loose.any():
            continue
        branches = np.flatnonzero(is_loose[network.island[network.start]])
        is_idle = (np.abs(optima.state[group[:, None], branches]) <= AT_LIMIT).all(axis=1)
        is_idle &= lossless.is_self_contained[is_loose].all()
        nodes = is_loose[network.island]
        for scenario in group[is_idle].tolist():
            optima.prices[scenario, nodes] = flat_prices(optimum(scenario), network.system)[nodes]
        for scenario in group[~is_idle].tolist():
            tangent = lossless.tangent(flows[scenario])
            try:
                optima.prices[scenario] = choose_prices(optimum(scenario, tangent), tangent)
            except NoProjection:
                optima.unique[scenario] = False


def _loose_islands(descent: Descent, marginal: Indices, full: Indices) -> Mask:
    """[island] whether these marginal decisions leave some of its prices undecided."""
    tangent, network = descent.linearisation.sensitivities, descent.lossless.network
    binding = np.concatenate([full, tangent.imbalances(np.arange(len(network.references)))])
    _, free = split_space(tangent.on_decisions(binding, marginal).T, with_null_space=True)
    is_loose = np.zeros(len(network.references), dtype=bool)
    if len(free):
        is_loose[network.island[np.abs(free @ tangent.on_injections(binding)).max(axis=0) > 1e-9]] = True
    return is_loose
