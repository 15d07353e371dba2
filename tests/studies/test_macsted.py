import pytest
from pytest import approx

from tests.studies.helpers import example, places, refusal, study

PRICE = {"MACSTED_precio": 50, "Tasa": 0, "Vida_util": 10}


def system(lines, demand, units=(), standby=(), open_lines=()):
    """Sections of 1 km from node O. With one lossless conductor, each one's toll is 100."""
    nodes = dict.fromkeys(["O", *(node for line in lines for node in line)])
    return {
        "Nudos": [["Nudo", "Demanda", "kV"], *([node, demand.get(node), 69] for node in nodes)],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["Red", "O", 50, 100], *map(list, units)],
        "Tramos": [
            ["Tramo", "i", "j", "X", "km", "En_servicio"],
            *([line, *line, 0.1, 1, line not in open_lines] for line in lines),
        ],
        "MACSTED": [
            ["Tramo", "Conductor", "Contingencia"],
            *([line, "C", line in standby] for line in lines),
        ],
        "Conductores": [["Conductor", "Amperios", "R", "Coste_km"], ["C", 1000, 0, 1000]],
    }


def tolls(found, column="Peaje_MACSTED"):
    return found.by("Resp_MACSTED", "Usuario", column)


def ideal(sheets, **parameters):
    return study("macsted", sheets, **parameters).by("Resp_MACSTED_Tramos", "Tramo", "Conductor_ideal")


def test_the_published_case():
    found = study("macsted", example("macsted_tesis"))
    first, second = found["Resp_MACSTED_Tramos"]
    assert (first["Conductor_ideal"], second["Conductor_ideal"]) == ("Alliance", "Azusa")
    assert (first["Perdidas_reales"], first["Perdidas_ideales"]) == approx((134.16, 66.98), abs=0.01)
    assert (first["Peaje"], second["Peaje"]) == approx((8_564.60, 75_325.38), rel=1e-4)
    assert tolls(found) == approx({"A": 7_786.00, "B": 76_103.98}, rel=1e-4)
    assert tolls(found, "Peaje_NCC9") == approx({"A": 41_847.43, "B": 41_847.43}, rel=1e-4)
    (losses,) = found.values("Resp_MACSTED_Conductores", "Coste_perdidas", Tramo="O-A", Conductor="Azusa")
    assert losses / (134.16 * 41) == approx(5.88, abs=0.005)


def test_the_horizon_and_the_discount_change_the_conductor():
    sheets = example("macsted_tesis")
    # Alliance costs 13,151 more and saves 2,755 a year: 5 years repay it, but not at 11.5 % (worth 4.07).
    assert ideal(sheets, MACSTED_inflacion=0)["O-A"] == "Alliance"
    assert ideal(sheets, MACSTED_inflacion=0, MACSTED_descuento=0.115)["O-A"] == "Azusa"
    # Over 30 years: Darien 103,646 + 36,353; Flint 110,519 + 27,455; 2×Darien 122,540 + 18,176.
    sheets["MACSTED"][1][2] = "si"
    assert ideal(sheets, MACSTED_inflacion=0)["O-A"] == "Flint"


def test_the_conductor_must_carry_the_load_at_the_end_of_the_horizon():
    # 92 A grow to 92 × 1.5⁴ = 466, past Alliance's 395.
    assert ideal(example("macsted_tesis"), MACSTED_precio=0, MACSTED_crecimiento=0.5)["O-A"] == "Canton"


def test_a_load_that_no_conductor_carries_is_refused_by_cell():
    (line,) = refusal("macsted", example("macsted_tesis"), MACSTED_crecimiento=1)
    assert line.startswith("MACSTED!A2: ningún conductor soporta los 1\u00a0473 A")


def test_only_users_whose_flow_runs_the_lines_way_pay():
    # G's 5 MW feed B and flow back from B to A, where 10 MW are taken; O-A still brings in 6.
    found = study("macsted", system(["OA", "AB"], {"A": 10, "B": 1}, [("G", "B", 0, 5)]), **PRICE)
    assert tolls(found) == approx({"G": 100, "A": 1000 / 11, "B": 100 / 11})
    assert tolls(found, "Peaje_NCC9") == approx({"G": 2000 / 22, "A": 2000 / 22, "B": 400 / 22})


def test_in_a_ring_a_user_pays_the_lines_that_its_own_flow_loads():
    # The flow on A-B runs towards A, the larger load; B's own flow on it runs the other way.
    found = study("macsted", system(["OA", "AB", "OB"], {"A": 9, "B": 3}), **PRICE)
    assert tolls(found) == approx({"A": 250, "B": 50})


