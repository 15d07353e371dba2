"""The dispatch with losses, against hand calculations and a conic solver."""

import numpy as np
import pytest
from pytest import approx

from peajes.engine.dispatch import descent
from tests.support.books import errors, solve
from tests.support.cases import grid, with_column
from tests.support.engines import by_general_engine
from tests.support.faults import line_that_was_full, link_beside_a_line
from tests.support.options import all_bills
from tests.support.random_grids import lossy_grid, random_grid, shuffled


def one_line(*units, kind=None):
    return grid(
        [(1, 2, 0.1, 0.02, 500, kind)],
        [(*unit, 999) for unit in units],
        {2: 100},
        ("i", "j", "X", "R", "FMAX", "Tipo_tramo"),
    )


@pytest.mark.parametrize("kind", ["linea", "dc"])
def test_one_line(kind):
    outcome = solve(one_line(("A", 1, 50), kind=kind), Con_perdidas="si")
    (line,), (scenario,), states = outcome["Resp_Flujos"], outcome["Resp_Escenarios"], outcome.results.states
    found = [line["Flujo"], line["Perdidas"], scenario["Perdidas"], states.power[0, 0], *states.prices[0]]
    assert found == approx([101.0205, 2.0410, 2.0410, 102.0410, 50, 52.0621], abs=5e-5)
    assert line["Ingreso_tarifario"] == scenario["Ingreso_tarifario"] == approx(104.16, abs=0.005)
    assert outcome.column("Resp_Perdidas", "Agente", "MWh") == approx(
        {"A": 8760 * line["Perdidas"], 2: 8760 * line["Perdidas"]}
    )


def test_two_units_both_marginal():
    states = solve(one_line(("A", 1, 50), ("B", 2, 51)), Con_perdidas="si").results.states
    assert [states.flows[0, 0], states.power[0, 1], *states.prices[0]] == approx(
        [49.5050, 50.7401, 50, 51], abs=5e-5
    )


@pytest.mark.parametrize("cost", [0, -5])
def test_free_water_invents_no_losses(cost):
    assert solve(one_line(("A", 1, cost)), Con_perdidas="si").results.states.power[0, 0] == approx(
        102.0410, abs=5e-5
    )


def test_forced_generation_that_only_the_losses_absorb():
    sheets = one_line(("A", 1, 50))
    sheets["Grupos"] = with_column(sheets["Grupos"], "GMIN", [101])
    assert solve(sheets, Con_perdidas="si").results.states.power[0, 0] == approx(102.0410, abs=5e-5)


@pytest.mark.parametrize("cost", [0, 50])
def test_equal_units_at_one_node_share_pro_rata(cost):
    sheets = one_line(("A", 1, cost), ("B", 1, cost))
    sheets["Grupos"][1][3] = 333
    assert solve(sheets, Con_perdidas="si").results.states.power[0, :2] == approx(
        [102.0410 / 4, 102.0410 * 3 / 4], abs=5e-5
    )


def test_a_scenario_that_does_not_converge_is_refused(monkeypatch):
    monkeypatch.setattr(descent, "_MOST_STEPS", 0)
    (message,) = errors(one_line(("A", 1, 50)), Con_perdidas="si")
    assert "«Base», el despacho con pérdidas no converge" in message


@pytest.mark.parametrize("seed", range(30))
def test_it_is_the_conic_optimum(seed):
    pytest.importorskip("cvxpy")
    from tests.support.conic import conic_dispatch

    sheets = lossy_grid(seed, nodes=6 + seed)
    states = solve(sheets, Con_perdidas="si", CENS=90).results.states
    for scenario, row in enumerate(sheets["Escenarios"][1:]):
        cost, prices, flows = conic_dispatch(sheets, row[1], 90)
        if prices.min() < 1e-3:  # the cone has burnt energy that no line can lose
            assert states.cost[scenario] >= cost * (1 - 1e-7)
            continue
        assert states.cost[scenario] == approx(cost, rel=1e-7)
        assert states.prices[scenario] == approx(prices, rel=1e-3)
        assert states.flows[scenario] == approx(flows, abs=0.1)


