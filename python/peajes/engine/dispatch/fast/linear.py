"""The fast engine without losses.

One scenario is solved, and its prices settle as many of its neighbours as they fit. The flows of all are then
found at once, and those that overload a line are solved again with that line watched.
"""

from typing import NamedTuple

import numpy as np

from peajes.engine.dispatch.fast.reduced import ReducedProgramme, Terms, TooDense
from peajes.engine.dispatch.fast.regime import Regime
from peajes.engine.dispatch.optimum import Optimum, at_bounds
from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.dispatch.uniqueness import Degeneracy
from peajes.engine.solvers.highs import DataRefused
from peajes.engine.solvers.problem import Solution
from peajes.engine.solvers.shortest_vector import NoProjection
from peajes.model.arrays import Floats, Indices, Mask, alike

_OVERLOAD = 1e-8
_LEAST_WATCHED, _FIRST_WINDOW = 24, 24
# After regimes that fit no other scenario, up to this many scenarios are solved without trying theirs.
_LONGEST_PAUSE = 16


class _Answers(NamedTuple):
    """[scenario] optima within the watched limits."""

    found: Mask
    is_even: Mask  # whether a regime settled it, and so applied the tie rule
    is_vertex: Mask

    @classmethod
    def none(cls, count: int) -> "_Answers":
        return cls(*(np.full(count, start) for start in (False, False, True)))


class LinearEngine:
    def __init__(self) -> None:
        self._programme: ReducedProgramme | None = None
        self._has_given_up = False
        self._pause = self._misses = 0

    def solve(self, problems: Problems) -> Optima:
        optima, answers = Optima.none(problems), _Answers.none(len(problems))
        if not self._has_given_up:
            try:
                with np.errstate(all="ignore"):
                    self._solve(problems, optima, answers)
            except (TooDense, DataRefused):
                self._has_given_up = True
        optima.found[:] = answers.found
        _apply_rules(problems, optima, answers)
        return optima

    def _solve(self, problems: Problems, optima: Optima, answers: _Answers) -> None:
        is_first = self._programme is None
        programme = self._programme = self._programme or ReducedProgramme(problems)
        is_wanted = problems.can_move.copy()
        is_wanted[problems.market.unit_count : len(problems.market.node)] = False
        programme.let_in(np.flatnonzero(is_wanted))
        # A few scenarios find most of the limits for the others.
        every = np.arange(len(problems))
        scouts = np.unique(every[[0, len(every) // 2, -1]]) if is_first else every[:0]
        for scenarios in (scouts, np.delete(every, scouts)):
            while len(scenarios):
                scenarios = self._round(programme, problems, scenarios, optima, answers)

    def _round(
        self,
        programme: ReducedProgramme,
        problems: Problems,
        scenarios: Indices,
        optima: Optima,
        answers: _Answers,
    ) -> Indices:
        """Solve them with the limits watched so far, and return those that overload another."""
        sensitivities = problems.sensitivities
        some = problems if len(scenarios) == len(problems) else problems.select(scenarios)
        decided, duals, own = self._within_watched(programme, some)
        state = sensitivities.state_of(decided, some.right_side)
        levels, (lower, upper) = state.take(sensitivities.bounded, axis=1), some.allowed
        excess = np.maximum(levels - upper, lower - levels)
        excess[:, programme.rows[programme.rows >= 0]] = excess[~own.found] = 0
        is_over = (excess > _OVERLOAD).any(axis=1)
        own.found[is_over] = False
        optima.decided[scenarios], optima.state[scenarios] = decided, state
        optima.duals[scenarios] = duals @ programme.on_rows
        for whole, part in zip(answers, own, strict=True):
            whole[scenarios] = part
        if is_over.any():
            # Relieving the worst few relieves most of the others.
            excess = excess[is_over]
            worst = np.where(excess > _OVERLOAD, excess / (np.abs(levels[is_over]) + excess), 0).max(axis=0)
            most = min(max(_LEAST_WATCHED, len(programme.rows) // 4), int(np.count_nonzero(worst)))
            programme.watch(np.argsort(-worst, kind="stable")[:most])
        return scenarios[is_over]

    def _within_watched(
        self, programme: ReducedProgramme, problems: Problems
    ) -> tuple[Floats, Floats, _Answers]:
        """With each scenario's decisions, and the duals of the programme's rows."""
        count, terms = len(problems), programme.terms(problems)
        decided, duals = np.zeros_like(problems.cost), np.zeros((count, len(programme.rows)))
        answers = _Answers.none(count)
        for scenario in range(count):
            if answers.found[scenario]:
                continue
            found, terms = _optimum(programme, problems, terms, scenario)
            if found is None:
                continue
            waiting = scenario + np.flatnonzero(~answers.found[scenario:])
            decided[scenario, programme.columns], duals[scenario], answers.found[scenario] = *found, True
            if self._pause:
                self._pause -= 1
                continue
            settled, regime = 0, Regime(programme, problems, terms, scenario, found.duals)
            for window in _windows(waiting) if regime.is_clear else ():
                fits, values, own_duals = regime.settle(window)
                chosen = window[fits]
                decided[chosen[:, None], programme.columns], duals[chosen] = values[fits], own_duals[fits]
                answers.found[chosen] = answers.is_even[chosen] = True
                answers.is_vertex[chosen], settled = regime.is_vertex, settled + len(chosen)
                if not fits[-len(window) // 4 :].any():
                    break
            self._misses = 0 if settled > 1 else self._misses + 1
            self._pause = min(self._misses // 3, _LONGEST_PAUSE)
        return decided, duals, answers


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


def _apply_rules(problems: Problems, optima: Optima, answers: _Answers) -> None:
    """Regimes have applied the tie rule. The price rule depends only on duals and on what is at a bound."""
    sensitivities = problems.sensitivities
    levels = optima.state.take(sensitivities.bounded, axis=1)
    rules: dict[int, Degeneracy] = {}

    def optimum(scenario: int) -> Optimum:
        return Optimum.of(
            problems, scenario, optima.decided[scenario], levels[scenario], optima.duals[scenario]
        )

    moved, needs_prices = [], optima.found.copy()
    for scenario in np.flatnonzero(optima.found & ~answers.is_even).tolist():
        rule = rules[scenario] = Degeneracy.of(vertex := optimum(scenario), sensitivities)
        try:
            even = rule.even(vertex)
        except NoProjection:
            optima.found[scenario] = needs_prices[scenario] = False
            continue
        if even is not vertex:
            optima.decided[scenario], levels[scenario] = even.decided, even.levels
            moved.append(scenario)
        if not rule.has_loose_prices:
            optima.prices[scenario], needs_prices[scenario] = rule.prices(even), False
    if moved:
        optima.state[moved] = sensitivities.state_of(optima.decided[moved], problems.right_side[moved])

    at_units = sensitivities.balances[problems.market.node[: problems.market.unit_count]]
    prices = optima.duals.take(at_units, axis=1).round(9) + 0.0
    features = problems.cost_run[:, None], prices.view(np.int64), *at_bounds(problems, optima.decided, levels)
    for group in alike(needs_prices, *features):
        even = optimum(first := int(group[0]))
        try:
            rule = rules.get(first) or Degeneracy.of(even, sensitivities, bool(answers.is_vertex[first]))
            optima.prices[group] = rule.prices(even)
        except NoProjection:
            optima.found[group] = False
