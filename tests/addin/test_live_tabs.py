"""Which sheets a button leaves in sight."""

from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import peajes
from peajes.examples import example_content
from peajes.workbook.template.writer import write_workbook
from tests.support.books import ROOT, read_records, read_sheet
from tests.support.desk import as_first_released, in_sight, saved
from tests.support.uno_engine import ERROR_RESULT


@pytest.fixture
def example(desk, tmp_path):
    peajes.new_workbook(tmp_path / "ejemplo.xlsx", "triangulo")
    return desk.open(tmp_path / "ejemplo.xlsx")


def set_annuities(book, amount):
    """With none there are no tolls."""
    lines = book.sheets["Tramos"]
    column = lines.range("A1:Z1").value.index("Anualidad") + 1
    lines.range((2, column)).value = [[amount]] * 3


@pytest.mark.parametrize("is_earlier", [False, True], ids=["this add-in", "the first add-in"])
def test_sheets_appear_as_they_fill_and_go_as_they_empty(desk, example, monkeypatch, is_earlier):
    if is_earlier:
        as_first_released(desk, monkeypatch)
    before = set(in_sight(example))
    assert desk.press("Ejecutar todo") == []
    shown = set(in_sight(example))
    assert {"Resp_Resumen", "Resp_Peajes", "Consulta"} <= shown - before
    assert not {"Resp_Consulta", "Resp_Zonas", "Resp_Juegos"} & shown
    set_annuities(example, None)
    desk.press("Ejecutar todo")
    assert "Resp_Flujos" in in_sight(example) and "Resp_Peajes" not in in_sight(example)
    set_annuities(example, 1e6)
    desk.press("Ejecutar todo")
    assert "Resp_Peajes" in in_sight(example)


def test_a_filled_sheet_that_its_user_hid_stays_hidden(desk, example):
    desk.press("Ejecutar todo")
    example.sheets["Resp_Flujos"].visible = False
    example.sheets["Nudos"].range("B4").value = 60
    desk.press("Ejecutar todo")
    assert "Resp_Flujos" not in in_sight(example)
    assert example.sheets["Resp_Flujos"].range("D3:D5").value == approx([20, 40, 20])


def test_a_workbook_of_an_earlier_release_keeps_its_tabs(desk, tmp_path):
    (tmp_path / "a.xlsx").write_bytes((ROOT / "tests/released/0.2.0/triangulo.xlsx").read_bytes())
    book = desk.open(tmp_path / "a.xlsx")
    before = in_sight(book)
    assert desk.press("Ejecutar todo") == []
    assert in_sight(book)[: len(before)] == before and "Resp_Zonas" in before
    assert "Consulta" in in_sight(book) and "Resp_Consulta" not in in_sight(book)
    assert "Peajes_oculta_vacias" not in book.names


def test_a_workbook_that_never_had_results_hides_them_once_they_are_empty(desk, triangle):
    desk.press("Ejecutar todo")
    set_annuities(triangle, None)
    desk.press("Ejecutar todo")
    assert "Resp_Peajes" in triangle.sheets and "Resp_Peajes" not in in_sight(triangle)


@pytest.mark.parametrize("demand", ["x", 900], ids=["an error", "a warning"])
def test_validar_shows_the_notices_while_there_are_any(desk, example, demand):
    example.sheets["Nudos"].range("B4").value = demand
    desk.press("Validar")
    assert example.sheets.active.name == "Resp_Avisos" and "Resp_Avisos" in in_sight(example)
    example.sheets["Nudos"].range("B4").value = 150
    assert desk.press("Validar") == ["Los datos son válidos."]
    assert "Resp_Avisos" not in in_sight(example)


def test_protected_tabs_stop_a_run_only_if_results_would_be_out_of_sight(desk, example):
    example.api.protect("")
    [message] = desk.press("Flujo de cargas")
    assert "está oculta, y no se puede mostrar porque el libro está protegido" in message
    assert desk.excel.logged("write") == []
    example.api.unprotect("")
    example.sheets["Nudos"].range("B4").value = 900
    desk.press("Flujo de cargas")
    shown = in_sight(example)
    example.api.protect("")
    example.sheets["Nudos"].range("B4").value = 150
    assert desk.press("Validar") == ["Los datos son válidos."]
    assert example.sheets["Resp_Avisos"].range("A3").value is None
    assert "Resp_Avisos" in shown and in_sight(example) == shown


def test_a_protected_workbook_of_an_earlier_release_still_runs_without_consulta(desk, tmp_path):
    peajes.run(ROOT / "tests/released/0.2.0/triangulo.xlsx", path := tmp_path / "viejo.xlsx")
    loaded = openpyxl.load_workbook(path)
    del loaded["Consulta"], loaded["Resp_Consulta"]
    loaded.save(path)
    book = desk.open(path)
    before = in_sight(book)
    book.api.protect("")
    assert desk.press("Ejecutar todo") == []
    assert in_sight(book) == before
    assert "No se añade la hoja Consulta" in str(book.sheets["Resp_Avisos"].range("A3:E9").value)


def test_the_island_leaves_no_empty_sheet_in_sight_and_a_consulta_that_answers(desk, tmp_path):
    isla = example_content("isla")
    write_workbook(tmp_path / "isla.xlsx", replace(isla, parameters={**isla.parameters, "Detalle": "anual"}))
    book = desk.open(tmp_path / "isla.xlsx")
    chosen = None
    for _ in range(2):
        assert desk.press("Ejecutar todo") == []
        assert [sheet for sheet, _ in desk.excel.logged("write")].count("Consulta") == 1
        copy, page = saved(desk, book, tmp_path), book.sheets["Consulta"]
        assert [name for name in in_sight(book) if len(read_sheet(copy, name)) <= 2] == []
        assert chosen in (None, page.range("B5").value)
        bills = {}
        for row in read_records(copy, "Resp_Peajes"):
            if row["Metodo"] == "participaciones_medias":
                bills[row["Agente"]] = bills.get(row["Agente"], 0) + row["Cargo"]
        for chosen in sorted(bills, key=bills.get)[-3:-1]:
            page.range("B5").value = f"'{chosen}"
            total = next(row for row in page.range("A1:D40").value if row[0] == "Total")
            assert total[3] == approx(bills[chosen])
            assert page.api.queryFormulaCells(ERROR_RESULT).Count == 0
