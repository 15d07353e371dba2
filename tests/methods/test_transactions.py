"""Three zones in a row: N (1, 2), C (3, 4) and S (5, 6), with flows of 300, 200, 150, 150 and 150 MW."""

import numpy as np
import pytest
from pytest import approx

from peajes.report.charges import per_megawatt_hour
from tests.support.books import errors, solve
from tests.support.cases import grid, with_column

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
    "method", ["factores_generalizados", "mw_km", "icrp", "beneficiarios", "nodal_brasil", "nodal_uruguay"]
)
def test_a_zone_with_one_way_in_and_out_charges_the_same_under_any_method(method):
    sheets = three_zones(("T", 1, 6, 60))
    sheets["Zonas"][2][1] = method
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


def test_a_choice_of_ties_is_never_guessed():
    sheets = three_zones(("T", 1, 6, 60), ("U", 1, 6, 60, None, None, "2-3#2; 4-5"))
    sheets["Tramos"].append([2, 3, 0.1, 100, 400, 50])
    outcome = solve(sheets, Descontar_ingreso="no")
    assert prices(outcome)["pancaking"] is None
    assert "Transacciones!G2: queda en blanco el precio «pancaking»" in outcome.warnings
    assert prices(outcome, "U")["pancaking"] == approx(720 - 120 + 240)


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
    ],
)
def test_bad_transactions_are_refused_by_cell(transaction, cell):
    (message,) = errors(three_zones(transaction))
    assert message.startswith(f"Transacciones!{cell}: ")
