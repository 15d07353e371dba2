"""Three zones in a row: N (1, 2), C (3, 4) and S (5, 6), with flows of 300, 200, 150, 150 and 150 MW."""

import numpy as np
import pytest
from pytest import approx

from peajes.audit.corrections import corrections_since
from peajes.results.charges import per_megawatt_hour
from tests.support.books import errors, solve
from tests.support.cases import grid, with_column
from tests.support.options import METHODS

HEADERS = ["Transaccion", "Desde", "Hasta", "MW", "Ruta", "km", "Interconexiones"]
WHOLE_ROUTE = "1-2; 2-3; 3-4; 4-5; 5-6"


def three_zones(*transactions):
    lines = [
        (1, 2, 0.1, 450, 900, 100),
        (2, 3, 0.1, 400, 800, 50),
        (3, 4, 0.1, 300, 600, 100),
        (4, 5, 0.1, 250, 500, 50),
        (5, 6, 0.1, 300, 300, 100),
    ]
    sheets = grid(
        lines, [("A", 1, 10, 500)], {2: 100, 3: 50, 6: 150}, ("i", "j", "X", "FMAX", "Anualidad", "km")
    )
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", "NNCCSS")
    sheets["Zonas"] = [
        ["Zona", "Metodo", "Nudo_referencia"],
        ["C", "sello_correos"],
        ["S", "areas_influencia", 5],
    ]
    sheets["Parametros"] = [["Parametro", "Valor"], ["Peso_generacion", 0.5]]
    return sheets | {"Transacciones": [HEADERS, *map(list, transactions)]}


def prices(outcome, name="T"):
    return outcome.column("Resp_Transacciones", "Metodo", "Cargo", Transaccion=name)


def test_every_rule_by_hand():
    outcome = solve(three_zones(("T", 1, 6, 60, WHOLE_ROUTE)))
    assert prices(outcome) == approx(
        {
            "sello_correos": 3100 * 60 / 300,
            "camino_contratado": 900 * 60 / 300 + 800 * 60 / 200 + 1400 * 60 / 150,
            "distancia": 3100 * 60 * 400 / 77_500,
            "mw_km": 3100 * 540 / 1750,
            "pancaking": 720,
            "mercado_unico": 1550 * 60 / 300 + 1225 * 60 / 150,
        }
    )
    layers = outcome.column("Resp_Pancaking", ("Nombre", "Entra", "Sale"), "Cargo")
    assert layers == approx(
        {
            ("N", 1, 2): 90 + 90,
            ("2-3", 2, 3): 120,
            ("C", 3, 4): 90 + 90,
            ("4-5", 4, 5): 120,
            ("S", 5, 6): 60 + 60,
        }
    )
    assert outcome["Resp_Transacciones"][0]["Cargo_MWh"] == approx(620 / (60 * 8760))


def test_each_zone_charges_by_its_own_method():
    sheets = three_zones(("T", 1, 6, 60))
    sheets["Zonas"][1][1] = "participaciones_medias"
    # Now only the 150 MW that leave by node 4 pay the demand's half of 3-4.
    assert prices(solve(sheets))["pancaking"] == approx(720 - 90 + 300 * 60 / 150)


@pytest.mark.parametrize(
    "method", [method for method in METHODS if method not in ("sello_tension", "ingresos_extendidos")]
)
def test_a_zone_with_one_way_in_and_out_charges_the_same_under_any_method(method):
    sheets = three_zones(("T", 1, 6, 60))
    sheets["Zonas"][2][1] = method
    sheets["Nudos"] = with_column(sheets["Nudos"], "Elasticidad", [None] * 5 + [-0.3])
    assert solve(sheets).column("Resp_Pancaking", "Nombre", "Cargo")["S"] == approx(300 * 60 / 150)


def test_transactions_can_share_the_whole_cost():
    outcome = solve(
        three_zones(("T", 1, 6, 60, WHOLE_ROUTE), ("U", 1, 2, 40, "1-2", 150)),
        Base_transacciones="transacciones",
    )
    first, second = prices(outcome), prices(outcome, "U")
    expected = {
        "sello_correos": 3100 * 0.4,
        "camino_contratado": 360,
        "distancia": 3100 * 6 / 30,
        "mw_km": 3100 * 80 / 620,
    }
    for rule, charge in expected.items():
        assert (second[rule], first[rule] + second[rule]) == approx((charge, 3100))


