"""A workbook on disk."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from lxml import etree
from python_calamine import CalamineError, CalamineWorkbook

from peajes.cells import Cell, Grid
from peajes.files import file_error, replacing, require_writable
from peajes.notices import Notices
from peajes.report.layout import Sheet
from peajes.xlsx.broken_cells import broken_cells
from peajes.xlsx.package import Package
from peajes.xlsx.results import replace_sheets
from peajes.xlsx.workbook import Workbook


class WorkbookFile:
    """Reads `path` once, and writes the results there or to `output`."""

    def __init__(self, path: Path, notices: Notices, output: Path | None = None) -> None:
        self.path, self.output, self._notices = path, output or path, notices
        try:
            self._content = path.read_bytes()
        except FileNotFoundError:
            raise file_error(path, "el archivo no existe. Revise el nombre y la carpeta.") from None
        except OSError:
            raise file_error(
                path,
                "no se puede leer. Compruebe que es un archivo, que tiene permiso y que nadie lo bloquea.",
            ) from None
        with self._as_input_error():
            self.workbook = Workbook(Package(self._content))
            self._parts = self.workbook.sheet_parts()
            self._reader = CalamineWorkbook.from_filelike(io.BytesIO(self._content))

    def sheet_names(self) -> Sequence[str]:
        return list(self._parts)

    def cells(self, sheet: str) -> Grid:
        with self._as_input_error():
            broken = broken_cells(self.workbook.package.read(self._parts[sheet]))
            stored = self._reader.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows = cast(list[list[Cell]], stored)
        for (row, column), cell in broken.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([None] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        return rows

    def require_writable(self) -> None:
        if self.output.suffix.lower() != self.path.suffix.lower():
            raise file_error(
                self.output,
                f"la salida debe tener la extensión de la entrada ({self.path.suffix}), o Excel "
                "no la abrirá.",
            )
        if self.workbook.is_strict:
            raise file_error(
                self.path, "está en formato «Open XML estricto». Guárdelo como «Libro de Excel (.xlsx)»."
            )
        require_writable(self.output)

    def replace_results(self, sheets: Sequence[Sheet]) -> None:
        self.require_writable()
        with replacing(self.output) as file:
            with self._as_input_error():
                replace_sheets(self.workbook, sheets)
                self.workbook.package.save(file)
            if self.output.resolve() == self.path.resolve() and self.path.read_bytes() != self._content:
                raise file_error(
                    self.path,
                    "alguien lo guardó durante el cálculo, y no se sobrescriben esos cambios. "
                    "Repita la ejecución.",
                )

    @contextmanager
    def _as_input_error(self) -> Iterator[None]:
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, etree.XMLSyntaxError, CalamineError):
            raise file_error(
                self.path, "no es un libro .xlsx o .xlsm, o está dañado. Ábralo en Excel y guárdelo de nuevo."
            ) from None
