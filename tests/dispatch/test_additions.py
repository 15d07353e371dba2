"""What is added to the Pyomo model is solved. Pyomo's own solve of the same model is the reference."""

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

from peajes.engine.dispatch import model as formulation
from peajes.engine.dispatch.market import Market
from tests.support.books import errors, solve
from tests.support.cases import grid, triangle
from tests.support.engines import by_general_engine
from tests.support.random_grids import random_grid


@pytest.fixture
def amend(monkeypatch):
    """Changes the model as an edit at the end of its function would."""
    standard = formulation.optimal_power_flow

    def install(change):
        def amended(network, market):
            model = standard(network, market)
            change(model, market)
            return model

        monkeypatch.setattr(formulation, "optimal_power_flow", amended)

    return install


def by_pyomo(case, scenario=0):
    model = formulation.optimal_power_flow(case.network, Market.of(case, slice(scenario, scenario + 1)))
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.SolverFactory("highs").solve(model)
    return model


def floor_and_toll(model, _):
    model.floor = pyo.Constraint(expr=model.g[1] >= 70)
    model.cost.expr += 3 * model.flow[0] + 100


def slack_floor(model, _):
    model.floor = pyo.Constraint(expr=model.g[0] >= 10)


def band(model, _):
    model.band = pyo.Constraint(expr=pyo.inequality(-5, model.flow[0] - model.flow[2] + 85, 5))


def equality(model, _):
    model.pair = pyo.Constraint(expr=2 * model.g[0] == model.g[1])


def fixed(model, _):
    model.g[0].fix(40)


def bound(model, _):
    model.flow[1].setub(65)


def maximised(model, _):
    model.cost.deactivate()
    model.gain = pyo.Objective(expr=-2 * model.cost.expr, sense=pyo.maximize)


def penalty(model, _):
    model.excess = pyo.Var(within=pyo.NonNegativeReals)
    model.quota = pyo.Constraint(expr=model.g[0] <= 50 + model.excess)
    model.cost.expr += 7 * model.excess


@pytest.mark.parametrize(
    "change", [floor_and_toll, slack_floor, band, equality, fixed, bound, maximised, penalty]
)
def test_the_solution_is_pyomo_s_own(amend, change):
    amend(change)
    results = solve(triangle()).results
    model, states = by_pyomo(results.case), results.states
    (objective,) = model.component_data_objects(pyo.Objective, active=True)
    assert states.cost[0] == approx(objective.sense * pyo.value(objective))
    assert states.power[0, :2] == approx([unit.value for unit in model.g.values()], abs=1e-6)
    assert states.flows[0] == approx([flow.value for flow in model.flow.values()], abs=1e-6)
    assert states.prices[0] == approx([objective.sense * model.dual[row] for row in model.balance.values()])


def test_a_floor_that_does_not_bind_changes_nothing_but_the_engine(amend):
    assert by_general_engine(solve(triangle())) == 0
    amend(slack_floor)
    outcome = solve(triangle())
    assert (outcome.results.states.power[0, :2], by_general_engine(outcome)) == (approx([90, 60]), 1)


@pytest.mark.parametrize("seed", range(12))
def test_additions_that_depend_on_the_scenario(amend, seed):
    def reserve_and_fee(model, market):
        model.reserve = pyo.Constraint(expr=model.g[0] + model.g[1] <= 0.3 * market.demand[0].sum())
        model.carried = pyo.Var()
        model.either_way = pyo.Constraint([-1, 1], rule=lambda _, sign: model.carried >= sign * model.flow[0])
        model.cost.expr += 2 * model.carried + 0.1 * market.cost[0, 2] * model.g[2]

    amend(reserve_and_fee)
    outcome = solve(random_grid(seed, awkward=False))
    states, case = outcome.results.states, outcome.results.case
    assert "desempate" not in outcome.warnings
    assert states.cost == approx(
        [pyo.value(by_pyomo(case, scenario).cost) for scenario in range(len(states))], abs=1e-5
    )
    assert (states.power[:, :2].sum(axis=1) <= 0.3 * case.loads.total_demand + 1e-6).all()


def tied():
    """Left alone, the three units give 20, 60 and 120."""
    return grid([(1, 2, 0.1), (2, 3, 0.1)], [("A", 1, 0, 100), ("B", 2, 0, 300), ("C", 3, 0, 600)], {3: 200})


