"""The figures that formulas ask of one case. Each is calculated when first needed, and only once."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np
from scipy import sparse

from peajes.arrays import Floats, Indices, batches, ratio, sum_by
from peajes.calculation import Results, operating_states
from peajes.case import Case, Side
from peajes.methods.availability import require_data
from peajes.notices import InputError, Notices
from peajes.reading.profiles import ScenarioNames
from peajes.states import States
from peajes.tolls.annuities import annuities
from peajes.tolls.attribution import require_attribution_data
from peajes.tolls.settlement import Tolls, settle
from peajes.tracing.mixing import Tracer
from peajes.workers import Workers

_MOST_VERTICES = 20_000
_TRACED_TABLES_KEPT = 256
_Result = TypeVar("_Result")


class Figures:
    """A scenario of None is the hour-weighted mean. What cannot be calculated raises InputError."""

    def __init__(self, case: Case, results: Results | None = None) -> None:
        self.case = case
        self.nodes = {name: index for index, name in enumerate(case.nodes.ids)}
        self.agents = {name: index for index, name in enumerate(case.users.agents)}
        self.scenarios = ScenarioNames(case.scenarios, Notices())
        self._states = results.states if results else None
        tolls = results.tolls if results else None
        self._tolls: dict[str, Tolls | None] = dict.fromkeys(tolls.allocations, tolls) if tolls else {}
        self._refusals: dict[str, InputError] = {}
        self._traced = lru_cache(_TRACED_TABLES_KEPT)(self._trace)

    @cached_property
    def corridors(self) -> dict[frozenset[int], list[int]]:
        """The lines between each pair of nodes."""
        found = defaultdict(list)
        lines = self.case.lines
        for line, ends in enumerate(zip(lines.start.tolist(), lines.end.tolist(), strict=True)):
            found[frozenset(ends)].append(line)
        return dict(found)

    @property
    def states(self) -> States:
        if self._states is None:
            self._states = self._once("states", lambda: operating_states(self.case, Workers(), Notices()))
        return self._states

    def flow(self, lines: list[int], start: int, scenario: int | None) -> float:
        signs = np.where(self.case.lines.start[lines] == start, 1, -1)
        return self._at(self.states.flows[:, lines] @ signs, scenario)

    def price(self, node: int, scenario: int | None) -> float | None:
        prices = self.states.prices
        return None if prices is None else self._at(prices[:, node], scenario)

    def participation(self, lines: list[int], node: int, side: Side, scenario: int | None) -> complex:
        """MW in the real part; in the imaginary one, the share of all that the lines carry."""
        table = self._traced(side, scenario)
        return complex(sum(table[line, node] for line in lines))

    def charges(self, agent: int, method: str, side: Side) -> Floats | None:
        """By period. None when no line has a cost."""
        if method not in self._tolls:
            self._tolls[method] = self._once(method, lambda: self._settle(method))
        tolls = self._tolls[method]
        return tolls.charges(method, side)[:, self.case.users.agent == agent].sum(axis=1) if tolls else None

    def _at(self, by_scenario: Floats, scenario: int | None) -> float:
        return float(self.case.scenarios.weights @ by_scenario if scenario is None else by_scenario[scenario])

    def _once(self, name: str, work: Callable[[], _Result]) -> _Result:
        """A refusal is remembered too, or every cell would repeat the work that led to it."""
        if name in self._refusals:
            raise InputError(self._refusals[name].notices)
        try:
            return work()
        except InputError as refusal:
            self._refusals[name] = refusal
            raise

    def _settle(self, method: str) -> Tolls | None:
        notices = Notices()
        yearly = annuities(self.case, notices)
        if yearly is None:
            return None
        case = replace(self.case, settings=replace(self.case.settings, compared=(method,), detail="ninguno"))
        require_attribution_data(case, yearly.costed(case), notices)
        require_data(case.settings.methods, case, yearly.costed(case), notices)
        notices.raise_errors()
        return settle(case, self.states, yearly, Workers(), notices)

    @cached_property
    def _corridor_of_line(self) -> Indices:
        corridor = np.empty(len(self.case.lines.ids), dtype=np.intp)
        for number, lines in enumerate(self.corridors.values()):
            corridor[lines] = number
        return corridor

    def _trace(self, side: Side, scenario: int | None) -> sparse.csr_array:
        """[line, node], with each line's share taken of its whole corridor, so that parallels add up."""
        states, weights = self.states, self.case.scenarios.weights
        if scenario is not None:
            states, weights = states.select(slice(scenario, scenario + 1)), np.ones(1)
        tracer, corridor, nodes = Tracer.of(self.case), self._corridor_of_line, len(self.nodes)
        total = sparse.csr_array((len(corridor), nodes), dtype=np.complex128)
        for part in batches(len(states), _MOST_VERTICES // nodes):
            mixing = tracer(states.select(part), side)
            carried = sum_by(np.abs(states.flows[part]), corridor, len(self.corridors))
            share = ratio(mixing.megawatts, carried[mixing.scenario, corridor[mixing.line]])
            total += mixing.sum_over_scenarios(
                weights[part][mixing.scenario] * (mixing.megawatts + 1j * share),
                mixing.mix(tracer.siting.node, nodes),
            )
        return total
