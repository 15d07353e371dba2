"""The least-cost operating state of every scenario."""

import numpy as np

from peajes.arrays import Indices
from peajes.case import Case
from peajes.dispatch.diagnosis import explain_infeasible, warn_of_islands, warn_of_shortage
from peajes.dispatch.market import Market, Offers
from peajes.dispatch.solver import Dispatcher, new_programme
from peajes.notices import Notices, Place
from peajes.states import States
from peajes.text import named
from peajes.workers import Workers

# A chunk starts cold, so it should be long; its arrays should also stay small.
_MOST_SCENARIOS = 512
_MOST_VALUES = 2_000_000


def dispatch(case: Case, workers: Workers, notices: Notices) -> States:
    network = case.network
    warn_of_islands(case, network, notices)
    if case.units.unused_nodal_output or len(case.units.metered.overridden):
        notices.warn(
            Place("Flujos"),
            "esta hoja no tiene filas, así que el despacho se calcula y no se usa la generación escrita "
            "en Nudos ni en Generaciones.",
        )
    dispatcher = Dispatcher(network, new_programme(network, Market.of(case, slice(0, 1))))
    count = len(case.scenarios.ids)
    order = by_total_demand(case)
    size = min(_MOST_SCENARIOS, _MOST_VALUES // (network.node_count + network.line_count))
    chunks = [order[part] for part in workers.split(count, size)]
    flows, power = np.empty((count, network.line_count)), np.empty((count, len(case.users.ids)))
    prices, cost, unserved = np.empty((count, network.node_count)), np.empty(count), np.empty(count)
    feasible, unique = np.empty(count, dtype=bool), np.empty(count, dtype=bool)
    offers = (Offers.of(case, chunk) for chunk in chunks)
    for chunk, found in zip(chunks, workers.map("Despacho", dispatcher, offers, len(chunks)), strict=True):
        flows[chunk], power[chunk], prices[chunk] = (
            found.states.flows,
            found.states.power,
            found.states.prices,
        )
        cost[chunk], unserved[chunk] = found.states.cost, found.states.unserved
        feasible[chunk], unique[chunk] = found.feasible, found.unique
    explain_infeasible(case, network, dispatcher.programme, np.flatnonzero(~feasible), notices)
    notices.raise_errors()
    if names := [case.scenarios.ids[scenario] for scenario in np.flatnonzero(~unique)]:
        notices.warn(
            Place("Grupos"),
            "no se pudo aplicar la regla de desempate en "
            f"{named('el escenario', 'los escenarios', names, 6)}. "
            "El despacho es de coste mínimo, pero el reparto y el ingreso tarifario pueden depender del "
            "orden de las filas.",
        )
    states = States(flows, power, prices, cost, unserved)
    warn_of_shortage(case, states, notices)
    return states


def by_total_demand(case: Case) -> Indices:
    """Scenarios from least demand to most: neighbours then share nearly the same optimal basis."""
    return np.argsort(case.loads.total_demand, kind="stable")
