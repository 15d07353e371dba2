"""On Windows, the formulas of a case that would keep Excel waiting show the last run."""

from unittest import mock

import pytest
from pytest import approx

import peajes
from peajes.results import lookups
from peajes.workbook.formulas import patience
from tests.support import cases
from tests.support.books import write_book
from tests.support.formulas import QUESTIONS, as_formula, shown

NETWORK_FORMULAS = ('=PARTICIPACION(2;3;1;"generacion")', "=FLUJO(1;3)", "=PRECIO_NUDO(3)", "=PEAJE(3)")


@pytest.fixture
def solves():
    with mock.patch.object(lookups, "operating_states", wraps=lookups.operating_states) as counted:
        yield counted


@pytest.fixture(params=["size", "cells"])
def everything_is_large(request, server, monkeypatch):
    if request.param == "size":
        monkeypatch.setattr(patience, "MOST_SIZE", 1)
    else:
        monkeypatch.setattr(server.module, "MOST_CELLS", 1)
    return request.param


def recalculated(desk, *formulas):
    values = desk.calculate(*formulas)
    desk.vba("RecalculationEnded")
    return values


def test_they_are_not_available_until_a_run_and_then_keep_its_values(
    desk, triangle, everything_is_large, solves
):
    assert recalculated(desk, *NETWORK_FORMULAS, "=ANUALIDAD(1000;0;40)") == [*["#N/A"] * 4, 25]
    assert bool(desk.excel.logged("read")) == (everything_is_large == "size")
    desk.press("Ejecutar todo")
    triangle.sheets["Nudos"].range("B4").value = "=100-40"
    assert recalculated(desk, *NETWORK_FORMULAS) == approx([1 / 7, 80, 50, 47_952_000])
    assert (solves.call_count, desk.system.recalculations) == (0, 0)
    assert desk.app.status_bar.endswith("es un caso grande, y sus fórmulas muestran la última ejecución.")


@pytest.mark.parametrize("case", QUESTIONS, ids=lambda case: case.__name__)
def test_hand_worked_answers(desk, server, tmp_path, monkeypatch, solves, case):
    monkeypatch.setattr(patience, "MOST_SIZE", 1)
    sheets, answers = case()
    desk.open(peajes.run(write_book(tmp_path / "caso.xlsx", sheets)).path)
    assert dict(zip(answers, desk.calculate(*map(as_formula, answers)), strict=True)) == shown(answers)
    assert solves.call_count == 0


def chain(scenarios, **parameters):
    """1,001 nodes and lines, along which 10 MW flow."""
    lines = [(node, node + 1, 0.001) for node in range(1, 501)]
    return cases.grid(lines, [("A", 1, 10, 200)], {501: 10}) | {
        "Escenarios": [["Escenario", "Horas"], *([f"h{hour}", 1] for hour in range(scenarios))],
        "Parametros": [["Parametro", "Valor"], *map(list, parameters.items())],
    }


def test_the_limit_is_a_million_and_a_case_that_shrinks_is_live_again(desk, server, tmp_path):
    book = desk.open(write_book(tmp_path / "caso.xlsx", chain(1000)))
    assert recalculated(desk, "=FLUJO(1;2)") == ["#N/A"]
    book.sheets["Escenarios"].api.Rows.removeByIndex(1, 1)
    assert recalculated(desk, "=FLUJO(1;2)") == approx([10])
    assert desk.app.status_bar is False


def test_losses_count_ten_times(desk, server, tmp_path):
    sheets = chain(100, Con_perdidas="si")
    sheets["Tramos"] = cases.with_column(sheets["Tramos"], "R", [1e-5] * 500)
    desk.open(write_book(tmp_path / "caso.xlsx", sheets))
    assert recalculated(desk, "=FLUJO(1;2)") == ["#N/A"]


@pytest.mark.parametrize("method", ["beneficiarios", "ingresos_extendidos"])
def test_a_slow_method_alone_shows_the_last_run(desk, server, tmp_path, method):
    sheets = chain(30)
    sheets["Tramos"] = cases.with_column(sheets["Tramos"], "Anualidad", [8760] * 500)
    desk.open(write_book(tmp_path / "caso.xlsx", sheets))
    found = recalculated(desk, f'=PEAJE(501;"Anual";"{method}")', "=FLUJO(1;2)")
    assert found == ["#N/A", approx(10)]


def test_an_earlier_add_in_still_gets_its_answer(desk, server, triangle, everything_is_large):
    context = (triangle.name, "A1", "1")
    assert server.module.FLUJO(context, 1, 3) == [[1, 1, approx(80)]]
