"""What each function answers. Every expected figure is worked by hand."""

import datetime

import pytest
from pytest import approx

from peajes.model.notices import Notices
from peajes.workbook.cells.grid import BrokenCell
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.formulas.functions import FormulaLookups, evaluate, evaluate_ranges
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support import cases
from tests.support.formulas import QUESTIONS, expected


def lookups_of(sheets):
    lookups = FormulaLookups(read_case(Inputs(MemorySource(sheets), Notices())))
    return lambda: lookups


@pytest.mark.parametrize("case", QUESTIONS, ids=lambda case: case.__name__)
def test_hand_worked_answers(case):
    sheets, answers = case()
    lookups = lookups_of(sheets)
    found = {question: evaluate(question[0], question[1:], lookups) for question in answers}
    assert found == {question: expected(answer) for question, answer in answers.items()}


def test_a_method_need_not_be_among_those_compared():
    sheets = cases.triangle(30e6) | {
        "Parametros": [["Parametro", "Valor"], ["Peso_generacion", 0.5], ["Comparar", "ninguno"]]
    }
    assert evaluate("PEAJE", ["A", None, "sello_correos"], lookups_of(sheets)) == approx(
        23_976_000 * 90 / 150
    )


def test_a_method_that_lacks_its_data_gives_an_error():
    assert evaluate("PEAJE", [3, None, "sello_tension"], lookups_of(cases.triangle(30e6))) == BrokenCell(
        "#VALUE!"
    )


def test_a_dated_scenario_is_found_by_its_date():
    noon = datetime.datetime(2024, 1, 1, 12)
    sheets = cases.triangle() | {
        "Escenarios": [["Fecha", "Factor_demanda"], [noon, 0.4], [noon.replace(hour=13), 1]]
    }
    assert evaluate("FLUJO", [1, 3, noon], lookups_of(sheets)) == approx(40)


def test_an_error_argument_is_passed_on_and_a_wrong_count_is_refused():
    lookups = lookups_of(cases.triangle())
    assert evaluate("FLUJO", [1, BrokenCell("#DIV/0!")], lookups) == BrokenCell("#DIV/0!")
    assert evaluate("FLUJO", [1], lookups) == BrokenCell("#VALUE!")
    assert evaluate("FLUJO", [1, 2, "Base", 4], lookups) == BrokenCell("#VALUE!")


def test_an_infeasible_case_gives_an_error_and_no_number():
    sheets = cases.triangle()
    sheets["Grupos"] = cases.with_column(sheets["Grupos"], "GMIN", [200, 200])
    assert evaluate("FLUJO", [1, 2], lookups_of(sheets)) == BrokenCell("#VALUE!")


def test_a_column_and_a_row_give_a_matrix():
    arguments = [[[1], [2]], [[3]], [[1, 2]], [["generacion"]], [[None]], [["MW"]]]
    answers = evaluate_ranges("PARTICIPACION", arguments, lookups_of(cases.triangle()))
    assert answers == [approx([80, 0]), approx([10, 60])]


def test_what_a_shorter_range_lacks_is_not_available():
    answers = evaluate_ranges("FLUJO", [[[1], [1], [2]], [[2], [3]]], lookups_of(cases.triangle()))
    assert answers == [[approx(10)], [approx(80)], [BrokenCell("#N/A")]]
