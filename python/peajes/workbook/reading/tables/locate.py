"""Finding a declared sheet in a workbook, and its table in the sheet."""

from collections.abc import Collection, Sequence
from functools import cache

from peajes.model.notices import Notices, Place
from peajes.model.text import figure, fold, named
from peajes.workbook.cells.grid import MAX_CHARACTERS, Grid, address, cell_at, is_blank, is_too_long, marks_of
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.tables.columns import Surroundings
from peajes.workbook.reading.tables.headers import HeaderFinder
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.margins import InUse, RowSorter
from peajes.workbook.reading.tables.near_misses import report_absent_columns, report_absent_sheet
from peajes.workbook.reading.tables.origin import Origin
from peajes.workbook.reading.values.units import Unit, is_unit_header, unit_of
from peajes.workbook.schema.sheets import NODE_REFERENCES, NODES
from peajes.workbook.schema.spec import SheetSpec

# Two nodes make up the name of a line, which must fit in a cell.
_LONGEST_NODE = 16_000


def read_table(
    source: Source,
    spec: SheetSpec,
    notices: Notices,
    optional: Collection[str] = (),
    in_use: InUse | None = None,
) -> InputTable:
    """The sheet's table; an empty one if the sheet is absent.

    `optional` waives required columns. `in_use` keeps a row whose name looks like a total or a note.
    """
    sheet = find_sheet(source, spec, notices)
    if not sheet:
        report_absent_sheet(spec, source.sheet_names(), notices)
    grid = source.cells(sheet) if sheet else []
    sheet = sheet or spec.name
    header = HeaderFinder(sheet, grid, spec, notices).find()
    if not header:
        return InputTable(spec, grid, Origin(sheet), notices, optional)
    sorter = RowSorter(sheet, grid, spec, header, notices)
    rows = sorter.data_rows(in_use or _referenced_nodes(source, spec))
    origin = Origin(sheet, header.row, tuple(rows), header.columns)
    if rows:
        if not spec.open_ended:
            report_absent_columns(spec, grid, origin, optional, notices)
        _warn_of_hidden_rows(grid, origin, notices)
        _warn_of_doubtful_zeros(spec, grid, origin, notices)
        _refuse_split_values(grid, origin, notices)
        _refuse_long_names(spec, grid, origin, notices)
    remarks = _remarks(sheet, grid, [*range(header.row), *sorter.notes]) | _row_units(
        spec, grid, origin, notices
    )
    return InputTable(spec, grid, origin, notices, optional, Surroundings(header.units, remarks))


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


def _referenced_nodes(source: Source, spec: SheetSpec) -> InUse:
    @cache
    def names() -> set[str]:
        found: set[str] = set()
        for other, columns in NODE_REFERENCES:
            table = read_table(
                source, other.with_only(()), Notices()
            )  # its problems are reported when its turn comes
            found.update(*map(table.texts, columns))
        return found

    return lambda name: spec.name == NODES.name and name in names()


def _remarks(sheet: str, grid: Grid, rows: Sequence[int]) -> dict[Place, str]:
    return {
        Place(sheet, address(row, column)): cell
        for row in rows
        for column, cell in enumerate(grid[row])
        if isinstance(cell, str) and not is_blank(cell)
    }


def _row_units(spec: SheetSpec, grid: Grid, origin: Origin, notices: Notices) -> dict[Place, str]:
    """The units in a column Unidad, which count as a title's would."""
    found: dict[Unit, tuple[Place, str]] = {}
    for column, header in enumerate(grid[origin.header_row]):
        if is_unit_header(header) and column not in origin.columns.values():
            for row in origin.rows:
                if isinstance(cell := cell_at(grid[row], column), str) and (unit := unit_of(cell)):
                    found.setdefault(unit, (Place(origin.sheet, address(row, column)), cell))
    remarks = dict(found.values())
    if spec.open_ended and len(remarks) > 1:
        notices.error(list(remarks)[1], "la tabla mezcla unidades. Pase todas sus filas a una sola.")
    return remarks


def _warn_of_hidden_rows(grid: Grid, origin: Origin, notices: Notices) -> None:
    if hidden := sorted(marks_of(grid).hidden_rows.intersection(origin.rows)):
        rows = named("la fila", "las filas", [str(row + 1) for row in hidden])
        notices.warn(
            origin.place(origin.rows.index(hidden[0])),
            f"lo oculto o filtrado también se lee: {rows}. Borre las filas que no deban contar.",
        )


def _warn_of_doubtful_zeros(spec: SheetSpec, grid: Grid, origin: Origin, notices: Notices) -> None:
    if not (blocks := marks_of(grid).doubtful_zeros):
        return
    rows, columns = set(origin.rows), set(origin.columns.values())
    if cells := [
        address(row, column)
        for top, left, bottom, right in blocks
        for row in rows.intersection(range(top, bottom + 1))
        for column in range(left, min(right + 1, len(grid[row])))
        if (spec.open_ended or column in columns) and grid[row][column] == 0
    ]:
        notices.warn(
            Place(origin.sheet, cells[0]),
            f"se lee 0 en {named('la celda', 'las celdas', cells)}, pero el programa que escribió el libro "
            "guarda 0 en las fórmulas que no calcula. Abra el libro en Excel, recalcúlelo y guárdelo.",
        )


def _refuse_long_names(spec: SheetSpec, grid: Grid, origin: Origin, notices: Notices) -> None:
    """A name cut to fit a cell would be another name."""
    for name, column in origin.columns.items():
        most = _LONGEST_NODE if spec == NODES and name == "Nudo" else MAX_CHARACTERS
        for row in () if spec[name].is_numeric else origin.rows:
            if is_too_long(cell_at(grid[row], column), most):
                notices.error(
                    Place(origin.sheet, address(row, column)),
                    f"el texto pasa de {figure(most)} caracteres, y no cabría en los resultados. Acórtelo.",
                )


def _refuse_split_values(grid: Grid, origin: Origin, notices: Notices) -> None:
    """In a text file, 12,5 without quotes is two fields, and shifts all that follow."""
    separator, width = marks_of(grid).separator, len(grid[origin.header_row])
    if not separator:
        return
    uneven = len({len(grid[row]) for row in origin.rows}) > 1
    for row in origin.rows:
        if len(grid[row]) > width and (
            (uneven and separator == ",") or not all(map(is_blank, grid[row][width:]))
        ):
            notices.error(
                Place(origin.sheet, address(row, width)),
                "la fila tiene más campos que el encabezado. Ponga entre comillas los valores que "
                'contengan el separador, como "12,5", o complete el encabezado.',
            )
