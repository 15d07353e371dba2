"""Data frames in, data frames out."""

import subprocess
import sys
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import peajes
from peajes.examples import example_names
from tests.support import pglib
from tests.support.books import edit, python_environment, read_records, write_book
from tests.support.cases import triangle


def bills(report):
    return report.tables["Resp_Peajes"].records()


@pytest.fixture
def book(tmp_path):
    peajes.new_workbook(tmp_path / "libro.xlsx", "triangulo")
    return tmp_path / "libro.xlsx"


def test_an_edit_in_a_frame_is_the_same_edit_in_the_workbook(book, tmp_path):
    tables = peajes.read(book)
    tables["Tramos"].loc[1, "FMAX"] = 85.5
    tables["Grupos"].loc[1, "Agente"] = "Térmica"
    edit(book, "Tramos", "D3", 85.5)
    edit(book, "Grupos", "F3", "Térmica")
    report = peajes.calculate(tables)
    assert bills(report) == bills(peajes.calculate(book))
    # The full line carries 2/3 of A's output and 1/3 of B's.
    assert report.tables["Resp_Despacho"].to_pandas()["Generacion"].tolist() == approx([106.5, 43.5])
    peajes.write(tables, tmp_path / "variante.xlsx")
    assert bills(peajes.run(tmp_path / "variante.xlsx")) == bills(report)
    with pytest.raises(peajes.InputError, match="ya existe"):
        peajes.write(tables, book)


@pytest.mark.parametrize("example", example_names())
@pytest.mark.slow
def test_reading_and_writing_loses_nothing(tmp_path, example):
    first, second = tmp_path / "a.xlsx", tmp_path / "b.xlsx"
    peajes.new_workbook(first, example)
    tables = peajes.read(first)
    peajes.write(tables, second)
    reports = [peajes.calculate(each, parameters={"Detalle": "ninguno"}) for each in (first, tables, second)]
    for name in reports[0].tables.keys() - {"Resp_Avisos"}:
        assert (
            reports[0].tables[name].records()
            == reports[1].tables[name].records()
            == reports[2].tables[name].records()
        )


def test_an_untidy_workbook_is_read_under_the_schema_s_names_and_units(tmp_path):
    sheets = triangle(30e6)
    del sheets["Nudos"]
    sheets["Barras"] = [
        ["Demanda de punta"],
        [],
        ["Barra", "Demanda [kW]", "Mía"],
        [1],
        [2],
        [3, "150.000,5", "x"],
        ["Total", 150_000.5],
    ]
    sheets["Escenarios"] = [["Fecha"], ["13/01/2025"], ["02/01/2025"]]
    sheets["Demandas"] = [["Fecha", "Hora", "3 [kW]"], [datetime(2025, 1, 13), 1, 120_000]]
    sheets["Parametros"] = [["Parámetro", "Valor"], ["peso generación", "30 %"]]
    book = write_book(tmp_path / "libro.xlsx", sheets)
    with pytest.warns(UserWarning, match="Barras!A7"):
        tables = peajes.read(book)
    assert list(tables["Nudos"].columns) == ["Nudo", "Demanda", "Mía"]
    assert tables["Nudos"].loc[2].tolist() == [3, approx(150.0005), "x"]
    assert tables["Demandas"].iloc[0].tolist() == [datetime(2025, 1, 13), 120]
    assert tables["Parametros"].to_numpy().tolist() == [["Peso_generacion", 0.3]]
    assert bills(peajes.calculate(tables)) == bills(peajes.calculate(book))


def test_a_cell_that_cannot_be_read_is_refused_and_a_gap_is_left_to_fill(book):
    edit(book, "Grupos", "C2", None)
    assert np.isnan(peajes.read(book)["Grupos"].loc[0, "CVa"])
    edit(book, "Grupos", "C2", "barato")
    with pytest.raises(peajes.InputError, match="Grupos!C2"):
        peajes.read(book)