def test_a_standby_line_is_paid_by_its_mesh_and_those_fed_through_it():
    lines, demand = ["OA", "AB", "AC", "BC", "CD", "OE"], dict.fromkeys("ABCDE", 1) | {"D": 2}
    found = study("macsted", system(lines, demand, standby=["BC"], open_lines=["BC"]), **PRICE)
    assert found.by("Resp_MACSTED_Reparto", "Usuario", "Peaje", Tramo="BC") == approx(
        {"B": 25, "C": 25, "D": 50}
    )
    assert sum(tolls(found).values()) == approx(600)


def test_a_standby_line_is_sized_for_its_contingency_load():
    sheets = example("macsted_tesis")
    sheets["MACSTED"][0].append("MVA_respaldo")
    sheets["MACSTED"][2].append(50)  # 418 A
    assert ideal(sheets)["A-B"] == "Canton"


def test_lines_that_are_not_listed_are_the_main_system():
    sheets = system(["OM", "MA", "AB"], {"M": 50, "A": 1, "B": 1})
    del sheets["MACSTED"][1]
    found = study("macsted", sheets, **PRICE)
    assert tolls(found) == approx({"A": 50, "B": 150})
    assert tolls(found, "km") == approx({"A": 1, "B": 2})


def test_each_user_counts_its_own_peak():
    sheets = system(["OA", "AB"], {}) | {
        "Escenarios": [["Escenario", "Horas"], ["dia", 4380], ["noche", 4380], ["nunca", 0]],
        "Demandas": [["Nudo", "dia", "noche", "nunca"], ["A", 6, 1, 50], ["B", 1, 2, 1]],
    }
    found = study("macsted", sheets, MACSTED_factor_potencia=0.5, **PRICE)
    assert tolls(found) == approx({"A": 75, "B": 125})
    assert found.values("Resp_MACSTED_Tramos", "MVA") == approx([14, 4])


def test_given_flows_on_a_radial_system_need_no_reactances_or_units():
    sheets = example("macsted_tesis")
    del sheets["Grupos"]
    sheets["Nudos"] = [["Nudo", "Demanda", "kV", "Generacion"], ["O", 0, 69, 11], ["A", 10, 69], ["B", 1, 69]]
    sheets["Tramos"] = [["i", "j", "km"], ["O", "A", 1], ["A", "B", 9]]
    sheets["Flujos"] = [["i", "j", "Flujo"], ["O", "A", 11], ["B", "A", -1]]
    found = study("macsted", sheets)
    assert tolls(found) == approx({"A": 7_786.00, "B": 76_103.98}, rel=1e-4)
    assert tolls(found, "Peaje_NCC9") == approx({"A": 41_847.43, "B": 41_847.43}, rel=1e-4)


def test_a_section_that_serves_nobody_is_refused():
    assert places(refusal("macsted", system(["OA", "AB"], {"A": 1}), **PRICE)) == ["MACSTED!A3"]


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "place"),
    [
        ("MACSTED", 1, 1, "Asusa", "MACSTED!B2"),
        ("MACSTED", 2, 0, "B-C", "MACSTED!A3"),
        ("Conductores", 2, 1, 0, "Conductores!B3"),
        ("Tramos", 2, 4, None, "Tramos!E3"),
        ("Nudos", 3, 2, None, "Nudos!C4"),
        ("Nudos", 3, 2, 0, "Nudos!C4"),
        ("Nudos", 3, 2, 13.8, "MACSTED!A3"),
        ("Parametros", 3, 1, None, "Parametros!B4"),
        ("Parametros", 3, 1, -1, "Parametros!B4"),
    ],
)
def test_bad_input_is_refused_once_by_cell(sheet, row, column, value, place):
    sheets = example("macsted_tesis")
    sheets[sheet][row][column] = value
    assert places(refusal("macsted", sheets)) == [place]


def test_a_scenario_of_no_hours_sizes_no_section():
    """Twenty times the demand would be more than the one conductor carries."""
    sheets = system(["OA"], {"A": 10})
    sheets["Grupos"][1][3] = 500
    sheets["Escenarios"] = [["Escenario", "Horas", "Factor_demanda"], ["año", 8760, 1], ["nunca", 0, 20]]
    assert tolls(study("macsted", sheets, **PRICE)) == approx({"A": 100})
