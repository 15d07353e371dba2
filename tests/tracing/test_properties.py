"""Sparse tracing against a plain dense implementation, on dispatched and on looped, unbalanced flows."""

from collections import Counter
from random import Random

import numpy as np
import pytest
from pytest import approx

from tests.support.books import errors, solve
from tests.support.cases import given, grid, mixing
from tests.support.random_grids import random_grid

SIDES = (("Resp_Generadores", 1), ("Resp_Cargas", -1))


def dense_trace(lines, sources):
    """Bialek, with an inverse. `lines` is {name: (from, to, signed MW)}; gives {(name, node): MW}."""
    oriented = {
        name: (i, j, flow) if flow > 0 else (j, i, -flow) for name, (i, j, flow) in lines.items() if flow
    }
    index = {node: number for number, node in enumerate(sources)}
    through = np.array(list(sources.values()), dtype=float)
    for _, j, flow in oriented.values():
        through[index[j]] += flow
    matrix = np.eye(len(index))
    for i, j, flow in oriented.values():
        matrix[index[j], index[i]] -= flow / through[index[i]]
    reach = np.linalg.inv(matrix) * list(sources.values())
    traced = {
        (name, node): flow / through[index[i]] * reach[index[i], k]
        for name, (i, _, flow) in oriented.items()
        for node, k in index.items()
    }
    return {key: megawatts for key, megawatts in traced.items() if megawatts >= 1e-6}


def check_scenario(outcome, scenario, sources_by_sign):
    rows = [row for row in outcome["Resp_Flujos"] if row["Escenario"] == scenario]
    for sheet, sign in SIDES:
        traced = outcome.traced(sheet, Escenario=scenario)
        lines = {row["Tramo"]: (row["i"], row["j"], sign * row["Flujo"]) for row in rows}
        assert traced == approx(dense_trace(lines, sources_by_sign[sign]), abs=1e-8)
        assert all(megawatts > 0 for megawatts in traced.values())
        for name, (_, _, flow) in lines.items():
            assert sum(mw for (line, _), mw in traced.items() if line == name) == approx(abs(flow), abs=2e-5)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("netting", [False, True])
def test_dispatched_flows(seed, netting):
    outcome = solve(random_grid(seed, nodes=5 + seed % 12), Neteo=netting)
    case, power = outcome.results.case, outcome.results.states.power
    for scenario, name in enumerate(case.scenarios.ids):
        sources = {sign: {int(node): 0.0 for node in case.nodes.ids} for sign in (1, -1)}
        for node, megawatts in zip(case.users.node, power[scenario], strict=True):
            sources[1 if megawatts > 0 else -1][int(case.nodes.ids[node])] += abs(megawatts)
        if netting:
            sources = {
                sign: {node: max(mw - sources[-sign][node], 0) for node, mw in sources[sign].items()}
                for sign in (1, -1)
            }
        check_scenario(outcome, name, sources)


@pytest.mark.parametrize("seed", range(30))
def test_given_flows_with_loops_and_mismatches(seed):
    random, count = Random(seed), 4 + seed
    flows = [
        (*random.sample(range(1, count + 1), 2), random.uniform(-100, 100)) for _ in range(count * 3 // 2)
    ]
    leaving = Counter()
    for i, j, flow in flows:
        leaving.update({i: flow, j: -flow})
    nodes = range(1, count + 1)
    generation = {node: max(leaving[node], 0) + random.uniform(1, 2) for node in nodes}
    demand = {node: max(-leaving[node], 0) + random.uniform(1, 2) for node in nodes}
    outcome = solve(given(flows, generation, demand))
    check_scenario(outcome, "Base", {1: generation, -1: demand})
    assert "no cuadran" in outcome.warnings


@pytest.mark.parametrize("seed", range(5))
def test_the_annual_table_is_the_hour_weighted_mean(seed):
    sheets = random_grid(seed)
    by_scenario, annual = solve(sheets, Detalle="escenario"), solve(sheets, Detalle="anual")
    hours = by_scenario.column("Resp_Escenarios", "Escenario", "Horas")
    checked = [
        (sheet, ("Tramo", "NUDO"), f"PARTICIPACIÓN MEDIA [{unit}]")
        for sheet, _ in SIDES
        for unit in ("MW", "%")
    ]
    checked += [
        ("Resp_Flujos", ("Tramo",), "Uso"),
        ("Resp_Despacho", ("Grupo",), "Generacion"),
        ("Resp_Nudos", ("Nudo",), "Precio"),
    ]
    for sheet, key, column in checked:
        mean = Counter()
        for row in by_scenario[sheet]:
            if hours[row["Escenario"]]:
                mean[tuple(row[name] for name in key)] += (
                    row[column] * hours[row["Escenario"]] / sum(hours.values())
                )
        assert annual.column(sheet, key, column, Escenario="Anual") == approx(dict(mean), abs=1e-7)


def test_netting_takes_local_demand_off_the_network():
    sheets = grid([(1, 2, 0.1), (2, 3, 0.1)], [("A", 1, 10, 100), ("B", 2, 20, 100)], {2: 50, 3: 80})
    assert solve(sheets).traced("Resp_Generadores") == approx(
        {("1-2", 1): 100, ("2-3", 1): 800 / 13, ("2-3", 2): 240 / 13}
    )
    netted = solve(sheets, Neteo="si")
    assert netted.traced("Resp_Generadores") == approx({("1-2", 1): 100, ("2-3", 1): 80})
    assert netted.traced("Resp_Cargas") == approx({("1-2", 2): 20, ("1-2", 3): 80, ("2-3", 3): 80})


def test_a_large_mismatch_is_refused_unless_allowed():
    sheets = mixing()
    sheets["Nudos"][5][1] = 70
    (message,) = errors(sheets)
    assert message.startswith("Flujos!C1: los flujos no cuadran")
    assert "20 MW, el 20 % de la generación" in message
    assert "5 (sobran 20 MW)" in message
    assert "5 (sobran 20 MW)" in solve(sheets, Desbalance_maximo="25 %").warnings


def test_flow_from_nowhere_is_reported_and_socialised():
    outcome = solve(
        given([(1, 2, 95), (3, 2, 5), (2, 4, 100)], {1: 95}, {4: 100}, annuity=1000), Peso_generacion=1
    )
    assert outcome.traced("Resp_Generadores") == approx({("1-2", 1): 95, ("2-4", 1): 95})
    assert "los tramos 3-2 y 2-4" in outcome.warnings
    assert outcome.column("Resp_Anualidades", "Tramo", "Socializado") == approx(
        {"1-2": 0, "3-2": 1000, "2-4": 50}
    )
    assert outcome.bills() == approx({1: 3000})
