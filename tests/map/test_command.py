"""`peajes map` and its Python functions: what they write, and what they leave alone."""

import json
import re
import subprocess
import sys
import zipfile

import pytest

from peajes import map_network
from peajes.cli import main
from peajes.engine.calculation import Stage, calculate
from peajes.engine.workers import Workers
from peajes.model.notices import InputError, Notices
from peajes.reports.map import page
from peajes.reports.map.page import map_page
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support.books import ROOT, command, write_book
from tests.support.cases import triangle, with_column
from tests.support.random_grids import random_grid


def content_of(text):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', text)[1])


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "triángulo.xlsx", triangle(30e6))


@pytest.mark.slow
def test_the_command_writes_the_map_and_nothing_else(book, tmp_path):
    before, output = book.read_bytes(), tmp_path / "mapa.html"
    finished = command("map", book, "-o", output, "--set", "Metodo=sello_correos", "--jobs", "2")
    assert (finished.returncode, finished.stderr) == (0, "")
    assert str(output) in finished.stdout
    assert book.read_bytes() == before and set(tmp_path.iterdir()) == {book, output}
    content = content_of(output.read_text(encoding="utf-8"))
    assert (content["title"], content["method"]) == ("triángulo", "Sello de correos")
    assert content["charges"]["totals"]["charge"] == 47_952_000


def test_it_replaces_an_earlier_map(book, tmp_path):
    output = tmp_path / "mapa.html"
    map_network(triangle(), output)
    assert main(["map", str(book), "-o", str(output)]) == 0
    assert content_of(output.read_text(encoding="utf-8"))["method"] == "Participaciones medias"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("informe.html", "ya existe y no es un mapa"),
        ("carpeta.html", "ya existe y no es un mapa"),
        ("triángulo.xlsx", "termine en .html"),
        ("falta/mapa.html", "la carpeta no existe"),
    ],
)
def test_it_replaces_nothing_else(book, tmp_path, capsys, name, words):
    (tmp_path / "carpeta.html").mkdir()
    (tmp_path / "informe.html").write_text("<!doctype html><title>Mapa de peajes</title>")
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["map", str(book), "-o", str(tmp_path / name)]) == 2
    assert words in capsys.readouterr().err
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_file_that_appears_during_the_calculation_is_kept(tmp_path):
    output = tmp_path / "mapa.html"

    def appear(label, done, total):
        if label == "Escenarios del mapa":
            output.write_text("mío", encoding="utf-8")

    with pytest.raises(InputError, match="no es un mapa"):
        map_network(triangle(), output, progress=appear)
    assert output.read_text(encoding="utf-8") == "mío"


def test_a_bad_coordinate_in_tables_names_its_row_and_column_before_any_dispatch(tmp_path):
    sheets, steps = triangle(), []
    sheets["Nudos"] = with_column(with_column(sheets["Nudos"], "Lat", [1, 2, 300]), "Lon", [1, 2, 3])
    with pytest.raises(InputError, match=r"Nudos!C4 \(fila 2, columna Lat\)"):
        map_network(sheets, tmp_path / "mapa.html", progress=lambda *step: steps.append(step))
    assert steps == [] and list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("method", ["participaciones_medias", "sello_correos"])
@pytest.mark.slow
def test_the_page_is_the_same_from_any_source_and_with_any_workers(tmp_path, method):
    sheets, parameters = random_grid(3), {"Metodo": method}
    inputs = Inputs(MemorySource(sheets), Notices(), parameters)
    results = calculate(read_case(inputs), Stage.TOLLS, Workers(), inputs.notices)
    map_network(sheets, tmp_path / "mapa.html", parameters=parameters, jobs=2)
    written = content_of((tmp_path / "mapa.html").read_text(encoding="utf-8"))
    # Warnings about tables also name the row and the column.
    assert content_of(map_page(inputs, results, Workers())) | {"warnings": []} == written | {"warnings": []}


def test_the_wheel_holds_every_file_of_the_page(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        shipped = {
            name.rpartition("/")[2] for name in wheel.namelist() if name.startswith("peajes/reports/map/web/")
        }
    assert shipped == {"page.html", "style.css", *(f"{name}.js" for name in page.SCRIPTS)}
