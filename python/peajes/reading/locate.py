"""Finding a declared sheet in a workbook, and its table in the sheet."""

from collections.abc import Collection

from peajes.case import Origin
from peajes.cells import Grid, address, is_blank
from peajes.hosts import Source
from peajes.notices import Notices, Place
from peajes.reading.table import InputTable
from peajes.schema.fields import SheetSpec
from peajes.text import fold


def read_table(
    source: Source, spec: SheetSpec, notices: Notices, optional: Collection[str] = ()
) -> InputTable:
    """The sheet's table; an empty one if the sheet is absent. `optional` waives required columns."""
    name = find_sheet(source, spec, notices)
    grid = source.cells(name) if name else []
    origin = _locate(name or spec.name, grid, spec, notices)
    table = InputTable(spec, grid, origin, notices, optional)
    for column in spec.columns:
        if len(table) and column.required and column.name not in optional and not table.has(column.name):
            notices.error(origin.place(), f"falta la columna {column.name}. Añádala al encabezado.")
    return table


def find_sheet(source: Source, spec: SheetSpec, notices: Notices) -> str | None:
    names = source.sheet_names()
    found = [name for name in names if fold(name) == fold(spec.name)]
    found = found or [name for name in names if fold(name) in spec.spellings]
    if len(found) > 1:
        notices.error(
            Place(found[1]),
            f"esta hoja y «{found[0]}» valen ambas como {spec.name}. Cambie el nombre de una.",
        )
    return found[0] if found else None


def _locate(sheet: str, grid: Grid, spec: SheetSpec, notices: Notices) -> Origin:
    filled = [index for index, row in enumerate(grid) if not all(map(is_blank, row))]
    if not filled:
        return Origin(sheet)
    header_row = filled[0]
    names = {spelling: column.name for column in spec.columns for spelling in column.spellings}
    columns: dict[str, int] = {}
    for index, cell in enumerate(grid[header_row]):
        name = names.get(fold(cell)) if isinstance(cell, str) else None
        if name in columns:
            notices.error(
                Place(sheet, address(header_row, index)), f"la columna {name} está repetida. Deje solo una."
            )
        elif name:
            columns[name] = index
            if spec.open_ended:
                break
    if not columns:
        expected = ", ".join(column.name for column in spec.columns if column.common)
        notices.error(
            Place(sheet, address(header_row, 0)),
            f"no se encuentra el encabezado. Escriba los nombres de las columnas: {expected}.",
        )
        return Origin(sheet)
    used = range(len(grid[header_row])) if spec.open_ended else columns.values()
    rows = [
        row
        for row in filled[1:]
        if any(index < len(grid[row]) and not is_blank(grid[row][index]) for index in used)
    ]
    return Origin(sheet, header_row, tuple(rows), columns)
