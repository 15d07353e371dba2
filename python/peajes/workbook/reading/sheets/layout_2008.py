"""The 2008 tracing workbook: Nudos and Flujos with a count in C1 and three fixed columns from row 4."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from peajes.model.notices import Notices, Place
from peajes.model.text import fold
from peajes.workbook.cells.grid import Cell, Grid, address, is_blank
from peajes.workbook.cells.sources import Source
from peajes.workbook.schema.sheets import FLOWS, NODES
from peajes.workbook.schema.spec import SheetSpec

_LAYOUT = ((NODES, ("Nudo", "Demanda", "Generacion")), (FLOWS, ("i", "j", "Flujo")))
_FIRST_ROW = 3
_OTHER_UNIT = re.compile(r"\b[kG]W\b", re.IGNORECASE)


@dataclass(frozen=True)
class _CountedSheet:
    name: str
    grid: Grid
    count: int
    columns: tuple[str, ...]
    is_headed: bool  # its own headers name the three columns

    @property
    def filled(self) -> list[int]:
        return [
            row for row in range(_FIRST_ROW, len(self.grid)) if not all(map(is_blank, self.grid[row][:3]))
        ]


@dataclass(frozen=True)
class _View:
    source: Source
    replaced: Mapping[str, Grid]

    def sheet_names(self) -> Sequence[str]:
        return self.source.sheet_names()

    def cells(self, sheet: str) -> Grid:
        return self.replaced[sheet] if sheet in self.replaced else self.source.cells(sheet)


def with_tracing_headers(source: Source, notices: Notices) -> Source:
    """The source itself or, if it has the 2008 layout, a view in which every value keeps its cell."""
    sheets = tracing_sheets(source, notices)
    return _View(source, sheets) if sheets else source


def has_tracing_layout(source: Source) -> bool:
    return bool(_counted_sheets(source))


def tracing_sheets(source: Source, notices: Notices) -> dict[str, Grid]:
    """The two sheets with our headers in row 3 and only their counted rows; nothing for another layout."""
    return {sheet.name: _headed(sheet, notices) for sheet in _counted_sheets(source)}


def _counted_sheets(source: Source) -> list[_CountedSheet]:
    names = {fold(name): name for name in source.sheet_names()}
    if any(fold(spec.name) not in names for spec, _ in _LAYOUT):
        return []
    sheets = []
    for spec, columns in _LAYOUT:
        name = names[fold(spec.name)]
        if not (sheet := _counted(name, source.cells(name), spec, columns)):
            return []
        sheets.append(sheet)
    nodes, flows = sheets
    if nodes.is_headed and flows.is_headed:
        # A number in C1 that counts nothing, such as a year, is part of an ordinary title.
        spare = [sheet.count - len(sheet.filled) for sheet in sheets]
        if min(spare) > 0 or (all(spare) and nodes.count == flows.count):
            return []
    return sheets


def _counted(name: str, grid: Grid, spec: SheetSpec, columns: tuple[str, ...]) -> _CountedSheet | None:
    count = _count(grid[0][2]) if grid and len(grid[0]) > 2 else 0
    if not count or len(grid) <= _FIRST_ROW:
        return None
    declared = {spelling: column.name for column in spec.columns for spelling in column.spellings}

    def headers(row: int) -> dict[int, str]:
        """By the whole text or by its first word, since a unit may follow."""
        named = {}
        for at, cell in enumerate(grid[row]):
            if isinstance(cell, str):
                first_word = re.split(r"[\s(\[,]", cell.strip())[0]
                if column := declared.get(fold(cell)) or declared.get(fold(first_word)):
                    named[at] = column
        return named

    # Headers that put the columns elsewhere, or in other units, outrank the fixed positions.
    found = headers(_FIRST_ROW - 1) or headers(_FIRST_ROW - 2)
    if any(column != columns[at] if at < len(columns) else column in columns for at, column in found.items()):
        return None
    above = [cell for row in grid[1:_FIRST_ROW] for cell in row[:3]]
    if any(isinstance(cell, int | float) or _OTHER_UNIT.search(str(cell)) for cell in above):
        return None
    if any(len(headers(row)) > 1 for row in range(_FIRST_ROW, min(len(grid), 50))):
        return None
    return _CountedSheet(name, grid, count, columns, set(columns) <= set(found.values()))


def _count(cell: Cell) -> int:
    """The count in a cell; 0 unless it is a positive whole number."""
    match = re.fullmatch(r"([0-9]{1,7})(\.0)?", str(cell).strip())
    return int(match[1]) if match else 0


def _headed(sheet: _CountedSheet, notices: Notices) -> Grid:
    end, filled = _FIRST_ROW + sheet.count, sheet.filled
    inside = [row for row in filled if row < end]
    if len(inside) < sheet.count:
        notices.error(
            Place(sheet.name, "C1"),
            f"aquí se anuncian {sheet.count} filas, pero de la 4 a la {end} solo hay "
            f"{len(inside)} con datos. "
            "Corrija esta cifra o complete las filas.",
        )
    elif len(filled) > len(inside):
        notices.warn(
            Place(sheet.name, address(filled[len(inside)], 0)),
            f"C1 anuncia {sheet.count} filas, así que no se lee desde esta en adelante. "
            "Si son datos, aumente C1.",
        )
    notices.note(
        Place(sheet.name, "A4"),
        "la hoja tiene el formato de 2008: "
        f"desde esta fila, sus columnas se leen como {', '.join(sheet.columns)}.",
    )
    return [[], [], [*sheet.columns, *sheet.grid[_FIRST_ROW - 1][3:]], *sheet.grid[_FIRST_ROW:end]]
