"""A workbook on disk, or a folder of CSV files."""

import os
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from lxml import etree

from peajes.cells import Grid
from peajes.files import file_error, read_file, replacing, require_writable
from peajes.hosts import Source
from peajes.hosts.carrier import carry, default_output, is_carrier, new_carrier
from peajes.hosts.formats.detection import open_book
from peajes.hosts.formats.limits import FILE_BYTES, Unreadable
from peajes.notices import Notices, Place
from peajes.report.layout import Sheet
from peajes.schema.catalogue import ALL_SHEETS
from peajes.text import fold
from peajes.xlsx.results import replace_sheets

_WRITTEN_IN_PLACE = (".xlsx", ".xlsm")
# All that zipfile, lxml and our own parsers raise on bytes that are not what they claim to be.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, NotImplementedError, EOFError, etree.LxmlError),
    *(struct.error, LookupError, ValueError, OverflowError),
)


class WorkbookFile:
    """Reads `path` once, and writes the results there or to `output`.

    Only .xlsx and .xlsm can take results. For any other input, `workbook` is a new package.
    """

    def __init__(self, path: Path, notices: Notices, output: Path | None = None) -> None:
        self.path, self._notices = path, notices
        self._book: Source
        self._content, own = b"", None
        with self._as_input_error():
            if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
                from peajes.hosts.formats.csv_folder import CsvFolder

                self._book = CsvFolder(path, notices)
            else:
                self._content = read_file(path, FILE_BYTES)
                self._book, own = open_book(self._content, path.suffix.lower())
        own = own if path.suffix.lower() in _WRITTEN_IN_PLACE else None
        self.workbook, self._is_carried = own or new_carrier(), own is None
        self.output = output or (path if own else default_output(path))
        self._output_was_chosen = output is not None
        self._used: set[str] = set()

    def sheet_names(self) -> Sequence[str]:
        return self._book.sheet_names()

    def cells(self, sheet: str) -> Grid:
        self._used.add(sheet)
        with self._as_input_error():
            return self._book.cells(sheet)

    def require_writable(self) -> None:
        if self._is_carried:
            self._require_new_workbook()
        elif self.output.suffix.lower() != self.path.suffix.lower():
            raise file_error(
                self.output,
                f"la salida debe tener la extensión de la entrada ({self.path.suffix}), o Excel "
                "no la abrirá.",
            )
        with self._as_input_error():
            if self.workbook.is_strict:
                raise file_error(
                    self.path, "está en formato «Open XML estricto». Guárdelo como «Libro de Excel (.xlsx)»."
                )
        require_writable(self.output)

    def replace_results(self, sheets: Sequence[Sheet]) -> None:
        self.require_writable()
        with replacing(self.output) as file:
            with self._as_input_error():
                if self._is_carried:
                    carry(self.workbook, self._inputs())
                replace_sheets(self.workbook, sheets)
                self.workbook.package.save(file)
            if self._is_in_place() and self.path.read_bytes() != self._content:
                raise file_error(
                    self.path,
                    "alguien lo guardó durante el cálculo, y no se sobrescriben esos cambios. "
                    "Repita la ejecución.",
                )

    def _is_in_place(self) -> bool:
        return os.path.realpath(self.output) == os.path.realpath(self.path)

    def _require_new_workbook(self) -> None:
        if self.output.suffix.lower() != ".xlsx" or self._is_in_place():
            raise file_error(
                self.output,
                "los resultados de esta entrada van a un libro nuevo. "
                "Indique otro nombre, terminado en .xlsx.",
            )
        if not self._output_was_chosen and os.path.lexists(self.output) and not is_carrier(self.output):
            raise file_error(
                self.output,
                "ya existe, y no es una salida anterior de peajes o alguien la ha modificado. "
                "Cámbiele el nombre, o elija otra salida con -o.",
            )
        self._notices.note(
            Place(),
            "los resultados van a un libro nuevo, con los valores de las hojas de datos; "
            "las fórmulas y las demás hojas siguen solo en el original.",
        )

    def _inputs(self) -> dict[str, Grid]:
        declared = {spelling for spec in ALL_SHEETS for spelling in spec.spellings}
        names = [name for name in self.sheet_names() if name in self._used or fold(name) in declared]
        return {name: self._book.cells(name) for name in names}

    @contextmanager
    def _as_input_error(self) -> Iterator[None]:
        try:
            yield
        except Unreadable as problem:
            raise file_error(self.path, str(problem)) from None
        except _DAMAGE as damage:
            raise file_error(
                self.path,
                "está dañado o incompleto. Vuelva a copiarlo, o ábralo en Excel y guárdelo de nuevo.",
            ) from damage
