"""The map colours the nodes by the TUST. The tariffs are those worked by hand in the study's tests."""

import pytest
from pytest import approx

import peajes
from tests.map.browser import number
from tests.map.sheets import shown
from tests.studies.helpers import example
from tests.support.books import edit

TITLES = [
    "TUST de la generación",
    "TUST de la generación, sin envolvente",
    "TUST en punta",
    "TUST fuera de punta",
]
LIGHTEST, DARKEST = "#fbf7c0", "#1d2b7a"


def test_the_colours_and_a_nodes_figures(open_map):
    opened = open_map(example("tust"))
    assert opened.options("colouring")[:4] == TITLES and "Peajes del año" in opened.text()
    assert "TUST de la generación por kW-mes" in opened.text("#legend")
    assert [opened.colour("node", node) for node in "BD"] == [LIGHTEST, DARKEST]
    opened.choose("colouring", "TUST en punta")
    assert [opened.colour("node", node) for node in "DC"] == [LIGHTEST, DARKEST]
    opened.click("node", "C")
    assert [number(opened.account("TUST")[title]) for title in TITLES] == approx([3.515, 2.5, 4.684, 5.07])


def test_with_no_variable_costs_it_draws_the_studys_own_flows(open_map):
    sheets = example("tust")
    sheets["Grupos"] = [row[:-1] for row in sheets["Grupos"]]
    opened = open_map(sheets)
    assert opened.options("scenario") == ["Regional en punta"] and "Peajes del año" not in opened.text()
    flows = {line: figures[0] for line, figures in opened.table("Tramos más cargados").items()}
    assert list(flows.values()) == [150, 100, 0, 0]
    opened.click("node", "D")
    assert number(opened.facts()["Generación"]) == 150


def test_a_study_that_cannot_be_done_does_not_stop_the_map(open_map):
    opened = open_map(example("tust"), Remuneracion_anual=None)
    assert "TUST" not in "".join(opened.options("colouring"))
    assert "el mapa no muestra la TUST: falta el total" in opened.text()


@pytest.mark.parametrize("is_edited", [False, True])
def test_it_follows_the_parameters_of_the_stored_study_while_the_data_are_the_same(tmp_path, is_edited):
    peajes.new_workbook(book := tmp_path / "libro.xlsx", "tust")
    peajes.study("tust", book, parameters={"TUST_regional": 0.5})
    if is_edited:
        edit(book, "Grupos", "C2", 700)
    told = "\n".join(map(str, peajes.map_network(book, tmp_path / "mapa.html").notices))
    assert ("con TUST_regional = 0.5" in told, "repita el estudio" in told) == (not is_edited, is_edited)


def test_the_ranking_and_the_zones_weighted_by_the_megawatts_that_pay(on_screen, write_map):
    """Off peak, B pays for 100 MW and C for 500. Of Sur's plants, 200 MW pay at C and 100 at D."""
    opened = on_screen(write_map(example("tust")))
    at_c, at_d = 3.515, 7.65 - 1 / 14
    assert next(iter(opened.table("Por nudo").items())) == ("D", [shown(at_d, 4)])
    assert "Máximo 7.5786" in opened.text("#legend") and opened.sees("#legend button:has-text('Máximo')")
    assert opened.table("Por zona")["Sur"] == [at_c, shown((2 * at_c + at_d) / 3, 4), shown(at_d, 4)]
    opened.choose("colouring", "TUST fuera de punta")
    opened.travel(opened.page.reload)
    assert opened.table("Por zona") == {"Sur": [2.25, 5.07, 5.07], "Norte": [2.25, 2.25, 2.25]}
    assert opened.saved_table("Por nudo")[0] == {
        "Nudo": "C",
        "TUST fuera de punta por kW-mes": "5.07",
        "Nombre": "Capital",
    }
    opened.search("Capital", "Nudo")
    assert opened.sees("section[aria-label=TUST] dl")


@pytest.mark.parametrize("has_costs", [True, False])
def test_it_says_which_parameters_changed(on_screen, write_map, has_costs):
    sheets = example("tust")
    if not has_costs:
        sheets["Grupos"] = [row[:-1] for row in sheets["Grupos"]]
    opened = on_screen(write_map(sheets, TUST_regional=0.5))
    assert opened.text("#changes").endswith(": TUST_regional = 50 % (en el libro, 90 %).")
    opened.search("Sur", "Zona")
    assert list(opened.table("Por nudo")) == ["D", "C"]


def test_a_stored_study_and_a_stored_run_each_tell_their_own_changes(on_screen, tmp_path):
    peajes.new_workbook(book := tmp_path / "libro.xlsx", "tust")
    peajes.run(book, parameters={"Peso_generacion": 0.3})
    peajes.study("tust", book, parameters={"TUST_regional": 0.5})
    peajes.map_network(book, tmp_path / "mapa.html")
    assert on_screen(tmp_path / "mapa.html").text("#changes").partition(": ")[2].split("; ") == [
        "Peso_generacion = 30 % (en el libro, 0 %), salvo en la TUST",
        "TUST_regional = 50 % (en el libro, 90 %), solo en la TUST.",
    ]
