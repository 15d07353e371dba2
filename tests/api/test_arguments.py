"""The arguments that a Python caller gives, rightly or wrongly."""

import subprocess
import sys
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.engine import workers
from tests.support.books import python_environment, write_book
from tests.support.cases import triangle
from tests.support.random_grids import random_grid


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "libro.xlsx", triangle(30e6))


@pytest.mark.parametrize(
    ("weight", "generators"),
    [
        (np.int64(1), 47_952_000),
        (np.float32(0.5), 23_976_000),
        (np.float64(0.25), 11_988_000),
        (Decimal("0.5"), 23_976_000),
        (np.array(0.5), 23_976_000),
    ],
)
def test_a_numpy_number_is_a_parameter(book, weight, generators):
    parameters = {
        "Peso_generacion": weight,
        "CENS": np.int32(500),
        "Con_perdidas": np.False_,
        "Metodo": np.str_("sello_correos"),
        "Comparar": np.array(["participaciones_medias", "areas_influencia"]),
        "Nudo_referencia": np.int64(3),
    }
    rows = peajes.run(book, parameters=parameters, jobs=np.int64(1)).tables["Resp_Peajes"].records()
    assert len({row["Metodo"] for row in rows}) == 3
    charged = (
        row["Cargo"] for row in rows if row["Metodo"] == "sello_correos" and row["Agente"] in ("A", "B")
    )
    assert sum(charged) == approx(generators)
    assert peajes.verify(book) == ()


def test_a_parameter_that_is_not_a_number_is_not_taken_for_a_blank(book):
    with pytest.raises(peajes.InputError, match="--set CENS"):
        peajes.calculate(book, parameters={"CENS": np.float32("nan")})


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda book: peajes.run(book, stage="tolls"), "stage must be one of .*'trace'.*, not 'tolls'"),
        (lambda book: peajes.study("ideas", book), "choose from .*macsted"),
        (lambda book: peajes.run(book, stage=["all"]), "stage must be one of"),
        (lambda book: peajes.study(5, book), "choose from"),
        (lambda _: peajes.run(triangle()), "workbook must be a path, not tables: peajes.write"),
        (lambda _: peajes.verify(triangle()), "workbook must be a path, not tables"),
        (lambda _: peajes.read(None), "workbook must be a path, not NoneType"),
        (lambda _: peajes.calculate(5), "workbook must be a path, or a dictionary of tables .*not int"),
        (lambda _: peajes.check([["Nudo"]]), "workbook must be a path, or a dictionary"),
        (lambda _: peajes.study("idea", 5), "workbook must be a path"),
        (lambda _: peajes.calculate({"Nudos": 5}), "table 'Nudos' must be a DataFrame"),
        (lambda book: peajes.compare(book, 5), "workbook must be a path, or a dictionary"),
        (lambda book: peajes.run(book, 5), "output must be a path"),
        (lambda book: peajes.run(book, export=True), "export must be a path"),
        (lambda book: peajes.explain(book, None), "output must be a path"),
        (lambda book: peajes.map_network(book, 5), "output must be a path"),
        (lambda book: peajes.write(book, book.with_name("b.xlsx")), "tables must be a dictionary"),
        (lambda book: peajes.new_workbook(book.with_name("b.xlsx"), 5), "example must be a name"),
        (lambda book: peajes.import_case(5, book.with_name("b.xlsx")), "source must be a path"),
        (lambda book: peajes.import_case("a.m", book.with_name("b.xlsx"), length=["km"]), "length must be"),
        (lambda book: peajes.run(book, parameters=["CENS=5"]), "parameters must be a dictionary"),
        (lambda book: peajes.verify(book, parameters={5: 1}), "parameters must be a dictionary"),
        (lambda book: peajes.explain(book, book.with_name("e"), parameters="CENS"), "parameters must be"),
        (lambda book: peajes.compare(book, book, parameters_b=5), "parameters must be a dictionary"),
        (lambda book: peajes.run(book, progress=True), "progress must be a function"),
        (lambda book: peajes.run(book, job=2), "unexpected keyword argument 'job'"),
        (lambda book: peajes.run(book, jobs=0), "jobs must be a whole number"),
        (lambda book: peajes.run(book, jobs=1.5), "jobs must be a whole number"),
        (lambda book: peajes.run(book, jobs="2"), "jobs must be a whole number"),
    ],
)
def test_a_wrong_argument_is_told_what_it_may_be(book, call, said):
    before = book.read_bytes()
    with pytest.raises(ValueError, match=said):
        call(book)
    assert book.read_bytes() == before


@pytest.mark.slow
def test_a_script_without_its_guard_is_told_so(tmp_path):
    path = write_book(tmp_path / "red.xlsx", random_grid(6, nodes=30, scenarios=24, awkward=False))
    before = path.read_bytes()
    script = tmp_path / "script.py"
    script.write_text(f"import peajes\npeajes.run({str(path)!r}, jobs=2)\n", encoding="utf-8")
    finished = subprocess.run(
        [sys.executable, script], env=python_environment(), capture_output=True, encoding="utf-8", timeout=300
    )
    [said] = (line for line in finished.stderr.splitlines() if "WorkerError:" in line)
    assert 'if __name__ == "__main__":' in said
    assert "memoria" not in said
    assert (finished.returncode, path.read_bytes()) == (1, before)


@pytest.mark.parametrize(("platform", "count"), [("win32", 61), ("linux", 62)])
def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch, platform, count):
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
    assert workers.Workers(62).count == count
