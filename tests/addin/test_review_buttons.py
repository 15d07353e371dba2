"""The buttons of the tariff review, each through its VBA."""

import docx
import pytest
from pytest import approx

from tests.review.support import chain, two_consumers
from tests.support.books import read_records, write_book


@pytest.fixture
def on_the_chain(desk, tmp_path):
    desk.open(write_book(tmp_path / "cadena.xlsx", chain()))
    desk.system.to_save = tmp_path / "salida"


def test_cotizar_a_plant_everywhere_with_its_map(desk, on_the_chain, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr("webbrowser.open", lambda address: shown.append(address) or True)
    desk.system.to_open, desk.system.answers = True, ["80", "50 %", "*", "0"]  # the stand-in then says Yes
    desk.press("Cotizar")
    assert desk.app.books["salida.xlsx"].sheets.active.name == "Resp_Cotizacion_Resumen"
    assert [row["Cargo"] for row in read_records(tmp_path / "salida.xlsx", "Resp_Cotizacion")] == approx(
        [0, 4e5, 8e5]
    )
    assert shown == [(tmp_path / "salida.html").as_uri()]


def test_cotizar_a_consumer_at_a_node_that_does_not_exist(desk, on_the_chain, tmp_path):
    desk.system.answers = ["40", "1", "2; 9"]
    assert "el nudo «9» no está en la hoja Nudos" in desk.press("Cotizar")[-1]
    assert not list(tmp_path.glob("salida*"))


def test_barrido_takes_decimal_commas(desk, on_the_chain, tmp_path):
    desk.system.answers = ["Peso_generacion", "0,25; 50 %;"]
    assert desk.press("Barrido") == []
    rows = read_records(tmp_path / "salida.xlsx", "Resp_Barrido")
    assert [row["Cargo"] for row in rows if row["Lado"] == "generacion"] == approx([5e5, 1e6])


def test_senda_and_informe_use_the_unsaved_workbook(desk, tmp_path):
    sheets = two_consumers() | {"Parametros": [["Parametro", "Valor"], ["Tope_subida", "40 %"]]}
    book = desk.open(write_book(tmp_path / "senda.xlsx", sheets))
    book.sheets["Parametros"].range("B2").value = 0.1
    assert desk.press("Senda") == []
    assert book.sheets.active.name == "Resp_Senda_Resumen"
    assert book.sheets["Resp_Senda_Conciliacion"].range("G5").value == approx(628_000)
    desk.system.to_save = tmp_path / "informe"
    [message] = desk.press("Informe")
    assert message.startswith(f"Informe escrito en {tmp_path / 'informe.docx'}.")
    assert "628\u00a0000 diferidos" in "".join(
        each.text for each in docx.Document(tmp_path / "informe.docx").paragraphs
    )
