"""A run changes the result parts, the indexes and the styles, and nothing else."""

import re
import zipfile
from importlib.metadata import distribution

import openpyxl
import pytest
import xlsxwriter
from pytest import approx

import peajes
from tests.support.books import read_records, read_sheet, write_book
from tests.support.cases import triangle
from tests.support.libreoffice import convert
from tests.support.ooxml import parts, validation_errors

INDEXES = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


def fill(book, sheets):
    for name, rows in sheets.items():
        sheet = book.add_worksheet(name)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def add_chart(book, sheet):
    chart = book.add_chart({"type": "pie"})
    chart.add_series({"values": "=Grupos!$D$2:$D$3", "name": "Del usuario"})
    sheet.insert_chart("M2", chart)


@pytest.fixture
def decorated(tmp_path):
    macros, path = tmp_path / "vbaProject.bin", tmp_path / "decorado.xlsm"
    with zipfile.ZipFile(distribution("xlwings").locate_file("xlwings/quickstart.xlsm")) as donor:
        macros.write_bytes(donor.read("xl/vbaProject.bin"))
    with xlsxwriter.Workbook(path) as book:
        fill(book, triangle(30e6))
        book.add_vba_project(macros)
        book.define_name("Tramos!Limite", "=Tramos!$D$3")
        book.get_worksheet_by_name("Nudos").write_comment("B4", "Medido en enero")
        book.get_worksheet_by_name("Nudos").write_formula("B4", "=100+50", None, 150)
        notes = book.add_worksheet("Resp_Notas")
        notes.write_formula(
            "A1", "=SUM(Grupos!D2:D3)", book.add_format({"num_format": '0.0 "MW"', "italic": True}), 400
        )
        notes.insert_textbox("C2", "Un cuadro de texto")
        notes.add_sparkline("A3", {"range": "Grupos!C2:D2"})
        notes.conditional_format(
            "A1",
            {
                "type": "cell",
                "criteria": ">",
                "value": 1,
                "format": book.add_format({"num_format": "0.00000"}),
            },
        )
        notes.add_table("A10:B12")
        add_chart(book, notes)
    return path


def test_everything_of_the_user_s_survives_two_runs(decorated):
    before = parts(decorated)
    everything = b"".join(before.values())
    assert all(
        mark in everything
        for mark in (b"sparklineGroup", b"Un cuadro de texto", b"pieChart", b"Medido en enero")
    )
    peajes.run(decorated)
    once = parts(decorated)
    peajes.run(decorated)
    after = parts(decorated)
    assert {name for name in before if after[name] != before[name]} == INDEXES
    assert "xl/vbaProject.bin" in after
    assert {name: len(content) for name, content in after.items()} == {
        name: len(content) for name, content in once.items()
    }
    assert validation_errors(decorated) == []
    book = openpyxl.load_workbook(decorated)
    assert (book["Resp_Notas"]["A1"].number_format, book["Resp_Notas"]["A1"].font.i) == ('0.0 "MW"', True)
    assert list(book["Tramos"].defined_names) == ["Limite"]
    assert book.calculation.fullCalcOnLoad


def test_libreoffice_opens_the_result(decorated, tmp_path):
    peajes.run(decorated)
    resaved = convert(decorated, "xlsx", tmp_path / "otra")
    assert [row["Precio"] for row in read_records(resaved, "Resp_Nudos")] == approx([10, 30, 50])
    assert len([name for name in parts(resaved) if re.fullmatch(r"xl/charts/chart\d+\.xml", name)]) == 3


def test_nothing_piles_up_when_libreoffice_saves_in_between(tmp_path):
    path = tmp_path / "libro.xlsx"
    peajes.new_workbook(path, "triangulo")
    sizes = []
    for cycle in range(4):
        peajes.run(path)
        found = parts(path)
        sizes.append(
            (
                len(found),
                *(found["xl/styles.xml"].count(tag) for tag in (b"<xf ", b"<font>", b"<numFmt ")),
                found["xl/workbook.xml"].count(b"<definedName "),
            )
        )
        path = convert(path, "xlsx", tmp_path / str(cycle))
        assert peajes.verify(path) == ()
    assert sizes[3] == sizes[2]
    assert sizes[1][0] == sizes[3][0]


