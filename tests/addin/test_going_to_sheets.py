"""The ribbon's buttons that go to a sheet, which may be hidden, missing or empty."""

import openpyxl
import pytest
from pytest import approx

import peajes
from peajes.workbook.schema.catalogue import ALL_SHEETS
from tests.support.desk import in_sight, ribbon_buttons, saved


@pytest.fixture
def example(desk, tmp_path):
    peajes.new_workbook(tmp_path / "ejemplo.xlsx", "triangulo")
    return desk.open(tmp_path / "ejemplo.xlsx")


def test_a_hidden_input_sheet_is_shown(desk, example):
    assert "Cargas" not in in_sight(example)
    assert (desk.click("Cargas"), desk.system.messages) == ([], [])
    assert "Cargas" in in_sight(example) and example.sheets.active.name == "Cargas"


def test_a_missing_input_sheet_is_added_as_the_template_has_it(desk, triangle, tmp_path):
    assert (desk.click("Copropietarios"), desk.system.messages) == ([], [])
    assert triangle.sheets.active.name == "Copropietarios"
    desk.click("Medidores")
    book = openpyxl.load_workbook(saved(desk, triangle, tmp_path))
    owners, meters = book["Copropietarios"], book["Medidores"]
    assert list(owners.values) == [("Tramo", "Propietario", "Cuota")]
    assert (owners["A1"].font.b, owners["A1"].fill.fgColor.rgb[2:]) == (True, "1F3864")
    assert (owners.freeze_panes, owners.column_dimensions["A"].number_format) == ("A2", "@")
    rules = meters.data_validations.dataValidation
    [tip], [sides] = ([rule for rule in rules if cell in rule.sqref] for cell in ("C1", "C2"))
    assert tip.promptTitle == "Lado" and tip.prompt
    assert set(sides.formula1.strip('"').split(",")) == {"demanda", "generacion"}
    assert not sides.showErrorMessage


def test_every_input_sheet_can_be_added_and_left_empty(desk, triangle):
    for spec in ALL_SHEETS:
        desk.vba("PeajesOnGoTo", spec.name)
        assert triangle.sheets.active.name == spec.name
        if spec.name not in ("Nudos", "Grupos", "Tramos"):
            headers = [column.name for column in spec.columns if column.common]
            found = triangle.sheets.active.range((1, 1), (1, len(headers) + 1)).value
            assert found == [*headers, None]
    assert (desk.system.messages, desk.press("Ejecutar todo")) == ([], [])
    assert triangle.sheets["Resp_Flujos"].range("D3:D5").value == approx([10, 80, 70])


def test_before_a_run_every_result_sheet_says_what_fills_it(desk, example):
    before = in_sight(example)
    tags = [button.get("tag") for button in ribbon_buttons() if button.get("onAction") == "PeajesOnGoTo"]
    results = [tag for tag in tags if tag not in {spec.name for spec in ALL_SHEETS}]
    for tag in results:
        desk.vba("PeajesOnGoTo", tag)
    said = dict(zip(results, desk.system.messages, strict=True))
    assert all("«" in message for message in said.values())
    assert said["Consulta"].startswith("La hoja Consulta está vacía. Se llena con «Ejecutar todo».")
    assert "no tiene la hoja Resp_Facturas. Se llena con «Liquidar mes»." in said["Resp_Facturas"]
    assert in_sight(example) == before


def test_a_filled_sheet_that_its_user_hid_is_shown_on_request(desk, example):
    desk.press("Ejecutar todo")
    example.sheets["Consulta"].visible = False
    desk.click("Consulta")
    assert (example.sheets.active.name, desk.system.messages) == ("Consulta", [])
    assert "Consulta" in in_sight(example)


@pytest.mark.parametrize(("label", "verb"), [("Cargas", "mostrar"), ("Zonas", "añadir")])
def test_a_protected_workbook_is_named_as_the_obstacle(desk, example, label, verb):
    before = in_sight(example)
    example.api.protect("")
    desk.click(label)
    [message] = desk.system.messages
    assert message.startswith(f"No se puede {verb} la hoja {label}, porque el libro está protegido.")
    assert in_sight(example) == before


def test_a_refusal_is_our_message_and_not_excels_dialog(desk, example):
    desk.system.refused = {"Activate"}
    desk.click("Nudos")
    [message] = desk.system.messages
    assert message.startswith("Excel ha rechazado una operación en la hoja Nudos (error 1004")
