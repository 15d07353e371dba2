from collections import defaultdict

import numpy as np
import pytest
from pypower.api import case14, case30, case118, makeYbus, ppoption, runpf
from pytest import approx

from tests.studies.helpers import example, places, study
from tests.support.books import errors, solve
from tests.support.cases import given, mixing, triangle, with_column

METHOD = {"Metodo": "seguimiento_electrico", "Peso_generacion": 1}


def with_real_currents(sheets):
    nodes, flows = sheets["Nudos"], sheets["Flujos"]
    for header, value in (("V_pu", 1), ("Angulo", 0), ("Q_generacion", 0)):
        nodes = with_column(nodes, header, [value] * (len(nodes) - 1))
    flows = [["i", "j", "Flujo", "Q_i", "P_j", "Q_j"], *([i, j, mw, 0, -mw, 0] for i, j, mw in flows[1:])]
    return sheets | {"Nudos": nodes, "Flujos": flows}


def junction():
    """30 + j40 from node 1 and 70 − j40 from node 2 meet at 3, and go on as 100 MW to node 4."""
    sheets = with_real_currents(given([(1, 3, 30), (2, 3, 70), (3, 4, 100)], {1: 30, 2: 70}, {4: 100}, 1000))
    for row, mvar in ((1, 40), (2, -40)):
        sheets["Nudos"][row][5] = sheets["Flujos"][row][3] = mvar
        sheets["Flujos"][row][5] = -mvar
    return sheets


def power_flow(case):
    """PYPOWER's solution as sheets, and the currents at both ends of its lines from its admittances."""
    solved, converged = runpf(case(), ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-11))
    assert converged
    bus, branch, generated = solved["bus"], solved["branch"], defaultdict(complex)
    for node, active, reactive in solved["gen"][:, :3].tolist():
        generated[node] += complex(active, reactive)
    sheets = {
        "Nudos": [
            ["Nudo", "Demanda", "Generacion", "V_pu", "Angulo", "Q_generacion"],
            *(
                [node, load, generated[node].real, v, angle, generated[node].imag]
                for node, load, v, angle in bus[:, [0, 2, 7, 8]].tolist()
            ),
        ],
        "Flujos": [
            ["Tramo", "i", "j", "Flujo", "Q_i", "P_j", "Q_j"],
            *([line, *row] for line, row in enumerate(branch[:, [0, 1, 13, 14, 15, 16]].tolist())),
        ],
        "Tramos": [
            ["Tramo", "i", "j", "Anualidad"],
            *([line, *row, 1000] for line, row in enumerate(branch[:, :2].tolist())),
        ],
        "IDEA": [["Grupo", "Cargo", "E1"], [int(solved["gen"][solved["gen"][:, 1].argmax(), 0]), 1, 1]],
    }
    ends, voltage = branch[:, :2].astype(int), bus[:, 7] * np.exp(1j * np.radians(bus[:, 8]))
    bus[:, 0] -= 1
    branch[:, :2] -= 1
    _, at_start, at_end = makeYbus(solved["baseMVA"], bus, branch)
    currents = [
        dict(zip(nodes, both, strict=True))
        for nodes, *both in zip(ends.tolist(), at_start @ voltage, at_end @ voltage, strict=True)
    ]
    return sheets, currents


@pytest.mark.parametrize("case", [case14, case30, case118])
def test_components_add_up_to_each_current_of_an_ac_solution(case):
    sheets, currents = power_flow(case)
    traced, shares = defaultdict(complex), defaultdict(float)
    for row in study("idea", sheets, IDEA_salidas_red="suministro")["Resp_IDEA_Corrientes"]:
        traced[row["Tramo"], row["Extremo"]] += complex(row["Real"], row["Imaginaria"])
        shares[row["Tramo"]] += row["Cuota"]
    assert set(shares) == {line for line, ends in enumerate(currents) if max(map(abs, ends.values())) > 1e-8}
    assert traced == approx({(line, end): currents[line][end] for line, end in traced}, abs=1e-8)
    assert list(shares.values()) == approx([1] * len(shares))
    assert sum(solve(sheets, **METHOD).bills().values()) == approx(1000 * len(currents))


def test_a_line_is_shared_by_the_moduli_of_its_components():
    first = 50 / (50 + np.hypot(70, 40))
    assert solve(junction(), **METHOD).bills() == approx({1: 1000 + 1000 * first, 2: 2000 - 1000 * first})


