"""What Excel may refuse or do by itself while a button runs, or while the functions get their help."""

import re

import openpyxl
import pytest
from pytest import approx

from peajes.addin.build import vba_modules
from peajes.addin.session import Session
from peajes.workbook.live.macros import MacroError, MissingMacro
from tests.support.books import ROOT
from tests.support.desk import as_first_released, saved


def flows(book):
    return book.sheets["Resp_Flujos"].range("D3:D5").value


def test_a_click_that_gets_through_while_windows_waits_starts_nothing(desk, triangle):
    def click_again():
        desk.system.while_waiting = lambda: None
        desk.vba("PeajesOnCalculate", "validar")

    desk.system.while_waiting = click_again
    assert desk.press("Flujo de cargas") == []
    assert desk.system.messages == ["Ya hay un cálculo en curso. Espere a que termine."]
    assert desk.press("Validar") == ["Los datos son válidos."]


def test_every_callback_first_asks_whether_python_is_running():
    bodies = re.findall(r"IRibbonControl\)\n(?: +Dim .*\n)* +(.*)", "".join(vba_modules().values()))
    assert set(bodies) == {"If Busy() Then Exit Sub"}


@pytest.mark.parametrize("member", ["FreezePanes", "AutoFilter", "DisplayGridlines", "Activate"])
def test_looks_that_excel_refuses_do_not_stop_a_run(desk, triangle, tmp_path, member):
    desk.system.refused = {member}
    assert desk.press("Ejecutar todo") == []
    assert flows(triangle) == approx([10, 80, 70])
    table = openpyxl.load_workbook(saved(desk, triangle, tmp_path))["Resp_Flujos"]
    assert (table.sheet_view.pane is None) == (member in ("FreezePanes", "Activate"))
    assert (table.auto_filter.ref is None) == (member == "AutoFilter")


def test_an_error_in_a_macro_becomes_our_message_and_excel_is_restored(desk, triangle):
    desk.system.refused, desk.system.AutoSaveOn = {"NumberFormat"}, True
    [message] = desk.press("Flujo de cargas")
    assert re.match(
        r"Excel ha rechazado una operación en la hoja Resp_\w+ \(error 1004: No se admite", message
    )
    assert (desk.app.calculation, desk.app.screen_updating) == ("automatic", True)
    assert desk.excel.logged("autosave") == [False, True]


def test_bad_input_is_still_named_if_its_list_cannot_be_written(desk, triangle):
    desk.system.refused = {"Hidden"}
    desk.press("Validar")
    triangle.sheets["Nudos"].range("B4").value = "x"
    [message] = desk.press("Validar")
    assert message.startswith("Nudos!B4")


def test_an_error_that_no_macro_traps_stays_in_excel(desk):
    assert desk.app.macro("'peajes.xlam'!PeajesExtent")("cerrado.xlsx", "Nudos") is None
    assert len(desk.excel.dialogs) == 1
    desk.excel.dialogs.clear()
    with pytest.raises(MacroError, match="en la hoja Nudos"):
        Session(desk.app, "peajes.xlam").run_macro("PeajesExtent", "cerrado.xlsx", "Nudos")


def test_the_gateway_has_every_macro_that_python_names():
    folders = ("addin", "workbook/live")
    python = "".join(
        path.read_text(encoding="utf-8")
        for folder in folders
        for path in (ROOT / "python/peajes" / folder).glob("*.py")
    )
    cases = re.findall(r'Case "(\w+)": (?:PeajesAttempt = )?\1\b', vba_modules()["PeajesGateway.bas"])
    assert set(cases) == set(re.findall(r'"(Peajes[A-Z]\w+|CleanUp)"', python)) - {"PeajesAttempt"}


def test_a_macro_that_the_add_in_lacks_is_told_apart(desk, monkeypatch):
    with pytest.raises(MissingMacro):
        Session(desk.app, "peajes.xlam").run_macro("PeajesFutura")
    as_first_released(desk, monkeypatch)
    with pytest.raises(MissingMacro):
        Session(desk.app, "peajes.xlam").run_macro("PeajesResumeAutoSave")


def test_autosave_is_off_for_every_write(desk, triangle):
    desk.system.AutoSaveOn = True
    assert desk.press("Flujo de cargas") == []
    order = [
        value if kind == "autosave" else kind
        for kind, value in desk.excel.log
        if kind in ("autosave", "write")
    ]
    assert (order[0], set(order[1:-1]), order[-1]) == (False, {"write"}, True)


@pytest.mark.parametrize("has_it", [True, False], ids=["switched off", "an older Excel"])
def test_without_autosave_nothing_is_switched(desk, triangle, has_it):
    desk.system.HasAutoSave = has_it
    assert desk.press("Flujo de cargas") == []
    assert (flows(triangle), desk.excel.logged("autosave")) == (approx([10, 80, 70]), [])


def test_the_user_is_told_if_autosave_stays_off(desk, triangle):
    desk.system.AutoSaveOn, desk.system.refused = True, {"AutoSaveOn = True"}
    desk.system.while_waiting = desk.run_python
    desk.click("Flujo de cargas")
    assert flows(triangle) == approx([10, 80, 70])
    assert desk.system.messages == ["No se ha podido reactivar el Autoguardado del libro. Actívelo de nuevo."]


def test_the_functions_get_their_help_from_an_excel_that_will_not_edit_a_hidden_workbook(desk, triangle):
    desk.system.hides_addin_macros = True
    desk.vba("Auto_Open")
    assert (len(desk.system.described), desk.system.IsAddin) == (5, True)


def test_the_add_in_is_hidden_again_if_that_fails_too(desk, triangle):
    desk.system.refused = {"MacroOptions"}
    assert (desk.vba("PeajesRequest", "described"), desk.system.IsAddin) == ("", True)
