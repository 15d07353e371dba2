"""The least-cost operating state of every scenario."""

import numpy as np

from peajes.engine.dispatch.chunks import Chunk, Flags, solve_chunk
from peajes.engine.dispatch.diagnosis import explain_infeasible
from peajes.engine.dispatch.even_split import WIDEST_SPAN
from peajes.engine.dispatch.findings import (
    warn_of_interfaces,
    warn_of_islands,
    warn_of_outage_islands,
    warn_of_shortage,
)
from peajes.engine.dispatch.market import Market, Offers
from peajes.engine.dispatch.solver import new_programme, serves
from peajes.engine.workers import Workers
from peajes.model.arrays import Indices
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.states import States
from peajes.model.stored import new_array, put_rows
from peajes.model.text import figure

# A chunk starts cold, so it should be long; what a worker sends back should also stay small.
_MOST_SCENARIOS = 1100
_MOST_VALUES = 4_000_000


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
    states, (found, unique, local, is_general) = _solved(case, workers)
    explain_infeasible(case, np.flatnonzero(~found), notices, most_explained)
    notices.raise_errors()
    if not unique.all():
        notices.warn(
            Subject("Grupos"),
            f"no se pudo aplicar la regla de desempate en {case.scenarios.named(~unique)}. "
            "El despacho es de coste mínimo, pero el reparto y el ingreso tarifario pueden depender del "
            "orden de las filas.",
        )
    if local.any():
        gains = "pérdidas que rebajan el coste, por una R o un precio negativos,"
        gains = gains if (case.lines.resistance < 0).any() else "precios negativos"
        notices.note(
            Subject.parameter("Con_perdidas"),
            f"hay {gains} en {case.scenarios.named(local)}. Las pérdidas son las de los flujos, "
            "pero el óptimo es local: el que se alcanza desde el despacho sin pérdidas.",
        )
    if is_general.any():
        notices.note(
            Subject.parameter("Despacho"),
            f"el método general, que es más lento, resolvió {figure(int(is_general.sum()))} de los "
            f"{figure(len(is_general))} escenarios. El resultado es el mismo.",
        )
    warn_of_shortage(case, states, notices)
    warn_of_interfaces(case, states, notices)
    return states


def _solved(case: Case, workers: Workers) -> tuple[States, Flags]:
    count, lines = len(case.scenarios.ids), len(case.lines.ids)
    widths = {"flows": lines, "power": len(case.users.ids), "prices": len(case.nodes.ids)}
    widths |= {} if case.network.loss_factors is None else {"losses": lines}
    arrays = {name: new_array(count, width) for name, width in widths.items()}
    whole = new_programme(case.to_dispatch(case.network), Market.of(case, slice(0, 1)))
    into = {name: place for name, array in arrays.items() if (place := workers.place_of(array)) is not None}
    sent_back = sum(width for name, width in widths.items() if name not in into)
    size = min(_MOST_SCENARIOS, _MOST_VALUES // max(sent_back, 1)) if whole.is_standard else 1
    chunks = [
        (network, order[part])
        for topology in case.topologies
        for network, order in [(case.to_dispatch(topology.network), by_net_demand(case, topology.scenarios))]
        for part in workers.split(len(order), size)
    ]
    tasks = (
        Chunk(
            network,
            whole
            if serves(whole, case.network, network)
            else new_programme(network, Market.of(case, chunk[:1])),
            Offers.of(case, chunk),
            chunk,
            into,
        )
        for network, chunk in chunks
    )
    arrays |= {"cost": np.empty(count), "unserved": np.empty(count)}
    flags = np.empty((len(Flags._fields), count), dtype=bool)
    solved = workers.map("Despacho", solve_chunk, tasks, len(chunks))
    for (_, chunk), (flags[:, chunk], rest) in zip(chunks, solved, strict=True):
        for name, values in rest.items():
            put_rows(arrays[name], chunk, values)
    return States(**arrays), Flags(*flags)


def by_net_demand(case: Case, scenarios: Indices) -> Indices:
    """Scenarios from least demand to most, net of what varying units offer, so that neighbours are alike."""
    offered = case.units.maximum.overrides[scenarios]
    offered = np.where(np.isnan(offered), case.units.maximum.base[case.units.maximum.overridden], offered)
    net = case.loads.total_demand[scenarios] - np.where(offered < WIDEST_SPAN, offered, 0).sum(axis=1)
    return scenarios[np.argsort(net, kind="stable")]
