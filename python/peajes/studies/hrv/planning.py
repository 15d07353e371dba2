"""The upper level: what the company builds under the cap, and what a planner would."""

from itertools import combinations

import numpy as np

from peajes.engine.workers import Workers
from peajes.model.arrays import Floats
from peajes.studies.hrv.inputs import Problem
from peajes.studies.hrv.market import Market
from peajes.studies.hrv.objectives import Profit, Welfare
from peajes.studies.hrv.search import Objective, Plan, Search
from peajes.workbook.schema.studies.hrv import Foresight, HrvSettings, Reactance


class Planner:
    def __init__(self, problem: Problem, settings: HrvSettings, workers: Workers) -> None:
        self.market = Market(problem, settings.periods, settings.reactance is Reactance.VARIABLE)
        self._problem, self._settings, self._workers = problem, settings, workers
        self._nothing, self._sizes = np.zeros(len(problem.cost)), problem.case.lines.limit[problem.candidates]
        initial = self.market.year(0, self._nothing)
        self._directions = _single_and_adjacent(problem)
        rent = float(np.vdot(initial.prices, initial.withdrawals))
        self._unit = max(rent, float(np.mean(problem.cost * self._sizes)))

    def plans(self) -> tuple[Plan, Plan]:
        """The company's path and the welfare optimum, both from period 0."""
        last = self._settings.periods
        # Without growth one optimum serves every period, and the company comes nearest to it in the last.
        periods = range(last + 1) if self._problem.grows else [last]
        shape = last + 1, len(self._nothing)
        optima = [self._optimum(period) for period in periods]
        plan = self._company_plan(np.broadcast_to(_joined(optima).added, shape))
        path = np.vstack([self._nothing, plan.added])
        best = _joined(
            [self._improved(period, each, path[period]) for period, each in zip(periods, optima, strict=True)]
        )
        return plan._replace(added=path), best._replace(added=np.broadcast_to(best.added, shape))

    def _optimum(self, period: int) -> Plan:
        """The best network for one period's demand, whatever the other periods need."""
        added, welfare = self.market.best_addition(period)[None], Welfare(self.market, period)
        if self._settings.reactance is Reactance.FIXED:
            return Plan(added, welfare(added), True)
        return self._search("Óptimo social", welfare, self._nothing, [added, 0 * added])

    def _improved(self, period: int, optimum: Plan, rival: Floats) -> Plan:
        """The welfare optimum, searched again from the company's capacities in case they are better."""
        welfare = Welfare(self.market, period)
        if self._settings.reactance is Reactance.FIXED or welfare(rival[None]) <= optimum.value:
            return optimum
        return self._search("Óptimo social", welfare, self._nothing, [rival[None]])

    def _company_plan(self, optima: Floats) -> Plan:
        """The path from period 1. The optima, by period from 0, serve only as places to start from."""
        periods, built, steps = range(1, self._settings.periods + 1), self._nothing, []
        for period in periods:
            profit = Profit(self.market, self._settings, built, range(period, period + 1))
            starts = [built[None], (built + optima[period])[None] / 2]
            steps.append(self._search(f"Periodo {period}", profit, built, starts))
            built = steps[-1].added[0]
        myopic = _joined(steps)
        if self._settings.foresight is Foresight.MYOPIC:
            return myopic
        steady = (np.array(periods) / periods.stop)[:, None] * optima[1:]
        profit = Profit(self.market, self._settings, self._nothing, periods)
        return self._search("Horizonte", profit, self._nothing, [myopic.added, steady])

    def _search(self, label: str, objective: Objective, floor: Floats, starts: list[Floats]) -> Plan:
        search = Search(objective, floor, self._problem.room, self._sizes, self._directions, self._unit)
        return search.run(
            starts, self._settings.rounds, lambda done: self._workers.tell(label, done, len(starts))
        )


def _joined(plans: list[Plan]) -> Plan:
    """Plans of one period each, as a path."""
    added = np.vstack([plan.added for plan in plans])
    return Plan(added, sum(plan.value for plan in plans), all(plan.converged for plan in plans))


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
