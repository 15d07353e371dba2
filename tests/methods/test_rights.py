"""Financial transmission rights. The triangle's prices are 10, 30 and 50, and its income 4,800 an hour."""

from random import Random

import pytest
from pytest import approx

import peajes
from tests.support.books import errors, solve, write_book
from tests.support.cases import given, grid, triangle, with_column
from tests.support.random_grids import random_grid, shuffled
from tests.support.tariffs import by_months

TWO = [["Escenario", "Horas"], ["Sana", 6570], ["Rota", 2190]]


def with_rights(sheets, *rights):
    rows = ([f"D{number}", *right] for number, right in enumerate(rights, 1))
    return sheets | {"Derechos_transporte": [["Derecho", "Desde", "Hasta", "MW"], *rows]}


def payments(outcome):
    return [row["Pago"] for row in outcome["Resp_Derechos"]]


def passed(outcome):
    rows = (row for row in outcome["Resp_Derechos_Red"] if row["Cabe"] == "no")
    return {(row["Tipo"], row["Nombre"], row["Escenario"]): -row["Margen"] for row in rows}


def test_120_megawatts_fit_and_earn_all_the_income():
    outcome = solve(with_rights(triangle(), (1, 3, 120)))
    assert list(outcome["Resp_Derechos"][0].items())[:5] == [
        *{"Derecho": "D1", "Desde": 1, "Hasta": 3, "MW": 120, "Pago": approx(4800 * 8760)}.items()
    ]
    assert outcome["Resp_Derechos_Cobertura"] == [
        {
            "Periodo": "Anual",
            "Pago": approx(42_048_000),
            "Ingreso": approx(42_048_000),
            "Saldo": 0,
            "Cubierto": "sí",
        }
    ]
    assert outcome.column("Resp_Derechos_Red", "Nombre", "Flujo") == approx({"1-3": 80})
    assert outcome.output.tables["Resp_Derechos"].title.endswith("los cubre, y caben juntos en la red")
    assert (passed(outcome), outcome.warnings) == ({}, "")


def test_130_megawatts_neither_fit_nor_are_covered():
    outcome = solve(with_rights(triangle(30e6), (1, 3, 130)), Descontar_ingreso="no")
    assert passed(outcome) == approx({("tramo", "1-3", "Base"): 20 / 3})
    assert outcome["Resp_Derechos_Cobertura"][0]["Saldo"] == approx(-400 * 8760)
    assert [line.split(":")[:2] for line in outcome.warnings.splitlines()] == [
        ["Derechos_transporte!D1", " los derechos no caben juntos en la red en el escenario Base"],
        ["Derechos_transporte!D1", " el ingreso tarifario no cubre los derechos"],
    ]
    checks = [row for row in outcome.page("Resp_Resumen") if len(row) > 1 and "los derechos" in str(row[0])]
    assert [row[1:] for row in checks] == [[approx(1 / 13), 0, "vea los avisos"], [1, 0, "vea los avisos"]]


def test_a_right_against_the_congestion_pays_and_makes_room():
    outcome = solve(with_rights(triangle(), (1, 3, 130), (3, 2, 20)))
    assert payments(outcome) == approx([5200 * 8760, -400 * 8760])
    assert outcome.warnings == ""


def test_rights_change_no_toll_and_the_income_cannot_pay_for_both():
    outcome = solve(with_rights(triangle(30e6), (1, 3, 120)))
    assert outcome.bills() == approx(solve(triangle(30e6)).bills())
    assert "el ingreso tarifario ya rebaja los peajes" in outcome.warnings


@pytest.mark.parametrize(("limit", "excess"), [(("1-2", 0), 40), (("1-3", 70), 10)])
def test_they_must_fit_in_every_scenario(limit, excess):
    sheets = triangle() | {"Escenarios": TWO, "Capacidad_tramos": [["Tramo", "Rota"], list(limit)]}
    outcome = solve(with_rights(sheets, (1, 3, 120)))
    assert passed(outcome) == approx({("tramo", "1-3", "Rota"): excess})
    assert outcome.results.checks[-1].share == approx(0.25)


def test_each_month_is_covered_or_not():
    sheets = triangle() | {
        "Escenarios": by_months(Sana=[700] + [0] * 11, Rota=[0, 600] + [0] * 10),
        "Capacidad_tramos": [["Tramo", "Rota"], ["1-2", 0]],
    }
    outcome = solve(with_rights(sheets, (1, 3, 100)))
    balances = outcome.column("Resp_Derechos_Cobertura", ("Periodo", "Cubierto"), "Saldo")
    assert balances == approx({("Ene", "sí"): 800 * 700, ("Feb", "no"): -400 * 600})
    assert "no cubre los derechos en Feb" in outcome.warnings


def test_an_interface():
    sheets = triangle() | {
        "Cortes_red": [["Corte", "Tramos", "FMAX", "FMIN"], ["Salida", "-1-2; -1-3", 0, -100]]
    }
    assert passed(solve(with_rights(sheets, (1, 3, 110)))) == approx({("corte", "Salida", "Base"): 10})


