"""The formulas on Mac: our VBA alone, looking up the result sheets."""

import pytest
from pytest import approx

import peajes
from tests.support import cases
from tests.support.books import write_book
from tests.support.extensions import by_square, two_customers
from tests.support.formulas import QUESTIONS, as_formula, opposing_flows, parallel_lines, shown, two_seasons

MAC = True
SEVENTH = '=PARTICIPACION(2;3;1;"generacion")'


def calculated(desk, tmp_path, sheets, **parameters):
    return desk.open(peajes.run(write_book(tmp_path / "caso.xlsx", sheets), parameters=parameters).path)


def test_a_formula_shows_the_last_run(desk, tmp_path):
    book = desk.open(write_book(tmp_path / "caso.xlsx", cases.triangle(30e6)))

    def value():
        desk.vba("RecalculationEnded")
        return desk.calculate(SEVENTH)[0]

    assert value() == "#N/A"
    desk.press("Ejecutar todo")
    assert value() == approx(1 / 7)
    book.sheets["Tramos"].range("D3").value = 85
    assert value() == approx(1 / 7)
    desk.press("Ejecutar todo")
    assert value() == approx(20 / 65)
    assert desk.system.calls == []


@pytest.mark.parametrize("case", QUESTIONS, ids=lambda case: case.__name__)
def test_hand_worked_answers(desk, tmp_path, case):
    sheets, answers = case()
    calculated(desk, tmp_path, sheets)
    assert dict(zip(answers, desk.calculate(*map(as_formula, answers)), strict=True)) == shown(answers)


@pytest.mark.parametrize(
    ("case", "unanswerable"),
    [
        (two_seasons, lambda question: "Punta" in question or "Valle" in question),
        (parallel_lines, lambda _: False),
        (opposing_flows, lambda question: question[-1] == "generacion"),
    ],
)
def test_yearly_tables_give_the_mean_or_nothing(desk, tmp_path, case, unanswerable):
    sheets, answers = case()
    calculated(desk, tmp_path, sheets, Detalle="anual")
    answers |= dict.fromkeys(filter(unanswerable, answers), "#N/A")
    assert dict(zip(answers, desk.calculate(*map(as_formula, answers)), strict=True)) == shown(answers)


def test_what_the_last_run_left_out_is_not_available(desk, tmp_path):
    calculated(desk, tmp_path, cases.triangle(30e6), Detalle="ninguno")
    found = desk.calculate(SEVENTH, "=FLUJO(1;3)", '=PEAJE(3;"Anual";"icrp")', "=PEAJE(3)")
    assert found == ["#N/A", "#N/A", "#N/A", approx(47_952_000)]


def test_a_method_installed_after_the_add_in_is_known_by_its_results(desk, tmp_path, register):
    register("Mi_cuadrado", by_square)
    calculated(desk, tmp_path, two_customers(), Comparar="mi_cuadrado")
    assert desk.calculate('=PEAJE("A";"Anual";"mi cuadrado")', '=PEAJE("A";"Anual";"otro")') == [
        approx(8.1e6),
        "#VALUE!",
    ]


def test_sorting_resp_peajes_does_not_change_the_method(desk, tmp_path):
    chosen = [["Parametro", "Valor"], ["Peso_generacion", 1], ["Método", "Participaciones medias"]]
    book = calculated(desk, tmp_path, cases.triangle(30e6) | {"Parametros": chosen})
    table = book.sheets["Resp_Peajes"].api.getCellRangeByName("A3:E8")
    table.setDataArray(table.getDataArray()[::-1])
    assert desk.calculate('=PEAJE("B")') == approx([47_952_000 * (6 / 7) / 3])


def test_ranges_give_an_array(desk, tmp_path):
    calculated(desk, tmp_path, cases.triangle())
    found = desk.calculate(
        "=SUMPRODUCT(PRECIO_NUDO(C1:C3))", "=SUMPRODUCT(FLUJO(C1:C2;C2:C3))", cells=[1, 2, 3]
    )
    assert found == approx([10 + 30 + 50, 10 + 70])


def test_a_formula_on_parametros_does_not_read_its_own_cell(desk, tmp_path):
    chosen = [["Parametro", "Valor"], ["Peso_generacion", 1], ["Metodo", "sello_correos"]]
    sheet = calculated(desk, tmp_path, cases.triangle(30e6) | {"Parametros": chosen}).sheets["Parametros"]
    sheet.range("D2").formula = '=PEAJE("A")'
    assert sheet.range("D2").value == approx(47_952_000 * 90 / 150)
