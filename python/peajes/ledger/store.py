"""The ledger's SQLite file. docs/settlement.md describes its format."""

import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Self

from peajes.ledger.contents import Contents, digest_of
from peajes.ledger.history import History
from peajes.ledger.revision import DocumentRow, Revision, seal_of
from peajes.model.notices import InputError
from peajes.model.periods import Month
from peajes.workbook.storage.safe_io import file_error

FORMAT = 1
SUFFIX = ".liquidaciones.sqlite"
PATIENCE_SECONDS = 10
# In a larger file, the seals and the digests alone show any damage to what is used.
_WALKED_WHOLE = 100_000_000
_APPLICATION = int.from_bytes(b"PEAJ")
_TABLES = (
    "revisions (number INTEGER PRIMARY KEY, month TEXT NOT NULL, version INTEGER NOT NULL, "
    "record TEXT NOT NULL, seal TEXT NOT NULL)",
    "document_rows (revision INTEGER NOT NULL, document TEXT NOT NULL, kind TEXT NOT NULL, "
    "agent TEXT NOT NULL, owner TEXT NOT NULL, amount INTEGER NOT NULL)",
    "contents (digest TEXT PRIMARY KEY, data BLOB NOT NULL)",
)
_DAMAGED = (
    "está dañado, o alguien lo ha modificado. No se toca, y no se emite nada. Recupere su última copia de "
    "seguridad."
)
_BUSY = "otra liquidación lo está usando, o acaba de cambiarlo. No se ha emitido nada; repita cuando termine."
_CANNOT_WRITE = {
    sqlite3.SQLITE_FULL: "el disco está lleno. Libere espacio",
    sqlite3.SQLITE_IOERR: "el disco falla o está lleno. Revíselo",
    sqlite3.SQLITE_READONLY: "es de solo lectura, él o su carpeta. Quite esa protección",
    sqlite3.SQLITE_CANTOPEN: "la carpeta no existe, está llena o no hay permiso. Revísela",
}


def workbook_name(path: Path) -> str:
    return path.resolve().name if path.is_dir() else path.stem


def ledger_beside(workbook: Path) -> Path:
    return (workbook.resolve() if workbook.is_dir() else workbook).with_name(workbook_name(workbook) + SUFFIX)


