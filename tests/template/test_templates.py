import io

import openpyxl
import pytest

import peajes
from peajes.regenerate import reference_page, templates
from peajes.workbook.template.writer import workbook_bytes
from tests.support.books import ROOT, edit, read_sheet
from tests.support.ooxml import validation_errors

STALE = "run `python build.py` to regenerate it"


def values(source):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(source)}


@pytest.mark.parametrize("name", templates())
def test_the_stored_templates_are_current(name):
    fresh = io.BytesIO(workbook_bytes(templates()[name]))
    assert values(ROOT / "templates" / name) == values(fresh), STALE


def test_the_reference_page_is_current():
    assert (ROOT / "docs" / "reference.md").read_text(encoding="utf-8") == reference_page(), STALE


def test_examples_say_that_they_are_synthetic():
    assert all(
        "sintétic" in content.description for name, content in templates().items() if name != "plantilla.xlsx"
    )


def test_the_menu_goes_by_task_and_links_to_every_sheet_in_sight(tmp_path):
    peajes.new_workbook(tmp_path / "x.xlsx", "tres_paises")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    tasks = [cell.value for cell in book["Menu"]["A"] if cell.fill.fill_type]
    assert tasks[:4] == ["Estudiar un año", "Liquidar un mes", "Revisar la tarifa", "Explicar un peaje"]
    linked = {cell.hyperlink.location for cell in book["Menu"]["A"] if cell.hyperlink}
    in_sight = {f"'{sheet.title}'!A1" for sheet in book.worksheets[1:] if sheet.sheet_state == "visible"}
    assert in_sight <= linked <= {f"'{name}'!A1" for name in book.sheetnames}


@pytest.mark.parametrize("name", templates())
def test_the_help_describes_every_result_sheet(name):
    book = values(ROOT / "templates" / name)
    assert {sheet for sheet in book if sheet.startswith("Resp_")} <= {row[0] for row in book["Ayuda"]}


def test_parameters_come_in_groups_whose_headings_are_not_read_as_parameters(tmp_path):
    peajes.new_workbook(path := tmp_path / "x.xlsx", "triangulo")
    assert [row[0] for row in read_sheet(path, "Parametros")[1:4]] == [
        "Lo esencial",
        "Metodo",
        "Peso_generacion",
    ]
    assert peajes.check(path) == ()
    edit(path, "Parametros", "B2", 0.5)  # one row too high
    with pytest.raises(peajes.InputError, match="Parametros!A2"):
        peajes.check(path)


def test_choices_drop_down(tmp_path):
    peajes.new_workbook(tmp_path / "x.xlsx")
    assert validation_errors(tmp_path / "x.xlsx") == []
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    lists = [
        rule.formula1
        for name in ("Parametros", "Tramos")
        for rule in book[name].data_validations.dataValidation
        if rule.type == "list"
    ]
    assert {'"horas,energia"', '"existente,planificado"', '"si,no"'} <= set(lists)
    assert max(map(len, lists)) <= 255  # Excel's limit


@pytest.mark.slow
def test_the_three_country_example_compares_every_method_and_prices_every_rule(tmp_path):
    peajes.new_workbook(tmp_path / "x.xlsx", "tres_paises")
    report = peajes.run(tmp_path / "x.xlsx")
    assert not [notice for notice in report.notices if notice.level == "aviso"]
    assert len({row["Metodo"] for row in report.tables["Resp_Peajes"].records()}) == 14
    assert [row["Cargo"] > 0 for row in report.tables["Resp_Transacciones"].records()] == [True] * 12
    assert validation_errors(tmp_path / "x.xlsx") == []
    assert peajes.verify(tmp_path / "x.xlsx") == ()


def test_a_workbook_from_a_later_format_is_refused(tmp_path):
    peajes.new_workbook(tmp_path / "x.xlsx", "triangulo")
    with pytest.raises(peajes.InputError, match="versión posterior"):
        peajes.check(tmp_path / "x.xlsx", parameters={"Formato": 2})