def test_every_way_to_give_a_table():
    rows = triangle(30e6)
    records = {
        name: [dict(zip(table[0], row, strict=True)) for row in table[1:]] for name, table in rows.items()
    }
    frames = {name: pd.DataFrame(table) for name, table in records.items()}
    nullable = {name: frame.convert_dtypes() for name, frame in frames.items()}
    indexed = frames | {
        "Nudos": frames["Nudos"].set_index("Nudo"),
        "Grupos": frames["Grupos"].astype({"Grupo": "category"}),
    }
    for tables in (rows, records, frames, nullable, indexed):
        report = peajes.calculate(
            tables | {"Parametros": {"Peso_generacion": np.float32(0.5), "Comparar": ["sello_correos"]}}
        )
        assert [row["Cargo"] for row in bills(report)[:3]] == approx(
            [17_125_714.29, 6_850_285.71, 23_976_000], abs=0.005
        )


def test_an_error_names_the_table_the_row_and_the_column(book, tmp_path):
    tables = peajes.read(book)
    tables["Tramos"].index = ["norte", "centro", "sur"]
    tables["Tramos"].loc["centro", "FMAX"] = -1
    for use in (peajes.calculate, peajes.check, lambda given: peajes.write(given, tmp_path / "x.xlsx")):
        with pytest.raises(peajes.InputError, match=r"^Tramos!D3 \(fila centro, columna FMAX\): ") as refusal:
            use(tables)
        assert (refusal.value.notices[0].row, refusal.value.notices[0].column) == ("centro", "FMAX")


def test_what_the_dispatch_finds_is_named_so_too(book):
    tables = peajes.read(book)
    tables["Grupos"].loc[1, "GMIN"] = 190
    with pytest.raises(peajes.InputError, match=r"^Grupos!E3 \(fila 1, columna GMIN\): .* sobran 40 MW"):
        peajes.calculate(tables)


def test_a_result_as_a_frame(book):
    table = peajes.calculate(book).tables["Resp_Flujos"]
    frame = table.to_pandas()
    assert list(frame.columns) == table.headers
    assert frame["i"].dtype == np.int64
    assert frame["Flujo"].tolist() == approx([10, 80, 70])
    assert frame["Uso"].isna().tolist() == [True, False, True]


@pytest.mark.slow
def test_lists_need_no_pandas():
    script = (
        "import sys, peajes; sys.modules['pandas'] = None;"
        f"print(len(peajes.calculate({triangle()!r}).tables['Resp_Flujos']))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script], env=python_environment(), text=True) == "3\n"
    )


def test_a_study_on_a_workbook_and_on_tables(tmp_path):
    """B needs twice A's input for the same output, so it pays twice A's part of the 30."""
    rows = [["Grupo", "Cargo", "E1", "S1"], ["A", 15, 1, 1], ["B", 15, 2, 1]]
    assert peajes.study("idea", {"IDEA": rows}).tables["Resp_IDEA"].to_pandas()[
        "Cargo_IDEA"
    ].tolist() == approx([10, 20])
    report = peajes.study("idea", write_book(tmp_path / "idea.xlsx", {"IDEA": rows}))
    assert [row["Cargo_IDEA"] for row in read_records(report.path, "Resp_IDEA")] == approx([10, 20])
    assert {
        "Seccion": "Cargo por grupo",
        "Concepto": "B",
        "Columna": "Cargo con IDEA",
        "Valor": approx(20),
    } in report.tables["Resp_IDEA_Resumen"].records()


def test_an_import(tmp_path):
    peajes.import_case(str(pglib.case_path("case5_pjm")), str(tmp_path / "pjm.xlsx"), dc="powermodels")
    cost = peajes.calculate(tmp_path / "pjm.xlsx").tables["Resp_Escenarios"].records()[0]["Coste"]
    assert cost == approx(pglib.PUBLISHED["case5_pjm"], abs=0.5)


def test_reduce_writes_the_typical_scenarios_and_replaces_nothing(tmp_path):
    hours = [[f"2024-01-02 {hour}:00", factor] for hour, factor in ((10, 0.4), (11, 0.8))]
    sheets = triangle() | {"Escenarios": [["Fecha", "Factor_demanda"], *hours]}
    path = peajes.reduce(sheets, tmp_path / "típicos.xlsx").path
    assert peajes.read(path)["Demandas"].iloc[0, :2].tolist() == pytest.approx([3, 90])
    with pytest.raises(peajes.InputError, match="ya existe"):
        peajes.reduce(sheets, path)
