"""What the result sheets print, through LibreOffice."""

import subprocess

import openpyxl

import peajes
from tests.support.books import write_book
from tests.support.cases import given, triangle
from tests.support.libreoffice import convert
from tests.support.ooxml import validation_errors


def printed_pages(path, sheet):
    book = openpyxl.load_workbook(path, data_only=True)
    for other in set(book.sheetnames) - {sheet}:
        del book[other]
    book.active = 0
    book.save(alone := path.with_name(f"{sheet}.xlsx"))
    pdf = convert(alone, "pdf", path.parent / "pdf")
    return subprocess.check_output(["pdftotext", "-layout", pdf, "-"], encoding="utf-8").split("\f")[:-1]


def test_the_summary_and_the_lookup_print_on_one_page_whatever_a_user_keeps_beside_them(tmp_path):
    peajes.run(path := write_book(tmp_path / "x.xlsx", triangle(1e6)))
    book = openpyxl.load_workbook(path)
    book["Resp_Resumen"]["Z300"] = "al margen"
    book.save(noted := tmp_path / "y.xlsx")
    (summary,), (lookup,) = printed_pages(noted, "Resp_Resumen"), printed_pages(path, "Consulta")
    assert "Peajes de transmisión: resumen" in summary and "Huella" in summary and "al margen" not in summary
    assert "Sus tramos más caros" in lookup and "Qué demanda lo usa" in lookup


def test_a_long_table_prints_its_start_and_says_so_until_it_is_short_again(tmp_path):
    def star(count):
        demand = dict.fromkeys(range(1, count + 1), 1)
        return given([(0, node, 1) for node in demand], {0: count}, demand, 100)

    peajes.run(path := write_book(tmp_path / "x.xlsx", star(1200)))
    assert validation_errors(path) == []
    pages = printed_pages(path, "Resp_Flujos")
    assert len(pages) <= 2 and "La tabla llega a la fila 1 202" in pages[0].replace("\xa0", " ")

    book = openpyxl.load_workbook(path)
    for name, rows in star(100).items():
        del book[name]
        book.create_sheet(name)
        for row in rows:
            book[name].append(row)
    book.save(path)
    peajes.run(path)
    pages = printed_pages(path, "Resp_Flujos")
    assert "0-100" in pages[-1]
    assert len(pages) > 1 and all("Ingreso_tarifario" in page for page in pages)


def test_a_print_area_that_a_user_chose_for_a_table_stays(tmp_path):
    peajes.run(path := write_book(tmp_path / "x.xlsx", triangle(1e6)))
    book = openpyxl.load_workbook(path)
    book["Resp_Flujos"].print_area = "A1:D4"
    book.save(path)
    peajes.run(path)
    assert openpyxl.load_workbook(path)["Resp_Flujos"].print_area == "'Resp_Flujos'!$A$1:$D$4"