def test_the_published_pancake_adds_up():
    layers = np.array([1_948_560, 3_430_134, 13_156_906, 10_359_932.0])
    assert per_megawatt_hour(layers, np.full(4, 274 * 8760.0)).sum() == approx(12.04, abs=0.005)


def test_a_rule_without_its_data_gives_no_price_and_names_the_column():
    sheets = three_zones(("T", 1, 6, 60))
    sheets["Tramos"][2][3] = sheets["Tramos"][3][5] = None
    outcome = solve(sheets)
    assert [rule for rule, charge in prices(outcome).items() if charge is None] == [
        "camino_contratado",
        "distancia",
        "mw_km",
        "pancaking",
    ]
    assert "Tramos!F4: queda en blanco el precio «distancia»" in outcome.warnings
    assert "Tramos!D3: queda en blanco el precio «pancaking»" in outcome.warnings


def test_the_charge_by_node():
    outcome = solve(three_zones(("T", 1, 6, 60)))
    by_node = outcome.column("Resp_Transacciones_Nudos", ("Metodo", "Zona", "Nudo", "Lado"), "Cargo")
    assert by_node == approx(
        {
            ("pancaking", "N", 1, "generacion"): 90,
            ("pancaking", "N", 2, "demanda"): 90,
            ("pancaking", "C", 3, "generacion"): 90,
            ("pancaking", "C", 4, "demanda"): 90,
            ("pancaking", "S", 5, "generacion"): 60,
            ("pancaking", "S", 6, "demanda"): 60,
            ("mercado_unico", "N", 1, "generacion"): 1550 * 60 / 300,
            ("mercado_unico", "S", 6, "demanda"): 1225 * 60 / 150,
        }
    )


def test_a_zone_s_own_generation_share():
    sheets = three_zones(("T", 1, 6, 60))
    before = solve(sheets).bills()
    sheets["Zonas"] = with_column(sheets["Zonas"], "Peso_generacion", ["20 %", 0])
    outcome = solve(sheets)
    assert outcome.column("Resp_Transacciones_Nudos", "Nudo", "Cargo", Metodo="pancaking") == approx(
        {1: 90, 2: 90, 3: 120 * 60 / 200, 4: 480 * 60 / 200, 5: 0, 6: 300 * 60 / 150}
    )
    assert (outcome.bills(), outcome.warnings) == (approx(before), "")


def test_a_zone_s_share_that_has_no_effect_is_warned_of():
    sheets = three_zones(("T", 1, 6, 60))
    sheets["Zonas"] = with_column(sheets["Zonas"], "Peso_generacion", [None, 0.2])
    sheets["Zonas"][2][1] = "nodal_brasil"
    assert solve(sheets).warnings.startswith("Zonas!D3: nodal_brasil decide por sí mismo")
    del sheets["Transacciones"]
    assert solve(sheets).warnings.startswith("Zonas!D3: este peso solo se usa en el pancaking")


def test_a_zone_under_extended_income_or_without_its_elasticities():
    sheets = three_zones(("T", 1, 6, 60))
    sheets["Zonas"].append(["N", "ingresos_extendidos"])
    # Node 2's price rises, so the 300 MW that leave there pay all of 1-2.
    assert solve(sheets).column("Resp_Pancaking", "Nombre", "Cargo")["N"] == approx(900 * 60 / 300)
    sheets["Zonas"][-1][1] = "ramsey"
    assert "Nudos!A1: queda en blanco el precio «pancaking»: ramsey necesita" in solve(sheets).warnings


def two_ties(*transactions):
    """200 MW go from 1 to 6: 150 by the tie 2-4 and 50 by the tie 5-3, whose path has three times the X."""
    lines = [
        *((1, 2, 0.1, 300, 600), (2, 4, 0.1, 300, 900), (4, 6, 0.1, 300, 300)),
        *((1, 3, 0.3, 100, 400), (5, 3, 0.3, 100, 500), (5, 6, 0.3, 100, 200)),
    ]
    sheets = grid(lines, [("A", 1, 10, 500)], {6: 200}, ("i", "j", "X", "FMAX", "Anualidad"))
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", "NNNSSS")
    return sheets | {"Transacciones": [HEADERS, *map(list, transactions)]}


