"""A page's formulas, drop-downs and hidden columns, and what each sheet prints, in an open workbook."""

import numpy as np
import openpyxl
import pytest

from peajes.addin.books import live
from peajes.addin.session import Session
from peajes.results.tables import Column, Format, Table
from peajes.workbook.layout.page import Page, Style
from tests.support.desk import as_first_released, saved


@pytest.fixture
def write(desk, triangle, tmp_path):
    """Gives the workbook as it is then saved."""

    def written(*sheets):
        live(Session(desk.app, "peajes.xlam"), triangle).replace_results(sheets)
        desk.expect_no_dialog()
        return openpyxl.load_workbook(saved(desk, triangle, tmp_path))

    return written


def table(rows):
    return Table("Resp_Lista", "Lista", (Column("MW", np.arange(1.0, rows + 1), Format.POWER),))


def question():
    page = Page("Pregunta", [20, 20, 0], one_page=True, frozen_rows=1, row=3)
    page.put(0, 0, "1-2", Style(Format.TEXT))
    page.put(0, 1, "=Sur")
    page.choices[0, 0] = "Resp_Lista!$A$3:$A$5"
    formulas = {(1, 0): '$A$1&", ¡sí!"', (1, 1): "2*$C$3", (2, 2): "SUM(Resp_Lista!$A$3:$A$5)"}
    for cell, formula in formulas.items():
        page.put(*cell, None)
        page.calculate(*cell, formula)
    return page


@pytest.mark.parametrize("is_earlier", [False, True], ids=["this add-in", "the first add-in"])
def test_a_page_with_formulas(desk, triangle, write, monkeypatch, is_earlier):
    if is_earlier:
        as_first_released(desk, monkeypatch)
    write(table(3), question())
    page = write(table(3), question())["Pregunta"]
    assert triangle.sheets["Pregunta"].range("A1:B2").value == [["1-2", "=Sur"], ["1-2, ¡sí!", 12]]
    assert [page[cell].data_type for cell in ("A1", "B1", "A2", "B2")] == ["s", "s", "f", "f"]
    assert page["A1"].number_format == "@"
    assert [page.column_dimensions[letter].hidden for letter in "AC"] == [False, True]
    [rule] = page.data_validations.dataValidation
    assert (str(rule.sqref), rule.type, rule.formula1) == ("A1", "list", "Resp_Lista!$A$3:$A$5")
    assert (rule.showErrorMessage, page.freeze_panes) == ((True, None) if is_earlier else (False, "A2"))


def test_its_references_outlive_the_clearing_of_their_sheet(triangle, write):
    write(table(3), question())
    write(table(2))
    assert triangle.sheets["Pregunta"].range("B2").value == 6


def test_it_is_calculated_under_manual_calculation(desk, triangle, write):
    desk.app.calculation = "manual"
    write(table(3), question())
    assert (triangle.sheets["Pregunta"].range("B2").value, desk.app.calculation) == (12, "manual")


def test_a_drop_down_that_the_page_no_longer_has_goes(write):
    write(table(3), question())
    page = question()
    page.choices.clear()
    assert write(page)["Pregunta"].data_validations.dataValidation == []


def test_a_long_table_prints_a_sample_until_it_is_short_again(write):
    sheet = write(table(1001))["Resp_Lista"]
    assert (sheet.print_area, sheet.print_title_rows) == ("'Resp_Lista'!$A$1:$A$32", "$1:$2")
    assert "La tabla llega a la fila 1" in sheet.oddHeader.center.text
    sheet = write(table(1000))["Resp_Lista"]
    assert (sheet.print_area, sheet.print_title_rows) == ("", "$1:$2")
    assert not sheet.oddHeader.center.text


def test_a_page_prints_without_its_hidden_columns_or_what_lies_beside_it(write):
    assert write(table(3), question())["Pregunta"].print_area == "'Pregunta'!$A$1:$B$3"


def test_a_print_area_that_the_user_chose_stays(triangle, write):
    write(table(20))
    listed = triangle.sheets["Resp_Lista"]
    listed.api.setPrintAreas((listed.range("A1:A9").api.RangeAddress,))
    assert write(table(20))["Resp_Lista"].print_area == "'Resp_Lista'!$A$1:$A$9"


def test_with_no_printer_the_results_are_whole(desk, triangle, write):
    desk.system.refused = {"PageSetup"}
    assert write(table(1001), question())["Resp_Lista"].print_area == ""
    assert triangle.sheets["Pregunta"].range("B2").value == 12