def test_an_outage_that_leaves_a_right_without_a_path():
    sheets = grid([(1, 2, 0.1), (2, 3, 0.1)], [("A", 1, 10, 99), ("B", 3, 30, 99)], {2: 50, 3: 20})
    sheets |= {"Escenarios": TWO, "Capacidad_tramos": [["Tramo", "Rota"], ["2-3", 0]]}
    outcome = solve(with_rights(sheets, (1, 3, 15), (1, 2, 5)))
    assert passed(outcome) == approx({("sin camino", "D1", "Rota"): 15})
    assert payments(outcome) == approx([15 * 20 * 2190, 0])
    assert passed(solve(with_rights(sheets, (1, 3, 15), (3, 2, 15)))) == {}


@pytest.mark.parametrize(
    ("beside", "megawatts", "flows"),
    [
        ([], 80, {"L": 80}),
        ([], 90, {"L": 90}),
        ([("AC", 1, 2, 0.1, 50, None)], 40, {"AC": 40}),
        ([("AC", 1, 2, 0.1, 50, None)], 120, {"L": 70, "AC": 50}),
        ([("AC", 1, 2, 0.1, 50, None)], 140, {"L": 85, "AC": 55}),
        ([("M", 2, 1, None, 20, "dc")], 90, {"L": 70, "M": -20}),
    ],
)
def test_dc_links_carry_the_least_that_lets_the_rights_fit(beside, megawatts, flows):
    sheets = grid([(1, 2)], [("A", 1, 10, 999), ("B", 2, 30, 999)], {2: 150})
    sheets["Tramos"] = [["Tramo", "i", "j", "X", "FMAX", "Tipo_tramo"], ("L", 1, 2, None, 80, "dc"), *beside]
    outcome = solve(with_rights(sheets, (1, 2, megawatts)))
    assert outcome.column("Resp_Derechos_Red", "Nombre", "Flujo") == approx(flows)
    assert bool(passed(outcome)) == (flows.get("L", 0) > 80)


def test_they_are_paid_at_the_prices_of_the_nodal_income():
    assert payments(solve(with_rights(triangle(), (1, 3, 10)), Precio_maximo=35)) == approx([250 * 8760])


def test_given_flows_need_prices_and_say_what_they_cannot_check():
    sheets = with_rights(given([(1, 2, 100)], {1: 100}, {2: 100}, 1e6), (1, 2, 60))
    assert [line.split(":")[0] for line in errors(sheets)] == [
        "Derechos_transporte!B2",
        "Derechos_transporte!C2",
    ]
    sheets["Precios_nudo"] = [["Nudo", "Base"], [1, 10], [2, 11]]
    outcome = solve(sheets)
    assert payments(outcome) == approx([60 * 8760])
    assert "Tramos!A1: no se sabe si los derechos caben en la red" in outcome.warnings
    sheets["Tramos"] = with_column(with_column(sheets["Tramos"], "X", [0.1]), "FMAX", [50])
    assert passed(solve(sheets)) == approx({("tramo", "1-2", "Base"): 10})


@pytest.mark.parametrize(
    ("right", "cell"),
    [((1, 1, 5), "C2"), ((9, 1, 5), "B2"), ((1, 3, -5), "D2"), ((1, 3, None), "D2"), ((1, 4, 5), "C2")],
)
def test_bad_rights_are_refused_by_cell(right, cell):
    sheets = triangle()
    sheets["Nudos"].append([4, None])
    (message,) = errors(with_rights(sheets, right))
    assert message.startswith(f"Derechos_transporte!{cell}: ")


def drawn(seed):
    sheets, random = random_grid(seed, awkward=False, monthly=seed % 2), Random(seed)
    sheets["Tramos"] = with_column(sheets["Tramos"], "Tipo_tramo", [None] * 10 + ["dc", "dc"])
    sheets["Capacidad_tramos"] = [["Tramo", "E0", "E1"], ["L8", 0, None], ["L5", 25, 40]]
    sheets["Cortes_red"] = [["Corte", "Tramos", "FMAX", "FMIN"], ["C", "L0; -L1", 30, -30]]
    return with_rights(sheets, *((*random.sample(range(1, 10), 2), random.randint(5, 45)) for _ in range(3)))


@pytest.mark.slow
def test_rights_that_fit_are_always_covered_in_any_row_order():
    """Hogan's revenue adequacy."""
    fitting = 0
    for seed in range(30):
        outcome, other = solve(drawn(seed)), solve(shuffled(drawn(seed), seed))
        key = ("Tipo", "Nombre", "Escenario", "Cabe")
        assert other.column("Resp_Derechos_Red", key, "Flujo") == approx(
            outcome.column("Resp_Derechos_Red", key, "Flujo"), abs=1e-6
        )
        if not passed(outcome):
            fitting += 1
            assert {row["Cubierto"] for row in outcome["Resp_Derechos_Cobertura"]} == {"sí"}
    assert 5 < fitting < 25


def test_a_workbook_with_rights_verifies(tmp_path):
    book = write_book(tmp_path / "derechos.xlsx", drawn(1))
    peajes.run(book)
    assert peajes.verify(book) == ()
