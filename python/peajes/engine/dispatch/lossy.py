"""The one optimum of each scenario when lines have losses."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from peajes.engine.dispatch.descent import Descent, Point
from peajes.engine.dispatch.market import Market
from peajes.engine.dispatch.optimum import AT_LIMIT, NO_COST, Optimum
from peajes.engine.dispatch.prices import choose_prices, flat_prices
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.ties import break_ties
from peajes.engine.dispatch.uniqueness import unique_optimum
from peajes.engine.solvers.highs import WarmSolver
from peajes.engine.solvers.problem import Solution
from peajes.engine.solvers.shortest_vector import NoProjection, split_space
from peajes.model.arrays import Floats, Mask, ratio
from peajes.model.notices import InputError

# A decision held at its bound this many times more firmly than all the losses can pull is left out.
_FIRM = 3.0
_DAMPINGS = (0.0, 0.05, 2.0)
_MOST_TIE_ROUNDS, _SETTLED, _TIE_DAMPING = 200, 5e-9, 2e-6


class Chosen(NamedTuple):
    values: Floats  # [column]
    prices: Floats
    is_unique: bool
    is_convex: bool  # if not, the optimum is a local one


class LossySolver:
    """Scenarios are solved in turn, each from the last.

    Where a line's prices add up to less than 0, losses are a gain. If that outweighs all else, there may
    be several local optima. Such a scenario starts from its own optimum without losses, so that no other
    scenario bears on it.
    """

    def __init__(self, lossless: Sensitivities, market: Market, solver: WarmSolver) -> None:
        self._lossless, self._market, self._solver = lossless, market, solver
        self._descent = Descent(lossless.programme, lossless.network, market)
        self._last: Point | None = None

    def solve(self, scenario: int) -> Chosen | None:
        """None if no optimum is reached."""
        point, self._last = self._last, None
        optimum = self._optimum(point, scenario) if point and self._converges(point, scenario) else None
        if not (is_convex := bool(point and optimum and self._is_convex(point, optimum))):
            point = self._from_lossless(scenario)
            optimum = self._optimum(point, scenario) if point else None
            is_convex = bool(point and optimum and self._is_convex(point, optimum))
        if point is None or optimum is None:
            return None
        self._last = point if is_convex else None
        try:
            point, prices = self._unique(point, optimum, scenario)
        except NoProjection:
            return Chosen(point.values, point.duals[self._lossless.programme.balance_rows], False, is_convex)
        return Chosen(point.values.copy(), prices, True, is_convex)

    def _is_convex(self, point: Point, optimum: Optimum) -> bool:
        """Whether the cost rises in every direction from here, all the way to the decisions' other bounds.

        Leaving a bound with reduced cost r costs at least r·x²/span, which counts as curvature.
        """
        curvature = self._descent.curvature
        bends = curvature.bends(point.duals)
        gain = -float(bends[bends < -NO_COST * np.abs(curvature.factors)].sum())
        if not gain:
            return True
        firmness = 2 * ratio(np.abs(optimum.reduced_cost), optimum.upper - optimum.lower)
        loose = np.flatnonzero((optimum.upper > optimum.lower) & (firmness < _FIRM * gain))
        responses = self._descent.linearisation.responses(loose)
        on_lossy, on_limits = responses[:, curvature.flows], responses[:, self._lossless.limits[optimum.full]]
        held = 2 * ratio(optimum.limit_values, optimum.allowed.upper - optimum.allowed.lower)[optimum.full]
        hessian = (
            (on_lossy * bends) @ on_lossy.T + (on_limits * held) @ on_limits.T + np.diag(firmness[loose])
        )
        _, balanced = split_space(responses[:, len(point.values) :].T, with_null_space=True)
        return bool(np.linalg.eigvalsh(balanced @ hessian @ balanced.T).min(initial=0) > -1e-9 * gain)

    def _from_lossless(self, scenario: int) -> Point | None:
        sensitivities, market = self._lossless, self._market
        if solution := sensitivities.programme.solve(self._solver, market, scenario):
            with suppress(NoProjection):
                decided = unique_optimum(
                    Optimum.read(solution, sensitivities, market, scenario), sensitivities
                )[0]
                solution = Solution(
                    sensitivities.solution(decided[None], market.demand[[scenario]])[0][0], solution.duals
                )
        for damping in _DAMPINGS:
            point = self._descent.start(solution)
            if self._converges(point, scenario, damping):
                return point
        return None

    def _converges(self, point: Point, scenario: int, damping: float = 0.0) -> bool:
        try:
            with np.errstate(all="ignore"):
                return self._descent.converge(point, scenario, damping)
        except (InputError, np.linalg.LinAlgError):  # a wild step can leave a singular network
            self._descent.linearised(0 * np.nan_to_num(point.values))
            return False

    def _unique(self, point: Point, optimum: Optimum, scenario: int) -> tuple[Point, Floats]:
        """The tie rule and the price rule, which need the exact slopes only at a degenerate optimum."""
        island, idle = self._lossless.network.island, self._idle_islands(point, optimum)
        if not self._is_regular(point, optimum, idle):
            point, optimum = self._most_even(point, scenario)
            return point, choose_prices(optimum, self._descent.linearisation.sensitivities)
        if not idle.any():
            return point, optimum.prices
        return point, np.where(
            idle[island], flat_prices(optimum, self._lossless.network.system), optimum.prices
        )

    def _optimum(self, point: Point, scenario: int) -> Optimum:
        curvature = self._descent.curvature
        worth = curvature.worth(point.values, point.duals, curvature.bends(point.duals))
        return Optimum.read(
            Solution(point.values, point.duals), self._lossless, self._market, scenario, worth
        )

    def _idle_islands(self, point: Point, optimum: Optimum) -> Mask:
        """Those with no flow and no marginal supply, which take their flat price."""
        sensitivities, network = self._lossless, self._lossless.network
        carrying = np.abs(point.values[sensitivities.state[: len(network.lines)]]) > AT_LIMIT
        idle = np.ones(len(network.references), dtype=bool)
        idle[optimum.islands_of(np.flatnonzero(optimum.can_rise & optimum.can_fall), sensitivities)] = False
        idle[network.island[network.start[carrying]]] = False
        return idle

    def _is_regular(self, point: Point, optimum: Optimum, idle: Mask) -> bool:
        """Whether only one dispatch and one set of prices are optimal."""
        marginal = np.flatnonzero(optimum.can_rise & optimum.can_fall)
        resting = np.setdiff1d(optimum.tied, marginal, assume_unique=True)
        if len(optimum.tied) > len(marginal) and not idle[optimum.islands_of(resting, self._lossless)].all():
            return False
        binding = np.concatenate(
            [self._lossless.limits[optimum.full], len(point.values) + np.flatnonzero(~idle)]
        )
        if len(marginal) < len(binding) or (optimum.limit_values[optimum.full] < NO_COST).any():
            return False
        if not len(marginal):
            return True
        responses = self._descent.linearisation.responses(marginal)
        held, free = split_space(responses[:, binding].T, with_null_space=True)
        moves = free @ responses[:, self._curved(point)]
        return len(held) == len(binding) and (not len(free) or np.linalg.eigvalsh(moves @ moves.T)[0] > 1e-10)

    def _curved(self, point: Point) -> NDArray[np.int32]:
        """The flows whose losses have a price. Every optimum has the same ones."""
        curvature = self._descent.curvature
        return curvature.flows[np.abs(curvature.bends(point.duals)) > NO_COST * np.abs(curvature.factors)]

    def _most_even(self, point: Point, scenario: int) -> tuple[Point, Optimum]:
        """Where power is free, a tie moves the losses too, so the rule is applied until nothing moves."""
        descent, point, pace, last_move = self._descent, point.copy(), 1.0, np.inf
        for _ in range(_MOST_TIE_ROUNDS):
            linear, optimum = descent.linearised(point.values), self._optimum(point, scenario)
            tied = optimum.tied
            responses = linear.responses(tied)
            even = break_ties(optimum, linear.sensitivities, responses[:, self._curved(point)].T)
            change = (even.decided - optimum.decided)[tied]
            move = float(np.abs(change).max(initial=0))
            if move < _SETTLED:
                return point, optimum
            pace = pace / 2 if move > 0.7 * last_move and pace > 0.1 else pace
            point.values, last_move = point.values + pace * (change @ responses)[: len(point.values)], move
            # Undamped, rounding would move the tied decisions again, since they cost nothing to move.
            if not descent.converge(point, scenario, _TIE_DAMPING * max(np.abs(optimum.prices).max(), 50)):
                break
        raise NoProjection
