"""Checking an engine's answers against the compiled model: they are feasible, and their duals prove them."""

import numpy as np

from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Indices, Mask

# Solvers are far more exact than this, unless figures of very different sizes leave them no precision.
_MEGAWATTS = 1e-3
_COST, _COST_PER_PRICE = 1e-4, 1e-9


def is_certified(problems: Problems, optima: Optima) -> Mask:
    """[scenario] whether the optimality conditions hold. Those of a local optimum are the same."""
    sensitivities, market = problems.sensitivities, problems.market
    size, flows = len(sensitivities.rows), sensitivities.lossy_positions
    values, duals = np.empty((size + optima.decided.shape[1], len(problems))), optima.duals.T.copy()
    values[:size], values[size:] = optima.state.T, optima.decided.T
    rows, worth = sensitivities.by_state_and_decision @ values, sensitivities.by_row @ duals
    if len(flows):
        rows += sensitivities.squares @ values[flows] ** 2
        worth[flows] += 2 * values[flows] * (sensitivities.squares.T @ duals)
    rows -= problems.right_side.T
    holds = np.ones(len(problems), dtype=bool)
    for residuals in (rows, values[len(sensitivities.state) : size]):
        holds[_beyond(residuals, _MEGAWATTS)[1]] = False

    tolerance = _COST + _COST_PER_PRICE * np.abs(optima.prices).max(axis=1)
    holds &= _state_rests(problems, optima.state, worth[: len(sensitivities.state)], tolerance)
    reduced = problems.cost - worth[size:].T
    holds &= _rests(optima.decided, problems.box, reduced, tolerance[:, None]).all(axis=1)

    # No supply would rather move at the prices that are billed, either.
    moved = optima.duals.take(sensitivities.balances, axis=1) - optima.prices
    if sensitivities.programme.is_standard and moved.any():
        supplies, box = slice(len(market.node)), Bounds(market.lower, market.upper)
        reduced = reduced[:, supplies] + moved.take(market.node, axis=1)
        holds &= _rests(optima.decided[:, supplies], box, reduced, tolerance[:, None]).all(axis=1)
    return holds


def _state_rests(problems: Problems, state: Floats, worth: Floats, tolerance: Floats) -> Mask:
    """[scenario] whether it keeps its limits, and has a value only where it reaches one."""
    sensitivities, (lower, upper) = problems.sensitivities, problems.allowed
    levels = state.take(sensitivities.bounded, axis=1)
    holds = np.asarray(((levels - lower > -_MEGAWATTS) & (levels - upper < _MEGAWATTS)).all(axis=1))
    worth -= sensitivities.programme.cost[sensitivities.state, None]
    position, scenario = _beyond(worth, _COST)
    limit = np.searchsorted(sensitivities.bounded, position)
    is_limit = np.append(sensitivities.bounded, -1)[limit] == position
    at, value, least = (scenario[is_limit], limit[is_limit]), worth[position, scenario], tolerance[scenario]
    # An angle has no limit, and its column is in MW a radian.
    rests = np.abs(value) < least * max(sensitivities.network.base_power, 1)
    rests[is_limit] = _rests(levels[at], Bounds(lower[at], upper[at]), -value[is_limit], least[is_limit])
    holds[scenario[~rests]] = False
    return holds


def _beyond(values: Floats, limit: float) -> tuple[Indices, Indices]:
    """The rows and columns of those that are larger than that, or not a number."""
    return np.divmod(np.flatnonzero(~((values < limit) & (values > -limit))), values.shape[1])


def _rests(values: Floats, bounds: Bounds, reduced: Floats, tolerance: Floats) -> Mask:
    """Whether each is within its bounds, and at the one that its reduced cost asks for."""
    above, below = values - bounds.lower, bounds.upper - values
    holds = (above > -_MEGAWATTS) & (below > -_MEGAWATTS)
    holds &= (reduced < tolerance) | (above < _MEGAWATTS)
    holds &= (reduced > -tolerance) | (below < _MEGAWATTS)
    return holds
