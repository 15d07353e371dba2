"""The least-cost operating state of every scenario."""

from collections.abc import Iterator

import numpy as np

from peajes.engine.dispatch.diagnosis import explain_infeasible
from peajes.engine.dispatch.findings import (
    warn_of_interfaces,
    warn_of_islands,
    warn_of_outage_islands,
    warn_of_shortage,
)
from peajes.engine.dispatch.market import Market, Offers
from peajes.engine.dispatch.solver import Chunk, Optima, new_programme, serves, solve_chunk
from peajes.engine.workers import Workers
from peajes.model.arrays import Indices
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.states import States

# A chunk starts cold, so it should be long; its arrays should also stay small.
_MOST_SCENARIOS = 512
_MOST_VALUES = 2_000_000


def dispatch(case: Case, workers: Workers, notices: Notices, most_explained: int = 20) -> States:
    """Explaining why a scenario has no dispatch takes a programme of its own, so only the first are."""
    warn_of_islands(case, case.network, notices)
    warn_of_outage_islands(case, notices)
    if case.units.unused_nodal_output or len(case.units.metered.overridden):
        notices.warn(
            Subject("Flujos"),
            "esta hoja no tiene filas, así que el despacho se calcula y no se usa la generación escrita "
            "en Nudos ni en Generaciones. Para usarla, ponga Despacho en «medido».",
        )
    count, lines = len(case.scenarios.ids), len(case.lines.ids)
    flows, power = np.empty((count, lines)), np.empty((count, len(case.users.ids)))
    prices, cost, unserved = np.empty((count, len(case.nodes.ids))), np.empty(count), np.empty(count)
    feasible, unique, local = (np.empty(count, dtype=bool) for _ in range(3))
    for chunk, (found, states) in _solved_chunks(case, workers):
        flows[chunk], power[chunk], prices[chunk] = states.flows, states.power, found.prices
        cost[chunk], unserved[chunk] = states.cost, states.unserved
        feasible[chunk], unique[chunk], local[chunk] = found.feasible, found.unique, found.local
    explain_infeasible(case, np.flatnonzero(~feasible), notices, most_explained)
    notices.raise_errors()
    if not unique.all():
        notices.warn(
            Subject("Grupos"),
            f"no se pudo aplicar la regla de desempate en {case.scenarios.named(~unique)}. "
            "El despacho es de coste mínimo, pero el reparto y el ingreso tarifario pueden depender del "
            "orden de las filas.",
        )
    if local.any():
        notices.note(
            Subject.parameter("Con_perdidas"),
            f"hay precios negativos en {case.scenarios.named(local)}. Las pérdidas son las de los flujos, "
            "pero el óptimo es local: el que se alcanza desde el despacho sin pérdidas.",
        )
    factors = case.network.loss_factors
    states = States(flows, power, prices, cost, unserved, None if factors is None else factors * flows**2)
    warn_of_shortage(case, states, notices)
    warn_of_interfaces(case, states, notices)
    return states


def _solved_chunks(case: Case, workers: Workers) -> Iterator[tuple[Indices, tuple[Optima, States]]]:
    whole = new_programme(case.network, Market.of(case, slice(0, 1)))
    size = min(_MOST_SCENARIOS, _MOST_VALUES // (len(case.nodes.ids) + len(case.lines.ids)))
    chunks = [
        (network, order[part])
        for network, scenarios, _ in case.topologies
        for order in [by_total_demand(case, scenarios)]
        for part in workers.split(len(order), size if whole.is_standard else 1)
    ]
    tasks = (
        Chunk(
            network,
            whole
            if serves(whole, case.network, network)
            else new_programme(network, Market.of(case, chunk[:1])),
            Offers.of(case, chunk),
        )
        for network, chunk in chunks
    )
    return zip(
        (chunk for _, chunk in chunks), workers.map("Despacho", solve_chunk, tasks, len(chunks)), strict=True
    )


def by_total_demand(case: Case, scenarios: Indices) -> Indices:
    """Scenarios from least demand to most: neighbours then share nearly the same optimal basis."""
    return scenarios[np.argsort(case.loads.total_demand[scenarios], kind="stable")]
