"""Resp_Tarifas, Resp_Pagos and Resp_Suministro."""

import pytest
from pytest import approx

from tests.explain.support import assert_same, owned_triangle, random_case, summed
from tests.support.books import solve
from tests.support.cases import given, grid, mixing, with_column

HOURS = 8760


def payments(outcome):
    return summed(outcome["Resp_Pagos"], ("Agente", "Propietario"), "Importe")


def supplied(outcome):
    return outcome.column("Resp_Suministro", ("Generador", "Consumidor"), "MWh")


def test_a_tariff_is_the_charge_over_the_energy_and_over_the_peak():
    first = solve(owned_triangle())["Resp_Tarifas"][0]
    assert list(first)[:6] == ["Nudo", "Lado", "Metodo", "Cargo", "Cargo_MWh", "Cargo_kW_mes"]
    assert list(first.values())[:3] == [1, "generacion", "participaciones_medias"]
    assert list(first.values())[3:] == approx(
        [1500, 1500 / 90 / HOURS, 1500 / 90_000 / 12, 90 * HOURS, 90, None]
    )


def test_a_tariff_counts_the_node_s_own_peak_and_the_months_that_have_hours():
    sheets = grid([(1, 2, 0.1, 1200)], [("G", 1, 10, 500)], {2: 100}, ("i", "j", "X", "Anualidad"))
    sheets["Cargas"] = [["Carga", "Nudo", "Demanda"], ["C", 2, 20]]
    sheets["Escenarios"] = [
        ["Escenario", "Factor_demanda", "Ene", "Feb"],
        *(["valle", 0.5, 744, 600], ["punta", 1, 0, 72], ["nunca", 3, 0, 0]),
    ]
    tariff = solve(sheets).column("Resp_Tarifas", "Lado", "Cargo_kW_mes", Metodo="participaciones_medias")
    assert tariff["demanda"] == approx(200 / 120_000 / 2)


def test_an_agent_pays_the_owners_of_the_lines_that_it_uses():
    assert payments(solve(owned_triangle())) == approx(
        {("A", "T1"): 1400, ("A", "T2"): 100, ("B", "T2"): 600}
    )


def test_under_the_stamp_everyone_pays_every_owner():
    expected = {("A", "T1"): 840, ("A", "T2"): 420, ("B", "T1"): 560, ("B", "T2"): 280}
    assert payments(solve(owned_triangle(Metodo="sello_correos"))) == approx(expected)


def test_co_owners_and_a_line_with_one_payer():
    sheets = owned_triangle()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", ["B", None, None])
    sheets["Tramos"][3][5] = None
    sheets["Copropietarios"] = [["Tramo", "Propietario", "Cuota"], ["2-3", "T2", 0.25], ["2-3", "T3", 0.75]]
    assert payments(solve(sheets)) == approx(
        {
            ("A", "T1"): 700,
            ("B", "T1"): 700,
            ("A", "T2"): 25,
            ("A", "T3"): 75,
            ("B", "T2"): 150,
            ("B", "T3"): 450,
        }
    )


@pytest.mark.parametrize("seed", range(40))
def test_payments_and_tariffs_add_up_to_the_bills(seed):
    sheets, options = random_case(seed)
    outcome = solve(sheets, **options)
    bills, paid = outcome["Resp_Peajes"], outcome["Resp_Pagos"]
    by_period = ("Agente", "Periodo")
    assert_same(
        summed(paid, by_period, "Importe"), summed(bills, by_period, "Cargo", Metodo=options["Metodo"])
    )
    by_owner = ("Propietario",)
    assert_same(
        summed(paid, by_owner, "Importe"), summed(outcome["Resp_Propietarios"], by_owner, "De_peajes")
    )
    by_side = ("Metodo", "Lado")
    assert_same(summed(outcome["Resp_Tarifas"], by_side, "Cargo"), summed(bills, by_side, "Cargo"))
    consumed = summed(bills, ("Agente",), "MWh", Metodo=options["Metodo"], Lado="demanda")
    assert_same(summed(outcome["Resp_Suministro"], ("Consumidor",), "MWh"), consumed)


@pytest.mark.parametrize("method", ["participaciones_medias", "areas_influencia", "beneficiarios"])
def test_where_each_line_has_its_own_owner_payments_are_the_statement_by_line(method):
    sheets, options = random_case(42)
    del sheets["Subestaciones"]
    for row in sheets["Tramos"][1:]:
        row[sheets["Tramos"][0].index("Propietario")] = f"de {row[0]}"
    outcome = solve(
        sheets, **(options | {"Metodo": method, "Coste_asignado": "completo", "Tension_minima": 0})
    )
    wholly_used = {row["Tramo"] for row in outcome["Resp_Anualidades"] if row["Socializado"] < 1e-6}
    by_line = summed(outcome["Resp_Peajes_Tramos"], ("Agente", "Tramo"), "Cargo")
    paid = payments(outcome)
    compared = [(agent, line) for agent, line in by_line if line in wholly_used]
    assert len(compared) > 3
    for agent, line in compared:
        assert paid[agent, f"de {line}"] == approx(by_line[agent, line], abs=0.01)


def test_each_consumer_gets_the_mix_of_its_node():
    expected = {(1, 4): 3, (2, 4): 7, (1, 5): 27, (2, 5): 63}
    assert supplied(solve(mixing())) == approx({pair: mw * HOURS for pair, mw in expected.items()})


@pytest.mark.parametrize(
    ("netting", "expected"),
    [
        # Node 2 takes 60 from A and makes 40, of which its own load gets 3/10, or the first 30.
        ("no", {("A", 2): 18, ("B", 2): 12, ("A", 3): 42, ("B", 3): 28}),
        ("si", {("B", 2): 30, ("A", 3): 60, ("B", 3): 10}),
    ],
)
def test_supply_within_a_node(netting, expected):
    sheets = grid([(1, 2, 0.1), (2, 3, 0.1)], [("A", 1, 10, 60), ("B", 2, 20, 100)], {2: 30, 3: 70})
    assert supplied(solve(sheets, Neteo=netting)) == approx(
        {pair: mw * HOURS for pair, mw in expected.items()}
    )


def test_energy_that_no_flow_brings_is_shown_as_such():
    sheets = given([(1, 2, 100)], {1: 100}, {2: 100, 3: 0.5})
    assert supplied(solve(sheets, Desbalance_maximo=1)) == approx(
        {(1, 2): 100 * HOURS, ("(sin origen)", 3): 4380}
    )


def test_too_many_payments_are_left_out_with_a_note(monkeypatch):
    monkeypatch.setattr("peajes.engine.bills.tolls._MOST_PAYMENTS", 3)
    outcome = solve(owned_triangle())
    assert "Resp_Pagos" not in outcome.output.tables
    assert any("tendrían 6 filas" in notice.message for notice in outcome.notices)
