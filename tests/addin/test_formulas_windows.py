"""The formulas on Windows: a cell, our VBA, xlwings' own call_udf, and Python reading the live workbook."""

import io
import re
from types import SimpleNamespace
from unittest import mock

import pytest
from pytest import approx

from peajes.addin.build import vba_modules
from peajes.results import lookups
from peajes.workbook.formulas.functions import FUNCTIONS
from tests.support import cases
from tests.support.books import write_book
from tests.support.formulas import QUESTIONS, as_formula, shown
from tests.support.udf_server import udf_server

SEVENTH = '=PARTICIPACION(2;3;1;"generacion")'


@pytest.fixture
def triangle(desk, server, tmp_path):
    return desk.open(write_book(tmp_path / "caso.xlsx", cases.triangle(30e6)))


@pytest.fixture
def solves():
    with mock.patch.object(lookups, "operating_states", wraps=lookups.operating_states) as counted:
        yield counted


def test_a_formula_follows_its_inputs(desk, triangle):
    assert desk.calculate(SEVENTH) == approx([1 / 7])
    # With 85 MW allowed, A gives 105 and B 45: 20 MW of the 65 on line 2-3 come from node 1.
    triangle.sheets["Tramos"].range("D3").value = 85
    assert desk.calculate(SEVENTH) == approx([20 / 65])
    triangle.sheets["Tramos"].range("D3").value = "ochenta"
    assert desk.calculate(SEVENTH) == ["#VALUE!"]


@pytest.mark.parametrize("case", QUESTIONS, ids=lambda case: case.__name__)
def test_hand_worked_answers(desk, server, tmp_path, case):
    sheets, answers = case()
    desk.open(write_book(tmp_path / "caso.xlsx", sheets))
    assert dict(zip(answers, desk.calculate(*map(as_formula, answers)), strict=True)) == shown(answers)


def test_ranges_give_an_array(desk, triangle):
    desk.system.CallerName = ""
    matrix = desk.vba("Answer", "FLUJO", (((1.0,), (2.0,)), ((3.0, 1.0),), ""))
    assert matrix[0][0] == approx(80) and matrix[1] == approx((70, -10))
    assert desk.calculate("=SUMPRODUCT(PRECIO_NUDO(C1:C3))", cells=[1, 2, 3]) == approx([90])


def test_a_thousand_cells_cost_one_read_and_at_most_one_solve(desk, triangle, solves):
    desk.system.CallerName = triangle.name
    formulas = [SEVENTH, "=FLUJO(1;3)", "=PRECIO_NUDO(3)", "=PEAJE(3)"] * 250

    def recalculate():
        desk.excel.log.clear()
        values = desk.calculate(*formulas)
        desk.vba("RecalculationEnded")
        assert sorted(desk.excel.logged("read")) == ["Grupos", "Nudos", "Tramos"]
        return values

    assert recalculate() == approx([1 / 7, 80, 50, 47_952_000] * 250)
    assert solves.call_count == 1
    formulas = formulas[:40]
    recalculate()
    assert solves.call_count == 1
    triangle.sheets["Nudos"].range("B4").value = 60
    assert recalculate() == approx([1, 40, 10, 90e6] * 10)
    assert solves.call_count == 2


@pytest.mark.parametrize("signal", ["event", "pause", "same cell again", "events off"])
def test_no_change_of_input_goes_unnoticed(desk, triangle, signal):
    desk.system.CallerName = triangle.name
    desk.system.EnableEvents = signal != "events off"
    assert desk.calculate("=FLUJO(1;3)") == approx([80])
    triangle.sheets["Nudos"].range("B4").value = 60
    if signal == "event":
        desk.vba("ForgetInputs")
    desk.system.Timer += 5 * (signal == "pause")
    if signal == "same cell again":
        assert desk.calculate("=FLUJO(1;3)") == approx([40])
    assert desk.calculate("=FLUJO(3;1)") == approx([-40])


