import io
import os
import sys

import openpyxl
import pytest
from pytest import approx

import peajes
from peajes.cli import console, main
from tests.support.books import command, edit, read_records, write_book
from tests.support.cases import triangle


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "año 1.xlsx", triangle(30e6))


def cli(*arguments):
    return main([str(argument) for argument in arguments])


def test_version():
    assert command("--version").stdout == f"peajes {peajes.__version__}\n"


def test_new_never_overwrites(book, capsys):
    before = book.read_bytes()
    assert cli("new", book) == 2
    assert "ya existe" in capsys.readouterr().err
    assert book.read_bytes() == before


def test_an_unknown_example_lists_the_known_ones(tmp_path, capsys):
    assert cli("new", tmp_path / "x.xlsx", "--example", "otro") == 2
    assert "triangulo" in capsys.readouterr().err


def test_the_blank_template_says_what_to_fill_in(tmp_path, capsys):
    assert cli("new", tmp_path / "x.xlsx") == 0
    assert cli("run", tmp_path / "x.xlsx") == 2
    assert [line.split("!")[0] for line in capsys.readouterr().err.splitlines()] == [
        "Nudos",
        "Grupos",
        "Tramos",
    ]


def test_output_and_set_leave_the_input_alone(book, tmp_path):
    before = book.read_bytes()
    assert cli("run", book, "-o", tmp_path / "salida.xlsx", "--set", "peso generación=100%") == 0
    assert book.read_bytes() == before
    assert read_records(tmp_path / "salida.xlsx", "Resp_Peajes")[0]["Cargo"] == approx(47_952_000 * 5 / 7)


def test_each_module_alone(book):
    def results():
        return {name for name in openpyxl.load_workbook(book).sheetnames if name.startswith("Resp_")}

    assert cli("dispatch", book) == 0
    dispatched = {"Resp_Flujos", "Resp_Despacho", "Resp_Nudos", "Resp_Escenarios", "Resp_Avisos"}
    assert results() == dispatched
    assert cli("trace", book) == 0
    assert results() == dispatched | {"Resp_Generadores", "Resp_Cargas", "Resp_Suministro"}
    assert (cli("run", book), cli("dispatch", book)) == (0, 0)
    assert read_records(book, "Resp_Peajes")
    assert "no se han actualizado" in read_records(book, "Resp_Avisos")[0]["Mensaje"]


@pytest.mark.parametrize("name", ["run", "check", "verify"])
def test_bad_input_lists_every_problem_and_writes_nothing(tmp_path, name):
    sheets = triangle()
    sheets["Nudos"][3][1], sheets["Grupos"][1][1], sheets["Tramos"][2][3] = "mucha", 9, 0
    path = write_book(tmp_path / "malo.xlsx", sheets)
    before = path.read_bytes()
    finished = command(name, path)
    assert finished.returncode == 2
    assert sorted(line.split(":")[0] for line in finished.stderr.splitlines()) == [
        "Grupos!B2",
        "Nudos!B4",
        "Tramos!D3",
    ]
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_check_writes_nothing(book):
    before = book.read_bytes()
    assert cli("check", book) == 0
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("lock", "program"), [("~$año 1.xlsx", "Excel"), (".~lock.año 1.xlsx#", "LibreOffice")]
)
def test_a_workbook_that_is_open_is_not_written(book, lock, program, capsys):
    book.with_name(lock).touch()
    assert cli("run", book) == 2
    assert f"está abierto en {program}" in capsys.readouterr().err
    assert cli("run", book, "-o", book.with_name("otro.xlsx")) == 0


def test_a_read_only_workbook_is_not_written(book, capsys):
    book.chmod(0o444)
    assert cli("run", book) == 2
    assert "solo lectura" in capsys.readouterr().err


def test_a_workbook_that_windows_has_locked(book, monkeypatch, capsys):
    def locked(*_):
        raise PermissionError(13, "in use by another process")

    before = book.read_bytes()
    monkeypatch.setattr(os, "replace", locked)
    assert cli("run", book) == 2
    assert "abierto en otro programa" in capsys.readouterr().err
    assert (book.read_bytes(), list(book.parent.iterdir())) == (before, [book])


def test_a_save_during_the_run_is_not_overwritten(book):
    with pytest.raises(peajes.InputError, match="durante el cálculo"):
        peajes.run(book, progress=lambda *_: edit(book, "Nudos", "B4", 99))
    assert openpyxl.load_workbook(book)["Nudos"]["B4"].value == 99


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "named"),
    [
        ("Nudos", "B4", 151, "Resp_Nudos!B5: el libro guarda 150 y el cálculo da 151."),
        ("Grupos", "D2", 300, "la huella no coincide"),  # changes no result
        ("Resp_Peajes", "E5", 47_952_000.01, "Resp_Peajes!E5: el libro guarda 47952000.01"),
        ("Resp_Generadores", "C3", 2, "Resp_Generadores!C3"),
        ("Resp_Flujos", "A20", "de más", "Resp_Flujos!A20"),
        ("Resp_Resumen", "B5", 0, "Resp_Resumen!B5"),
    ],
)
@pytest.mark.slow
def test_verify_names_what_was_edited(book, capsys, sheet, cell, value, named):
    assert (cli("verify", book), cli("run", book), cli("verify", book)) == (1, 0, 0)
    edit(book, "Nudos", "F1", "Una columna propia")
    assert cli("verify", book) == 0
    capsys.readouterr()
    edit(book, sheet, cell, value)
    assert cli("verify", book) == 1
    assert named in capsys.readouterr().out


def test_progress_shows_only_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(console, "_PATIENCE_SECONDS", 0)
    for stream, shown in ((Terminal(), True), (io.StringIO(), False)):
        monkeypatch.setattr(sys, "stderr", stream)
        with console.progress_bar() as progress:
            if progress:
                progress("Despacho", 0, 4)
        assert ("Despacho:   0 %" in stream.getvalue()) is shown


def test_the_public_api_is_the_listed_one(book):
    assert peajes.__all__ == [
        "InputError",
        "Notice",
        "Report",
        "__version__",
        "calculate",
        "check",
        "compare",
        "explain",
        "freeze",
        "from_pandapower",
        "from_pypsa",
        "import_case",
        "map_network",
        "new_workbook",
        "quote",
        "read",
        "reduce",
        "register_method",
        "report",
        "run",
        "settle",
        "study",
        "sweep",
        "verify",
        "write",
    ]
    before = book.read_bytes()
    table = peajes.calculate(str(book)).tables["Resp_Despacho"]
    assert (table.headers[:3], len(table)) == (["Grupo", "Nudo", "Generacion"], 2)
    assert next(table.rows()) == ("A", 1, approx(90), "Base")
    assert book.read_bytes() == before
