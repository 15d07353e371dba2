"""Single figures of one case. Each is calculated when first needed, and only once."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np

from peajes.engine.bills.bills import Bills
from peajes.engine.calculation import Results, Stage, calculate, operating_states
from peajes.engine.external import billed_case, billed_system
from peajes.engine.tolls.income import nodal_prices
from peajes.engine.tracing.participations import WeightedSums, weighted_sums
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, Indices
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices
from peajes.model.parts import Side
from peajes.model.states import States

_TRACED_TABLES_KEPT = 256
_Result = TypeVar("_Result")


class Lookups:
    """A scenario of None is the hour-weighted mean. What cannot be calculated raises InputError."""

    def __init__(self, case: Case, results: Results | None = None) -> None:
        self.case = case
        self.nodes = {name: index for index, name in enumerate(case.nodes.ids)}
        self._users = billed_case(case).users
        self.agents = {name: index for index, name in enumerate(self._users.agents)}
        self._states = results.states if results else None
        self._bills: dict[str, Bills | None] = (
            dict(results.tolls.by_method) if results and results.tolls else {}
        )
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

    @cached_property
    def _prices(self) -> Floats | None:
        return nodal_prices(self.case, self.states, slice(None))

    @cached_property
    def _billed(self) -> tuple[Case, States]:
        return billed_system(self.case, self.states)[:2]

    def flow(self, lines: list[int], start: int, scenario: int | None) -> float:
        signs = np.where(self.case.lines.start[lines] == start, 1, -1)
        return self._at(self.states.flows[:, lines] @ signs, scenario)

    def price(self, node: int, scenario: int | None) -> float | None:
        prices = self._prices
        return None if prices is None else self._at(prices[:, node], scenario)

    def participation(
        self, lines: list[int], node: int, side: Side, scenario: int | None, in_megawatts: bool
    ) -> float:
        """The node's MW in these parallel lines, or its share of all that they carry."""
        sums = self._traced(side, scenario)
        table = sums.megawatts if in_megawatts else sums.shares
        return float(sum(table[line, node] for line in lines))

    def charges(self, agent: int, method: str, side: Side) -> Floats | None:
        """An agent's charge in each period; None when no line has a cost."""
        if method not in self._bills:
            self._bills[method] = self._once(method, lambda: self._bills_under(method))
        bills = self._bills[method]
        return bills.charges[side.axis][:, self._users.agent == agent].sum(axis=1) if bills else None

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

    def _bills_under(self, method: str) -> Bills | None:
        case = self.case.for_bills_alone(method)
        tolls = calculate(case, Stage.TOLLS, Workers(), Notices(), self.states, reviewed=False).tolls
        return tolls.bills if tolls else None

    @cached_property
    def _corridor_of_line(self) -> Indices:
        corridor = np.empty(len(self.case.lines.ids), dtype=np.intp)
        for number, lines in enumerate(self.corridors.values()):
            corridor[lines] = number
        return corridor

    def _trace(self, side: Side, scenario: int | None) -> WeightedSums:
        (case, states), weights = self._billed, self.case.scenarios.weights
        if scenario is not None:
            states, weights = states.select(slice(scenario, scenario + 1)), np.ones(1)
        return weighted_sums(case, states, weights, side, Workers(), self._corridor_of_line)
