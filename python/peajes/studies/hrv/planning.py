"""The upper level: what the company builds under the cap, and what a planner would."""

from itertools import combinations

import numpy as np

from peajes.arrays import Floats
from peajes.schema.studies import HrvSettings
from peajes.studies.hrv.inputs import Problem
from peajes.studies.hrv.market import Market
from peajes.studies.hrv.objectives import Profit, Welfare
from peajes.studies.hrv.search import Objective, Plan, Search
from peajes.workers import Workers


class Planner:
    def __init__(self, problem: Problem, settings: HrvSettings, workers: Workers) -> None:
        self.market = Market(problem, settings.reactance == "variable")
        self._problem, self._settings, self._workers = problem, settings, workers
        self._nothing, self._sizes = np.zeros(len(problem.cost)), problem.case.lines.limit[problem.candidates]
        initial, self._welfare = self.market.year(self._nothing), Welfare(self.market)
        self._directions = _single_and_adjacent(problem)
        rent = float(np.vdot(initial.prices, initial.withdrawals))
        self._unit = max(rent, float(np.mean(problem.cost * self._sizes)))

    def welfare_optimum(self) -> Plan:
        added = self.market.best_addition()[None]
        if self._settings.reactance == "fija":
            return Plan(added, self._welfare(added), True)
        return self._search("Óptimo social", self._welfare, self._nothing, [added, 0 * added])

    def improved_optimum(self, optimum: Plan, rival: Floats) -> Plan:
        """With variable reactances the optimum is local, and the company may have come upon a better one."""
        if self._settings.reactance == "fija" or self._welfare(rival[None]) <= optimum.value:
            return optimum
        return self._search("Óptimo social", self._welfare, self._nothing, [rival[None]])

    def company_plan(self, optimum: Floats) -> Plan:
        """The welfare optimum serves only as a place to start from."""
        periods, steps = self._settings.periods, []
        built = self._nothing
        for period in range(1, periods + 1):
            starts = [built[None], (built + optimum)[None] / 2]
            steps.append(
                self._search(
                    f"Periodo {period}", Profit(self.market, self._settings, built, 1), built, starts
                )
            )
            built = steps[-1].added[0]
        myopic, profit = (
            np.vstack([step.added for step in steps]),
            Profit(self.market, self._settings, self._nothing, periods),
        )
        if self._settings.foresight == "miope":
            return Plan(myopic, profit(myopic), all(step.converged for step in steps))
        steady = np.outer(np.arange(1, periods + 1) / (periods + 1), optimum)
        return self._search("Horizonte", profit, self._nothing, [myopic, steady])

    def _search(self, label: str, objective: Objective, floor: Floats, starts: list[Floats]) -> Plan:
        search = Search(objective, floor, self._problem.room, self._sizes, self._directions, self._unit)
        return search.run(
            starts, self._settings.rounds, lambda done: self._workers.tell(label, done, len(starts))
        )


def _single_and_adjacent(problem: Problem) -> Floats:
    """Each line alone, and lines that meet at a node together: in series, neither gains without the other."""
    lines, alone = problem.case.lines, np.eye(len(problem.candidates))
    ends = [{lines.start[line], lines.end[line]} for line in problem.candidates]
    pairs = [
        alone[one] + alone[other]
        for one, other in combinations(range(len(ends)), 2)
        if ends[one] & ends[other]
    ]
    return np.vstack([alone, *pairs])