def test_the_tie_rule_keeps_to_an_added_constraint(amend):
    amend(lambda model, _: model.add_component("floor", pyo.Constraint(expr=model.g[0] + model.g[1] >= 120)))
    assert solve(tied()).results.states.power[0, :3] == approx([30, 90, 80])


def test_the_tie_rule_sees_an_added_cost(amend):
    def fee(model, _):
        model.cost.expr += model.flow[0]

    amend(fee)
    assert solve(tied()).results.states.power[0, :3] == approx([0, 200 / 3, 400 / 3])


def test_a_variable_with_no_cost_does_not_hold_the_tie_rule_back(amend):
    def spare(model, _):
        model.spare = pyo.Var(bounds=(0, 50))
        model.cap = pyo.Constraint(expr=model.g[2] <= 100 + model.spare)

    amend(spare)
    assert solve(tied()).results.states.power[0, :3] == approx([20, 60, 120])


def test_the_price_rule_keeps_to_an_added_constraint(amend):
    """A is at its GMAX and at the added limit alike, so any price from 10 to 30 is optimal at its node."""
    amend(lambda model, _: model.add_component("cut", pyo.Constraint(expr=model.flow[0] <= 60)))
    at_both = grid([(1, 2, 0.1)], [("A", 1, 10, 60), ("B", 2, 30, 200)], {2: 100})
    assert solve(at_both).results.states.prices[0] == approx([30, 30])
    at_both["Grupos"][1][3] = 200
    assert solve(at_both).results.states.prices[0] == approx([10, 30])


def test_beneficiaries_are_found_with_the_same_model(amend):
    """With the line held to 50 MW the prices are 10 and 30 with it or without it, so nobody gains."""
    amend(lambda model, _: model.add_component("quota", pyo.Constraint(expr=model.flow[0] <= 50)))
    sheets = grid(
        [(1, 2, 0.1, 1000)],
        [("A", 1, 10, 200), ("B", 2, 30, 200)],
        {1: 10, 2: 100},
        ("i", "j", "X", "Anualidad"),
    )
    outcome = solve(sheets, Metodo="beneficiarios", Descontar_ingreso="no")
    assert outcome.results.states.prices[0] == approx([10, 30])
    assert np.sum(
        [row["Socializado"] for row in outcome["Resp_Peajes"] if row["Metodo"] == "beneficiarios"]
    ) == approx(1000)


def test_an_addition_that_cannot_be_met_is_refused(amend):
    amend(lambda model, _: model.add_component("floor", pyo.Constraint(expr=model.g[0] >= 500)))
    assert "no se encuentra un despacho" in errors(triangle())[0]


def lossy():
    """Left alone, A serves the 100 MW and the line's losses, which are F²/2000."""
    return grid([(1, 2, 0.1, 0.05)], [("A", 1, 10, 200), ("B", 2, 30, 200)], {2: 100}, ("i", "j", "X", "R"))


@pytest.mark.parametrize(
    "change",
    [
        lambda model, _: model.loss[0].setub(1),
        lambda model, _: model.loss[0].fix(1),
        lambda model, _: model.add_component("most", pyo.Constraint(expr=model.loss[0] <= 1)),
    ],
)
def test_a_bound_on_a_loss_is_honoured(amend, change):
    """Losing 1 MW, the line carries √2000, and half of the loss is drawn at each end."""
    amend(change)
    states = solve(lossy(), Con_perdidas="si").results.states
    assert states.losses[0] == approx([1])
    assert states.power[0, :2] == approx([2000**0.5 + 0.5, 100.5 - 2000**0.5])


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda model, _: model.loss_law[0].deactivate(), "must state each loss"),
        (lambda model, _: model.loss_law.deactivate(), "must state each loss"),
        (lambda model, _: model.cost.set_value(model.cost.expr + model.loss[0]), "cost on the losses"),
        (lambda model, _: model.flow_law[0].deactivate(), "every row of flow_law"),
    ],
)
def test_a_change_that_cannot_be_honoured_is_refused(amend, change, said):
    amend(change)
    with pytest.raises(ValueError, match=said):
        solve(lossy(), Con_perdidas="si")


def test_an_integer_variable_is_refused(amend):
    amend(lambda model, _: model.add_component("on", pyo.Var(within=pyo.Binary)))
    with pytest.raises(ValueError, match="not continuous"):
        solve(triangle())
