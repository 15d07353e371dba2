"""Which scenarios the page offers, when it cannot hold them all."""

from collections.abc import Iterator

import numpy as np

from peajes.engine.calculation import Results
from peajes.model.arrays import Floats, scenario_batches
from peajes.model.case import Case
from peajes.model.periods import ANNUAL


def chosen_scenarios(results: Results, most: int) -> dict[int, str]:
    """Each chosen scenario in the case's order, with why it was chosen; no reason is given if all fit."""
    count = len(results.states)
    if count <= most:
        return dict.fromkeys(range(count), "")
    demand = _own_demand(results.case)
    chosen: dict[int, str] = {}
    for scenario, reason in _notable(results, demand):
        if len(chosen) < most:
            chosen.setdefault(int(scenario), reason)
    others = np.setdiff1d(np.arange(count), list(chosen))
    others, room = others[np.argsort(demand[others], kind="stable")], most - len(chosen)
    for step in range(room):
        chosen[int(others[(2 * step + 1) * len(others) // (2 * room)])] = "muestra"
    return dict(sorted(chosen.items()))


def _own_demand(case: Case) -> Floats:
    """[scenario] MW of demand outside the external zones."""
    is_own = ~case.is_external[case.loads.node]
    parts = scenario_batches(len(case.scenarios.ids))
    return np.concatenate([case.loads.demand.at(part)[:, is_own].sum(axis=1) for part in parts])


def _notable(results: Results, demand: Floats) -> Iterator[tuple[np.intp, str]]:
    """The most telling first."""
    yield demand.argmax(), "demanda máxima"
    yield demand.argmin(), "demanda mínima"
    for figures, reason in (
        (results.states.unserved, "mayor energía no servida"),
        (results.income.hourly, "mayor ingreso tarifario"),
    ):
        if (figures > 0).any():
            yield np.nanargmax(figures), reason
    scenarios = results.case.scenarios
    for period, hours in zip(scenarios.period_names, scenarios.hours.T, strict=True):
        if period != ANNUAL:
            yield np.where(hours > 0, demand, -np.inf).argmax(), f"punta de {period}"
