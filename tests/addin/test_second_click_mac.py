"""On Mac a button returns at once, and Excel takes clicks while its Python runs."""

import re
import subprocess
import sys

import pytest
from pytest import approx

from peajes.addin.bridge import applescript
from tests.support.desk import ribbon_buttons

MAC = True
BUSY = "Ya hay un cálculo en curso. Espere a que termine."


def test_no_button_asks_stores_or_starts_anything_until_python_ends(desk, triangle, tmp_path):
    desk.click("Flujo de cargas")
    desk.system.to_open, desk.system.to_save = tmp_path / "red.m", tmp_path / "otro.xlsx"
    before = [desk.vba("PeajesRequest", item) for item in ("action", "book", "source", "output")]
    tags = {button.get("onAction"): button.get("tag", "") for button in ribbon_buttons()}
    for callback, tag in tags.items():
        desk.system.messages.clear()
        desk.vba(callback, tag)
        assert desk.system.messages == [BUSY], callback
    assert (len(desk.system.commands), desk.system.questions) == (1, [])
    assert [desk.vba("PeajesRequest", item) for item in ("action", "book", "source", "output")] == before

    desk.system.messages.clear()
    assert desk.run_python() == []
    assert triangle.sheets["Resp_Flujos"].range("D3:D5").value == approx([10, 80, 70])
    assert desk.press("Validar") == ["Los datos son válidos."]
    assert desk.system.messages == []


def test_after_a_python_is_killed_the_next_click_puts_excel_back_and_goes_on(desk, triangle):
    desk.system.AutoSaveOn = True
    desk.click("Ejecutar todo")
    # As far as it had gone.
    desk.vba("PeajesSuspendAutoSave", triangle.name)
    desk.app.calculation, desk.app.screen_updating = "manual", False
    desk.system.python_is_alive = False

    assert len(desk.click("Validar")) == 1
    assert [message.partition(",")[0] for message in desk.system.messages] == [
        "El cálculo anterior se interrumpió"
    ]
    assert (desk.app.calculation, desk.app.screen_updating, desk.system.AutoSaveOn) == (
        "automatic",
        True,
        True,
    )
    assert desk.run_python() == ["Los datos son válidos."]
    assert desk.app.calculation == "automatic"


@pytest.mark.parametrize("missing", ["has_python", "has_script"])
def test_a_python_that_never_starts_holds_up_nothing(desk, triangle, missing):
    setattr(desk.system, missing, False)
    desk.click("Ejecutar todo")
    assert desk.app.status_bar is False
    setattr(desk.system, missing, True)
    desk.system.messages.clear()
    assert desk.press("Validar") == ["Los datos son válidos."]
    assert desk.system.messages == []


@pytest.mark.skipif(sys.platform == "win32", reason="it needs sh and pgrep")
def test_the_scripts_shell_command_sees_a_python_until_it_is_killed(desk, triangle, tmp_path):
    [(_, _, parameters)] = desk.click("Ejecutar todo")
    [command] = re.findall(r'on PythonIsAlive\(.*\s+return do shell script "(.*)"', applescript().decode())
    # With a name of its own, so that it does not see the Python of another test.
    start, command = (
        text.replace(".buttons", f".buttons{id(tmp_path)}") for text in (parameters.split("|")[2], command)
    )

    def answer():
        return subprocess.check_output(["sh", "-c", command], text=True).strip()

    assert answer() == "no"
    line = [sys.executable, "-c", f"print(flush=True); input(); {start}"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
        python.stdout.readline()
        running = answer()
        python.kill()
    assert (running, answer()) == ("yes", "no")
