"""Fault 79: a command that cannot write, or is told to end, leaves every file as it was."""

import errno
import os
import signal
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest

import peajes
from tests.support.books import edit, python_environment, write_book
from tests.support.cases import triangle

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and limits")


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def command(folder, preamble, *arguments):
    """`preamble` is run first, in the command's own process. Temporary files go in the folder too."""
    script = f"{preamble}\nimport sys, peajes.cli\nsys.exit(peajes.cli.main())"
    line = [sys.executable, "-B", "-c", script, *map(str, arguments)]
    environment = python_environment() | {"TMPDIR": str(folder)}
    return subprocess.run(
        line, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False
    )


@pytest.fixture
def calculated(tmp_path):
    """A workbook and its exported tables, and then a change that would alter them all."""
    book = write_book(tmp_path / "red.xlsx", triangle(1e8))
    peajes.run(book, export=tmp_path / "csv")
    edit(book, "Nudos", "B4", 120)
    return book


@posix_only
@pytest.mark.parametrize(
    "arguments",
    [
        ("new", "nuevo.xlsx"),
        ("new", "nuevo.xlsx", "--example", "isla"),
        ("reduce", "red.xlsx", "-o", "nuevo.xlsx"),
        ("run", "red.xlsx", "--export", "csv"),
        ("explain", "red.xlsx", "-o", "estados"),
    ],
)
@pytest.mark.slow
def test_no_room_on_the_disk(tmp_path, arguments):
    hours = [
        ["Fecha", "Factor_demanda"],
        *([datetime(2025, 1, 1, hour), 0.5 + hour / 50] for hour in range(24)),
    ]
    write_book(tmp_path / "red.xlsx", triangle(1e8) | {"Escenarios": hours})
    before = files(tmp_path)
    done = command(
        tmp_path, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))", *arguments
    )
    assert (done.returncode, "no se puede escribir" in done.stderr, "Traceback" in done.stderr) == (
        2,
        True,
        False,
    ), done.stderr
    assert files(tmp_path) == before


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
@pytest.mark.slow
def test_a_signal_while_the_workbook_is_written(calculated, name):
    preamble = f"""
import os, signal
signal.signal(signal.{name}, signal.SIG_DFL)
def fsync(number):
    if any(each.endswith(".tmp") for each in os.listdir()):
        os.kill(os.getpid(), signal.{name})
os.fsync = fsync
"""
    before = files(calculated.parent)
    done = command(calculated.parent, preamble, "run", calculated, "--export", "csv")
    assert (done.returncode, done.stderr) == (128 + getattr(signal, name), "peajes: cálculo interrumpido.\n")
    assert files(calculated.parent) == before


@pytest.mark.parametrize("locked", ["red.xlsx", "Resp_Peajes.csv", "Resp_Tarifas.csv"])
def test_one_file_that_cannot_be_replaced_leaves_them_all(calculated, monkeypatch, locked):
    """As on Windows, where a file that is open in Excel can be neither moved nor replaced."""
    move = Path.replace

    def refusing(source, target):
        if locked in (source.name, Path(target).name):
            raise PermissionError(errno.EACCES, "locked")
        return move(source, target)

    before = files(calculated.parent)
    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(peajes.InputError, match=f"{locked}: no se puede escribir: está abierto"):
        peajes.run(calculated, export=calculated.with_name("csv"), parameters={"Detalle": "ninguno"})
    assert files(calculated.parent) == before


def test_a_workbook_that_is_saved_meanwhile_gets_no_new_tables_beside_it(calculated):
    def saving(step, *_):
        if step == "Escritura":
            edit(calculated, "Nudos", "B4", 110)

    before = files(folder := calculated.with_name("csv"))
    with pytest.raises(peajes.InputError, match="alguien lo guardó"):
        peajes.run(calculated, export=folder, progress=saving)
    assert files(folder) == before


def test_a_folder_in_a_table_s_place_is_kept(calculated):
    table = calculated.with_name("csv") / "Resp_Peajes.csv"
    table.unlink()
    table.mkdir()
    (table / "notas.txt").write_text("mías", encoding="utf-8")
    before = files(calculated.parent)
    with pytest.raises(peajes.InputError, match="es una carpeta"):
        peajes.run(calculated, export=table.parent)
    assert files(calculated.parent) == before
