import pytest

import peajes
from peajes.cli import main
from peajes.studies import STUDIES, summary_name
from tests.studies.helpers import example, refusal, study
from tests.support.books import command, read_records, read_sheet, write_book
from tests.support.cases import triangle


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.slow
def test_a_study_and_a_run_leave_each_others_results(name, tmp_path):
    book, result = tmp_path / "libro.xlsx", summary_name(name).removesuffix("_Resumen")
    peajes.new_workbook(book, name)
    peajes.run(book)
    before = {sheet: read_sheet(book, sheet) for sheet in ("Resp_Avisos", "Resp_Resumen", "Resp_Flujos")}
    assert main(["study", name, str(book), "--set", "HRV_periodos=2", "--export", str(tmp_path / "csv")]) == 0
    assert {sheet: read_sheet(book, sheet) for sheet in before} == before
    assert peajes.verify(book) == ()
    studied = [read_sheet(book, sheet) for sheet in (result, f"{result}_Resumen")]
    assert len((tmp_path / "csv" / f"{result}.csv").read_text("utf-8").splitlines()) == len(studied[0]) - 1
    peajes.run(book)
    assert [read_sheet(book, sheet) for sheet in (result, f"{result}_Resumen")] == studied


@pytest.mark.parametrize("name", ["idea", "macsted", "hrv"])
def test_a_missing_sheet_says_what_to_create(name):
    line = refusal(name, triangle())[0]
    assert line.startswith(f"{name.upper()}: ") and "Créela" in line and f"--example {name}" in line


def test_one_sheet_is_enough_and_text_stays_text(tmp_path):
    book = write_book(
        tmp_path / "libro.xlsx",
        {"IDEA": [["Grupo", "Cargo", "E1", "S1"], ["=A1", 30, 1, 2], ["007", 30, 1, 1]]},
    )
    original = book.read_bytes()
    assert command("study", "idea", book, "-o", tmp_path / "otro.xlsx").returncode == 0
    assert book.read_bytes() == original
    charges = {row["Grupo"]: row["Cargo_IDEA"] for row in read_records(tmp_path / "otro.xlsx", "Resp_IDEA")}
    assert charges == pytest.approx({"=A1": 20, "007": 40})


def test_bad_input_exits_2_and_leaves_the_file(tmp_path):
    book = write_book(tmp_path / "libro.xlsx", {"IDEA": [["Grupo", "Cargo", "E1", "S1"], ["A", 30, 0, 2]]})
    original = book.read_bytes()
    done = command("study", "idea", book)
    assert done.returncode == 2 and done.stderr.startswith("IDEA!C2: ")
    assert book.read_bytes() == original


def test_a_table_that_the_study_no_longer_fills_is_emptied():
    sheets = {"IDEA": [["Grupo", "Cargo", "E1", "S1"], ["A", 30, 1, 2]], "Resp_IDEA_Corrientes": [["vieja"]]}
    assert study("idea", sheets).sheets["Resp_IDEA_Corrientes"].columns == ()


def test_a_mistake_in_a_sheet_that_the_study_does_not_use_does_not_stop_it():
    sheets = example("macsted_tesis") | {"Transacciones": [["Transaccion", "MW"], ["T", "x"]], "HRV": [["x"]]}
    assert len(study("macsted", sheets)["Resp_MACSTED"]) == 2
