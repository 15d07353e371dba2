"""The map colours the nodes by the TUST. The tariffs are those worked by hand in the study's tests."""

import pytest
from pytest import approx

import peajes
from tests.map.browser import number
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
