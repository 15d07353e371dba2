"""Calls in names, tables and rules, other people's functions, and the link to the add-in."""

import openpyxl
import pytest
from pyopenvba import ExcelFile
from pytest import approx

import peajes
from tests.freezing.books import (
    OWN,
    OWN_PART,
    book_with,
    formulas,
    frozen,
    link,
    recalculated,
    rewrite,
    values,
)
from tests.support.ooxml import parts

ADDIN = "file:///C:/Users/Ana%20Mar%C3%ADa/XLSTART/peajes.xlam"
NODES = {"D1": 1, "D2": 2, "D3": 3}


def test_a_name_gets_the_constant_and_its_cells_the_new_value(tmp_path):
    def more(book, _):
        book.define_name("nudos", "='Mi hoja'!$D$1:$D$3")
        book.define_name("cuota", "=2*[1]!ANUALIDAD(10,0,nudos)")
        book.define_name("'Mi hoja'!precio", "=PRECIO_NUDO('Mi hoja'!$D$3)")

    copy, notices = frozen(book_with(tmp_path, {"A1": "=precio+1", "A2": "=MAX(cuota)"} | NODES, more=more))
    assert values(copy) == approx({"A1": 51, "A2": 20} | NODES) == values(recalculated(copy))
    assert openpyxl.load_workbook(copy).defined_names["cuota"].value.startswith("2*{10;5;3.33333")
    assert len(formulas(copy)) == 2 and notices[-1].endswith("en lugar de la función: 2.")


def test_a_table_loses_its_calculated_column(tmp_path):
    def more(_, sheet):
        columns = [
            {"header": "Nudo"},
            {"header": "Precio", "formula": "=PRECIO_NUDO(Lista[@[Nudo]])"},
            {"header": "Doble", "formula": "=2*Lista[@[Precio]]", "total_function": "=FLUJO(1,3)"},
        ]
        options = {"name": "Lista", "columns": columns, "data": [[1], [3]], "total_row": True}
        sheet.add_table("A1:C4", options)

    path = book_with(tmp_path, {"E1": "=SUM(Lista[[Precio]:[Doble]])"}, more=more)
    copy, _ = frozen(path)
    expected = {"B2": 10, "B3": 50, "C2": 20, "C3": 100, "C4": 80, "E1": 180}
    for found in (values(copy), values(recalculated(copy))):
        assert {cell: found[cell] for cell in expected} == approx(expected)
    table = parts(copy)["xl/tables/table1.xml"]
    assert b"PRECIO_NUDO" not in table and b"FLUJO" not in table and b"<calculatedColumnFormula>2*" in table


def test_rules_get_each_cell_s_own_constant(tmp_path):
    def more(book, sheet):
        bold = book.add_format({"bold": True})
        sheet.conditional_format(
            "B1:C3", {"type": "formula", "criteria": "=B1>ANUALIDAD(6,0,$D1)", "format": bold}
        )
        sheet.data_validation(
            "E1:E1048576", {"validate": "decimal", "criteria": "<", "value": "=ANUALIDAD(8,0,$D$2)"}
        )
        scale = {"type": "2_color_scale", "max_type": "formula", "max_value": "=ANUALIDAD(9,0,1)"}
        book.get_worksheet_by_name("Nudos").conditional_format("B2:B4", scale)

    copy, notices = frozen(book_with(tmp_path, NODES, more=more))
    sheet = parts(copy)[OWN_PART]
    assert b">B1&gt;CHOOSE(ROW()-0,6,3,2)<" in sheet and b"<formula1>4</formula1>" in sheet
    assert b'type="formula" val="9"' in parts(copy)["xl/worksheets/sheet2.xml"] and notices[-1].endswith(
        ": 3."
    )


def test_a_name_or_a_rule_that_cannot_be_calculated_is_refused(tmp_path):
    def more(book, sheet):
        book.define_name("vecino", "=PRECIO_NUDO('Mi hoja'!D1)")
        sheet.data_validation("E2:E5", {"validate": "custom", "value": "=E2<PRECIO_NUDO(ROW())"})

    with pytest.raises(peajes.InputError) as refused:
        frozen(book_with(tmp_path, NODES, more=more))
    name, rule = str(refused.value).splitlines()
    assert name.startswith("el nombre «vecino» usa") and rule.startswith(
        "Mi hoja!E2: una validación de datos"
    )


