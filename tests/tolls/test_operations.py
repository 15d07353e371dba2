"""Every method that takes them, with outages, links, meters, given flows, and settled prices or income."""

from collections import Counter

import pytest
from pytest import approx

from peajes.engine.workers import Workers
from tests.support.books import errors, solve
from tests.support.operations import OPERATIONS, operated
from tests.support.options import METHODS, all_bills
from tests.support.random_grids import shuffled


def yearly_income(sheets, outcome):
    if "Ingresos_tarifarios" in sheets:
        return sum(row[1] for row in sheets["Ingresos_tarifarios"][1:])
    hours, settled = outcome.column("Resp_Escenarios", "Escenario", "Horas"), sheets.get("Precios_nudo")
    return sum(
        (settled[row["Nudo"]][settled[0].index(row["Escenario"])] if settled else row["Precio"])
        * (row["Demanda"] - (row["ENS"] or 0) - row["Generacion"])
        * hours[row["Escenario"]]
        for row in outcome["Resp_Nudos"]
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.slow
def test_money_is_conserved_and_row_order_changes_no_bill(operation, seed):
    sheets, parameters = operated(operation, seed)
    parameters["Ingreso_negativo"] = "cobrar"  # so that each month's income counts, whatever its sign
    outcome, lines = solve(sheets, **parameters), sheets["Tramos"][1:]
    owed = sum(row[6] for row in lines) - (lines[-1][6] / 2 if operation == "outages" else 0)
    income, collected = yearly_income(sheets, outcome), Counter()
    for (method, *_), charge in all_bills(outcome).items():
        collected[method] += charge
    assert collected == approx(dict.fromkeys(parameters["Comparar"].split(", "), owed - income), abs=0.01)
    assert all_bills(solve(shuffled(sheets, seed), **parameters)) == approx(
        all_bills(outcome), rel=1e-6, abs=0.01
    )


@pytest.mark.slow
def test_two_jobs_change_no_bill():
    with Workers(2) as workers:
        for operation in OPERATIONS:
            sheets, parameters = operated(operation, 7, scenarios=8)
            assert all_bills(solve(sheets, workers, **parameters)) == approx(
                all_bills(solve(sheets, **parameters)), rel=1e-9, abs=1e-4
            ), operation


@pytest.mark.parametrize("operation", ["link", "meters", "given"])
def test_the_other_methods_refuse_by_name(operation):
    sheets, parameters = operated(operation, 0)
    for method in set(METHODS) - set(parameters["Comparar"].split(", ")):
        assert method in str(errors(sheets, **parameters | {"Metodo": method})), method
