"""A workbook on disk, or a folder of CSV files."""

import os
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import compress, count
from pathlib import Path

from lxml import etree

from peajes.model.notices import InputError, Notices, Place
from peajes.model.text import figure, fold, listing
from peajes.workbook.cells.grid import MAX_CHARACTERS, Grid, address, is_too_long
from peajes.workbook.cells.limits import FILE_BYTES, Unreadable, UnreadableSheet
from peajes.workbook.cells.sources import Source
from peajes.workbook.layout.page import Sheet
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.storage.formats.detection import open_book
from peajes.workbook.storage.safe_io import file_error, read_file, replacing, require_writable
from peajes.workbook.storage.xlsx.consistency import new_flaws
from peajes.workbook.storage.xlsx.new_output import (
    copy_inputs,
    default_output,
    empty_workbook,
    is_untouched_output,
)
from peajes.workbook.storage.xlsx.package import Package
from peajes.workbook.storage.xlsx.results import replace_sheets
from peajes.workbook.storage.xlsx.tabs import change_tabs, planned_tabs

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
        with self.as_input_error():
            if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
                from peajes.workbook.storage.formats.csv_folder import CsvFolder

                self._book = CsvFolder(path, notices)
            else:
                self._content = read_file(path, FILE_BYTES)
                self._book, own = open_book(self._content, path.suffix.lower())
        if own and (superseded := own.package.archive.superseded):
            notices.warn(
                Place(),
                f"el archivo guarda varias versiones de {listing(superseded)}; solo cuenta la última.",
            )
        own = own if path.suffix.lower() in _WRITTEN_IN_PLACE else None
        self.workbook, self._needs_new_workbook = own or empty_workbook(), own is None
        self.output = output or (path if own else default_output(path))
        self._output_was_chosen = output is not None
        self._used: set[str] = set()

    @property
    def is_editable(self) -> bool:
        """Whether `workbook` is the file itself."""
        return not self._needs_new_workbook

    def sheet_names(self) -> Sequence[str]:
        return self._book.sheet_names()

    def cells(self, sheet: str) -> Grid:
        with self.as_input_error(sheet):
            grid = self._book.cells(sheet)
        if self._needs_new_workbook and sheet not in self._used:
            self._warn_of_long_texts(sheet, grid)
        self._used.add(sheet)
        return grid

    def can_add(self, sheet: str) -> bool:
        """False if a chart sheet has its name."""
        return sheet.casefold() not in map(str.casefold, self.workbook.all_sheet_names())

    def require_writable(self) -> None:
        if self._needs_new_workbook:
            self._require_new_workbook()
        elif self.output.suffix.lower() != self.path.suffix.lower():
            raise file_error(
                self.output,
                f"la salida debe tener la extensión de la entrada ({self.path.suffix}), o Excel "
                "no la abrirá.",
            )
        with self.as_input_error():
            if self.workbook.is_strict:
                raise file_error(
                    self.path, "está en formato «Open XML estricto». Guárdelo como «Libro de Excel (.xlsx)»."
                )
        require_writable(self.output)

    def replace_results(self, sheets: Sequence[Sheet], hidden: Sequence[str] = ()) -> None:
        self.require_writable()
        with replacing(self.output) as file:
            with self.as_input_error():
                if self._needs_new_workbook:
                    copy_inputs(
                        self.workbook, {name: self._book.cells(name) for name in self._copied_sheets()}
                    )
                tabs = planned_tabs(self.workbook, sheets)
                replace_sheets(self.workbook, sheets)
                change_tabs(self.workbook, tabs)
                for name in hidden:
                    self.workbook.hide(name, "veryHidden")
                self.workbook.package.save(file)
            file.flush()
            self._require_consistent(Path(file.name))
            if self.is_in_place() and self.path.read_bytes() != self._content:
                raise file_error(
                    self.path,
                    "alguien lo guardó durante el cálculo, y no se sobrescriben esos cambios. "
                    "Repita la ejecución.",
                )

    def _require_consistent(self, saved: Path) -> None:
        original = empty_workbook().package if self._needs_new_workbook else Package(self._content)
        with saved.open("rb") as file, self.as_input_error():
            flaws = new_flaws(Package(file), original, self.workbook.package.changed_parts())
        if flaws:
            raise file_error(
                self.output,
                f"no se ha escrito, porque con los resultados quedaría dañado: {listing(flaws, 3)}. Es un "
                "fallo de peajes, y conviene comunicarlo. Guarde el libro de nuevo en Excel y repita.",
            )

    def _warn_of_long_texts(self, sheet: str, grid: Grid) -> None:
        for row, cells in enumerate(grid):
            if str in set(map(type, cells)):
                for column in compress(count(), map(is_too_long, cells)):
                    self._notices.warn(
                        Place(sheet, address(row, column)),
                        f"el texto pasa de los {figure(MAX_CHARACTERS)} caracteres que caben en una celda. "
                        "Al copiarlo a un libro se recorta, y queda entero solo en el original.",
                    )

    def is_in_place(self) -> bool:
        return os.path.realpath(self.output) == os.path.realpath(self.path)

    def _require_new_workbook(self) -> None:
        if self.output.suffix.lower() != ".xlsx" or self.is_in_place():
            raise file_error(
                self.output,
                "los resultados de esta entrada van a un libro nuevo. "
                "Indique otro nombre, terminado en .xlsx.",
            )
        if (
            not self._output_was_chosen
            and os.path.lexists(self.output)
            and not is_untouched_output(self.output)
        ):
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
        # The copy takes sheets that the run may never read, and their warnings belong in Resp_Avisos.
        for name in self._copied_sheets():
            if name not in self._used:
                WorkbookFile.cells(self, name)

    def _copied_sheets(self) -> list[str]:
        declared = {spelling for spec in ALL_SHEETS for spelling in spec.spellings}
        return [name for name in self.sheet_names() if name in self._used or fold(name) in declared]

    @contextmanager
    def as_input_error(self, sheet: str = "") -> Iterator[None]:
        try:
            yield
        except Unreadable as problem:
            if sheet and isinstance(problem, UnreadableSheet):
                raise InputError.at(Place(sheet, problem.cell), str(problem)) from None
            raise file_error(self.path, str(problem)) from None
        except _DAMAGE as damage:
            raise file_error(
                self.path,
                "está dañado o incompleto. Vuelva a copiarlo, o ábralo en Excel y guárdelo de nuevo.",
            ) from damage
