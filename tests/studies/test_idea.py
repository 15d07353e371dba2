import csv

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from tests.studies.helpers import example, places, refusal, study
from tests.support.books import shared_data, solve
from tests.support.cases import mixing, triangle


def one_by_one():
    """Outputs per input are 1, 2, 1 and 0.05."""
    return {
        "IDEA": [
            ["Grupo", "Cargo", "E1", "S1"],
            ["A", 100, 1, 1],
            ["B", 100, 2, 4],
            ["C", 100, 6, 6],
            ["D", 100, 20, 1],
        ]
    }


def test_schweickardts_published_units():
    with shared_data("idea.csv").open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    rows = [[name, *map(float, numbers)] for name, *numbers in rows]
    published = dict(zip(header, zip(*rows, strict=True), strict=True))
    found = study("idea", {"IDEA": [header, *rows]})
    assert found.sheets["Resp_IDEA"].headers[:5] == ["Grupo", "Eficiencia", "Factor", "Cargo", "Cargo_IDEA"]
    assert found.values("Resp_IDEA", "Eficiencia") == approx(published["Eficiencia_publicada"], abs=0.001)
    charges = found.values("Resp_IDEA", "Cargo_IDEA")
    assert charges == approx(published["Cargo_IDEA_publicado"], rel=1e-4)
    assert charges.sum() == approx(sum(published["Cargo"]), rel=1e-12)
    assert charges.sum() == approx(32_009.6, abs=0.05)


def test_constant_returns_and_the_floor_by_hand():
    found = study("idea", one_by_one())
    assert found.values("Resp_IDEA", "Eficiencia") == approx([0.5, 1, 0.5, 0.025])
    # Weights 2, 1, 2 and 10 share 400.
    assert found.values("Resp_IDEA", "Cargo_IDEA") == approx(np.array([2, 1, 2, 10]) * 400 / 15)
    assert found.values("Resp_IDEA", "Factor") == approx(np.array([2, 1, 2, 10]) * 4 / 15)
    assert study("idea", one_by_one(), IDEA_piso=1).values("Resp_IDEA", "Cargo_IDEA") == approx([100] * 4)


def test_variable_returns_by_hand():
    found = study("idea", one_by_one(), IDEA_modelo="bcc")
    assert found.values("Resp_IDEA", "Eficiencia") == approx([1, 1, 1, 0.05])


def test_the_strong_form_finds_the_slack_of_a_weakly_efficient_unit():
    sheets = {
        "IDEA": [
            ["Grupo", "Cargo", "E1", "E2", "S1"],
            ["A", 1, 1, 4, 1],
            ["B", 1, 2, 1, 1],
            ["C", 1, 5, 1, 1],
        ]
    }
    found = study("idea", sheets, IDEA_forma="fuerte")
    assert found.values("Resp_IDEA", "Eficiencia") == approx([1, 1, 1])
    assert found.values("Resp_IDEA", "Holgura_E1") == approx([0, 0, 3])
    assert found["Resp_IDEA"][2]["Referentes"] == "B × 1"


@pytest.mark.parametrize("model", ["ccr", "bcc"])
@pytest.mark.slow
def test_500_units_agree_with_the_multiplier_form_in_any_units_of_measure(model):
    random = np.random.default_rng(8)
    data = random.uniform(1, 10, (500, 7)) * random.lognormal(0, 1, (500, 1))
    measures = ["E1", "E2", "E3 agua", "E10", "S1", "S2", "s3"]
    scaled = data * [1e-6, 1, 1e9, 1, 1e7, 1e-4, 1]
    rows = [[f"G{unit}", 10, *values] for unit, values in enumerate(scaled.tolist())]
    found = study(
        "idea", {"IDEA": [["Grupo", "Cargo", *measures], *rows]}, IDEA_modelo=model, IDEA_forma="fuerte"
    )
    efficiency = found.values("Resp_IDEA", "Eficiencia")
    for unit in range(0, 500, 25):
        dual = linprog(
            [0, 0, 0, 0, *-data[unit, 4:], -1],
            A_ub=np.column_stack([-data[:, :4], data[:, 4:], np.ones(500)]),
            b_ub=np.zeros(500),
            A_eq=[[*data[unit, :4], 0, 0, 0, 0]],
            b_eq=[1],
            bounds=[(0, None)] * 7 + [(None, None) if model == "bcc" else (0, 0)],
        )
        assert efficiency[unit] == approx(-dual.fun, abs=1e-6)
    assert found.values("Resp_IDEA", "Cargo_IDEA").sum() == approx(5000, rel=1e-12)


def test_blank_charges_come_from_the_network():
    # Node 1 pays its own line and 30 % of the two beyond the junction.
    sheets = mixing(annuity=100) | {"IDEA": [["Grupo", "E1", "S1"], [2, 1, 1], [1, 1, 2]]}
    found = study("idea", sheets, Peso_generacion=1)
    assert found.by("Resp_IDEA", "Grupo", "Cargo") == approx({1: 160, 2: 240})
    assert found.by("Resp_IDEA", "Grupo", "Cargo_IDEA") == approx({1: 100, 2: 300})


