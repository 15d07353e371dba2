"""A settlement that is killed, runs out of disk or meets another; and ledgers that must be refused."""

import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import openpyxl
import pytest

import peajes
from peajes.ledger import store
from peajes.workbook.storage.workbook_file import WorkbookFile
from tests.settlement.support import HOUR, Office, issued, standing, steady, two_lines
from tests.support.books import command, edit, python_environment, read_records, write_book

FIRST = {("A", "T"): 75_000, ("A", "U"): 75_000, ("B", "T"): 25_000, ("B", "U"): 25_000}
CORRECTED = dict.fromkeys(FIRST, 50_000)
on_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource limits")
# Kills the process at an SQL statement, or at a call. A tiny cache makes SQLite write before it commits.
KILLER = """
import os, signal, sqlite3, sys
from peajes.cli import main

moment, connect = sys.argv.pop(1), sqlite3.connect

def die(text):
    if text.startswith(moment):
        os.kill(os.getpid(), signal.SIGKILL)

def is_ours(path):
    return ".peajes-" in str(path)

def connecting(*given, **options):
    database, is_issuing = connect(*given, **options), []
    database.execute("PRAGMA cache_size = 1")
    def trace(sql):
        is_issuing.append(sql == "BEGIN EXCLUSIVE")
        if any(is_issuing):
            die(sql)
    database.set_trace_callback(trace)
    return database

sqlite3.connect = connecting
sys.addaudithook(lambda event, given: event in ("open", "os.rename") and is_ours(given[0]) and die(event))
sys.exit(main())
"""
BEFORE = [
    "BEGIN EXCLUSIVE",
    "INSERT OR IGNORE INTO contents",
    "INSERT INTO revisions",
    "INSERT INTO document_rows",
    "COMMIT",
]
AFTER = ["open", "os.rename"]  # of the workbook's temporary file


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path, two_lines())


@pytest.fixture
def settled(office):
    office.settle(steady())
    return office


def sql(office, statement):
    with closing(sqlite3.connect(office.ledger)) as database, database:
        return database.execute(statement).fetchall()


@on_posix
@pytest.mark.slow
@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize("moment", BEFORE + AFTER)
def test_a_kill_leaves_the_ledger_wholly_before_or_wholly_after(office, moment, is_first):
    if not is_first:
        office.settle(steady())
    file, book = office.file(steady(step=HOUR / 4, MA=10, MB=10)), office.book.read_bytes()
    line = [sys.executable, "-c", KILLER, moment, "settle", office.book, file, "--month", "2025-01"]
    assert subprocess.run(line, env=python_environment(), check=False).returncode == -signal.SIGKILL
    assert office.book.read_bytes() == book
    again = office.settle(file)
    assert bool(issued(again)) == (moment in BEFORE)
    assert standing(again) == CORRECTED
    assert len(read_records(office.book, "Resp_Facturas")) == (4 if is_first else 8)
    assert peajes.verify(office.book) == ()


@on_posix
@pytest.mark.slow
@pytest.mark.parametrize(("is_first", "room"), [(True, 0), (True, 30_000), (False, 0), (False, 30_000)])
def test_a_full_disk(office, is_first, room):
    """No file may grow past the ledger's size and some room, which is how a full disk looks to a process."""
    import resource

    if not is_first:
        office.settle(steady())
    file, (book, ledger) = office.file(steady(step=HOUR / 4, MA=10, MB=10)), office.state()
    most = len(ledger or b"") + room
    refused = command(
        *("settle", office.book, file, "--month", "2025-01"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)),
    )
    assert refused.returncode == 2 and "lleno" in refused.stderr and "No se ha emitido nada" in refused.stderr
    assert office.state() == [book, ledger or b""]
    assert standing(office.settle(file)) == CORRECTED


def test_a_workbook_that_could_not_be_written_is_written_next_time(settled, monkeypatch):
    def saved_meanwhile(self, sheets, write=WorkbookFile.replace_results):
        edit(settled.book, "Nudos", "D1", "una nota")
        write(self, sheets)

    with monkeypatch.context() as patch, pytest.raises(peajes.InputError, match="sí se han emitido"):
        patch.setattr(WorkbookFile, "replace_results", saved_meanwhile)
        settled.settle(steady(MA=10, MB=10))
    assert "no muestra la última liquidación" in str(peajes.verify(settled.book)[0])
    assert issued(settled.settle(steady(MA=10, MB=10))) == {}
    assert len(read_records(settled.book, "Resp_Facturas")) == 8
    assert peajes.verify(settled.book) == ()


def test_a_workbook_that_is_open_stops_the_settlement_before_it_issues(office):
    office.book.with_name("~$libro.xlsx").touch()
    assert "está abierto en Excel" in office.refusal(steady())


@pytest.mark.parametrize("is_first", [True, False])
def test_of_two_that_overlap_the_slower_is_refused(office, is_first):
    if not is_first:
        office.settle(steady(MA=1, MB=9))
    other = []

    def overtake(label, *_):
        if label == "Emisión":
            other.append(office.settle(steady(MA=10, MB=10)))

    with pytest.raises(peajes.InputError, match="otra liquidación lo está usando"):
        office.settle(steady(), progress=overtake)
    assert standing(office.settle()) == standing(other[0]) == CORRECTED


