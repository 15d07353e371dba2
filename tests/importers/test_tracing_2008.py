import pytest
from pytest import approx

import peajes
from peajes.model.notices import Notices
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.sheets.layout_2008 import with_tracing_headers
from tests.importers.support import imported, refusal
from tests.support.books import errors, read_records, read_sheet, solve, write_book
from tests.support.cases import mixing, triangle
from tests.support.libreoffice import convert

# 30 MW from node 1 and 70 from node 2 mix at node 3.
TRACED = {("1-3", 1): 30, ("2-3", 2): 70, ("3-4", 1): 3, ("3-4", 2): 7, ("3-5", 1): 27, ("3-5", 2): 63}


def layout(node_headers=("NUDO", "L [MW]", "G [MW]"), flow_headers=("i", "j", "Fij")):
    nodes = [[1, 0, 30], [2, 0, 70], [3, 0, 0], [4, 10, 0], [5, 90, None]]
    flows = [[1, 3, 30], [2, 3, 70], [3, 4, 10], [3, 5, 90]]
    return {
        "Nudos": [["Número de nudos", None, 5], [], list(node_headers), *nodes],
        "Flujos": [["Número de líneas", None, 4], [], list(flow_headers), *flows],
    }


@pytest.mark.parametrize(
    "headers", [(), ((), ()), (("Nudo", "Carga (MW)", "Generación (MW)"), ("i", "j", "Flujo"))]
)
def test_it_is_calculated_as_it_is(headers):
    assert solve(layout(*headers)).traced("Resp_Generadores") == approx(TRACED)


def test_run_replaces_the_old_results_and_leaves_the_data(tmp_path):
    old = [["Resultados"], ["i", "j", "NUDO"], *[[9, 9, 9]] * 40]
    book = write_book(tmp_path / "pm.xlsx", layout() | {"Resp_Generadores": old, "Resp_Cargas": old})
    before = read_sheet(book, "Nudos")
    peajes.run(book)
    rows = read_records(book, "Resp_Generadores")
    assert {(row["Tramo"], row["NUDO"]): row["PARTICIPACIÓN MEDIA [MW]"] for row in rows} == approx(TRACED)
    assert read_sheet(book, "Nudos") == before
    assert peajes.verify(book) == ()


def test_an_xls_is_run_and_imported(tmp_path):
    old = convert(write_book(tmp_path / "pm.xlsx", layout()), "xls", tmp_path / "xls")
    results = peajes.run(old).path
    assert sum(row["PARTICIPACIÓN MEDIA [MW]"] for row in read_records(results, "Resp_Cargas")) == approx(200)
    assert peajes.verify(results) == ()
    assert imported(old).solved().traced("Resp_Generadores") == approx(TRACED)


def test_errors_name_the_real_cells():
    sheets = layout()
    sheets["Nudos"][4][2], sheets["Flujos"][6][1] = "mucho", 8
    assert sorted(line.split(":")[0] for line in errors(sheets)) == ["Flujos!B7", "Nudos!C5"]


def test_the_count_decides_which_rows_are_read():
    sheets = layout()
    sheets["Flujos"].append([1, 2, 500])
    outcome = solve(sheets)
    assert outcome.traced("Resp_Generadores") == approx(TRACED)
    assert "Flujos!A8: C1 anuncia 4 filas" in outcome.warnings
    sheets["Flujos"][0][2] = 6
    assert errors(sheets)[0].startswith("Flujos!C1: aquí se anuncian 6 filas")


def test_costs_can_be_added_beside_it():
    outcome = solve(layout() | {"Tramos": mixing(annuity=100)["Tramos"]})
    assert outcome.bills() == approx({4: 120, 5: 280})


def titled(number, gap=1):
    return {name: [["Estudio", None, number], *[[]] * gap, *rows] for name, rows in mixing().items()}


@pytest.mark.parametrize(
    "sheets",
    [
        triangle(),
        mixing(),
        titled(2024),
        titled(1),
        titled(5, gap=0),
        titled(5, gap=3),
        layout(("Nudo", "Generación", "Demanda")),
        layout(("Barra", "Generación MW", "Carga MW")),
        layout(("Nudo", "Demanda [kW]", "Generación [kW]")),
    ],
)
def test_other_workbooks_are_left_alone(sheets):
    source, notices = MemorySource(sheets), Notices()
    assert with_tracing_headers(source, notices) is source
    assert not list(notices)


def test_it_is_imported(tmp_path):
    sheets = layout() | {"Notas": [["hola"]]}
    sheets["Nudos"][3].append("una nota")
    case = imported(tmp_path / "pm.xlsx", sheets)
    assert case.solved().traced("Resp_Generadores") == approx(TRACED)
    assert "hojas que no se importan: Notas" in case.report
    assert "solo se importan las columnas A, B y C: Nudos" in case.report


def test_import_refuses_by_cell_and_warns_of_what_will_not_run(tmp_path):
    sheets = layout()
    sheets["Flujos"][3][2] = "?"
    assert refusal(tmp_path / "pm.xlsx", sheets).startswith("Flujos!C4: ")
    sheets["Flujos"][3][2] = -30
    assert "no se calculará tal como está" in imported(tmp_path / "pm.xlsx", sheets).report
