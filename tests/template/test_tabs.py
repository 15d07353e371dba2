"""Which sheets are in sight: in a new workbook, after a run, and in the workbooks of earlier releases."""

import shutil

import openpyxl
import pytest

import peajes
from peajes.examples import example_names
from peajes.workbook.schema.catalogue import ALL_SHEETS
from tests.support.books import ROOT, command, edit, read_sheet, shared_data, write_book
from tests.support.cases import triangle
from tests.support.ooxml import validation_errors

RELEASED = ROOT / "tests" / "released"


def states(path):
    book = openpyxl.load_workbook(path, read_only=True)
    found = {sheet.title: sheet.sheet_state for sheet in book}
    book.close()
    return found


def in_sight(path):
    return [name for name, state in states(path).items() if state == "visible"]


def assert_shows_just_what_is_filled(path):
    for name, state in states(path).items():
        rows = len(read_sheet(path, name))
        is_filled = rows > (2 if name.startswith(("Resp_", "Consulta")) else 1)
        if name != "Resp_Consulta" and state != "veryHidden":
            assert (state == "visible") == is_filled, name


def set_state(path, name, state):
    book = openpyxl.load_workbook(path)
    book[name].sheet_state = state
    book.save(path)


@pytest.fixture
def book(tmp_path):
    peajes.new_workbook(tmp_path / "x.xlsx", "triangulo")
    return tmp_path / "x.xlsx"


def test_a_blank_workbook_shows_where_to_start_and_keeps_every_sheet_that_it_had(tmp_path):
    peajes.new_workbook(path := tmp_path / "x.xlsx")
    assert in_sight(path) == ["Menu", "Nudos", "Grupos", "Tramos", "Parametros", "Ayuda"]
    assert set(states(RELEASED / "0.2.0" / "triangulo.xlsx")) <= set(states(path))


@pytest.mark.parametrize("example", example_names())
def test_no_example_shows_an_empty_sheet(tmp_path, example):
    peajes.new_workbook(path := tmp_path / "x.xlsx", example)
    assert_shows_just_what_is_filled(path)


@pytest.mark.slow
def test_a_run_of_the_island_shows_just_what_it_fills(tmp_path):
    peajes.new_workbook(path := tmp_path / "x.xlsx", "isla")
    assert command("run", path).returncode == 0
    assert_shows_just_what_is_filled(path)
    assert {"Consulta", "Resp_Resumen", "Resp_Peajes"} <= set(in_sight(path))


@pytest.mark.slow
def test_a_run_of_guatemala_shows_just_what_it_fills(tmp_path):
    path, files = tmp_path / "x.xlsx", sorted(shared_data("guatemala").glob("*.raw"))
    assert command("import", *files, "--external", 8, "--length", "km", "-o", path).returncode == 0
    assert_shows_just_what_is_filled(path)
    assert command("run", path).returncode == 0
    assert_shows_just_what_is_filled(path)


@pytest.mark.parametrize("example", ["idea", "macsted", "hrv"])
def test_a_study_shows_the_sheets_that_it_fills(tmp_path, example):
    peajes.new_workbook(path := tmp_path / "x.xlsx", example)
    peajes.study(example, path)
    assert_shows_just_what_is_filled(path)


def test_a_result_sheet_comes_and_goes_with_its_figures(book):
    for cost in (1000, 0, 1000):
        peajes.run(book, parameters={"Coste_operador": cost})
        assert ("Resp_Operador" in in_sight(book)) == bool(cost)
        assert_shows_just_what_is_filled(book)
    assert validation_errors(book) == []


def test_a_workbook_made_by_hand_is_treated_alike_from_its_first_run(tmp_path):
    path = write_book(tmp_path / "x.xlsx", triangle(1000) | {"Notas": []})
    peajes.run(path, parameters={"Coste_operador": 1000})
    peajes.run(path)
    assert states(path)["Resp_Operador"] == "hidden"
    assert "Notas" in in_sight(path)


def test_what_a_user_hides_or_shows_stays_so(book):
    peajes.run(book)
    for name, state in (("Resp_Flujos", "hidden"), ("Consulta", "hidden"), ("Escenarios", "visible")):
        set_state(book, name, state)
    before = states(book)
    peajes.run(book)
    assert states(book) == before


def test_the_sheet_that_was_open_is_not_left_hidden_and_selected(book):
    peajes.run(book, parameters={"Coste_operador": 1000})
    loaded = openpyxl.load_workbook(book)
    loaded.active = loaded["Resp_Operador"]
    loaded.save(book)
    peajes.run(book)
    assert openpyxl.load_workbook(book).active.title == "Menu"


@pytest.mark.parametrize("name", ["formato_1_triangulo.xlsx", "0.2.0/triangulo.xlsx"])
def test_a_workbook_of_an_earlier_release_keeps_its_tabs(tmp_path, name):
    path = shutil.copy(RELEASED / name, tmp_path)
    for hidden in {"Resp_Flujos", "Resp_Operador"} & set(states(path)):
        set_state(path, hidden, "hidden")
    before = states(path)
    for cost in (0, 1000):
        peajes.run(path, parameters={"Coste_operador": cost})
        assert list(states(path).items())[: len(before)] == list(before.items())
    assert "Consulta" in in_sight(path)


def test_every_optional_sheet_is_one_command_away_and_changes_nothing_while_empty(book):
    before = peajes.run(book)
    done = command("sheet", book, *(spec.name.lower() for spec in ALL_SHEETS))
    assert done.returncode == 0
    assert {spec.name for spec in ALL_SHEETS} <= set(in_sight(book))
    assert read_sheet(book, "Cortes_red") == [["Corte", "Tramos", "FMAX", "FMIN"]]
    assert validation_errors(book) == []
    assert peajes.verify(book) == ()
    after = peajes.run(book)
    assert after.notices == before.notices
    assert after.tables["Resp_Peajes"].records() == before.tables["Resp_Peajes"].records()


def test_an_added_sheet_has_its_hints_and_is_read(book):
    command("sheet", book, "Copropietarios", "Medidores")
    loaded = openpyxl.load_workbook(book)
    assert loaded["Copropietarios"].column_dimensions["A"].number_format == "@"
    rules = {str(rule.sqref): rule for rule in loaded["Medidores"].data_validations.dataValidation}
    assert (rules["C1"].promptTitle, rules["C2:C1048576"].type) == ("Lado", "list")
    for cell, value in (("A2", "1-3"), ("B2", "Nueva"), ("C2", 1)):
        edit(book, "Copropietarios", cell, value)
    assert "Nueva" in [row["Propietario"] for row in peajes.run(book).tables["Resp_Propietarios"].records()]


def test_a_sheet_under_another_name_is_not_added_twice_and_an_unknown_one_changes_nothing(tmp_path):
    path = write_book(tmp_path / "x.xlsx", triangle() | {"Parameters": [["Parametro", "Valor"]]})
    content = path.read_bytes()
    assert command("sheet", path, "Parametros").stdout == "La hoja Parameters ya estaba a la vista.\n"
    refused = command("sheet", path, "Zonas", "Medidors")
    assert (refused.returncode, "¿Quiso decir «Medidores»?" in refused.stderr) == (2, True)
    assert path.read_bytes() == content
