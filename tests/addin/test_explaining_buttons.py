"""The buttons that explain the bills, each through its VBA."""

from pytest import approx

import peajes
from tests.explain.support import figures, owned_triangle
from tests.support.books import read_records, write_book


def test_a_statement_counts_unsaved_edits_and_opens(desk, tmp_path):
    book = desk.open(write_book(tmp_path / "libro.xlsx", owned_triangle()))
    book.sheets["Tramos"].range("E2").value = 800
    desk.system.answers, desk.system.to_save = ["A"], tmp_path / "de A"
    assert desk.press("Estado de cuenta") == []
    assert desk.app.books["de A.xlsx"].sheets[0].name == "Estado de cuenta"
    assert figures(tmp_path / "de A.xlsx", "Total del peaje") == approx([1600])


def test_an_unknown_agent_is_a_message_and_no_agent_cancels(desk, tmp_path):
    book = desk.open(write_book(tmp_path / "libro.xlsx", owned_triangle()))
    desk.system.answers, desk.system.to_save = ["", "Z"], tmp_path / "estado.xlsx"
    assert desk.click("Estado de cuenta") == []
    assert desk.press("Estado de cuenta") == ["no hay ningún agente «Z». Los agentes son A, B y 3."]
    assert "Resp_Avisos" not in book.sheet_names


def test_everyone_s_statements_go_to_a_folder(desk, tmp_path):
    desk.open(write_book(tmp_path / "libro.xlsx", owned_triangle()))
    desk.system.to_save = tmp_path / "año 2026"
    assert desk.press("Estados de todos") == [f"Estados de cuenta escritos en {tmp_path / 'año 2026'}: 3."]
    assert figures(tmp_path / "año 2026" / "B.xlsx", "Total del peaje") == approx([600])


def test_the_open_workbook_is_compared_with_another(desk, tmp_path):
    desk.system.to_open = write_book(tmp_path / "sello.xlsx", owned_triangle(Metodo="sello_correos"))
    desk.open(write_book(tmp_path / "libro.xlsx", owned_triangle()))
    path = desk.system.to_save = tmp_path / "cambio.xlsx"
    assert desk.press("Comparar casos") == []
    assert desk.app.books[path.name].sheets[0].range("A2").value.startswith("A: libro.xlsx")
    changes = {row["Agente"]: row["Diferencia"] for row in read_records(path, "Resp_Diferencias")}
    assert changes == approx({"A": -240, "B": 240, 3: 0})


def test_the_map_is_that_of_the_file_and_goes_to_the_browser(desk, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr("webbrowser.open", lambda address: not shown.append(address))
    desk.open(path := write_book(tmp_path / "libro.xlsx", owned_triangle()))
    desk.system.to_save = tmp_path / "año #1"
    assert desk.press("Mapa") == []
    assert shown == [(tmp_path / "año #1.html").as_uri()]
    without_excel = peajes.map_network(path, tmp_path / "sin excel.html").path
    assert (tmp_path / "año #1.html").read_bytes() == without_excel.read_bytes()
