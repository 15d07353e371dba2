"""Results go into packages that other programs saved, and those programs can read them."""

import posixpath
import re

import openpyxl
import pytest
import xlsxwriter
from lxml import etree
from openpyxl.chart import BarChart, Reference

import peajes
from peajes.workbook.storage.xlsx import results
from peajes.workbook.storage.xlsx.markup import children
from tests.hosts.oddities import LINKS, STRINGS, TYPES, WORKBOOK, changed, link, prefixed
from tests.hosts.support import PACKAGE, write_csv_folder, zipped
from tests.support.books import write_book
from tests.support.cases import triangle
from tests.support.libreoffice import convert
from tests.support.ooxml import parts, validation_errors

SUMMARY, SUMMARY_LINKS = "xl/worksheets/sheet4.xml", "xl/worksheets/_rels/sheet4.xml.rels"


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "libro.xlsx", triangle(30e6) | {"Resp_Resumen": [["anterior"]]})


def links(*entries):
    return b'<Relationships xmlns="%s/relationships">%s</Relationships>' % (
        PACKAGE.encode(),
        b"".join(entries),
    )


def charts(path):
    return sum(len(sheet._charts) for sheet in openpyxl.load_workbook(path))


@pytest.mark.slow
def test_every_new_part_has_a_type_where_relationships_are_declared_one_by_one(book):
    named = b"".join(
        b'<Override PartName="/%s" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        % name.encode()
        for name in ("_rels/.rels", LINKS)
    )
    book.write_bytes(zipped(changed(parts(book), TYPES, b'<Default Extension="rels"[^>]*>', named)))
    peajes.run(book)
    saved = parts(book)
    declared = {
        entry.get("PartName") or entry.get("Extension") for entry in etree.fromstring(saved.pop(TYPES))
    }
    assert [name for name in saved if declared.isdisjoint((f"/{name}", name.rpartition(".")[2]))] == []
    assert validation_errors(book) == []


def test_a_workbook_with_no_table_of_texts_and_no_window_gets_them(tmp_path):
    path = tmp_path / "libro.xlsx"
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as written:
        for name, rows in triangle(30e6).items():
            sheet = written.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    stored = changed(parts(path), WORKBOOK, b"<bookViews>.*</bookViews>", b"")
    # As in Microsoft's own library, any part that is not named is declared a workbook.
    default = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    path.write_bytes(zipped(changed(stored, TYPES, b"application/xml", default)))
    assert STRINGS not in parts(path)
    peajes.run(path)
    assert b"<bookViews><workbookView/></bookViews><sheets>" in parts(path)[WORKBOOK]
    assert validation_errors(path) == []


def test_every_cell_written_has_its_address(tmp_path):
    """ExcelJS cannot open a sheet otherwise."""
    sheets = triangle(30e6) | {"Feriados": [["Fecha", None, *range(30)]]}
    saved = parts(peajes.run(write_csv_folder(tmp_path / "caso", sheets)).path)
    rows = [
        row
        for name, xml in saved.items()
        if posixpath.dirname(name) == "xl/worksheets"
        for row in etree.fromstring(xml).iter("{*}row")
    ]
    assert len(rows) > 100
    for row in rows:
        places = [openpyxl.utils.cell.coordinate_to_tuple(cell.attrib["r"]) for cell in row]
        assert places == sorted(set(places))
        assert {number for number, _ in places} == {int(row.get("r"))}


@pytest.mark.parametrize("through_libreoffice", [False, True])
def test_charts_do_not_pile_up_when_openpyxl_saves_in_between(book, tmp_path, through_libreoffice):
    peajes.run(book)
    if through_libreoffice:
        book = convert(book, "xlsx", tmp_path / "otra")
    counts = [charts(book)]
    for _ in range(2):
        openpyxl.load_workbook(book).save(book)
        peajes.run(book)
        counts.append(charts(book))
    assert counts == [2, 2, 2]


def test_a_user_s_chart_of_our_figures_outlives_openpyxl(book):
    peajes.run(book)
    loaded = openpyxl.load_workbook(book)
    chart = BarChart()
    chart.add_data(Reference(loaded["Resp_Resumen"], 2, 5, 2, 8))
    chart.series[0].graphicalProperties.solidFill = "2F5597"
    loaded["Resp_Resumen"].add_chart(chart, "A60")
    loaded.save(book)
    peajes.run(book)
    assert charts(book) == 3


