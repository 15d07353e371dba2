"""Reading .xlsx files, against what was written and against calamine."""

import re
import tracemalloc
from datetime import datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import peajes
from peajes.model.notices import Notices
from peajes.workbook.cells import limits
from peajes.workbook.cells.grid import BrokenCell, Percent
from peajes.workbook.storage.workbook_file import WorkbookFile
from tests.hosts.support import MAIN, cells, compound_file, edit_part, parts_of, read, refusal, zipped
from tests.reading.support import assert_is_triangle, demands, places
from tests.support.books import read_sheet, write_book
from tests.support.cases import triangle

NODES = "xl/worksheets/sheet1.xml"


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "libro.xlsx", triangle())


def written(path, edit, sheets=None, **options):
    """The triangle, after `edit(workbook, sheets by name)`."""
    with xlsxwriter.Workbook(path, options) as workbook:
        for name, rows in (sheets or triangle()).items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        edit(workbook, workbook.sheetnames)
    return path


VALUES = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-(10**9), 10**9).map(lambda number: number / 8),
    st.text("ab ñ<>&\"'_x0\n李", min_size=1),
    st.datetimes(datetime(1950, 1, 1), datetime(2100, 1, 1)).map(
        lambda when: when.replace(second=1, microsecond=0)
    ),
)


@given(st.lists(st.lists(VALUES, max_size=30), max_size=6), st.booleans())
@settings(max_examples=40)
def test_cells_are_those_written_and_those_calamine_reads(tmp_path_factory, rows, inline):
    path = tmp_path_factory.getbasetemp() / "valores.xlsx"
    options = {"constant_memory": inline, "default_date_format": "d/m/yy hh:mm"}
    written(path, lambda *_: None, {"Hoja": rows}, **options)

    def filled(grid):
        return {
            (r, c): cell for r, row in enumerate(grid) for c, cell in enumerate(row) if cell not in (None, "")
        }

    assert filled(cells(path, "Hoja")) == filled(rows) == filled(read_sheet(path, "Hoja"))


XML_FORMS = {
    "prefixed": lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b'xmlns="', b'xmlns:x="'),
    "single quotes": lambda xml: xml.replace(b'"', b"'"),
    "indented": lambda xml: re.sub(rb"(<c |<row |</row>|<v>)", rb"\n  \1", xml),
    "no addresses": lambda xml: re.sub(rb' r="\w+"', b"", xml),
    "UTF-16": lambda xml: xml.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
    "false dimension": lambda xml: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1"', xml),
    "commented row": lambda xml: xml.replace(
        b"</sheetData>", b'<!--</row><row r="9"><c r="A9"><v>9</v></c></row>--></sheetData>'
    ),
}


@pytest.mark.parametrize("form", XML_FORMS)
def test_other_writers_xml(book, form):
    assert_is_triangle(read(edit_part(book, NODES, XML_FORMS[form]))[0])


@pytest.mark.parametrize("in_1904", [False, True])
def test_number_formats(tmp_path, in_1904):
    when = datetime(2007, 1, 31, 18)
    formats = [(1.5, "0.0%"), (1.5, '0.0" %"'), (2, '#,##0 "días";[Red]-0'), (3, "0.00E+00"), (4, "0.0 MW")]
    formats += [(when, "[$-C0A]d-mmm-yy;@"), (0.75, "hh:mm"), (31, "[h]:mm")]

    def edit(workbook, sheets):
        for column, (value, code) in enumerate(formats):
            sheets["Hoja"].write(0, column, value, workbook.add_format({"num_format": code}))

    [row] = cells(written(tmp_path / "f.xlsx", edit, {"Hoja": []}, date_1904=in_1904), "Hoja")
    assert row == [1.5, 1.5, 2, 3, 4, when, time(18), timedelta(days=31)]
    assert [type(cell) for cell in row[:2]] == [Percent, float]


def test_a_bare_serial_follows_the_workbooks_date_system(tmp_path):
    sheets = triangle() | {"Escenarios": [["Fecha"], [39113 - 1462]]}
    case, _ = read(written(tmp_path / "f.xlsx", lambda *_: None, sheets, date_1904=True))
    assert case.scenarios.starts == (datetime(2007, 1, 31),)


def test_a_cell_that_shows_150_per_cent_is_out_of_range(tmp_path):
    def edit(workbook, sheets):
        sheets["Parametros"].write("B2", 1.5, workbook.add_format({"num_format": 9}))

    sheets = triangle() | {"Parametros": [["Parametro", "Valor"], ["Tasa"]]}
    assert re.match(r"Parametros!B2: .* vale 150 %", refusal(written(tmp_path / "f.xlsx", edit, sheets)))


def test_stored_values_of_formulas(tmp_path):
    def edit(workbook, sheets):
        for cell, formula, value in (("B2", "=1-1", 0), ("B4", "=100+50", 150), ("C2", "=NA()", "#N/A")):
            sheets["Nudos"].write_formula(cell, formula, None, value)
        sheets["Nudos"].write_rich_string("C3", "rico ", workbook.add_format({"bold": True}), "texto")

    rows = cells(written(tmp_path / "f.xlsx", edit), "Nudos")
    assert rows[1:] == [[1, 0, BrokenCell("#N/A")], [2, None, "rico texto"], [3, 150]]