def test_a_paying_unit_left_out_of_the_study_is_named_on_its_page():
    sheets = mixing(annuity=100) | {"IDEA": [["Grupo", "E1", "S1"], [2, 1, 1]]}
    assert "no incluye el grupo 1" in study("idea", sheets, Peso_generacion=1).summary


def test_the_example_redistributes_what_the_run_charges_generators():
    sheets = example("idea")
    found = study("idea", sheets)
    assert found.by("Resp_IDEA", "Grupo", "Cargo") == approx(solve(sheets).bills(Lado="generacion"))
    # Half of 670 km at 180,000, by CRF(12 %, 30).
    assert found.values("Resp_IDEA", "Cargo_IDEA").sum() == approx(670 * 180_000 * 0.124144 / 2, rel=1e-5)


def with_capacity(header, *megawatts):
    rows = zip(one_by_one()["IDEA"], (header, *megawatts), strict=True)
    return {"IDEA": [[*row, cell] for row, cell in rows]}


def test_the_charge_per_megawatt_year_by_hand():
    found = study("idea", with_capacity("Potencia_IDEA [kW]", 10_000, 20_000, 50_000, 80_000))
    assert found.values("Resp_IDEA", "Cargo_MW_año") == approx([10, 5, 2, 1.25])
    # The charges become 160/3, 80/3, 160/3 and 800/3.
    assert found.values("Resp_IDEA", "Cargo_IDEA_MW_año") == approx([16 / 3, 4 / 3, 16 / 15, 10 / 3])
    assert found.shown("Cargo por MW-año", "A") == approx(
        {"Sin IDEA": 10, "Con IDEA": 16 / 3, "Diferencia": -14 / 3, "MW": 10}
    )
    assert found.shown("Cargo por MW-año", "Todos los grupos") == approx(
        {"Sin IDEA": 2.5, "Con IDEA": 2.5, "Diferencia": 0, "MW": 160}
    )


def test_without_capacities_the_summary_says_how_to_get_the_charge_per_megawatt():
    found = study("idea", with_capacity("MW", "diez", None, 5, 5))  # a column of the user's own
    assert "Cargo_MW_año" not in found.sheets["Resp_IDEA"].headers
    assert "en la columna Potencia_IDEA" in found.summary


@pytest.mark.parametrize("megawatts", [None, 0, -5, "x"])
def test_a_missing_or_bad_capacity_is_refused_by_cell(megawatts):
    assert places(refusal("idea", with_capacity("Potencia_IDEA", 10, megawatts, 5, 5))) == ["IDEA!E3"]


def test_a_blank_capacity_is_the_units_gmax():
    rows = [["Grupo", "E1", "S1", "Potencia_IDEA"], ["B", 1, 1, None], ["A", 1, 1, 40]]
    sheets = triangle(30e6) | {"IDEA": rows}
    sheets["Grupos"] = [["Grupo", "Nudo", "CVa", "GMAX"], ["A", 1, 10, 200], ["B", 2, 30, 250]]
    found = study("idea", sheets, Peso_generacion=1)
    assert found.by("Resp_IDEA", "Grupo", "MW") == {"A": 40, "B": 250}
    assert "del grupo B se calcula con su GMAX" in found.summary
    sheets["Grupos"][2][3] = 1e30
    assert places(refusal("idea", sheets, Peso_generacion=1)) == ["IDEA!D2"]


def test_bad_cells_are_all_refused_by_address():
    sheets = {
        "IDEA": [
            ["Grupo", "Cargo", "E1", "E3", "S1"],
            ["A", -1, 0, 1, 1],
            ["B", 1, 1, -2, -1],
            ["A", None, 1, None, "x"],
        ]
    }
    assert sorted(places(refusal("idea", sheets))) == [
        f"IDEA!{cell}" for cell in ("A4", "B2", "B4", "C2", "D3", "D4", "E3", "E4")
    ]


def test_an_empty_measure_is_not_blamed_for_another_cells_mistake():
    sheets = {"IDEA": [["Grupo", "Cargo", "E1", "E2", "S1", "S2"], ["A", 1, 0, None, 1, None]]}
    assert places(refusal("idea", sheets)) == ["IDEA!C2"]


def test_generators_that_pay_nothing_are_explained():
    (line,) = refusal("idea", triangle(30e6) | {"IDEA": [["Grupo", "E1", "S1"], ["A", 1, 1]]})
    assert "Peso_generacion" in line


def test_an_unknown_unit_is_refused():
    sheets = triangle(30e6) | {"IDEA": [["Grupo", "E1", "S1"], ["Z", 1, 1]]}
    assert places(refusal("idea", sheets, Peso_generacion=1)) == ["IDEA!A2"]
