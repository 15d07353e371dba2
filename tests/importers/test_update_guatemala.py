"""Guatemala's workbook, corrected by an analyst, takes a revision of the operator's six files.

The revision and the corrections are synthetic.
"""

import re

import pytest
from openpyxl.chart import BarChart, Reference
from pytest import approx

import peajes
from tests.importers.updates import cell, changes, editing, forget_the_import, inputs, report, table
from tests.support.books import shared_data
from tests.support.ooxml import parts

HOURS = [1000, 2000, 1380, 1000, 2000, 1380]
# The line that goes, and the one that comes, are circuits to a bus that takes nothing.
REVISION = (
    (r"(?m)^(  1536,'11',1,[^,]*,[^,]*,) *[0-9.]+", r"\g<1> 0.418"),
    (r"(?m)^   801,  1139,'2 '(.*), +10\.14,", r"   801,  1139,'3 '\1, 20.00,"),
    (r"(?m)^  1116,'11'", "  1116,'ZZ'"),
)


def operator_files():
    return sorted(shared_data("guatemala").glob("PAE*.raw"))


def correct(path):
    with editing(path) as book:
        for row in book["Cargas"].iter_rows(min_row=2):
            if row[3].value == "TRELEC":
                row[3].value = "EEGSA"
        cell(book["Cargas"], "C1116-11", "Agente").value = "ACERÍA"
        cell(book["Grupos"], "G1601-1", "Agente").value = "=CHIXOY"
        cell(book["Grupos"], "G1601-1", "Agente").data_type = "s"
        cell(book["Tramos"], "801-1139-1", "Propietario").value = "OTRA"
        cell(book["Tramos"], "1841-1843-1", "VNR").value = 5e6
        cell(book["Tramos"], "1841-1843-1", "Contrato").value = "R-17"
        for level in book["Costes_unitarios"].iter_rows(min_row=2):
            level[2].value, level[3].value = 1000 * level[1].value, 10_000
        for row, hours in zip(book["Escenarios"].iter_rows(min_row=2), HOURS, strict=True):
            row[1].value = hours
        cell(book["Zonas"], "HONDURAS", "Externa").value = "si"
        cell(book["Parametros"], "Comparar", "Valor").value = "ninguno"
        own = book.create_sheet("Mis notas")
        own.append(["km", "=SUM(Tramos!J:J)"])
        own.append(["VNR", f"=Tramos!{cell(book['Tramos'], '1841-1843-1', 'VNR').coordinate}"])
        own.add_chart(chart := BarChart(), "D1")
        chart.add_data(Reference(book["Escenarios"], 2, 1, 2, 7), titles_from_data=True)


@pytest.fixture(scope="module", params=["with its record", "as 0.2.0 left it"])
def book(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("guatemala") / "gt.xlsx"
    peajes.import_case(operator_files(), path, external=8, length="km")
    correct(path)
    if request.param != "with its record":
        forget_the_import(path)
    return path


@pytest.fixture(scope="module")
def revised(book):
    (folder := book.with_name("revision")).mkdir()
    for file in operator_files():
        text = file.read_bytes().decode("cp1252")
        for old, new in REVISION:
            text, count = re.subn(old, new, text)
            assert count == 1
        (folder / file.name).write_bytes(text.encode("cp1252"))
    before = book.read_bytes()
    peajes.import_case(folder / "*.raw", book.with_name("gt2.xlsx"), update=book)
    assert book.read_bytes() == before
    return book.with_name("gt2.xlsx")


def test_importacion_lists_the_four_changes_and_nothing_else(book, revised):
    (new, gone, renamed, changed) = changes(revised)
    assert new[0] == "nuevo" and new[1].startswith("Se añade el tramo 801-1139-3, de «TRECSA».")
    assert gone[0] == "retirado" and gone[1].startswith("Se retira el tramo 801-1139-2,")
    assert renamed[0] == "renombrado" and "C1116-11 parece llamarse ahora C1116-ZZ" in renamed[1]
    assert changed[0] == "cambiado" and "C1536-11: Demandas (PAEMARMAX27), de 0.018 a 0.418" in changed[1]
    words = set(re.findall(r"[\w/-]+", " ".join(text for _, text in report(revised))))
    names = {
        name
        for path in (book, revised)
        for sheet in ("Tramos", "Cargas", "Grupos")
        for name in table(path, sheet)
    }
    assert words & names == {"801-1139-3", "801-1139-2", "C1116-11", "C1116-ZZ", "C1536-11"}


def test_every_edit_survives(book, revised):
    loads, lines = table(book, "Cargas"), table(book, "Tramos")
    loads["C1116-ZZ"] = loads.pop("C1116-11") | {"Carga": "C1116-ZZ"}
    lines["801-1139-3"] = lines.pop("801-1139-2") | {"Tramo": "801-1139-3", "km": 20}
    assert (table(revised, "Cargas"), table(revised, "Tramos")) == (loads, lines)
    before, after = inputs(book), inputs(revised)
    for sheet in ("Nudos", "Grupos", "Escenarios", "Zonas", "Parametros", "Copropietarios", "Mis notas"):
        assert after[sheet] == before[sheet], sheet
    assert {name: value for name, value in after["Costes_unitarios"].items() if name[0] < "E"} == {
        name: value for name, value in before["Costes_unitarios"].items() if name[0] < "E"
    }
    assert after["Tramos"][after["Mis notas"]["B2"].removeprefix("=Tramos!")] == 5e6
    assert parts(revised)["xl/charts/chart1.xml"] == parts(book)["xl/charts/chart1.xml"]


def test_compare_shows_their_effect(book, revised):
    """The new circuit has 9.86 km more, at 230,000 a km. The load takes 0.4 MW more, in every hour."""
    tables = peajes.compare(book, revised).tables
    bills, lines, data = (tables[f"Resp_Diferencias{end}"].records() for end in ("", "_Tramos", "_Datos"))
    assert sum(row["Diferencia"] for row in bills) == approx(9.86 * 230_000 * 0.12 / (1 - 1.12**-30))
    assert [(row["Tramo"], row["Presencia"]) for row in lines[:2]] == [
        ("801-1139-3", "solo en B"),
        ("801-1139-2", "solo en A"),
    ]
    energy = {row["Agente"]: row["MWh_B"] - row["MWh_A"] for row in bills if row["Lado"] == "demanda"}
    assert (energy["TRECSA"], energy["ACERÍA"]) == approx((0.4 * 8760, 0), abs=10)
    assert {row["Elemento"] for row in data if row["Hoja"] in ("Cargas", "Demandas")} == {
        "C1116-11",
        "C1116-ZZ",
        "C1536-11",
    }


def test_brazil_is_another_network_whatever_areas_it_lacks(book):
    with pytest.raises(peajes.InputError, match="De sus 300 nudos, 0 están entre los 877"):
        peajes.import_case(shared_data("brasil/300bus.raw"), book.with_name("otro.xlsx"), update=book)


def test_the_same_files_change_no_input_and_no_bill(book):
    again = book.with_name("igual.xlsx")
    peajes.import_case(operator_files(), again, update=book)
    assert inputs(again) == inputs(book) and changes(again) == []
    before, after = (peajes.calculate(path).tables["Resp_Peajes"].records() for path in (book, again))
    assert after == before
