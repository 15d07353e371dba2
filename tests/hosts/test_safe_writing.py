"""A run that dies while writing leaves the workbook whole."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import peajes
from peajes.model.notices import InputError
from tests.support.books import command, python_environment, write_book
from tests.support.cases import triangle

# Stops with the first result sheet on disk and the rest to come.
PAUSING_RUN = """
import sys, zipfile, peajes
opened = zipfile.ZipFile.open
def pausing(archive, name, mode="r", *rest, **options):
    if mode == "w" and str(name).endswith("sheet5.xml"):
        archive.fp.flush()
        print("writing", flush=True)
        sys.stdin.read()
    return opened(archive, name, mode, *rest, **options)
zipfile.ZipFile.open = pausing
peajes.run(sys.argv[1])
"""


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "libro.xlsx", triangle(annuity=100))


@pytest.mark.slow
def test_a_process_killed_in_mid_write(book):
    original = book.read_bytes()
    line = [sys.executable, "-c", PAUSING_RUN, book]
    with subprocess.Popen(
        line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=python_environment()
    ) as run:
        assert run.stdout.readline().strip() == b"writing"
        run.kill()
    [leftover] = book.parent.glob(".peajes-*")
    assert leftover.stat().st_size > 0
    assert book.read_bytes() == original

    peajes.run(book)
    assert leftover.exists(), "so recent a file may belong to a live run"
    users = book.with_name(".peajes-notas.tmp")
    users.touch()
    for path in (leftover, users):
        os.utime(path, (0, 0))
    peajes.run(book)
    assert set(book.parent.iterdir()) == {book, users}
    assert peajes.verify(book) == ()


def test_a_process_that_the_system_stops_from_writing_more(book):
    resource = pytest.importorskip("resource")
    original = book.read_bytes()
    run = command(
        "run", book, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (len(original),) * 2)
    )
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    assert "no cabe en este disco" in run.stderr
    assert (book.read_bytes(), list(book.parent.iterdir())) == (original, [book])


@pytest.mark.parametrize("room", [0, 100, 3000, 9000, None])
def test_a_full_disk(book, monkeypatch, room):
    """With `room` None the disk says so only when asked to sync, as network drives do."""
    original, real_open = book.read_bytes(), Path.open

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    class Filling(io.FileIO):
        def write(self, data):
            return full() if self.tell() + len(data) > room else super().write(data)

    def opening(path, mode="r", *rest, **options):
        return (
            io.BufferedWriter(Filling(path, "x"), 64)
            if mode == "xb"
            else real_open(path, mode, *rest, **options)
        )

    monkeypatch.setattr(*((os, "fsync", full) if room is None else (Path, "open", opening)))
    with pytest.raises(InputError, match="el disco está lleno"):
        peajes.run(book)
    assert (book.read_bytes(), list(book.parent.iterdir())) == (original, [book])


def test_changes_saved_during_the_run_are_not_overwritten(book):
    def save_meanwhile(step, *_):
        if step == "Escritura":
            book.write_bytes(b"newer")

    with pytest.raises(InputError, match="durante el cálculo"):
        peajes.run(book, progress=save_meanwhile)
    assert book.read_bytes() == b"newer"