@pytest.mark.parametrize("form", [bytes, prefixed])
def test_another_add_in_s_property_stays_on_a_result_sheet(book, form):
    element = b'<customProperties><customPr name="Otro &amp; Co" r:id="rId1"/></customProperties>'
    stored = changed(parts(book), SUMMARY, b"(?=</worksheet>)", element)
    stored = changed(stored, TYPES, b"(?=</Types>)", b'<Default Extension="bin" ContentType="a/b"/>')
    stored |= {
        SUMMARY: form(stored[SUMMARY]),
        SUMMARY_LINKS: links(link("rId1", "customProperty", "../customProperty1.bin")),
        "xl/customProperty1.bin": b"suyo",
    }
    book.write_bytes(zipped(stored))
    for _ in range(2):
        peajes.run(book)
    saved = parts(book)
    assert element + b"<drawing " in saved[SUMMARY]
    assert (saved["xl/customProperty1.bin"], b"customProperty1" in saved[SUMMARY_LINKS]) == (b"suyo", True)


@pytest.mark.parametrize("kind", ["drawing", "vmlDrawing", "table", "comments", "oleObject", "otro"])
@pytest.mark.slow
def test_a_result_sheet_s_relationship_to_a_missing_part_goes(book, kind):
    book.write_bytes(zipped(parts(book) | {SUMMARY_LINKS: links(link("rId1", kind, "../nada.xml"))}))
    peajes.run(book)
    assert (charts(book), validation_errors(book)) == (2, [])


@pytest.mark.parametrize("kind", ["vmlDrawing", "otro"])
def test_a_part_that_the_result_sheet_does_not_show_stays(book, kind):
    extra = {SUMMARY_LINKS: links(link("rId1", kind, "../resto.xml")), "xl/resto.xml": b"<xml/>"}
    book.write_bytes(zipped(parts(book) | extra))
    peajes.run(book)
    assert parts(book)["xl/resto.xml"] == b"<xml/>"


def test_a_picture_in_a_result_sheet_s_header_is_still_refused(book):
    stored = changed(parts(book), SUMMARY, b"(?=</worksheet>)", b'<legacyDrawingHF r:id="rId1"/>')
    extra = {
        SUMMARY_LINKS: links(link("rId1", "vmlDrawing", "../cabecera.vml")),
        "xl/cabecera.vml": b"<xml/>",
    }
    book.write_bytes(zipped(stored | extra))
    with pytest.raises(peajes.InputError, match=r"Resp_Resumen: .* encabezado de página"):
        peajes.run(book)


def test_our_drawing_never_takes_the_name_of_a_user_s_missing_one(book):
    dangling = links(link("rId1", "drawing", "../drawings/drawing1.xml"))
    book.write_bytes(zipped(parts(book) | {"xl/worksheets/_rels/sheet1.xml.rels": dangling}))
    peajes.run(book)
    drawings = [name for name in parts(book) if re.fullmatch(r"xl/drawings/\w+.xml", name)]
    assert drawings == ["xl/drawings/drawing2.xml", "xl/drawings/drawing3.xml"]


def _set(part, path, **attributes):
    return lambda package: children(package.edit(part), *path)[-1].attrib.update(attributes)


FAULTS = {
    "no tiene tipo de contenido": lambda package: package.write("xl/nuevo.dat", b"<a/>"),
    "falta la parte xl/nada.xml": lambda package: package.relate(WORKBOOK, "theme", "xl/nada.xml"),
    "que no existe": lambda package: package.new_part("xl/charts/chart{}.xml", "chart"),
    "no es XML válido": lambda package: package.write(SUMMARY, b"<worksheet>"),
    "usa la relación rId1,": lambda package: package.unrelate(WORKBOOK, package.relations(WORKBOOK)[0]),
    "se repite la relación rId1": _set(LINKS, ["Relationship"], Id="rId1"),
    "repite la hoja nudos": _set(WORKBOOK, ["sheets", "sheet"], name="NUDOS"),
    "a una hoja que no existe": _set(WORKBOOK, ["definedNames", "definedName"], localSheetId="99"),
    "con un fontId que no existe": _set("xl/styles.xml", ["cellXfs", "xf"], fontId="999"),
}


@pytest.mark.parametrize("flaw", FAULTS)
def test_a_package_that_a_fault_of_ours_spoils_never_replaces_the_file(book, monkeypatch, flaw):
    monkeypatch.setattr(results, "recalculate_on_opening", lambda workbook: FAULTS[flaw](workbook.package))
    before = book.read_bytes()
    with pytest.raises(peajes.InputError, match=f"libro.xlsx: no se ha escrito.*{flaw}"):
        peajes.run(book)
    assert (book.read_bytes(), list(book.parent.iterdir())) == (before, [book])


def test_a_settled_workbook_and_its_statement_are_valid(tmp_path):
    peajes.new_workbook(book := tmp_path / "mes.xlsx", "liquidacion")
    for ending in ("", "_correccion"):
        peajes.settle(book, tmp_path / f"mes_2026-01{ending}.csv", month="2026-01")
    statement = peajes.explain(book, tmp_path / "Minera.xlsx", "Minera", month="2026-01").path
    assert validation_errors(book) == validation_errors(statement) == []
