"""verify passes whatever changes no result, and catches whatever does."""

import openpyxl
import pytest

import peajes
from peajes.model.notices import Notices
from peajes.workbook.cells.grid import address
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.provenance.fingerprint import fingerprint
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support.books import command, edit, read_records, read_sheet, reverse_rows, write_book
from tests.support.cases import triangle
from tests.support.operations import operated
from tests.support.random_grids import random_grid, shuffled, tied_grid


@pytest.fixture
def book(tmp_path):
    return write_book(
        tmp_path / "caso.xlsx",
        triangle(30e6) | {"Parametros": [["Parametro", "Valor"], ["Peso_generacion", 0.5]]},
    )


def told(book, **options):
    return "\n".join(map(str, peajes.verify(book, **options)))


def digest(sheets, **parameters):
    inputs = Inputs(MemorySource(sheets), Notices(), parameters)
    read_case(inputs)
    return fingerprint(inputs)


@pytest.mark.slow
def test_many_ties_run_with_one_job_and_verified_with_two(tmp_path):
    book = write_book(tmp_path / "empates.xlsx", tied_grid(0, scenarios=6))
    peajes.run(book, jobs=1)
    assert told(book, jobs=2) == ""


def test_sorting_the_scenarios_or_a_result_is_no_difference(tmp_path):
    book = write_book(tmp_path / "caso.xlsx", random_grid(3, scenarios=8, monthly=True))
    assert "los escenarios" in "".join(map(str, peajes.run(book).notices))
    reverse_rows(book, "Escenarios", 2)
    reverse_rows(book, "Resp_Peajes", 3)
    assert told(book) == ""


def test_the_run_s_own_parameters_come_from_the_workbook(book):
    changed = {
        "Peso_generacion": 1 / 3,
        "Comparar": "areas_influencia",
        "Vida_util": 1.234,
        "Nudo_referencia": 2,
    }
    peajes.run(book, parameters=changed)
    finished = command("verify", book)
    assert finished.returncode == 0
    assert "sino Peso_generacion = 0.33333333333333" in finished.stderr
    assert "la huella no coincide" in told(book, parameters={"peso generación": 0.5})


def test_a_parameter_edited_after_the_run_is_a_difference(book):
    peajes.run(book)
    edit(book, "Parametros", "B2", 0.25)
    assert "la huella no coincide" in told(book)


@pytest.mark.parametrize("sheet", ["Resp_Peajes", "Resp_Comparacion", "Resp_Resumen", "Resp_Peajes_Tramos"])
def test_a_cent_is_caught_wherever_the_bill_stands(book, sheet):
    peajes.run(book)
    row, column, bill = next(
        (row, column, value)
        for row, values in enumerate(read_sheet(book, sheet))
        for column, value in enumerate(values)
        if isinstance(value, float) and round(value) in (17_125_714, 7_992_000)
    )
    edit(book, sheet, address(row, column), bill + 0.01)
    assert [(notice.sheet, notice.cell) for notice in peajes.verify(book)] == [(sheet, address(row, column))]


def test_what_was_deleted_is_named(book):
    peajes.run(book)
    loaded = openpyxl.load_workbook(book)
    loaded["Resp_Peajes"].delete_rows(3)
    loaded["Resp_Nudos"].delete_cols(2)
    del loaded["Resp_Flujos"]
    loaded.save(book)
    assert told(book).splitlines() == [
        "Resp_Peajes: falta la fila de Agente A, Lado generacion, Periodo Anual, "
        "Metodo participaciones_medias.",
        "Resp_Flujos: falta esta hoja de resultados.",
        "Resp_Nudos: falta la columna Demanda.",
    ]


def test_a_warning_that_was_removed_is_named(book):
    edit(book, "Nudos", "B4", 900)
    peajes.run(book)
    row = [each["Mensaje"][:13] for each in read_records(book, "Resp_Avisos")].index("Queda demanda")
    edit(book, "Resp_Avisos", f"D{row + 3}", None)
    assert "falta el aviso «Queda demanda sin servir" in told(book)


@pytest.mark.parametrize(
    ("study", "parameters", "result"),
    [
        ("idea", {"IDEA_piso": 0.3}, "Resp_IDEA"),
        ("macsted", {"Tasa": 0.09}, "Resp_MACSTED"),
        ("hrv", {"HRV_periodos": 3}, "Resp_HRV"),
        ("tust", {"TUST_regional": 0.5}, "Resp_TUST"),
    ],
)
@pytest.mark.slow
def test_the_studies_are_verified(tmp_path, study, parameters, result):
    book = tmp_path / "estudio.xlsx"
    peajes.new_workbook(book, study)
    peajes.study(study, book, parameters=parameters)
    assert told(book) == ""
    edit(book, result, "E3", 123_456)
    assert [(notice.sheet, notice.cell) for notice in peajes.verify(book)] == [(result, "E3")]


def test_a_study_with_no_network_has_a_fingerprint_of_its_own(tmp_path):
    rows = [["Grupo", "Cargo", "E1", "S1", "S7"], ["A", 10, 1, 1, 1], ["B", 10, 2, 1, 0.5]]
    book = write_book(tmp_path / "idea.xlsx", {"IDEA": rows})
    peajes.study("idea", book)
    assert told(book) == ""
    edit(book, "IDEA", "E3", 0.25)  # changes no efficiency
    assert "la huella no coincide" in told(book)


def test_the_fingerprint_is_of_the_values_under_the_schema_s_names():
    sheets = random_grid(1, monthly=True)
    same = shuffled(sheets, 1)
    same["Líneas"] = [[*reversed(row), "mía"] for row in same.pop("Tramos")]
    assert digest(sheets) == digest(same) == digest(sheets, Tasa=0.12, IDEA_piso=0.5)
    assert digest(sheets) != digest(sheets, Tasa=0.11)
    assert digest(sheets | {"Costes": [["Grupo", "E1"], ["G0", 1]]}) != digest(
        sheets | {"Costes": [["Grupo", "E2"], ["G0", 1]]}
    )


@pytest.mark.parametrize(
    "value", [1 / 3, 1.2345678904999999, 99.99999999499999, 0.1 + 0.2, 999.9999999999999]
)
def test_saving_with_fifteen_digits_keeps_the_fingerprint(value):
    exact, saved = triangle(value), triangle(float(f"{value:.15g}"))
    assert digest(exact) == digest(saved) != digest(triangle(value * (1 + 1e-8)))


@pytest.mark.parametrize(("operation", "seed", "nodes"), [("link", 25, 19), ("losses", 33, 9)])
def test_ties_that_are_settled_by_iteration_verify_with_two_jobs(tmp_path, operation, seed, nodes):
    sheets, parameters = operated(operation, seed, scenarios=6, nodes=nodes)
    path = write_book(tmp_path / "red.xlsx", sheets)
    peajes.run(path, parameters=parameters | {"Comparar": "sello_correos"})
    assert peajes.verify(path, jobs=2) == ()
