"""Where the nodal income meets what is owed: deficits, payers, and the price of capacity."""

import pytest
from pytest import approx

from tests.support import faults
from tests.support.books import errors, solve
from tests.support.cases import with_column

# The line carries F = 100 + 0.0001·F² and loses 0.0002·F², bought at 150 all year.
DEFICIT = 0.0002 * ((1 - 0.96**0.5) / 0.0002) ** 2 * 150 * 8760


def test_a_cap_beside_losses_leaves_a_deficit_that_is_told_and_not_charged():
    outcome = solve(faults.capped_losses())
    assert outcome.bills() == approx({"D": 1e6})
    assert "Parametros!B4: el ingreso tarifario es negativo" in outcome.warnings
    assert "déficit de 2\u00a0681\u00a0912" in outcome.warnings
    terms = outcome.column("Resp_Conciliacion", "Concepto", "Importe")
    assert (terms["Ingreso tarifario"], terms["Déficit del mercado, sin cobrar"]) == approx((0, DEFICIT))


def test_the_deficit_is_charged_on_request_with_a_warning():
    outcome = solve(faults.capped_losses(), Ingreso_negativo="cobrar")
    assert outcome.bills() == approx({"D": 1e6 + DEFICIT})
    assert "los cargos superan en 2\u00a0681\u00a0912 lo adeudado" in outcome.warnings
    verdicts = outcome.column("Resp_Revision", "Concepto", "Resultado")
    assert verdicts["Parte del cargo que pasa de lo adeudado"] == "vea los avisos"


def test_a_negative_income_that_is_typed_is_charged_and_warned_of_however_small():
    outcome = solve(faults.ring() | {"Ingresos_tarifarios": [["Periodo", "Ingreso"], ["Anual", -5]]})
    assert outcome.bills() == approx({"D": 3e6 + 5}, abs=1e-6)
    assert outcome.warnings.startswith("Ingresos_tarifarios!B1: los cargos superan en 5.00 lo adeudado")


def priced(*prices, **parameters):
    """A sends 100 MW to D by line a and 100 MW to E by line b, at these settled prices."""
    lines, loads = [("a", 1, 2, 500), ("b", 1, 3, 500)], [("D", 2, 100), ("E", 3, 100)]
    return faults.case(lines, [("A", 1, 10, 500)], loads, **parameters) | {
        "Precios_nudo": [["Nudo", "Base"], *map(list, enumerate(prices, 1))]
    }


def test_a_cap_beside_a_negative_price_is_the_same_deficit():
    """Uncapped, the lines earn 100 × (−60 + 250) an hour. Capped at 60, 100 × (−60 + 10)."""
    outcome = solve(priced(50, -10, 300, Precio_maximo=60))
    assert outcome.bills() == approx({"D": 1e6, "E": 1e6})
    assert "déficit de 43\u00a0800\u00a0000" in outcome.warnings


def test_a_deficit_that_is_left_out_does_not_move_money_between_lines():
    assert solve(priced(10, 7, 10, Reparto_ingreso="tramo")).bills() == approx({"D": 1e6, "E": 1e6})


def test_of_a_negative_income_a_line_bears_only_what_the_others_earn():
    outcome = solve(priced(10, 7, 10.5, Reparto_ingreso="tramo"))
    assert outcome.bills() == approx({"D": 1_438_000, "E": 562_000})


def test_each_month_has_its_own_floor():
    """January loses 744 × 200, and February earns 672 × 200."""
    sheets = priced() | {
        "Escenarios": [["Escenario", "Ene", "Feb"], ["x", 744, 0], ["y", 0, 672]],
        "Precios_nudo": [["Nudo", "x", "y"], [1, 10, 10], [2, 9, 11], [3, 9, 11]],
    }
    outcome = solve(sheets)
    assert sum(outcome.bills(Periodo="Ene").values()) == approx(2e6 / 12)
    assert sum(outcome.bills(Periodo="Feb").values()) == approx(2e6 / 12 - 134_400)
    assert "negativo en Ene: el mercado tiene un déficit de 148\u00a0800" in outcome.warnings


def test_a_payer_pays_no_more_than_its_line():
    outcome = solve(faults.payer_against_the_price())
    assert outcome.bills() == approx({"B": 1e6})
    assert "solo se cobran 1\u00a0000\u00a0000 de tramos" in outcome.warnings
    assert "un excedente de 3\u00a0256\u00a0000" in outcome.warnings


@pytest.mark.parametrize("rule", ["informar", "cobrar"])
def test_with_no_shared_line_payers_still_pay_no_more_than_theirs(rule):
    sheets = priced(10, 7, 10.5, Ingreso_negativo=rule)
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", ["D", "E"])
    outcome = solve(sheets)
    assert outcome.bills() == approx({"D": 1e6, "E": 1e6})
    assert "déficit de 2\u00a0190\u00a0000" in outcome.warnings


def test_capacity_is_priced_net_of_the_line_s_own_income():
    """Under icrp, S pays 100 MW at 876,000/101, and the adder shares the last MW's cost by 110 and 100."""
    outcome = solve(faults.line_paid_by_its_income())
    for method in ("mw_km", "shapley", "nucleolo"):
        assert outcome.bills(method).get("N", 0) == approx(0, abs=0.005), method
    assert outcome.bills("icrp")["N"] == approx(876_000 / 101 * 110 / 210)


def test_that_price_is_each_month_s_own():
    """In February no line is full. N takes half of line n, and S takes 100 of the 101 MW of line s."""
    sheets = faults.line_paid_by_its_income() | {
        "Escenarios": [["Escenario", "Ene", "Feb"], ["x", 730, 0], ["y", 0, 730]],
        "Demandas": [["Carga", "y"], ["N", 50]],
    }
    outcome = solve(sheets)
    assert outcome.bills(Periodo="Ene") == approx({"S": 73_000})
    assert outcome.bills(Periodo="Feb")["N"] == approx(146_000 * 0.5 / (0.5 + 100 / 101))


def test_a_financed_line_costs_its_payer_the_upkeep_alone():
    assert solve(faults.financed_line()).bills() == approx({"D": 200_000})
    assert solve(faults.financed_line("no")).bills() == approx({"D": 1e7 * (0.12414366 + 0.02)})


def test_a_financed_line_is_indexed_and_deducts_its_own_income():
    sheets = faults.financed_line(IPC=0.1) | {"Precios_nudo": [["Nudo", "Base"], [1, 10], [2, 10.1]]}
    assert solve(sheets).bills() == approx({"D": 220_000 - 87_600})


def test_a_financed_line_needs_a_payer_and_a_replacement_value():
    assert errors(faults.financed_line(payer=None))[0].startswith("Tramos!J2: un tramo financiado lo paga")
    sheets = faults.financed_line()
    sheets["Tramos"][1][5:8] = 1e6, "T", None
    assert errors(sheets)[0].startswith("Tramos!J2: de un tramo financiado se paga")
    assert errors(faults.financed_line("quizá"))[0].startswith("Tramos!J2: ")


def test_a_user_s_own_column_of_that_name_disturbs_nothing():
    outcome = solve(faults.financed_line("Banco Mundial", payer=None))
    assert (outcome.bills(), outcome.warnings) == (approx({"D": 1e7 * 0.14414366}), "")


def test_a_misspelt_column_is_named():
    sheets = faults.financed_line()
    sheets["Tramos"][0][-1] = "Finaciado"
    assert "Tramos!J1: la columna «Finaciado» no se lee" in solve(sheets).warnings