class Ledger:
    """Reads the file on entering. Only `issue` creates it or changes it."""

    def __init__(self, path: Path) -> None:
        self.path, self.contents = path, Contents(self._content)
        self.history, self.seals = History(), list[str]()
        self._connection: sqlite3.Connection | None = None

    def __enter__(self) -> Self:
        with ExitStack() as on_failure, self._as_input_error():
            on_failure.callback(self.__exit__)
            if os.path.lexists(self.path):
                self._read()
            on_failure.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        """Closing undoes a transaction that is unfinished, and lets the next settlement in."""
        if self._connection:
            self._connection.close()

    def check_contents(self, near: Sequence[Month] = ()) -> None:
        """Those of the years of these months, or all. Any other is checked when it is read."""
        years = {month.year for month in near}
        chosen = (each for each in self.history.revisions if each.month.year in years or not years)
        for digest in {digest for each in chosen for digest in self.contents.used_by(each)}:
            self._content(digest)

    def sealed(self, revisions: Sequence[Revision]) -> list[str]:
        """The seals that the ledger would have with these added."""
        seals = self.seals.copy()
        for each in revisions:
            seals.append(seal_of("".join(seals[-1:]), str(each.month), each.version, each.record, each.rows))
        return seals

    def issue(self, revisions: Sequence[Revision]) -> None:
        """In one transaction. The file stays locked until it is closed, while the workbook is written."""
        with self._as_input_error():
            database = self._database
            database.execute("BEGIN EXCLUSIVE")
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            if self._is_blank():
                for table in _TABLES:
                    database.execute(f"CREATE TABLE {table}")
                database.execute(f"PRAGMA application_id = {_APPLICATION}")
                database.execute(f"PRAGMA user_version = {FORMAT}")
            if [
                seal for (seal,) in database.execute("SELECT seal FROM revisions ORDER BY number")
            ] != self.seals:
                raise file_error(self.path, _BUSY)
            if revisions:
                self._insert(revisions)
            database.execute("COMMIT")

    def _insert(self, revisions: Sequence[Revision]) -> None:
        database, seals = self._database, self.sealed(revisions)
        database.executemany("INSERT OR IGNORE INTO contents VALUES (?, ?)", self.contents.new.items())
        for number, each in enumerate(revisions, len(self.seals) + 1):
            values = number, str(each.month), each.version, each.record, seals[number - 1]
            database.execute("INSERT INTO revisions VALUES (?, ?, ?, ?, ?)", values)
            database.executemany(
                "INSERT INTO document_rows VALUES (?, ?, ?, ?, ?, ?)", ((number, *row) for row in each.rows)
            )

    @property
    def _database(self) -> sqlite3.Connection:
        if not self._connection:
            self._connection = sqlite3.connect(self.path.absolute(), PATIENCE_SECONDS, isolation_level=None)
        return self._connection

    def _is_blank(self) -> bool:
        """As a first settlement that did not finish leaves it."""
        # Reading is what undoes such a settlement, so it goes before the size is taken.
        self._database.execute("SELECT count(*) FROM sqlite_master").fetchall()
        return not self.path.stat().st_size

    def _read(self) -> None:
        if not self.path.is_file():
            raise file_error(self.path, "no es un archivo. Indique el archivo de liquidaciones del libro.")
        database = self._database
        database.execute("BEGIN")
        if not self._is_blank():
            [(application,)], [(version,)] = map(
                database.execute, ("PRAGMA application_id", "PRAGMA user_version")
            )
            if application != _APPLICATION:
                raise file_error(
                    self.path, "no es un archivo de liquidaciones de peajes. Indique el del libro."
                )
            if version > FORMAT:
                raise file_error(self.path, "es de una versión posterior de peajes. Actualice el programa.")
            is_small = self.path.stat().st_size < _WALKED_WHOLE
            if version < FORMAT or (
                is_small and database.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]
            ):
                raise file_error(self.path, _DAMAGED)
            self._read_revisions()
        database.execute("COMMIT")

    def _read_revisions(self) -> None:
        rows, revisions = defaultdict[int, list[DocumentRow]](list), []
        for number, *row in self._database.execute("SELECT * FROM document_rows ORDER BY rowid"):
            rows[number].append(DocumentRow(*row))
        stored = self._database.execute("SELECT * FROM revisions ORDER BY number")
        for number, month, version, record, seal in stored:
            own = rows.pop(number, [])
            if seal != seal_of("".join(self.seals[-1:]), month, version, record, own):
                raise file_error(self.path, _DAMAGED)
            self.seals.append(seal)
            revisions.append(Revision.of_record(month, version, record, own))
        if rows or not revisions:
            raise file_error(self.path, _DAMAGED)
        self.history = History(tuple(revisions))

    def _content(self, digest: str) -> bytes:
        with self._as_input_error():
            found = self._database.execute("SELECT data FROM contents WHERE digest = ?", (digest,)).fetchall()
        if not found or not isinstance(data := found[0][0], bytes) or digest_of(data) != digest:
            raise file_error(self.path, _DAMAGED)
        return data

    @contextmanager
    def _as_input_error(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, TypeError, UnicodeDecodeError) as failure:
            raise self._error(getattr(failure, "sqlite_errorcode", 0) & 0xFF) from failure

    def _error(self, code: int) -> InputError:
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return file_error(self.path, _BUSY)
        if code in _CANNOT_WRITE:
            return file_error(
                self.path, f"no se puede usar: {_CANNOT_WRITE[code]} y repita. No se ha emitido nada."
            )
        return file_error(self.path, _DAMAGED)