def test_a_row_may_run_against_its_line():
    turned = junction()
    turned["Flujos"][1] = [3, 1, -30, -40, 30, 40]
    assert solve(turned, **METHOD).bills() == approx(solve(junction(), **METHOD).bills())


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("options", [{}, {"Neteo": "si"}, {"Flujos_circulares": "prorrata"}])
def test_real_currents_give_average_participations(seed, options):
    random = np.random.default_rng(seed)
    pairs = {tuple(sorted(random.choice(9, 2, replace=False).tolist())) for _ in range(16)}
    flows = [(i, j, float(random.integers(-40, 60))) for i, j in sorted(pairs)]
    net = {node: sum(mw * ((i == node) - (j == node)) for i, j, mw in flows) for node in range(9)}
    generation, demand = (
        {node: max(sign * mw, 0) + 5 * (node % 2) for node, mw in net.items()} for sign in (1, -1)
    )
    sheets = with_real_currents(given(flows, generation, demand, 1000))
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["N"] * 4 + ["S"] * 5)
    electrical, average = (
        solve(sheets, Metodo=method, Peso_generacion=0.7, **options)
        for method in ("seguimiento_electrico", "participaciones_medias")
    )
    for side in ("generacion", "demanda"):
        assert electrical.bills(Lado=side) == approx(average.bills(Lado=side))
        ours, theirs = (
            outcome.results.tolls.bills.shared.allocation[side] for outcome in (electrical, average)
        )
        assert ours.by_group == approx(theirs.by_group)
        assert ours.by_line.toarray() == approx(theirs.by_line.toarray())
        assert ours.socialised == approx(theirs.socialised, abs=1e-9)


def test_a_loop_that_nothing_feeds_is_socialised():
    sheets = with_real_currents(mixing(100, [(6, 7, 5), (7, 8, 5), (8, 6, 5)]))
    assert solve(sheets, **METHOD).bills() == approx({1: 160 + 90, 2: 240 + 210})


def test_kilometres_and_supply_factor_by_hand():
    sheets = with_real_currents(mixing(100))
    sheets["Tramos"] = with_column(sheets["Tramos"], "km", [1, 20, 300, 4000])
    sheets["IDEA"] = [["Grupo", "Cargo", "E1"], [1, 1, 1], [2, 1, 1]]
    found = study("idea", sheets, IDEA_salidas_red="km, suministro")
    assert found.values("Resp_IDEA", "km") == approx([4301, 4320])
    # 100 × (0.3 + 0.3) × 2 loads.
    assert found.values("Resp_IDEA", "Factor_suministro") == approx([120, 280])
    assert found.values("Resp_IDEA", "Eficiencia") == approx([4301 / 4320, 1])


def test_the_supply_factor_counts_the_current_in_phase_with_the_voltage():
    # The load is 100 + j50, node 1 gives 30 + j50: its part is 30 % of the active current, at any angle.
    sheets = with_real_currents(given([(1, 2, 30)], {1: 30, 2: 70}, {2: 100}))
    sheets["Nudos"][1][4:] = [40, 50]
    sheets["Nudos"][2][4] = 40
    sheets["Flujos"][1][3:] = [50, -30, -50]
    sheets["IDEA"] = [["Grupo", "Cargo", "E1"], [1, 1, 1], [2, 1, 1]]
    found = study("idea", sheets, IDEA_salidas_red="suministro")
    assert found.values("Resp_IDEA", "Factor_suministro") == approx([30, 70])


def test_missing_data_is_named():
    assert "Q_i, P_j y Q_j" in errors(triangle(1), **METHOD)[0]
    sheets = junction()
    sheets["Nudos"][2][5] = sheets["Nudos"][3][3] = sheets["Flujos"][2][5] = None
    sheets["Flujos"][1] = [3, 1, -30, None, 30, 40]
    assert places(errors(sheets, **METHOD)) == ["Nudos!D4", "Nudos!F3", "Flujos!D2", "Flujos!F3"]


def test_power_typed_as_leaving_the_line_is_refused():
    sheets = junction()
    sheets["Flujos"][3][4] = 100
    assert places(errors(sheets, **METHOD)) == ["Flujos!E4"]


def test_several_scenarios_are_refused():
    (line,) = errors(
        junction() | {"Escenarios": [["Escenario", "Horas"], ["a", 4380], ["b", 4380]]}, **METHOD
    )
    assert line.startswith("Escenarios!A3") and "un solo escenario" in line


def test_it_warns_when_generators_pay_nothing():
    assert "Suba Peso_generacion" in solve(example("idea"), Peso_generacion=0).warnings
