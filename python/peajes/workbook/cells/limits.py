"""How large an input may be. docs/input-files.md states the same figures."""

import zipfile
from collections.abc import Sequence
from typing import cast

from peajes.model.text import figure
from peajes.workbook.cells.grid import MAX_COLUMNS, MAX_ROWS, Cell, MarkedGrid, address

MEGABYTE = 1_000_000
FILE_BYTES = 1000 * MEGABYTE
# A full sheet of our own results is some 300 MB of XML.
PART_BYTES = 2000 * MEGABYTE
PACKAGE_BYTES = 20_000 * MEGABYTE
# What is held as an XML tree, at ten or twenty times its size: styles, one row, one text.
TREE_BYTES = 100 * MEGABYTE
PARTS = 50_000
SHEET_CELLS = 50_000_000
# Sheets shrink 5 to 50 times, and deflate cannot pass 1,032.
EXPANSION, EXPANSION_ALLOWED_UP_TO = 400, 20 * MEGABYTE


class Unreadable(Exception):
    """A file that cannot be used. The message gives the cause and the remedy, in Spanish."""


class UnreadableSheet(Unreadable):
    """A fault in the sheet being read, and in one of its cells if `cell` is given."""

    def __init__(self, cause: str, cell: str = "") -> None:
        super().__init__(
            f"{cause}. Abra el libro en Excel, revise {'la celda' if cell else 'la hoja'} y guárdelo."
        )
        self.cell = cell


def too_large(what: str, limit: int) -> Unreadable:
    return Unreadable(
        f"{what} más de {figure(limit / MEGABYTE)} MB, que es el límite. "
        "Copie las hojas de datos a un libro nuevo, o divida el caso."
    )


def check_archive(entries: Sequence[zipfile.ZipInfo]) -> None:
    """By the sizes that the zip declares, past which zipfile never reads."""
    if any(entry.flag_bits & 1 for entry in entries):
        raise protected()
    if len(entries) > PARTS or any(
        entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries
    ):
        raise zipfile.BadZipFile("no spreadsheet program writes such a zip")
    if any(entry.file_size > PART_BYTES for entry in entries):
        raise too_large("una de sus hojas ocupa, descomprimida,", PART_BYTES)
    if sum(entry.file_size for entry in entries) > PACKAGE_BYTES:
        raise too_large("descomprimido ocupa", PACKAGE_BYTES)
    swollen = sum(entry.file_size for entry in entries if entry.file_size > EXPANSION * entry.compress_size)
    if swollen > EXPANSION_ALLOWED_UP_TO:
        raise Unreadable(
            f"al descomprimirlo crece más de {EXPANSION} veces, lo que no es propio de un libro. "
            "Copie las hojas de datos a un libro nuevo."
        )


def protected() -> Unreadable:
    return Unreadable("está protegido con contraseña. Ábralo en Excel y guarde una copia sin ella.")


def too_many_cells() -> Unreadable:
    return Unreadable(
        f"una hoja tiene más de {figure(SHEET_CELLS)} celdas, contando los huecos de cada fila, y ese es el "
        "límite. Borre las celdas sueltas lejos de la tabla, o divida el caso."
    )


class GridBuilder:
    """Each row is as long as its last value, so a stray cell in the far corner costs next to nothing."""

    def __init__(self) -> None:
        self.grid = MarkedGrid()
        self._cells = 0

    def put(self, row: int, cells: list[Cell]) -> None:
        while cells and cells[-1] is None:
            cells.pop()
        if not cells:
            return
        self._cells += len(cells)
        if self._cells > SHEET_CELLS:
            raise too_many_cells()
        if not 0 <= row < MAX_ROWS or len(cells) > MAX_COLUMNS:
            raise UnreadableSheet("hay datos fuera de los límites de una hoja de Excel")
        if row >= len(self.grid):
            self.grid.extend([()] * (row - len(self.grid)))
            self.grid.append(cells)
        elif self.grid[row]:  # a row may be stored in several pieces
            joined = cast(list[Cell], self.grid[row])
            for column, cell in enumerate(cells):
                place(joined, row, column, cell)
        else:
            self.grid[row] = cells


def place(cells: list[Cell], row: int, column: int, value: Cell) -> None:
    """Put a value in its row's cells, which may come in any order."""
    if value is None:
        return
    if column >= len(cells):
        cells.extend([None] * (column - len(cells)))
        cells.append(value)
    elif cells[column] in (None, ""):
        cells[column] = value
    elif value not in (cells[column], ""):
        raise UnreadableSheet("el archivo guarda dos valores distintos para esta celda", address(row, column))
