"""The fast engine without losses.

One scenario is solved, and its prices settle as many of its neighbours as they fit. The flows of all are then
found at once, and those that overload a line are solved again with that line watched.
"""

from dataclasses import dataclass

import numpy as np

from peajes.engine.dispatch.fast.reduced import ReducedProgramme, Terms, TooDense
from peajes.engine.dispatch.fast.regime import Regime
from peajes.engine.dispatch.optimum import AT_LIMIT, NO_COST, Optimum
from peajes.engine.dispatch.prices import choose_prices
from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.dispatch.uniqueness import unique_optimum
from peajes.engine.solvers.highs import DataRefused
from peajes.engine.solvers.problem import Solution
from peajes.engine.solvers.shortest_vector import NoProjection
from peajes.model.arrays import Floats, Indices, Mask, alike

_OVERLOAD = 1e-8
_LEAST_WATCHED, _FIRST_WINDOW = 8, 24
# After regimes that fit no other scenario, up to this many scenarios are solved without trying theirs.
_LONGEST_PAUSE = 16
_UNSOLVED, _BY_ITSELF = -2, -1


@dataclass(frozen=True)
class _Answers:
    """Optima as the small programme gives them, before the uniqueness rules."""

    optima: Optima
    regime: Indices  # [scenario]: the number of the one that settled it, _BY_ITSELF or _UNSOLVED
    is_vertex: Mask