@pytest.mark.parametrize("seed", range(30))
def test_the_laws_hold_and_row_order_changes_no_bill(seed):
    """On grids with ties, free water, shortages, couplers and islands."""
    sheets = random_grid(seed, nodes=5 + seed % 9)
    sheets["Tramos"] = with_column(
        sheets["Tramos"], "R", [row[3] / 10 + 0.001 * (row[0] == "L0") for row in sheets["Tramos"][1:]]
    )
    options = {"Con_perdidas": "si", "Peso_generacion": 0.5, "CENS": 500, "Descontar_ingreso": "no"}
    outcome, other = solve(sheets, **options), solve(shuffled(sheets, seed), **options)
    assert "desempate" not in outcome.warnings
    assert all_bills(other) == approx(all_bills(outcome), rel=1e-8, abs=0.01)
    prices = (each.column("Resp_Nudos", ("Nudo", "Escenario"), "Precio") for each in (outcome, other))
    assert next(prices) == approx(next(prices), abs=1e-5)
    case, states = outcome.results.case, outcome.results.states
    start, end, at = (
        np.eye(len(case.nodes.ids))[nodes] for nodes in (case.lines.start, case.lines.end, case.users.node)
    )
    lost = np.array([row[-1] for row in sheets["Tramos"][1:]]) * states.flows**2 / 100
    assert states.power @ at == approx(states.flows @ (start - end) + lost @ (start + end) / 2, abs=1e-6)


@pytest.mark.parametrize("kind", ["linea", "dc"])
def test_free_water_shares_a_link_and_a_line_as_it_shares_two_lines(kind, engine):
    """Fault 77. The least output has the least losses: each carries F, with 2F − F²/5000 = 100."""
    sheets = link_beside_a_line()
    sheets["Tramos"][2][-1] = kind
    outcome, flow = solve(sheets), 5000 - (5000**2 - 500_000) ** 0.5
    assert "desempate" not in outcome.warnings
    assert outcome.results.states.flows[0] == approx([flow, flow], abs=1e-7)
    assert outcome.results.states.power[0, 0] == approx(100 + 2 * flow**2 / 5000, abs=1e-7)


@pytest.mark.parametrize("cost", [0, 50])
def test_the_poles_of_a_link_that_loses_nothing_carry_alike(cost, engine):
    sheets = one_line(("A", 1, cost))
    sheets["Tramos"] += [[1, 2, None, 0, 80, "dc"], [2, 1, None, 0, 80, "dc"]]
    sheets["Nudos"].append([3, 10])
    sheets["Tramos"].append([1, 3, 0.1, 0.02, 500, None])
    flows = solve(sheets, Con_perdidas="si").results.states.flows
    assert flows[0, :3] == approx([0, 50, -50], abs=1e-6)


def test_a_limit_has_no_value_once_it_is_left(engine):
    """In Valle it carries F, with F − F²/10000 = 20, and the far price is 10 × (5000 + F)/(5000 − F)."""
    flow = 5000 - (5000**2 - 200_000) ** 0.5
    prices = solve(line_that_was_full()).results.states.prices
    assert prices.tolist() == [approx([10, 30]), approx([10, 10 * (5000 + flow) / (5000 - flow)])]


@pytest.mark.parametrize("seed", range(10))
def test_free_units_share_as_the_cone_solver_has_them(seed, engine):
    pytest.importorskip("cvxpy")
    from tests.support.conic import conic_dispatch

    sheets = lossy_grid(seed, nodes=8 + seed, costs=(0, 0))
    for line in sheets["Tramos"][1:]:
        line[4] *= 4
    for unit in sheets["Grupos"][1:]:
        unit[3] *= 2
    states = solve(sheets, Con_perdidas="si").results.states
    assert not states.unserved.any()
    for scenario, row in enumerate(sheets["Escenarios"][1:]):
        _, prices, flows = conic_dispatch(sheets, row[1], 1e3, evenly=True)
        assert prices.min() > 0
        assert states.flows[scenario] == approx(flows, abs=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_the_short_cuts_of_large_grids_reach_the_conic_optimum(seed, monkeypatch):
    """Each is switched on for a small grid, which is short of power in its last scenarios."""
    pytest.importorskip("cvxpy")
    from tests.support.conic import conic_dispatch

    thresholds = {
        "sensitivities._MANY_ROWS": 0,
        "linearisation._MANY_FLOWS": 0,
        "linearisation._FEW_RESPONSES": 0,
    }
    for name, value in (thresholds | {"step._TOO_MANY": 14, "candidates._MANY_CHOSEN": 8}).items():
        monkeypatch.setattr(f"peajes.engine.dispatch.{name}", value)
    sheets = lossy_grid(seed, nodes=40, scenarios=5)
    sheets["Escenarios"][-1][1], sheets["Escenarios"][-2][1] = 3, 2.5
    for line in sheets["Tramos"][1:]:
        line[4] *= 3
    outcome = solve(sheets, Con_perdidas="si", CENS=90)
    assert not by_general_engine(outcome)
    for scenario, row in enumerate(sheets["Escenarios"][1:]):
        cost, prices, _ = conic_dispatch(sheets, row[1], 90)
        assert outcome.results.states.cost[scenario] == approx(cost, rel=1e-7)
        assert outcome.results.states.prices[scenario] == approx(prices, rel=1e-3)
