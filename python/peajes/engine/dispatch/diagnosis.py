"""Explaining in the user's terms why a scenario has no dispatch."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from peajes.engine.dispatch.findings import island_name
from peajes.engine.dispatch.market import Market
from peajes.engine.dispatch.optimum import AT_LIMIT
from peajes.engine.dispatch.solver import new_programme
from peajes.engine.solvers.highs import DataRefused
from peajes.model.arrays import Indices, sum_by
from peajes.model.case import Case
from peajes.model.network import Network
from peajes.model.notices import Notices, Subject
from peajes.model.text import figure, named

_LARGEST = 1e12


def explain_infeasible(case: Case, scenarios: Indices, notices: Notices, most: int) -> None:
    for scenario in scenarios[:most].tolist():
        network = next(each.network for each in case.topologies if scenario in each.scenarios)
        market = Market.of(case, np.array([scenario]))
        opening = f"en el escenario «{case.scenarios.ids[scenario]}»"
        problems = (
            _outsized(case, network, market)
            or _unbalanced_islands(case, network, market)
            or _overloads(case, network, market)
        )
        unknown = (
            Subject("Tramos"),
            "no se encuentra un despacho. Busque límites incompatibles, o reactancias o costes de tamaño "
            "desproporcionado.",
        )
        if network.loss_factors is not None:
            unknown = (
                Subject.parameter("Con_perdidas"),
                "el despacho con pérdidas no converge a un óptimo. Revise que R está por unidad y que la "
                "generación alcanza para las pérdidas, o ponga Con_perdidas en «no».",
            )
        for place, problem in problems or [unknown]:
            notices.error(place, f"{opening}, {problem}")
    if others := [case.scenarios.ids[scenario] for scenario in scenarios[most:]]:
        notices.error(
            case.scenarios.subject(None, "Escenario"),
            f"tampoco hay un despacho posible en {named('el escenario', 'los escenarios', others)}.",
        )


def _outsized(case: Case, network: Network, market: Market) -> list[tuple[Subject, str]]:
    """Figures, or products of figures, that leave the solver no precision."""
    units = market.unit_count
    candidates = (
        ("la demanda", case.nodes, None, "Demanda", market.demand[0]),
        ("la potencia mínima", case.units, None, "GMIN", market.lower[0, :units]),
        ("el coste", case.units, None, "CVa", market.cost[0, :units]),
        ("la reactancia", case.lines, network.lines, "X", network.reactance),
        ("el desfase", case.lines, network.lines, "Desfase", np.degrees(network.shift)),
    )
    problems = []
    for noun, rows, positions, column, values in candidates:
        for item in np.flatnonzero(np.abs(values) > _LARGEST)[:1].tolist():
            subject = rows.subject(item if positions is None else int(positions[item]), column)
            problem = f"{noun} de «{subject.item}» vale {values[item]:.3g}, que es desproporcionado."
            problems.append((subject, f"{problem} Revise esa cifra y los factores que la multiplican."))
    return problems


def _unbalanced_islands(case: Case, network: Network, market: Market) -> list[tuple[Subject, str]]:
    count, units = int(network.system.max()) + 1, market.unit_count
    excess = sum_by(market.injections(market.lower)[0], network.system, count)
    deficit = -sum_by(market.injections(market.upper)[0], network.system, count)
    problems = []
    for island in np.flatnonzero((excess > AT_LIMIT) | (deficit > AT_LIMIT)).tolist():
        name, inside = island_name(case, network, island), network.system[case.units.node] == island
        if deficit[island] > AT_LIMIT:
            place = case.units.subject(int(np.argmin(market.upper[0, :units] * inside)), "GMAX")
            problems.append(
                (
                    place,
                    f"a {name} le faltan {figure(deficit[island])} MW para el consumo obligado de los "
                    "grupos con GMAX negativa. Corrija su GMAX.",
                )
            )
            continue
        forced = market.lower[0, :units] * inside
        place = case.units.subject(int(forced.argmax()), "GMIN")
        if forced.max() <= 0:
            place = case.nodes.subject(
                int(np.argmin(market.demand[0] * (network.system == island))), "Demanda"
            )
        problems.append(
            (
                place,
                f"en {name} sobran {figure(excess[island])} MW: la generación obligada (GMIN y demandas "
                "negativas) supera la demanda. Reduzca GMIN o saque grupos de servicio.",
            )
        )
    return problems


def _overloads(case: Case, network: Network, market: Market) -> list[tuple[Subject, str]]:
    """The least overload of lines that would make the scenario feasible."""
    programme = new_programme(network, market)
    lines = np.flatnonzero(programme.line_columns >= 0)
    rows = list(programme.interface_rows.values())
    # An overload is more of a limited flow, or more room in an interface.
    room = sparse.csc_array(
        (np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(len(programme.right_side), len(rows))
    )
    flows = sparse.hstack([programme.matrix[:, programme.line_columns[lines]], room])
    extra = 2 * flows.shape[1]
    elastic = replace(
        programme,
        matrix=sparse.hstack([programme.matrix, flows, -flows], format="csc"),
        lower=np.concatenate([programme.lower, np.zeros(extra)]),
        upper=np.concatenate([programme.upper, np.full(extra, np.inf)]),
        cost=np.concatenate([0 * programme.cost, np.ones(extra)]),
    )
    limits, market = market.line_limits(network), programme.own_market(market)
    try:
        solution = elastic.solve(elastic.new_solver(), replace(market, cost=0 * market.cost), 0)
    except DataRefused:
        solution = None
    if not solution:
        return []
    overload = solution.values[len(programme.lower) :].reshape(2, -1).sum(axis=0)
    problems = [
        (
            case.lines.subject(line, "FMAX"),
            f"el tramo «{case.lines.ids[line]}» tendría que llevar {figure(excess)} MW más que su "
            f"límite de {figure(limits[line])} MW. "
            "Aumente FMAX, o reduzca la generación obligada (GMIN) o el desfase que lo carga.",
        )
        for line, excess in zip(lines.tolist(), overload.tolist(), strict=False)
        if excess > AT_LIMIT
    ]
    return problems + [
        (
            Subject("Cortes_red", name, "FMAX"),
            f"el corte «{name}» tendría que pasar su límite en {figure(excess)} MW. Amplíelo, o reduzca la "
            "generación obligada (GMIN).",
        )
        for number, excess in zip(programme.interface_rows, overload[len(lines) :].tolist(), strict=True)
        if excess > AT_LIMIT and (name := network.interfaces[number].name)
    ]