class LinearEngine:
    def __init__(self) -> None:
        self._programme: ReducedProgramme | None = None
        self._has_given_up = False
        self._regimes = self._pause = self._misses = 0

    def solve(self, problems: Problems) -> Optima:
        count = len(problems)
        answers = _Answers(Optima.none(problems), np.full(count, _UNSOLVED), np.ones(count, dtype=bool))
        if not self._has_given_up:
            try:
                with np.errstate(all="ignore"):
                    self._solve(problems, answers)
            except (TooDense, DataRefused):
                self._has_given_up = True
        _apply_rules(problems, answers)
        return answers.optima

    def _solve(self, problems: Problems, answers: _Answers) -> None:
        is_first = self._programme is None
        programme = self._programme = self._programme or ReducedProgramme(problems)
        is_wanted = problems.can_move.copy()
        is_wanted[problems.market.unit_count : len(problems.market.node)] = False
        programme.let_in(np.flatnonzero(is_wanted))
        # The first scenario finds most of the limits for the others.
        for scenarios in np.split(np.arange(len(problems)), [1] * is_first):
            while len(scenarios):
                scenarios = self._round(programme, problems, scenarios, answers)

    def _round(
        self, programme: ReducedProgramme, problems: Problems, scenarios: Indices, answers: _Answers
    ) -> Indices:
        """Solve them with the limits watched so far, and return those that overload another."""
        sensitivities, optima = problems.sensitivities, answers.optima
        some = problems if len(scenarios) == len(problems) else problems.select(scenarios)
        decided, duals, regime, is_vertex = self._within_watched(programme, some)
        state = sensitivities.state_of(decided, some.right_side)
        levels, (lower, upper) = state.take(sensitivities.bounded, axis=1), some.allowed
        excess = np.maximum(levels - upper, lower - levels)
        excess[:, programme.rows[programme.rows >= 0]] = excess[regime == _UNSOLVED] = 0
        is_over = (excess > _OVERLOAD).any(axis=1)
        optima.decided[scenarios], optima.state[scenarios] = decided, state
        optima.duals[scenarios] = duals @ programme.on_rows
        optima.found[scenarios] = (regime != _UNSOLVED) & ~is_over
        answers.regime[scenarios], answers.is_vertex[scenarios] = regime, is_vertex
        if is_over.any():
            # Relieving the worst few relieves most of the others.
            excess = excess[is_over]
            worst = np.where(excess > _OVERLOAD, excess / (np.abs(levels[is_over]) + excess), 0).max(axis=0)
            most = min(max(_LEAST_WATCHED, len(programme.rows) // 4), np.count_nonzero(worst))
            programme.watch(np.argsort(-worst, kind="stable")[:most])
        return scenarios[is_over]

    def _within_watched(
        self, programme: ReducedProgramme, problems: Problems
    ) -> tuple[Floats, Floats, Indices, Mask]:
        """Each scenario's decisions, its rows' duals, its regime, and whether it is at a vertex."""
        count, terms = len(problems), programme.terms(problems)
        decided, duals = np.zeros_like(problems.cost), np.zeros((count, len(programme.rows)))
        numbers, is_vertex = np.full(count, _UNSOLVED), np.ones(count, dtype=bool)
        same_costs = not problems.cost_run[-1]
        for scenario in range(count):
            if numbers[scenario] != _UNSOLVED:
                continue
            found, terms = _optimum(programme, problems, terms, scenario)
            if found is None:
                continue
            decided[scenario, programme.columns], duals[scenario] = found
            numbers[scenario] = _BY_ITSELF
            if (regime := self._regime(programme, problems, terms, scenario, found.duals)) is None:
                continue
            waiting = np.append(scenario, scenario + np.flatnonzero(numbers[scenario:] == _UNSOLVED))
            settled = 0
            for window in _windows(waiting):
                fits, values, repriced = regime.settle(terms, window, same_costs)
                if repriced is not None:
                    reduced = problems.cost[window] - repriced @ programme.on_decisions
                    fits &= (reduced[:, terms.left_out] >= NO_COST).all(axis=1)
                chosen = window[fits]
                decided[chosen[:, None], programme.columns] = values[fits]
                duals[chosen] = found.duals if repriced is None else repriced[fits]
                numbers[chosen], is_vertex[chosen] = self._regimes, regime.is_vertex
                settled += len(chosen)
                if not fits[-len(window) // 4 :].any():
                    break
            self._misses = 0 if settled > 1 or (not regime.is_vertex and settled) else self._misses + 1
            self._pause = min(self._misses // 3, _LONGEST_PAUSE)
        return decided, duals, numbers, is_vertex

    def _regime(
        self, programme: ReducedProgramme, problems: Problems, terms: Terms, scenario: int, duals: Floats
    ) -> Regime | None:
        if self._pause:
            self._pause -= 1
            return None
        self._regimes += 1
        return Regime.of(programme, terms.cost[scenario], duals, len(problems.market.node))


def _optimum(
    programme: ReducedProgramme, problems: Problems, terms: Terms, scenario: int
) -> tuple[Solution | None, Terms]:
    """Within the watched limits, and the terms of the programme as it then stands."""
    cost = problems.cost[scenario]
    while True:
        found = programme.solve(terms, scenario)
        wanted = programme.wanted(terms, cost, found.duals) if found else programme.relief(terms, cost)
        if not len(wanted):
            return found, terms
        programme.let_in(wanted)
        terms = programme.terms(problems)


def _windows(scenarios: Indices) -> list[Indices]:
    return np.split(
        scenarios, [end for power in range(5) if (end := _FIRST_WINDOW * 3**power) < len(scenarios)]
    )


def _apply_rules(problems: Problems, answers: _Answers) -> None:
    """A regime has applied the tie rule, and the price rule depends only on what is at which bound."""
    sensitivities, optima, (lower, upper) = problems.sensitivities, answers.optima, problems.box
    levels, allowed = optima.state.take(sensitivities.bounded, axis=1), problems.allowed
    optima.prices[:] = optima.duals.take(sensitivities.balances, axis=1)
    alone = np.where(answers.regime < 0, np.arange(len(problems)), -1)
    groups = alike(
        optima.found,
        np.column_stack([answers.regime, alone, problems.cost_run]),
        optima.decided < upper - AT_LIMIT,
        optima.decided > lower + AT_LIMIT,
        levels > allowed.upper - AT_LIMIT,
        levels < allowed.lower + AT_LIMIT,
    )
    moved = []
    for group in groups:
        first = int(group[0])
        optimum = Optimum.of(problems, first, optima.decided[first], levels[first], optima.duals[first])
        try:
            if answers.regime[first] == _BY_ITSELF:
                decided, optima.prices[first] = unique_optimum(optimum, sensitivities)
                if decided is not optimum.decided:
                    optima.decided[first] = decided
                    moved.append(first)
            elif answers.is_vertex[first]:
                optima.prices[group] = unique_optimum(optimum, sensitivities, prices_only=True)[1]
            else:
                optima.prices[group] = choose_prices(optimum, sensitivities)
        except NoProjection:
            optima.found[group] = False
    if moved:
        optima.state[moved] = sensitivities.state_of(optima.decided[moved], problems.right_side[moved])