def test_a_ledger_stays_locked_until_its_workbook_is_written(settled, monkeypatch):
    def meanwhile(self, sheets, write=WorkbookFile.replace_results):
        with pytest.raises(peajes.InputError, match="otra liquidación lo está usando"):
            settled.settle(dry_run=True)
        write(self, sheets)

    monkeypatch.setattr(store, "PATIENCE_SECONDS", 0.05)
    monkeypatch.setattr(WorkbookFile, "replace_results", meanwhile)
    assert standing(settled.settle(steady(MA=10, MB=10))) == CORRECTED


@pytest.mark.slow
def test_several_at_once_issue_one_set_of_invoices(office):
    line = [
        sys.executable,
        "-m",
        "peajes",
        "settle",
        office.book,
        office.file(steady()),
        "--month",
        "2025-01",
    ]
    running = [
        subprocess.Popen(
            line,
            env=python_environment(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )
        for _ in range(3)
    ]
    outcomes = [(each.communicate()[1], each.returncode) for each in running]
    assert ("", 0) in outcomes
    # One that is late finds the ledger in use, or has nothing to issue and finds the workbook changed.
    for said, code in outcomes:
        assert code == 0 or "otra liquidación" in said or said.startswith("libro.xlsx: alguien lo guardó")
    assert len(read_records(office.book, "Resp_Facturas")) == 4 and peajes.verify(office.book) == ()


def overwrite(office, start, content):
    data = office.ledger.read_bytes()
    start = int(start * len(data)) if isinstance(start, float) else start
    office.ledger.write_bytes(data[:start] + content + data[start + len(content) :])


DAMAGE = {
    "cut short": (lambda office: office.ledger.write_bytes(office.ledger.read_bytes()[:-5000]), "dañado"),
    "one byte": (lambda office: office.ledger.write_bytes(b"S"), "no es un archivo de liquidaciones"),
    "its header": (lambda office: overwrite(office, 0, b"hola"), "dañado"),
    "its tables": (lambda office: overwrite(office, 100, bytes(3000)), "dañado"),
    "its middle": (lambda office: overwrite(office, 0.5, b"\xff" * 4096), "dañado"),
    "a reading": (
        lambda office: sql(
            office, "UPDATE contents SET data = zeroblob(length(data)) WHERE length(data) > 5000"
        ),
        "dañado",
    ),
    "an amount": (
        lambda office: sql(office, "UPDATE document_rows SET amount = amount + 100 WHERE rowid = 1"),
        "modificado",
    ),
    "a lost row": (lambda office: sql(office, "DELETE FROM document_rows WHERE rowid = 1"), "modificado"),
    "a lost version": (lambda office: sql(office, "DELETE FROM revisions"), "modificado"),
    "lost contents": (lambda office: sql(office, "DELETE FROM contents"), "modificado"),
    "a later format": (lambda office: sql(office, "PRAGMA user_version = 2"), "versión posterior"),
    "another program's": (
        lambda office: sql(office, "PRAGMA application_id = 0"),
        "no es un archivo de liquidaciones",
    ),
    "emptied": (lambda office: office.ledger.write_bytes(b""), "falta o está vacío"),
    "missing": (lambda office: office.ledger.unlink(), "falta o está vacío"),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_bad_ledger_is_refused_and_left_alone(settled, kind):
    damage, said = DAMAGE[kind]
    damage(settled)
    assert said in settled.refusal(steady("2025-02"), month="2025-02")
    with pytest.raises(peajes.InputError, match=said):
        peajes.verify(settled.book)
    with pytest.raises(peajes.InputError, match=said):
        peajes.explain(settled.book, settled.folder / "A.xlsx", "A", month="2025-01")


def test_invoices_with_no_page_still_need_their_ledger(settled):
    book = openpyxl.load_workbook(settled.book)
    del book["Resp_Liquidacion"]
    book.save(settled.book)
    assert issued(settled.settle(dry_run=True)) == {}
    settled.ledger.unlink()
    assert "falta o está vacío" in settled.refusal(steady())


def test_the_ledger_of_another_workbook(settled, tmp_path):
    twin = Office(tmp_path / "gemelo", two_lines())
    twin.settle(steady(MA=10, MB=10))
    assert "es de otro, o es una copia antigua" in twin.refusal(ledger=settled.ledger)

    named = Office(tmp_path / "nombre", two_lines())
    named.book = named.book.rename(named.book.with_name("otro.xlsx"))
    assert "es de otro libro, «libro»" in named.refusal(steady(), ledger=settled.ledger)

    sheets = {
        name: [[{"G": "X", "A": "Y", "B": "Z"}.get(cell, cell) for cell in row] for row in rows]
        for name, rows in two_lines().items()
    }
    assert "con otra red" in Office(tmp_path / "red", sheets).refusal(steady(), ledger=settled.ledger)


def test_an_old_copy_of_the_ledger(settled):
    backup = settled.ledger.read_bytes()
    settled.settle(steady(MA=10, MB=10))
    settled.ledger.write_bytes(backup)
    assert "copia antigua" in settled.refusal(steady(MA=10, MB=10))


def test_a_workbook_may_be_renamed_with_its_ledger_or_made_anew(settled, tmp_path):
    write_book(settled.book, two_lines())
    assert issued(settled.settle()) == {}
    book = shutil.move(settled.book, tmp_path / "año 2025.xlsx")
    shutil.move(settled.ledger, tmp_path / "año 2025.liquidaciones.sqlite")
    assert standing(peajes.settle(book, month="2025-01")) == FIRST and peajes.verify(book) == ()
