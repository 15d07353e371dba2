"""A share with no % sign is read as it always was, and the run says how."""

import pytest

from peajes.cli import main
from peajes.workbook.cells.grid import Percent
from tests.support import cases
from tests.support.books import solve, write_book


def readings(outcome):
    return [str(notice) for notice in outcome.notices if "se lee como" in notice.message]


@pytest.mark.parametrize(
    ("typed", "share", "words"),
    [
        (1, 1, "«1» se lee como 100 %, y no como 1 %"),
        ("1,0", 1, "«1» se lee como 100 %, y no como 1 %"),
        (2, 0.02, "«2» se lee como 2 %, y no como 200 %"),
        (1.5, 0.015, "«1.5» se lee como 1.5 %, y no como 150 %"),
        *((typed, share, None) for typed, share in ((0, 0), (0.3, 0.3), ("1 %", 0.01), (Percent(1), 1))),
    ],
)
def test_a_parameter(typed, share, words):
    outcome = solve(
        cases.triangle(3e7) | {"Parametros": [["Parametro", "Valor"], ["Peso_generacion", typed]]}
    )
    assert outcome.results.case.settings.generation_share == share
    assert [each.partition(". Para")[0] for each in readings(outcome)] == [
        f"Parametros!B2: en Peso_generacion, {words}"
    ] * bool(words)


@pytest.mark.parametrize(
    ("header", "typed", "words"),
    [
        ("Disponibilidad", [0.98, 1, 1], None),
        ("Disponibilidad [%]", [98, 99, 1], None),
        ("Disponibilidad", [98, 99, 97], "F2: en Disponibilidad, «98» se lee como 98 %"),
        (
            "Disponibilidad",
            [98, 99, 1],
            "F4: en Disponibilidad, «98» se lee como 98 %, y no como 9\u00a0800 %; «1» se lee como 100 %",
        ),
    ],
)
def test_a_column_gets_one_note(header, typed, words):
    sheets = cases.triangle(3e7)
    sheets["Tramos"] = cases.with_column(sheets["Tramos"], header, typed)
    assert [words in each for each in readings(solve(sheets, K_disponibilidad=0.1))] == [True] * bool(words)


def test_the_console_says_it_too(tmp_path, capsys):
    assert (
        main(["run", str(write_book(tmp_path / "libro.xlsx", cases.triangle(3e7))), "--set", "Tasa=1"]) == 0
    )
    assert "atención: --set Tasa: en Tasa, «1» se lee como 100 %" in capsys.readouterr().err
