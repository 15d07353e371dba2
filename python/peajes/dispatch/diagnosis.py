"""Explaining a dispatch in the user's terms: why it is infeasible, and what deserves a warning."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from peajes.arrays import Indices, sum_by
from peajes.case import Case
from peajes.dispatch.market import Market
from peajes.dispatch.optimum import AT_LIMIT
from peajes.dispatch.programme import Programme, solved
from peajes.network import Network
from peajes.notices import Notices, Place
from peajes.states import States
from peajes.text import figure, named

_MOST_EXPLAINED = 20


def explain_infeasible(
    case: Case, network: Network, programme: Programme, scenarios: Indices, notices: Notices
) -> None:
    for scenario in scenarios[:_MOST_EXPLAINED].tolist():
        market = Market.of(case, np.array([scenario]))
        opening = f"en el escenario «{case.scenarios.ids[scenario]}»"
        problems = _unbalanced_islands(case, network, market) or _overloads(case, network, programme, market)
        unknown = (
            Place("Tramos"),
            "el cálculo del despacho no converge. Busque reactancias o costes de tamaño desproporcionado.",
        )
        for place, problem in problems or [unknown]:
            notices.error(place, f"{opening}, {problem}")
    if others := [case.scenarios.ids[scenario] for scenario in scenarios[_MOST_EXPLAINED:]]:
        notices.error(
            case.scenarios.origin.place(),
            f"tampoco hay un despacho posible en {named('el escenario', 'los escenarios', others)}.",
        )


def warn_of_islands(case: Case, network: Network, notices: Notices) -> None:
    sizes = np.bincount(network.island)
    for island in np.flatnonzero(np.arange(len(sizes)) != sizes.argmax()).tolist():
        first = int(np.argmax(network.island == island))
        supplied = (network.island[case.units.node] == island).any()
        notices.warn(
            case.nodes.origin.place(first, "Nudo"),
            f"{_island_name(case, network, island)} no está unida al resto de la red"
            + (" y se despacha aparte." if supplied else " y no tiene grupos."),
        )


def warn_of_shortage(case: Case, states: States, notices: Notices) -> None:
    if short := np.flatnonzero(states.unserved > AT_LIMIT).tolist():
        names = [case.scenarios.ids[scenario] for scenario in short]
        energy = float(states.unserved @ case.scenarios.total_hours)
        notices.warn(
            Place("Nudos"),
            f"queda demanda sin servir en {named('el escenario', 'los escenarios', names, 6)}: hasta "
            f"{figure(states.unserved.max())} MW, y {figure(energy, 0)} MWh en total. "
            "Solo se traza la demanda servida.",
        )


def _island_name(case: Case, network: Network, island: int) -> str:
    nodes = [case.nodes.ids[node] for node in np.flatnonzero(network.island == island)]
    return f"la isla {named('del nudo', 'de los nudos', nodes, 8)}"


def _unbalanced_islands(case: Case, network: Network, market: Market) -> list[tuple[Place, str]]:
    count, units = len(network.references), market.unit_count
    excess = sum_by(market.injections(market.lower)[0], network.island, count)
    deficit = -sum_by(market.injections(market.upper)[0], network.island, count)
    problems = []
    for island in np.flatnonzero((excess > AT_LIMIT) | (deficit > AT_LIMIT)).tolist():
        name, inside = _island_name(case, network, island), network.island[case.units.node] == island
        if deficit[island] > AT_LIMIT:
            place = case.units.origin.place(int(np.argmin(market.upper[0, :units] * inside)), "GMAX")
            problems.append(
                (
                    place,
                    f"a {name} le faltan {figure(deficit[island])} MW para el consumo obligado de los "
                    "grupos con GMAX negativa. Corrija su GMAX.",
                )
            )
            continue
        forced = market.lower[0, :units] * inside
        place = case.units.origin.place(int(forced.argmax()), "GMIN")
        if forced.max() <= 0:
            place = case.nodes.origin.place(
                int(np.argmin(market.demand[0] * (network.island == island))), "Demanda"
            )
        problems.append(
            (
                place,
                f"en {name} sobran {figure(excess[island])} MW: la generación obligada (GMIN y demandas "
                "negativas) supera la demanda. Reduzca GMIN o saque grupos de servicio.",
            )
        )
    return problems


def _overloads(case: Case, network: Network, programme: Programme, market: Market) -> list[tuple[Place, str]]:
    """The least overload of lines that would make the scenario feasible."""
    flows = programme.matrix[:, programme.flow_columns]
    extra = 2 * flows.shape[1]
    elastic = replace(
        programme,
        matrix=sparse.hstack([programme.matrix, flows, -flows], format="csc"),
        lower=np.concatenate([programme.lower, np.zeros(extra)]),
        upper=np.concatenate([programme.upper, np.full(extra, np.inf)]),
    )
    solver = elastic.new_solver()
    elastic.load(solver, replace(market, cost=np.zeros_like(market.cost)), 0)
    solver.changeColsCost(extra, len(programme.lower) + np.arange(extra, dtype=np.int32), np.ones(extra))
    if not solved(solver):
        return []
    overload = np.array(solver.getSolution().col_value[len(programme.lower) :]).reshape(2, -1).sum(axis=0)
    return [
        (
            case.lines.origin.place(int(network.lines[branch]), "FMAX"),
            f"el tramo «{case.lines.ids[network.lines[branch]]}» tendría que llevar "
            f"{figure(overload[branch])} MW más que su "
            f"límite de {figure(network.limit[branch])} MW. "
            "Aumente FMAX, o reduzca la generación obligada (GMIN) o el desfase que lo carga.",
        )
        for branch in np.flatnonzero(overload > AT_LIMIT).tolist()
    ]
