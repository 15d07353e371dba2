"""From a cell and our VBA through xlwings' real DLL and COM server, and back to the workbook."""

import itertools
from contextlib import contextmanager

import pytest
from pytest import approx

import peajes
from tests.support import cases
from tests.support.books import write_book
from tests.support.formulas import QUESTIONS, as_formula, shown


@pytest.fixture
def triangle(desk, folder):
    desk.system.CallerName = "caso.xlsx"
    return desk.open(write_book(folder / "caso.xlsx", cases.triangle(30e6)))


@contextmanager
def planted(path, line):
    """A line of Python at the end of one of the installed modules."""
    sound = path.read_bytes()
    path.write_bytes(sound + f"\n{line}\n".encode())
    try:
        yield
    finally:
        path.write_bytes(sound)


def test_participacion_gives_a_seventh_and_follows_its_inputs(desk, triangle):
    assert desk.calculate('=PARTICIPACION(2;3;1;"generacion")') == approx([1 / 7])
    triangle.sheets["Tramos"].range("D3").value = 85
    assert desk.calculate('=PARTICIPACION(2;3;1;"generacion")') == approx([20 / 65])


@pytest.mark.parametrize("case", QUESTIONS, ids=lambda case: case.__name__)
def test_hand_worked_answers(desk, folder, case):
    sheets, answers = case()
    desk.open(write_book(folder / "caso.xlsx", sheets))
    assert dict(zip(answers, desk.calculate(*map(as_formula, answers)), strict=True)) == shown(answers)


def test_ranges_give_an_array(desk, triangle):
    assert desk.calculate("=SUMPRODUCT(PRECIO_NUDO(C1:C3))", cells=[1, 2, 3]) == approx([10 + 30 + 50])


def test_a_formula_beside_its_inputs(triangle):
    for row in (2, 3, 4):
        triangle.sheets["Tramos"].range(f"G{row}").formula = f"=FLUJO(A{row},B{row})"
    assert triangle.sheets["Tramos"].range("G2:G4").value == approx([10, 80, 70])


def test_one_edit_with_a_thousand_formulas_takes_few_calls_besides_theirs(desk, folder, record_calls):
    peajes.new_workbook(folder / "isla.xlsx", "isla")
    desk.system.CallerName = desk.open(folder / "isla.xlsx").name
    values = desk.calculate(*["=PRECIO_NUDO(1)"] * 1000)
    desk.vba("RecalculationEnded")
    assert desk.com.calls["CallUDF"] == 1000
    assert record_calls("One edit with 1,000 formulas") < 1200
    assert len(set(values)) == 1 and isinstance(values[0], float)


def test_an_excel_that_stays_busy_is_given_up_on(desk, triangle):
    assert desk.calculate("=FLUJO(1;3)") == approx([80])
    desk.vba("RecalculationEnded")
    # Far more refusals than fit in the server's patience, and then answers, so that waiting gives 80.
    desk.com.busy = itertools.chain(itertools.repeat(0x80010001, 2000), itertools.repeat(0))
    assert desk.calculate("=FLUJO(1;3)", "=FLUJO(1;2)") == ["#VALUE!"] * 2
    assert "Excel está ocupado" in desk.system.ErrorDescription
    desk.com.busy = itertools.repeat(0)
    desk.vba("RecalculationEnded")
    assert desk.calculate("=FLUJO(1;3)") == approx([80])


def test_an_excel_that_is_busy_for_a_moment_is_waited_for(desk, triangle):
    assert desk.calculate("=FLUJO(1;3)") == approx([80])
    desk.vba("RecalculationEnded")
    desk.com.busy = itertools.cycle([0x80010001, 0])
    assert desk.calculate("=FLUJO(1;2)") == approx([10])


def test_a_large_case_shows_the_last_run(desk, triangle):
    assert desk.press("Flujo de cargas") == []
    triangle.sheets["Tramos"].range("D3").value = 85
    triangle.sheets["Nudos"].range("Z10000").value = "lejos"
    assert desk.calculate("=FLUJO(1;3)", "=PEAJE(3)") == [approx(80), "#N/A"]


def test_a_python_that_cannot_start_fails_at_once_and_only_once(desk, triangle, installed):
    desk.calculate("=ANUALIDAD(1000;0;40)")
    desk.system.stop_server()
    desk.vba("Restart")
    desk.system.commands.clear()
    with planted(installed.packages / "peajes/process.py", "raise ImportError('rota')"):
        for _ in range(2):
            assert desk.calculate("=FLUJO(1;3)", "=FLUJO(1;2)") == ["#VALUE!"] * 2
            desk.vba("RecalculationEnded")
    assert len(desk.system.commands) == 1
    # The DLL says this as soon as it sees the exit. After its two minutes it says "Could not activate".
    assert desk.system.ErrorDescription.startswith("Python process exited before")
    assert desk.press("Diagnóstico")[0].startswith("La instalación es correcta.")
    assert desk.calculate("=FLUJO(1;3)") == approx([80])


def test_diagnostico_finds_the_error_in_the_traceback_that_the_dll_gives(desk, triangle, installed):
    with planted(installed.packages / "peajes/addin/udfs.py", "_answer = lambda *_: 1 / 0"):
        [message] = desk.press("Diagnóstico")
    assert "Las fórmulas no responden (ZeroDivisionError: division by zero)" in message
