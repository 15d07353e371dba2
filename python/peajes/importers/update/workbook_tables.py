"""The tables of the workbook to update, each row and column with its place in its sheet."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from peajes.importers.update.tables import SPECS, Calculated, Kind, Row, Table, Tables, Value, name_of
from peajes.model.notices import InputError, Notices, Place, errors_among
from peajes.workbook.cells.grid import Cell, Grid, cell_at
from peajes.workbook.cells.sources import MemorySource, Source
from peajes.workbook.formulas.editing import BookFormulas
from peajes.workbook.reading.parameters import parameter_named
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.locate import find_sheet, read_table
from peajes.workbook.reading.values import units
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.schema.catalogue import ALL_PARAMETERS
from peajes.workbook.schema.spec import SheetSpec, as_cell


@dataclass(frozen=True)
class Placed:
    """Where a table lies."""

    sheet: str  # as the workbook spells it
    grid: Grid
    header_row: int
    rows: Collection[int]
    columns: Collection[int]  # those that belong to it, and not to whatever the user keeps beside it
    other_units: Mapping[int, Place]  # the columns whose figures are not in an import's units


@dataclass
class WorkbookTables:
    tables: Tables = field(default_factory=Tables)
    places: dict[str, Placed] = field(default_factory=dict)
    # The sheets that cannot be merged, each with the error to raise if the files change it.
    unreadable: dict[str, InputError] = field(default_factory=dict)


def read_tables(source: Source, formulas: BookFormulas, imported: Collection[Tables]) -> WorkbookTables:
    found = WorkbookTables()
    known = {name for tables in imported for table in tables.values() for key in table.rows for name in key}
    for name, spec in SPECS.items():
        notices = Notices()
        if not (sheet := find_sheet(source, spec, notices)):
            continue
        grid = source.cells(sheet)
        own = MemorySource({sheet: grid})
        optional = [column.name for column in spec.columns]
        read = read_table(
            own, spec, notices, optional, lambda text: text in known or bool(parameter_named(text))
        )
        table = _table(read, grid, formulas.calculated_cells(sheet))
        leads = {tables[name].keys for tables in imported if name in tables}
        if spec.open_ended and table.rows and (leads - {table.keys} or table.keys == (Kind.SCENARIO.column,)):
            lead = min(leads)[0] if leads else spec.columns[0].name
            notices.error(
                read.place(None),
                f"los archivos cambian esta hoja, y para actualizarla debe empezar por la columna {lead}, "
                "con una columna por escenario. Póngala así, o importe sin actualizar.",
            )
        if notices.has_errors:
            found.unreadable[name] = InputError(errors_among(notices))
        else:
            found.tables[name], found.places[name] = table, _placed(read, table, grid)
    return found


def parameter_table(parameters: Mapping[str, Cell], others: Collection[str], mine: Table) -> Table:
    """An import's parameters, and among `others` the defaults that its workbook lists."""
    rows = []
    for each in ALL_PARAMETERS:
        if each.name in parameters or (each.name in others and (each.name,) in mine.rows):
            value = parameters.get(each.name, as_cell(each, each.default) if each.common else None)
            rows.append(Row.of({"Parametro": each.name, "Valor": value}))
    return Table.of(SPECS[Kind.PARAMETER.sheet], dict.fromkeys(("Parametro", "Valor")), rows)


def _table(read: InputTable, grid: Grid, calculated: Collection[tuple[int, int]]) -> Table:
    columns: dict[str, int] = dict(read.origin.columns)
    for column, header, _ in read.other_headers():
        if name := name_of(header):
            columns.setdefault(name, column)
    table = Table.of(read.spec, columns)
    for row in read.origin.rows:
        cells: dict[str, Value] = {}
        for name, column in columns.items():
            cell = cell_at(grid[row], column)
            cells[name] = Calculated(cell) if (row, column) in calculated else cell
        if "Parametro" in cells and (parameter := parameter_named(name_of(cells["Parametro"]))):
            cells["Parametro"] = parameter.name
        table.add(Row.of(cells, row))
    return table


def _placed(read: InputTable, table: Table, grid: Grid) -> Placed:
    declared = set(read.origin.columns.values())
    headed = {column for column in table.columns.values() if column is not None}
    columns = set(declared)
    # The user's own columns belong to the table up to the first gap after it.
    for column in sorted(headed):
        if read.spec.open_ended or column < max(declared) or column - 1 in columns:
            columns.add(column)
    return Placed(
        read.origin.sheet, grid, read.origin.header_row, read.origin.rows, columns, _other_units(read, table)
    )


def _other_units(read: InputTable, table: Table) -> dict[int, Place]:
    spec: SheetSpec = read.spec
    usual = read.reader.table_unit(spec.value) if spec.value and read.origin.columns else None
    found = {}
    for name, column in table.columns.items():
        declared = spec[name] if name in read.origin.columns else spec.value
        if column is None or not declared or not declared.is_numeric:
            continue
        if stated := read.reader.stated_unit(column) or usual:
            with suppress(BadValue):
                if units.factor(stated.text, declared) == 1:
                    continue
            found[column] = stated.place
    return found
