"""Every figure on a page is in a table too, and --export holds one run's tables and no other's."""

import csv

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.reports import export
from tests.support.books import solve, write_book
from tests.support.cases import triangle
from tests.support.random_grids import random_grid


@pytest.mark.parametrize(
    ("page", "tables"),
    [
        ("Resp_Resumen", ["Resp_Resumen", "Resp_Comparacion", "Resp_Uso_Tramos", "Resp_Revision"]),
        ("Resp_Comparacion", ["Resp_Comparacion", "Resp_Comparacion_Periodos"]),
        ("Resp_Zonas", ["Resp_Zonas", "Resp_Zonas_Transferencias"]),
    ],
)
def test_a_page_shows_only_what_its_tables_hold_and_their_sums(page, tables):
    sheets = random_grid(2, monthly=True) | {
        "Parametros": [["Parametro", "Valor"], ["Peso_generacion", 0.4], ["Descontar_ingreso", "no"]]
    }
    outcome = solve(sheets)
    held = np.array(
        [
            value
            for name in tables
            for row in outcome[name]
            for value in row.values()
            if isinstance(value, int | float)
        ]
    )
    rows = [
        row[:-1] if page == "Resp_Zonas" else row for row in outcome.page(page) if row and row[0] != "Total"
    ]
    shown = [value for row in rows for value in row if isinstance(value, float)]
    assert len(shown) > 15
    assert all(np.isclose(held, value, rtol=1e-12, atol=1e-9).any() for value in shown)


def test_the_reconciliation_and_the_comparison_by_hand():
    outcome = solve(triangle(30e6), Peso_generacion=0.5)
    terms = outcome.column("Resp_Conciliacion", "Concepto", "Importe")
    assert [terms[name] for name in ("Ingreso tarifario", "Cargos a los agentes", "Anualidades")] == approx(
        [42_048_000, 47_952_000, 90e6]
    )
    changes = outcome.column("Resp_Comparacion", "Agente", "Diferencia", Metodo="participaciones_medias")
    assert changes == approx({"A": 23_976_000 * (5 / 7 - 0.6), "B": 23_976_000 * (2 / 7 - 0.4), 3: 0})


def test_an_export_replaces_the_last_one_and_nothing_else(tmp_path):
    book, folder = write_book(tmp_path / "caso.xlsx", random_grid(2)), tmp_path / "csv"
    first = peajes.run(book, export=folder)
    assert {path.stem for path in folder.iterdir()} == set(first.tables) > {"Resp_Zonas", "Resp_Conciliacion"}
    with (folder / "Resp_Zonas.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.reader(file)) == ["Zona_usuarios", "Zona_tramos", "Importe"]
    others = {"Resp_Mia", "Resp_IDEA", "notas"}
    for name in (*others, "Resp_Cargas (cont. 2)"):
        (folder / f"{name}.csv").touch()
    for options in ({"parameters": {"Detalle": "ninguno"}}, {"stage": "dispatch"}):
        report = peajes.run(book, export=folder, **options)
        assert {path.stem for path in folder.iterdir()} == set(report.tables) | others


def test_a_study_s_export_replaces_its_own_last_one(tmp_path):
    peajes.new_workbook(tmp_path / "idea.xlsx", "idea")
    folder = tmp_path / "csv"
    peajes.study("idea", tmp_path / "idea.xlsx", export=folder)
    assert (folder / "Resp_IDEA_Corrientes.csv").exists()
    peajes.study("idea", {"IDEA": [["Grupo", "Cargo", "E1", "S1"], ["A", 1, 1, 1]]}, export=folder)
    assert {path.stem for path in folder.iterdir()} == {"Resp_IDEA", "Resp_IDEA_Resumen"}


def test_an_export_that_fails_leaves_the_last_one_whole(tmp_path, monkeypatch):
    book, folder = write_book(tmp_path / "caso.xlsx", triangle(30e6)), tmp_path / "csv"
    peajes.run(book, export=folder)
    before, write, calls = (
        {path: path.read_bytes() for path in folder.iterdir()},
        export._write,
        iter(range(99)),
    )

    def fill_the_disk(file, pieces):
        if next(calls) == 3:
            raise OSError(28, "no space")
        write(file, pieces)

    monkeypatch.setattr(export, "_write", fill_the_disk)
    with pytest.raises(peajes.InputError, match="el disco está lleno"):
        peajes.run(book, export=folder, parameters={"Peso_generacion": 1})
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
