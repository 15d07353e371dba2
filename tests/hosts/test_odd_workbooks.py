"""However a program lays out its zip, rows or styles, the workbook gives the same result."""

import re
from datetime import datetime

import openpyxl
import pytest
from pytest import approx

import peajes
from peajes.workbook.cells.grid import Percent
from tests.hosts import oddities
from tests.hosts.oddities import DEMAND, LINKS, NODES, STYLES, WORKBOOK, alternatives, changed, in_utf16, swap
from tests.hosts.support import cells, parts_of, read, refusal, zipped
from tests.reading.support import assert_is_triangle
from tests.support.books import read_records, write_book
from tests.support.cases import triangle


@pytest.fixture
def odd(tmp_path):
    """Writes the triangle, and stores it again after each of some changes."""

    def write(*changes, sheets=None):
        path = write_book(tmp_path / "libro.xlsx", sheets or triangle(30e6))
        stored = parts_of(path.read_bytes())
        for change in changes:
            stored = change(stored)
        path.write_bytes(stored if isinstance(stored, bytes) else zipped(stored))
        return path

    return write


@pytest.mark.parametrize("oddity", oddities.SHEETS)
def test_odd_sheets(odd, oddity):
    case, warnings = read(odd(oddities.SHEETS[oddity]))
    assert_is_triangle(case)
    assert warnings == []


@pytest.mark.parametrize("oddity", oddities.PACKAGES)
@pytest.mark.slow
def test_odd_packages_take_results_twice(odd, oddity):
    path = odd(oddities.PACKAGES[oddity])
    for _ in range(2):
        peajes.run(path)
    assert_is_triangle(read(path)[0])
    _, headers, *rows = cells(path, "Resp_Nudos")
    assert [row[headers.index("Precio")] for row in rows] == approx([10, 30, 50])
    assert peajes.verify(path) == ()


@pytest.mark.parametrize(
    "oddity",
    [
        *("backslashes", "leading slashes", "targets with backslashes", "no content types"),
        *("no type for the sheets", "no styles", "empty styles", "a result sheet with no relationship"),
        *("neither styles nor their relationship", "no relationships to styles and texts"),
    ],
)
@pytest.mark.slow
def test_other_readers_open_what_was_odd_once_it_has_results(odd, oddity):
    path = peajes.run(odd(oddities.PACKAGES[oddity])).path
    assert [row["Precio"] for row in read_records(path, "Resp_Nudos")] == approx([10, 30, 50])
    assert openpyxl.load_workbook(path)["Nudos"]["B4"].value == 150


def test_a_row_with_no_address_follows_an_empty_one(odd):
    rows = b'<row r="7"/><row><c><v>8</v></c></row></sheetData>'
    assert cells(odd(swap(NODES, b"</sheetData>", rows)), "Nudos")[4:] == [[], [], [], [8]]


def test_dates_truths_and_escapes_as_text(odd):
    row = (
        b'<c t="d"><v>2007-01-31T18:00:00Z</v></c><c t="d"><v>31/01/2007</v></c><c t="b"><v>TRUE</v></c>'
        b'<c t="str"><v>_xD83D__xDE00_ _xD83D_</v></c>'
    )
    assert cells(odd(swap(NODES, DEMAND, row)), "Nudos")[3][1:] == [
        *(datetime(2007, 1, 31, 18), "31/01/2007", True, "😀 _xD83D_")
    ]


def test_the_last_of_two_entries_counts_with_a_warning(odd):
    case, [warning] = read(
        odd(lambda parts: oddities.appended(changed(parts, NODES, b">150<", b">9<"), NODES, parts[NODES]))
    )
    assert_is_triangle(case)
    assert f"varias versiones de {NODES}" in warning


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (swap(NODES, DEMAND, DEMAND + DEMAND.replace(b"150", b"9")), "Nudos!B4: .* dos valores distintos"),
        (swap(NODES, DEMAND, b'<c r="B4" t="s"><v>999</v></c>'), "Nudos!B4: .* está dañado"),
        (swap(NODES, DEMAND, b'<c r="B4" t="b"><v>quiza</v></c>'), "Nudos!B4: .* está dañado"),
        (swap(NODES, b">150<", b">mucha<"), "Nudos!B4: «mucha» no es un número"),
        (swap(NODES, b'"B4"', b'"ZZZ4"'), "Nudos: hay datos fuera de los límites"),
        (oddities.without(NODES), "Nudos: el libro nombra esta hoja, pero no la contiene"),
        (swap(LINKS, b'"rId3"', b'"otro"'), "Tramos: el libro nombra esta hoja, pero no la contiene"),
        (swap(WORKBOOK, b'"Grupos"', b'"Nudos"'), "Nudos: el libro tiene dos hojas con este nombre"),
    ],
)
def test_what_cannot_be_told_is_refused_by_sheet_and_cell(odd, change, message):
    assert re.match(message, refusal(odd(change)))


def test_styles_in_alternatives_count_once(odd):
    plain, dated, percent = (b'<xf numFmtId="%d"/>' % number for number in (0, 14, 9))
    path = odd(
        swap(STYLES, b"</cellXfs>", alternatives(dated, plain) + percent + b"</cellXfs>"),
        swap(NODES, DEMAND, b'<c r="B4" s="1"><v>150</v></c><c r="C4" s="2"><v>0.5</v></c>'),
    )
    assert [type(cell) for cell in cells(path, "Nudos")[3]] == [float, float, Percent]


def test_styles_and_formats_that_do_not_exist_never_become_ours(odd):
    undefined = b"".join(b'<xf numFmtId="%d"/>' % number for number in range(164, 174))
    row = b"".join(b'<c s="%d"><v>7</v></c>' % style for style in range(80))
    path = odd(
        swap(STYLES, b"</cellXfs>", undefined + b"</cellXfs>"),
        swap("xl/worksheets/sheet4.xml", b"<sheetData/>", b"<sheetData><row>%s</row></sheetData>" % row),
        sheets=triangle(30e6) | {"Notas": []},
    )
    peajes.run(path)
    assert [type(cell) for cell in cells(path, "Notas")[0]] == [float] * 80
    assert not re.search(rb'<numFmt numFmtId="(16[4-9]|17[0-3])"', parts_of(path.read_bytes())[STYLES])


def test_results_avoid_a_built_in_format_that_the_workbook_redefines(odd):
    formats = b'<numFmts><numFmt numFmtId="4" formatCode="dd/mm/yyyy"/></numFmts>'
    path = peajes.run(odd(swap(STYLES, b"(?=<fonts)", formats))).path
    rows = read_records(path, "Resp_Peajes")
    assert sum(row["Cargo"] for row in rows if row["Metodo"] == rows[0]["Metodo"]) == approx(47_952_000)


def test_our_formulas_are_found_in_a_sheet_in_utf16(odd):
    lines = "xl/worksheets/sheet3.xml"
    stale = b'<c r="E2"><f>ANUALIDAD(1000,0.1,1,0)</f><v>5</v></c>'
    path = odd(
        swap(lines, b'<c r="E2">.*?</c>', stale), lambda parts: parts | {lines: in_utf16(parts[lines])}
    )
    peajes.run(path)
    assert cells(path, "Tramos")[1][4] == approx(1100)
