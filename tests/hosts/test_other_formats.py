"""Inputs that cannot hold results: .xls, .xlsb, .ods and CSV folders."""

import shutil
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter

import peajes
from peajes.model.notices import InputError, Notices
from peajes.workbook.cells.grid import BrokenCell, Merge, Percent
from peajes.workbook.reading.values.dates import moment
from peajes.workbook.storage.workbook_file import WorkbookFile
from tests.hosts.damage import survives_damage
from tests.hosts.support import by_position, cells, edit_part, read, refusal, write_csv_folder, xlsb
from tests.reading.support import assert_is_triangle
from tests.support.books import read_records, read_sheet, write_book
from tests.support.cases import triangle
from tests.support.libreoffice import convert
from tests.support.ooxml import validation_errors

WHEN = datetime(2007, 1, 31, 18)


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """The triangle and a sheet of awkward cells, as LibreOffice saves them."""
    folder = tmp_path_factory.mktemp("formats")
    with xlsxwriter.Workbook(folder / "caso.xlsx") as book:
        percent, dated = (book.add_format({"num_format": code}) for code in ("0.0%", "dd/mm/yyyy hh:mm"))
        sheets = triangle() | {
            "Parametros": [["Parametro", "Valor"], ["Tasa"]],
            "Feriados": [["Fecha"]],
            "Año": [],
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        book.sheetnames["Parametros"].write("B2", 0.1, percent)
        book.sheetnames["Feriados"].write("A2", WHEN, dated)
        sheet.write_row("A1", [1.5, 1.5, 0.25], percent)
        sheet.write_formula("D1", "=A1*2", percent, 3)
        sheet.write_row("E1", [1.5, "ñ  李", True])
        sheet.write_formula("A2", "=1/0", None, "#DIV/0!")
        sheet.merge_range("B3:B4", "unido")
        sheet.set_row(1, options={"hidden": True})
    return {suffix: convert(folder / "caso.xlsx", suffix, folder) for suffix in ("xls", "ods")}


@pytest.fixture(params=["xls", "ods", "xlsb", "csv"])
def source(request, tmp_path):
    if request.param == "csv":
        return write_csv_folder(tmp_path / "caso", triangle(), ";", ",")
    path = tmp_path / f"caso.{request.param}"
    if request.param == "xlsb":
        path.write_bytes(xlsb({name: by_position(rows) for name, rows in triangle().items()}))
    else:
        shutil.copy(request.getfixturevalue("converted")[request.param], path)
    return path


def test_results_go_to_a_new_workbook_that_verifies(source, tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    output = peajes.run(source).path
    assert output == tmp_path / "caso_resultados.xlsx"
    assert {path: path.read_bytes() for path in before} == before
    assert [row["Precio"] for row in read_records(output, "Resp_Nudos")] == pytest.approx([10, 30, 50])
    assert read_sheet(output, "Grupos") == triangle()["Grupos"]
    assert peajes.verify(output) == ()


def test_the_new_workbook_is_valid_and_keeps_dates_and_percentages(converted, tmp_path):
    output = peajes.run(converted["ods"], tmp_path / "salida.xlsx").path
    assert validation_errors(output) == []
    book = openpyxl.load_workbook(output)
    rate = book["Parametros"]["B2"]
    assert (book["Feriados"]["A2"].value, rate.value, rate.number_format) == (WHEN, 0.1, "0.00%")


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_errors_percentages_merges_and_hidden_rows_are_seen(converted, suffix):
    grid = WorkbookFile(converted[suffix], Notices()).cells("Año")
    assert grid[:3] == [[1.5, 1.5, 0.25, 3, 1.5, "ñ  李", True], [BrokenCell("#DIV/0!")], [None, "unido"]]
    assert [isinstance(cell, Percent) for cell in grid[0][:5]] == [True, True, True, True, False]
    assert (grid.merges, grid.hidden_rows) == ([Merge(2, 1, 3, 1)], {1})
    assert moment(cells(converted[suffix], "Feriados")[1][0]) == WHEN


def test_the_same_in_an_xlsb_that_libreoffice_reads_alike(tmp_path):
    path = tmp_path / "caso.xlsb"
    path.write_bytes(
        xlsb({"Año": by_position([["150%", 1.5], ["#DIV/0!"], [None, "unido"]])}, [1], [(2, 1, 3, 1)])
    )
    for file in (path, convert(path, "ods", tmp_path)):
        grid = WorkbookFile(file, Notices()).cells("Año")
        assert grid == [[1.5, 1.5], [BrokenCell("#DIV/0!")], [None, "unido"]]
        assert ([type(cell) for cell in grid[0]], grid.merges, grid.hidden_rows) == (
            [Percent, float],
            [(2, 1, 3, 1)],
            {1},
        )


def test_a_stray_cell_in_an_xlsb_is_named(tmp_path):
    (tmp_path / "caso.xlsb").write_bytes(xlsb({"Nudos": {(0, 0): "Nudo", (2**20 - 1, 2**14 - 1): 1}}))
    assert "XFD1048576" in refusal(tmp_path / "caso.xlsb")


def test_an_ods_that_repeats_a_value_over_a_whole_sheet(converted, tmp_path):
    flood = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
        b'office:value="1" table:number-columns-repeated="16384"/></table:table-row><table:table-row'
    )
    path = shutil.copy(converted["ods"], tmp_path / "caso.ods")
    assert "celdas" in refusal(
        edit_part(path, "content.xml", lambda xml: xml.replace(b"<table:table-row", flood, 1))
    )


def test_a_protected_ods(converted, tmp_path):
    path = shutil.copy(converted["ods"], tmp_path / "caso.ods")
    assert "contraseña" in refusal(
        edit_part(path, "META-INF/manifest.xml", lambda xml: xml + b"<manifest:encryption-data/>")
    )


def test_content_outranks_the_extension(converted, tmp_path):
    assert_is_triangle(
        read(write_book(tmp_path / "nuevo.xlsx", triangle()).rename(tmp_path / "nuevo.xls"))[0]
    )
    assert (
        peajes.run(shutil.copy(converted["xls"], tmp_path / "viejo.xlsx")).path.name
        == "viejo_resultados.xlsx"
    )


def test_only_our_own_untouched_output_is_replaced_unasked(tmp_path):
    folder = write_csv_folder(tmp_path / "caso", triangle())
    output = peajes.run(folder).path
    assert peajes.run(folder).path == output
    openpyxl.load_workbook(output).save(output)
    for content in (output.read_bytes(), b"otra cosa"):
        output.write_bytes(content)
        with pytest.raises(InputError, match="ya existe"):
            peajes.run(folder)
        assert output.read_bytes() == content
    assert peajes.verify(peajes.run(folder, output).path) == ()


def test_the_output_must_be_an_xlsx(tmp_path):
    with pytest.raises(InputError, match=r"terminado en \.xlsx"):
        peajes.run(write_csv_folder(tmp_path / "caso", triangle()), tmp_path / "salida.ods")


def test_damaged_files_give_only_messages(source):
    assert survives_damage(source, seed=1, rounds=15 if source.suffix in (".xls", ".xlsb") else 100) > 0


@pytest.mark.slow
def test_damaged_xlsx_files_give_only_messages(tmp_path):
    assert survives_damage(write_book(tmp_path / "caso.xlsx", triangle()), seed=1, rounds=300) > 0
