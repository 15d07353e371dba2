"""Autoprueba, in LibreOffice, on a sound add-in and on ones with a fault planted."""

import re
from pathlib import Path

import pytest

from peajes.addin import buttons
from peajes.workbook.formulas import functions
from peajes.workbook.live import sheet


@pytest.fixture
def self_test(desk, server, tmp_path, monkeypatch):
    """Gives the message, the report, and the numbers of the steps with each outcome."""
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    # Nothing is installed here.
    monkeypatch.setattr("peajes.addin.installation.Installation.here", lambda: None)
    monkeypatch.setattr("peajes.addin.doctor.faults", lambda *_, **__: [])

    def press():
        desk.click("Autoprueba")
        buttons.press(desk.app, "peajes.xlam")
        [message] = desk.excel.logged("alert")
        report = Path(message.splitlines()[-1]).read_text(encoding="utf-8-sig")
        outcomes = {}
        for number, outcome in re.findall(r"^ ?(\d+)\. ([A-Z]+)", report, re.MULTILINE):
            outcomes.setdefault(outcome, []).append(int(number))
        return message, report, outcomes

    return press


def test_a_sound_add_in_passes_and_the_users_workbook_is_left_alone(desk, triangle, self_test):
    message, report, outcomes = self_test()
    assert outcomes == {"BIEN": list(range(1, 13))}, report
    assert message.startswith("Las 12 pruebas han salido bien.")
    assert "xlwings 0.37" in report and triangle.name not in report
    assert {book.name for book in desk.app.books} == {"peajes.xlam", triangle.name}
    assert not triangle.api.isModified()


def test_a_wrong_formula_is_reported_with_what_it_gave(self_test, monkeypatch):
    monkeypatch.setitem(functions.FUNCTIONS, "PEAJE", lambda *_: 17_125_000.0)
    message, report, outcomes = self_test()
    assert outcomes["FALLA"] == [7] and len(outcomes["BIEN"]) == 11
    assert "Pruebas!A3 muestra 17125000, y debería mostrar 17125714,29." in report
    assert message.startswith("Ha fallado 1 de las 12 pruebas.\n7. PEAJE da el cargo de A")


def test_figures_that_reach_the_sheet_rounded_are_reported(self_test, monkeypatch):
    as_typed = sheet._as_typed
    monkeypatch.setattr(
        sheet, "_as_typed", lambda value: as_typed(round(value) if type(value) is float else value)
    )
    _, report, outcomes = self_test()
    assert outcomes["FALLA"] == [3] and "Resp_Generadores!" in report


@pytest.mark.parametrize(
    ("target", "fault", "said"),
    [
        ("tabs.Tabs.hide", lambda tabs, name: setattr(tabs.named(name), "visible", True), "estar oculta"),
        ("sheet._entry_as_typed", lambda entry: "=1/0" if entry and entry.formula else "", "#DIV/0!"),
    ],
)
def test_an_empty_sheet_in_sight_or_a_broken_consulta_is_reported(
    self_test, monkeypatch, target, fault, said
):
    monkeypatch.setattr(f"peajes.workbook.live.{target}", fault)
    _, report, outcomes = self_test()
    assert 4 in outcomes["FALLA"] and said in report


def test_a_crash_is_reported_and_what_needs_it_is_skipped(self_test, monkeypatch):
    monkeypatch.setattr("peajes.addin.actions.new_workbook", lambda *_: 1 / 0)
    _, report, outcomes = self_test()
    assert outcomes == {"BIEN": [1], "FALLA": [2], "OMITIDA": list(range(3, 13))}
    assert "ZeroDivisionError" in report
