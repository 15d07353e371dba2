"""A map that was calculated with other parameters than the workbook's says so, and so does what it saves."""

import pytest

import peajes
from peajes.cli import main
from peajes.model.notices import Notices
from peajes.reports.map.changes import changed_parameters
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.inputs import Inputs
from tests.map.cases import star
from tests.review.test_sweep import VALUES
from tests.support.books import write_book

CHANGE = "Peso_generacion = 30 % (en el libro, 10 %)"


def with_parameters(**typed):
    return star() | {"Parametros": [["Parametro", "Valor"], *map(list, typed.items())]}


def changes(typed, overrides):
    inputs = Inputs(MemorySource(with_parameters(**typed)), Notices(), overrides)
    return [change.replace("\u00a0", " ") for change in changed_parameters(inputs)]


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "estrella.xlsx", with_parameters(Peso_generacion=0.1))


@pytest.mark.parametrize("way", ["command", "function", "quote", "stored run"])
def test_the_page_says_what_changed(on_screen, book, way):
    page, setting = book.with_suffix(".html"), ["--set", "Peso_generacion=0.3"]
    if way == "command":
        assert main(["map", str(book), "-o", str(page), *setting]) == 0
    elif way == "function":
        peajes.map_network(book, page, parameters={"peso generación": "30 %"})
    elif way == "quote":
        output = str(book.with_name("cotización.xlsx"))
        assert main(["quote", str(book), "--mw", "5", "-o", output, "--map", str(page), *setting]) == 0
    else:
        assert main(["run", str(book), *setting]) == 0
        peajes.map_network(book, page)
    opened = on_screen(page)
    assert opened.text("#changes") == f"Calculado con parámetros cambiados: {CHANGE}."
    assert opened.sees("#changes") and opened.page.title().startswith("Parámetros cambiados")
    assert opened.table("Quién paga")["G gen."][0] == 0.3 * 2_628_000


def test_what_is_saved_says_it_too(on_screen, write_map):
    opened = on_screen(write_map(with_parameters(Peso_generacion=0.1), Peso_generacion=0.3))
    assert CHANGE in opened.saved_picture()[1]
    assert {" ".join(row["Parámetros cambiados"].split()) for row in opened.saved_table("Quién paga")} == {
        CHANGE
    }
    assert opened.download("#save-picture")[0] == "Mapa - con parámetros cambiados.png"


def test_the_workbooks_own_map_has_no_such_notice(on_screen, write_map):
    opened = on_screen(
        write_map(with_parameters(Peso_generacion=0.1), Peso_generacion="10 %", Detalle="anual")
    )
    assert opened.page.is_hidden("#changes") and opened.page.title() == "Mapa de peajes"
    assert "cambiados" not in opened.saved_picture()[1]


@pytest.mark.parametrize(
    ("typed", "overrides", "expected"),
    [
        ({}, {"Metodo": "sello_correos"}, ["Metodo = sello_correos (en el libro, participaciones_medias)"]),
        ({}, {"Metodo": "participaciones_medias", "Comparar": "icrp"}, []),
        ({"Peso_generacion": 0.1}, {"Peso_generacion": None}, ["Peso_generacion = 0 % (en el libro, 10 %)"]),
        (
            {"Peso_generacion": "x"},
            {"Peso_generacion": 1},
            ["Peso_generacion = 100 % (en el libro, un valor no válido)"],
        ),
        ({}, {"Remuneracion_anual": 2.5e6}, ["Remuneracion_anual = 2 500 000 (en el libro, en blanco)"]),
        ({"Año": 2027}, {"Año": 2028}, ["Año = 2028 (en el libro, 2027)"]),
        ({}, {"Con_perdidas": True}, ["Con_perdidas = si (en el libro, no)"]),
    ],
)
def test_how_a_change_is_written(typed, overrides, expected):
    assert changes(typed, overrides) == expected


@pytest.mark.parametrize("name", sorted(set(VALUES) - {"Comparar", "Detalle", "Formato"}))
def test_each_parameter_is_told_only_if_its_value_differs(name):
    first, second, *_ = VALUES[name]
    (change,) = changes({name: first}, {name: second})
    assert change.startswith(f"{name} = ") and changes({name: first}, {name: first}) == []
