"""Checking an engine's answers against the compiled model: they are feasible, and their duals prove them."""

import numpy as np

from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Mask

# Solvers are far more exact than this, unless figures of very different sizes leave them no precision.
_MEGAWATTS = 1e-3
_COST, _COST_PER_PRICE = 1e-4, 1e-9


def is_certified(problems: Problems, optima: Optima) -> Mask:
    """[scenario] whether the optimality conditions hold. Those of a local optimum are the same."""
    sensitivities, market = problems.sensitivities, problems.market
    programme, size = sensitivities.programme, len(sensitivities.state)
    matrix, flows = sensitivities.by_state_and_decision, sensitivities.lossy_positions
    values, duals = np.hstack([optima.state, optima.decided]).T.copy(), optima.duals.T.copy()
    rows, worth = matrix @ values, sensitivities.by_row @ duals
    if len(flows):
        rows += sensitivities.squares @ values[flows] ** 2
        worth[flows] += 2 * values[flows] * (sensitivities.squares.T @ duals)
    rows -= problems.right_side.T
    holds = (_largest(rows) < _MEGAWATTS) & (_largest(values[size : len(duals)]) < _MEGAWATTS)

    tolerance = _COST + _COST_PER_PRICE * _largest(duals)[:, None]
    of_state, limits = programme.cost[sensitivities.state, None] - worth[:size], sensitivities.bounded
    holds &= _rests(values[limits].T, problems.allowed, of_state[limits].T, tolerance)
    of_state[limits] = 0
    # An angle's column is in MW a radian.
    holds &= _largest(of_state) < tolerance[:, 0] * max(sensitivities.network.base_power, 1)
    reduced = problems.cost - worth[len(duals) :].T
    holds &= _rests(optima.decided, problems.box, reduced, tolerance)

    # No supply would rather move at the prices that are billed, either.
    moved = optima.duals[:, sensitivities.balances] - optima.prices
    if programme.is_standard and moved.any():
        reduced[:, : len(market.node)] += moved[:, market.node]
        supplies = slice(len(market.node))
        box = Bounds(market.lower, market.upper)
        holds &= _rests(optima.decided[:, supplies], box, reduced[:, supplies], tolerance)
    return np.asarray(holds)


def _largest(by_scenario: Floats) -> Floats:
    return np.maximum(by_scenario.max(axis=0, initial=0), -by_scenario.min(axis=0, initial=0))


def _rests(values: Floats, bounds: Bounds, reduced: Floats, tolerance: Floats) -> Mask:
    """[scenario] whether all are within their bounds, and at the one that their reduced cost asks for."""
    above, below = values - bounds.lower, bounds.upper - values
    holds = (above > -_MEGAWATTS) & (below > -_MEGAWATTS)
    holds &= (reduced < tolerance) | (above < _MEGAWATTS)
    holds &= (reduced > -tolerance) | (below < _MEGAWATTS)
    return np.asarray(holds.all(axis=1))