def test_the_link_goes_and_the_others_are_renumbered(tmp_path):
    def more(book, sheet):
        book.define_name("fuera", "='[3]Hoja 1'!$A$1")
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Nudos!$B$2:$B$4"})
        sheet.insert_chart("F1", chart)

    cells = {"A1": "=[2]!FLUJO(1,3)", "A2": '=[1]Hoja!A1&"[3]Hoja!"&[3]Hoja!A1', "A3": "=[3]!FLUJO(1,3)"}
    link(path := book_with(tmp_path, cells, more=more), "antes.xlsx", ADDIN, "otro.xlam")
    rewrite(path, "xl/charts/chart1.xml", "Nudos!", "[3]Hoja!")
    copy, notices = frozen(path)
    assert formulas(copy) == {"A2": '=[1]Hoja!A1&"[3]Hoja!"&[2]Hoja!A1', "A3": "=[2]!FLUJO(1,3)"}
    book = openpyxl.load_workbook(copy)
    assert [each.file_link.Target for each in book._external_links] == ["antes.xlsx", "otro.xlam"]
    assert book.defined_names["fuera"].value == "'[2]Hoja 1'!$A$1"
    assert b">[2]Hoja!$B$2" in parts(copy)["xl/charts/chart1.xml"]
    assert not any(b"peajes.xlam" in part for part in parts(copy).values())
    assert notices[0].startswith("Mi hoja!A3: hay funciones que se llaman como una de peajes")


def test_the_only_link_leaves_nothing_behind(tmp_path):
    link(path := book_with(tmp_path, {"A1": "=[1]!FLUJO(1,3)"}), ADDIN)
    copy, _ = frozen(path)
    assert not any(b"external" in name.encode() + part for name, part in parts(copy).items())
    assert values(recalculated(copy)) == approx({"A1": 80})


def test_a_link_that_is_still_used_stays_with_a_warning(tmp_path):
    link(path := book_with(tmp_path, {"A1": "=[1]!FLUJO(1,3)", "A2": "=[1]!OTRA(1)"}), ADDIN)
    copy, notices = frozen(path)
    assert formulas(copy) == {"A2": "=[1]!OTRA(1)"} and "xl/externalLinks/externalLink1.xml" in parts(copy)
    assert notices[0].startswith("no se ha podido quitar el vínculo")


def test_what_only_looks_like_ours_is_copied_as_it_is(tmp_path):
    def more(book, sheet):
        book.define_name("peaje", "=_xlfn.LAMBDA(_xlpm.x,2*_xlpm.x)")
        sheet.write_string("B1", "=FLUJO(1,3)")

    texts = (
        "=MI_FLUJO(1,3)",
        '="FLUJO(1,3)"',
        "=PEAJE(2)",
        "=mis_peajes.xlam!FLUJO(1,3)",
        "=Modulo.FLUJO(1,3)",
    )
    path = book_with(tmp_path, {f"A{row}": text for row, text in enumerate(texts, 1)}, more=more)
    copy, notices = frozen(path)
    assert copy.read_bytes() == path.read_bytes()
    assert notices[0].endswith("como están: A3 y A4.") and "se ha copiado tal cual" in notices[1]


def test_macros_survive_and_their_functions_are_not_ours(tmp_path):
    with ExcelFile.create_new(tmp_path / "macros.xlsm") as macros:
        macros.vba_project().add_module("Mio", "Public Function Flujo(i, j)\r\nFlujo = 7\r\nEnd Function\r\n")
        macros.save()
    project = parts(tmp_path / "macros.xlsm")["xl/vbaProject.bin"]
    (tmp_path / "vba.bin").write_bytes(project)
    cells = {"A1": ("=Flujo(1,3)", 7), "A2": "=peajes.xlam!FLUJO(1,3)", "A3": "=PRECIO_NUDO(A1-4)"}
    path = book_with(tmp_path, cells, more=lambda book, _: book.add_vba_project(tmp_path / "vba.bin"))
    copy, _ = frozen(path.rename(path.with_suffix(".xlsm")))
    assert values(copy, OWN) == approx({"A1": 7, "A2": 80, "A3": 50}) and list(formulas(copy)) == ["A1"]
    assert parts(copy)["xl/vbaProject.bin"] == project