def test_users_formulas_on_results_follow_a_new_run(tmp_path):
    path = write_book(tmp_path / "libro.xlsx", triangle())
    peajes.run(path)
    book = openpyxl.load_workbook(path)
    book.create_sheet("Mía")["A1"] = "=Resp_Escenarios!C3"
    book["Nudos"]["B4"] = 60
    book.save(path)
    peajes.run(path)
    assert read_sheet(convert(path, "xlsx", tmp_path / "otra"), "Mía") == [[600]]


def test_a_user_s_chart_and_comment_on_a_result_sheet_stay(tmp_path):
    path = tmp_path / "libro.xlsx"
    with xlsxwriter.Workbook(path) as book:
        fill(book, triangle(30e6))
        for name in ("Resp_Resumen", "resp_nudos"):
            sheet = book.add_worksheet(name)
            sheet.set_vba_name("Hoja" + name[5:])
            sheet.write_comment("A1", "Revisar")
            add_chart(book, sheet)
    for _ in range(2):
        peajes.run(path)
    book = openpyxl.load_workbook(path)
    assert [len(book[name]._charts) for name in ("Resp_Resumen", "resp_nudos")] == [2, 1]
    assert book["resp_nudos"]["A1"].comment.text == "Revisar"
    assert book["resp_nudos"].sheet_properties.codeName == "Hojanudos"
    assert book["resp_nudos"]["A2"].value == "Nudo"
    assert validation_errors(path) == []


def test_what_a_new_result_sheet_would_lose_is_refused(tmp_path):
    path = tmp_path / "libro.xlsx"
    with xlsxwriter.Workbook(path) as book:
        fill(book, triangle())
        book.add_worksheet("Resp_Flujos").add_table("A2:C5")
    before = path.read_bytes()
    with pytest.raises(peajes.InputError, match=r"Resp_Flujos: .* una tabla de Excel"):
        peajes.run(path)
    assert path.read_bytes() == before


def test_pivot_parts_stay_and_the_calculation_chain_goes(tmp_path):
    """No library here writes a pivot table, so its parts are stand-ins; the product never opens them."""
    path = write_book(tmp_path / "libro.xlsx", triangle())
    found = parts(path)
    link = (
        '<Relationship Id="rId9{0}" '
        'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{1}" Target="{1}.xml"/>'
    )
    extra = link.format(1, "pivotCacheDefinition") + link.format(2, "calcChain")
    found["xl/_rels/workbook.xml.rels"] = found["xl/_rels/workbook.xml.rels"].replace(
        b"</Rel", extra.encode() + b"</Rel"
    )
    found |= {"xl/pivotCacheDefinition.xml": b"<pivot  a='1'/>", "xl/calcChain.xml": b"<calcChain/>"}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in found.items():
            archive.writestr(name, content)
    peajes.run(path)
    after = parts(path)
    assert after["xl/pivotCacheDefinition.xml"] == b"<pivot  a='1'/>"
    assert b"calcChain" not in b"".join([*map(str.encode, after), *after.values()])


@pytest.mark.parametrize("name", ["<a & b>", "\"x\" 'y'", "_x0041_", "a\x07b", "100%d", "😀", "+1", "007"])
@pytest.mark.slow
def test_awkward_text_comes_back_as_it_went_in(tmp_path, name):
    path = write_book(tmp_path / "libro.xlsx", triangle(30e6, nodes=(1, 2, name)))
    peajes.run(path)
    assert read_records(path, "Resp_Nudos")[2]["Nudo"] == name
    assert peajes.verify(path) == ()
    assert validation_errors(path) == []