def test_inputs_that_excel_calculates_after_us_bring_a_second_pass(desk, triangle):
    nodes = triangle.sheets["Nudos"]
    nodes.range("B4").value = "=100+50"
    desk.calculate("=FLUJO(1;3)")
    desk.vba("RecalculationEnded")
    assert desk.system.recalculations == 0
    desk.calculate("=FLUJO(1;3)")
    nodes.range("B4").value = "=100-40"
    desk.vba("RecalculationEnded")
    assert (desk.system.recalculations, desk.system.EnableEvents) == (1, True)


def test_a_formula_reads_its_own_workbook_and_not_the_active_one(desk, triangle, tmp_path):
    other = cases.triangle()
    other["Nudos"][3][1] = 60
    desk.open(write_book(tmp_path / "otro.xlsx", other))
    desk.system.CallerName = triangle.name
    assert desk.calculate("=FLUJO(1;3)") == approx([80])
    desk.system.CallerName = "otro.xlsx"
    assert desk.calculate("=FLUJO(3;1)") == approx([-40])
    assert [workbook for _, workbook in desk.system.calls] == ["peajes.xlam", ""]


@pytest.mark.parametrize("events", [True, False], ids=["events on", "events off"])
def test_when_python_fails_cells_show_an_error_and_it_is_tried_once(desk, triangle, events):
    desk.system.EnableEvents = events
    server, desk.system.server = desk.system.server, None
    assert desk.calculate("=FLUJO(1;3)", "=FLUJO(1;2)") == ["#VALUE!"] * 2
    assert len(desk.system.calls) == 1
    desk.system.server = server
    desk.vba("RecalculationEnded")
    assert desk.calculate("=FLUJO(1;3)") == approx([80])


def test_a_python_that_cannot_start_is_not_tried_again_until_diagnostico(desk, triangle):
    desk.system.start_failure = "Python process exited before it was possible to create the interface object."
    for _ in range(3):
        assert desk.calculate("=FLUJO(1;3)", "=ANUALIDAD(1000;0;40)") == ["#VALUE!"] * 2
        desk.vba("RecalculationEnded")
    assert len(desk.system.commands) == 1
    desk.system.start_failure = ""
    desk.click("Diagnóstico")
    assert desk.system.recalculations == 1
    assert desk.calculate("=FLUJO(1;3)") == approx([80])


def test_our_wrappers_agree_with_those_that_xlwings_generates():
    def signatures(source):
        found = re.findall(r"^Function (\w+)(\(.*\))\n\s*(Application.Volatile)?", source, flags=re.M)
        return {name: rest for name, *rest in found if name in FUNCTIONS}

    generated = io.StringIO()
    with udf_server() as server:
        addin = SimpleNamespace(Name="peajes.xlam")
        server.udfs.generate_vba_wrapper("peajes.addin.udfs", server.module, generated, addin)
    ours = vba_modules()["PeajesFormulas.bas"]
    assert signatures(ours) == signatures(generated.getvalue())
    assert set(signatures(ours)) == set(FUNCTIONS)
    for name in FUNCTIONS:
        [passed] = re.findall(rf'Answer\("{name}", Array\((.*)\)\)', ours)
        arguments = re.sub(r"Plain\((\w+)\)", r"\1", passed)
        assert f'"{name}", Array(context, {arguments})' in generated.getvalue()


def test_every_argument_has_its_help(desk):
    desk.vba("Auto_Open")
    declared = dict(re.findall(r"^Function (\w+)\((.*)\)", vba_modules()["PeajesFormulas.bas"], flags=re.M))
    helps = {
        entry["Macro"].partition("!")[2]: entry["ArgumentDescriptions"] for entry in desk.system.described
    }
    assert {name: [text.startswith("Opcional") for text in texts] for name, texts in helps.items()} == {
        name: [each.startswith("Optional") for each in arguments.split(", ")]
        for name, arguments in declared.items()
    }
    assert helps["ANUALIDAD"][2] == "Vida útil, en años."