@pytest.mark.parametrize("ties", [None, "5-3; 2-4"])
def test_parallel_ties_share_the_megawatts_as_they_share_the_flow(ties):
    outcome = solve(two_ties(("T", 1, 6, 80, None, None, ties)), Peso_generacion=0.5)
    layers = [
        [row[name] for name in ("Nombre", "Entra", "Sale", "MW", "Cargo")]
        for row in outcome["Resp_Pancaking"]
    ]
    assert layers == [
        ["N", 1, "2; 3", 80, approx(400)],
        ["2-4", 2, 4, approx(60), approx(900 * 60 / 300)],
        ["5-3", 3, 5, approx(20), approx(500 * 20 / 100)],
        ["S", "4; 5", 6, 80, approx(200)],
    ]
    assert outcome.column("Resp_Transacciones_Nudos", "Nudo", "Cargo", Metodo="pancaking") == approx(
        {1: 500 * 0.4, 2: 300 * 0.4, 3: 200 * 0.4, 4: 150 * 0.4, 5: 100 * 0.4, 6: 250 * 0.4}
    )
    assert prices(outcome)["pancaking"] == approx(880)
    # The first release left it blank, unless it named its ties.
    assert len(corrections_since((0, 1, 0), outcome.results)) == (ties is None)


def test_a_tie_that_is_named_takes_it_all():
    outcome = solve(two_ties(("T", 1, 6, 40, None, None, "5-3")), Peso_generacion=0.5)
    assert prices(outcome)["pancaking"] == approx(500 * 0.2 + 200 * 0.8 + 500 * 0.4 + 100 * 0.8 + 250 * 0.2)


def test_parallel_ties_between_the_same_nodes():
    sheets = three_zones(("T", 1, 6, 60))
    sheets["Tramos"].append([2, 3, 0.1, 100, 400, 50])
    assert prices(solve(sheets))["pancaking"] == approx(720 - 120 + 800 * 30 / 400 + 400 * 30 / 100)


def test_parallel_ties_that_carry_nothing_that_way_give_no_price():
    outcome = solve(two_ties(("T", 6, 1, 80)))
    assert prices(outcome)["pancaking"] is None
    assert "los tramos 2-4 y 5-3 no llevan flujo en el sentido de la transacción" in outcome.warnings


def test_a_choice_of_zones_is_never_guessed():
    sheets = three_zones(("T", 1, 6, 20), ("U", 1, 6, 20, None, None, "2-3; 4-5"))
    sheets["Tramos"].append([2, 5, 0.3, 100, 400, 50])
    outcome = solve(sheets)
    assert prices(outcome)["pancaking"] is None
    assert "Transacciones!G2: queda en blanco el precio «pancaking»" in outcome.warnings
    assert [row["Nombre"] for row in outcome["Resp_Pancaking"]] == ["N", "2-3", "C", "4-5", "S"]


def test_a_transaction_against_the_flows_has_no_nodal_rates():
    outcome = solve(three_zones(("T", 6, 1, 60)))
    assert prices(outcome)["mercado_unico"] is None
    assert "en el nudo 6 no se inyectan MW" in outcome.warnings


@pytest.mark.parametrize(
    ("transaction", "cell"),
    [
        (("T", 1, 1, 5), "C2"),
        (("T", 1, 9, 5), "C2"),
        (("T", 1, 3, 0), "D2"),
        (("T", 1, 4, 5, "1-2; 3-4"), "E2"),
        (("T", 1, 2, 5, "7-8"), "E2"),
        (("T", 1, 6, 5, None, None, "4-5"), "G2"),
        (("T", 1, 6, 5, None, None, "2-3; 2-3; 4-5"), "G2"),
    ],
)
def test_bad_transactions_are_refused_by_cell(transaction, cell):
    (message,) = errors(three_zones(transaction))
    assert message.startswith(f"Transacciones!{cell}: ")