def test_xlsxwriters_placeholder_is_not_zero_demand(tmp_path):
    path = written(tmp_path / "f.xlsx", lambda _, sheets: sheets["Nudos"].write_formula("B4", "=100+50"))
    assert refusal(path).startswith("Nudos!B4: la fórmula no tiene un valor guardado")
    edit_part(path, "xl/workbook.xml", lambda xml: xml.replace(b"124519", b"191029"))
    assert demands(read(path)[0]) == {}


def test_a_formula_that_openpyxl_left_without_a_value(book):
    workbook = openpyxl.load_workbook(book)
    workbook["Nudos"]["B4"] = "=100+50"
    workbook.save(book)
    assert refusal(book).startswith("Nudos!B4: la fórmula no tiene un valor guardado")


def test_merged_cells_and_hidden_rows(tmp_path):
    def edit(_, sheets):
        sheets["Grupos"].write("E1", "Agente")
        sheets["Grupos"].merge_range("E2:E3", "Hidro")
        sheets["Nudos"].set_row(3, options={"hidden": True})

    case, warnings = read(written(tmp_path / "f.xlsx", edit))
    assert (case.units.agents, demands(case), places(warnings)) == (
        ("Hidro",) * 2,
        {"3": [150]},
        ["Nudos!A4"],
    )


def test_a_stray_cell_in_the_far_corner_takes_little_memory(tmp_path):
    path = written(tmp_path / "f.xlsx", lambda _, sheets: sheets["Nudos"].write("XFD1048576", "x"))
    tracemalloc.start()
    try:
        rows = WorkbookFile(path, Notices()).cells("Nudos")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (rows[-1][-1], peak < 50e6) == ("x", True)
    assert_is_triangle(read(path)[0])


@pytest.mark.slow
def test_a_sheet_formatted_to_the_last_row(book):
    rows = b"".join(
        b'<row r="%d" s="0" customFormat="1"><c r="A%d" s="0"/></row>' % (n, n) for n in range(5, 2**20 + 1)
    )
    edit_part(book, NODES, lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))
    assert cells(book, "Nudos") == [["Nudo", "Demanda"], [1], [2], [3, 150]]


def test_old_results_are_not_opened(book):
    peajes.run(book)
    parts = parts_of(book.read_bytes())
    results = [name for name in parts if re.search(r"worksheets/sheet(?![123]\.)\d+\.xml$", name)]
    book.write_bytes(zipped(parts | dict.fromkeys(results, b"not XML")))
    peajes.run(book)
    assert results
    assert peajes.verify(book) == ()


def test_a_small_zip_that_expands_hugely(book):
    edit_part(book, NODES, lambda xml: xml.replace(b"<sheetData>", b"<sheetData>" + b" " * 25_000_000))
    assert book.stat().st_size < 100_000
    assert "crece más de 400 veces" in refusal(book)


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("PART_BYTES", "una de sus hojas"),
        ("PACKAGE_BYTES", "descomprimido"),
        ("SHEET_CELLS", "celdas"),
        ("TREE_BYTES", "una fila"),
    ],
)
def test_limits(book, monkeypatch, limit, cause):
    edit_part(book, NODES, lambda xml: xml.replace(b"<sheetData>", b"<sheetData>" + b" " * 5000))
    monkeypatch.setattr(limits, limit, 5 if limit == "SHEET_CELLS" else 4000)
    assert cause in refusal(book)


def test_a_file_past_the_limit_is_not_loaded(tmp_path):
    with (tmp_path / "f.xlsx").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "más de 1000 MB" in refusal(tmp_path / "f.xlsx")


def test_entities_are_not_expanded(book, tmp_path):
    (tmp_path / "secreto").write_text("777")
    doctype = f'<!DOCTYPE worksheet [<!ENTITY x SYSTEM "{(tmp_path / "secreto").as_uri()}">]><worksheet'
    edit_part(
        book, NODES, lambda xml: xml.replace(b"<worksheet", doctype.encode()).replace(b">150<", b">&x;<")
    )
    assert "dañado" in refusal(book)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda whole: b"", "está vacío"),
        (lambda whole: whole[: len(whole) // 2], "dañado o incompleto"),
        (lambda whole: b"%PDF-1.7", "no es una hoja de cálculo"),
        (lambda whole: b"<html><table>", "página web"),
        (lambda whole: zipped({"foto.png": b""}), "no es una hoja de cálculo"),
        (
            lambda whole: zipped(parts_of(whole) | {"xl/workbook.xml": "<document/>"}),
            "no es una hoja de cálculo",
        ),
        (lambda whole: zipped(parts_of(whole) | {NODES: f'<worksheet xmlns="{MAIN}"><sheetData>'}), "dañado"),
        (lambda whole: compound_file({"EncryptionInfo": b"", "EncryptedPackage": b""}), "contraseña"),
        (lambda whole: compound_file({"Workbook": bytes.fromhex("0908 0200 0006 2f00 0000")}), "contraseña"),
        (lambda whole: compound_file({"WordDocument": b""}), "no es una hoja de cálculo"),
    ],
)
def test_files_that_are_no_workbook_get_a_plain_message(book, content, cause):
    book.write_bytes(content(book.read_bytes()))
    assert re.fullmatch(f"libro.xlsx: .*{cause}.*", refusal(book))


def test_a_missing_file(tmp_path):
    assert "no existe" in refusal(tmp_path / "nada.xlsx")
