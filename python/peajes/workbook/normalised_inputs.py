"""The input sheets in their plain form: headers in row 1, the schema's names and units, and values parsed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from peajes.model.fields import Field, Kind
from peajes.model.notices import Notices
from peajes.model.periods import ANNUAL
from peajes.model.text import MONTHS, typed_identifier
from peajes.results.tables import import_pandas
from peajes.workbook.cells.grid import Cell, Grid, is_blank
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.dated.stamps import NumberedHour
from peajes.workbook.reading.frames import plain_cell
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.layout_2008 import with_tracing_headers
from peajes.workbook.reading.sheets.value_block import BY_SCENARIO, HOUR_HEADER, read_value_block
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.locate import find_sheet, read_table
from peajes.workbook.reading.tables.near_misses import report_absent_sheet
from peajes.workbook.reading.values.dates import stamp, time_of_day
from peajes.workbook.reading.values.numerals import is_dash
from peajes.workbook.reading.values.units import is_unit_header, unit_of
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.meters import REGISTER
from peajes.workbook.schema.sheets import LINES, LOADS, NODES, PARAMETERS, SCENARIOS, UNITS
from peajes.workbook.schema.spec import SheetSpec, as_cell
from peajes.workbook.schema.studies.senda import YEARS
from peajes.workbook.template.content import Content

# Here a dash may mean 0 or "take it from the other columns", which only the calculation can judge.
_DASH_IS_KEPT = ("Anualidad", "VNR")


@dataclass(frozen=True)
class NormalisedTable:
    headers: list[Cell]
    columns: list[Sequence[Cell]]
    numeric: list[bool]

    @property
    def rows(self) -> Grid:
        return [self.headers, *zip(*self.columns, strict=True)]

    def to_pandas(self) -> Any:
        """Numeric columns are floats even when blank or whole, so that any figure can be assigned to them."""
        pandas = import_pandas()
        series = [
            pandas.Series(cells, dtype=np.float64 if numeric else _own_type(cells))
            for cells, numeric in zip(self.columns, self.numeric, strict=True)
        ]
        return pandas.DataFrame(dict(enumerate(series))).set_axis(
            pandas.Index(self.headers, dtype=object), axis=1
        )


def normalised_tables(source: Source, notices: Notices) -> dict[str, NormalisedTable]:
    """Raises InputError for a cell that cannot be read. What is missing or inconsistent is left as it is."""
    inputs = Inputs(source, notices).through(with_tracing_headers(source, notices))
    present = [spec for spec in _normalised_specs(source) if find_sheet(inputs.source, spec, notices)]
    for spec in ALL_SHEETS:
        if spec not in present and not spec.on_demand:
            report_absent_sheet(spec, source.sheet_names(), notices)
    tables = {
        spec.name: _parameters(inputs) if spec is PARAMETERS else _declared(inputs, spec)
        for spec in present
        if not spec.open_ended
    }
    names = {
        str(cell)
        for spec in (NODES, UNITS, LINES, LOADS, SCENARIOS)
        if (table := tables.get(spec.name)) and spec.columns[0].name in table.headers
        for cell in table.columns[table.headers.index(spec.columns[0].name)]
    }
    tables |= {spec.name: _by_scenario(inputs, spec, names) for spec in present if spec.open_ended}
    notices.raise_errors()
    return {spec.name: tables[spec.name] for spec in present}


def _normalised_specs(source: Source) -> list[SheetSpec]:
    """Readings have forms of their own. A Medidores or an Años that cannot be read is the user's."""

    def is_ours(spec: SheetSpec) -> bool:
        table = read_table(source, spec, aside := Notices())
        for field in spec.columns:
            table.values(field.name)
        return not aside.has_errors

    return [
        spec for spec in ALL_SHEETS if not spec.on_demand or (spec in (REGISTER, YEARS) and is_ours(spec))
    ]


def normalised_content(source: Source, notices: Notices) -> Content:
    """For a new workbook. Tables that the schema does not declare are kept as they are."""
    sheets = {name: table.rows for name, table in normalised_tables(source, notices).items()}
    parameters = {str(name): value for name, value in sheets.pop(PARAMETERS.name, [()])[1:]}
    read = {find_sheet(source, spec, notices) for spec in _normalised_specs(source)}
    others = {name: source.cells(name) for name in source.sheet_names() if name not in read}
    return Content(sheets | others, parameters)


def _parameters(inputs: Inputs) -> NormalisedTable:
    given = dict.fromkeys(inputs.parameters.places) | inputs.parameters.as_cells()
    return NormalisedTable(["Parametro", "Valor"], [list(given), list(given.values())], [False, False])


def _declared(inputs: Inputs, spec: SheetSpec) -> NormalisedTable:
    table = inputs.table(spec, optional=[field.name for field in spec.columns])
    found: dict[int, tuple[Cell, Sequence[Cell], bool]] = {}
    for name, column in table.origin.columns.items():
        cells = _column(table, spec[name])
        found[column] = (
            name,
            cells,
            spec[name].is_numeric and not any(isinstance(cell, str) for cell in cells),
        )
    for column, header, _ in table.other_headers():
        # The units that such a column states have been applied, or refused.
        if not is_unit_header(header) or not any(
            isinstance(cell, str) and unit_of(cell) for cell in table.reader.cells(column)
        ):
            found[column] = header, table.reader.cells(column), False
    ordered = [found[column] for column in sorted(found)]
    return NormalisedTable(
        [item[0] for item in ordered], [item[1] for item in ordered], [item[2] for item in ordered]
    )


def _column(table: InputTable, field: Field) -> list[Cell]:
    cells = table.cells(field.name)
    if field.name == "Escenario":
        return cells  # Excel may have turned these names into dates, which are matched as such
    if field.name == HOUR_HEADER and any(time_of_day(cell) is not None for cell in cells):
        return [cell if (time := time_of_day(cell)) is None else _clock_time(time) for cell in cells]
    return [
        None
        if is_blank(cell) or value is None
        else cell
        if field.name in _DASH_IS_KEPT and is_dash(cell)
        else _with_offset(cell, value)
        if field.kind is Kind.DATE
        else _as_typed(field, value)
        for cell, value in zip(cells, table.values(field.name), strict=True)
    ]


def _clock_time(elapsed: timedelta) -> str:
    return "{:02}:{:02}".format(*divmod(elapsed // timedelta(minutes=1), 60))


def _with_offset(cell: Cell, shown: datetime) -> Cell:
    """The offset that the cell had tells apart the hour that a clock repeats."""
    return (
        plain_cell(shown.replace(tzinfo=stamp(cell, day_first=True).tzinfo))
        if isinstance(cell, str)
        else shown
    )


def _as_typed(field: Field, value: Any) -> Cell:
    match field.kind:
        case Kind.ID:
            return typed_identifier(value)
        case Kind.MONTHS:
            return ANNUAL if len(value) == 12 else ", ".join(MONTHS[month] for month in value)
        case _:
            return as_cell(field, value)


def _by_scenario(inputs: Inputs, spec: SheetSpec, names: Collection[str]) -> NormalisedTable:
    table = inputs.table(spec, in_use=names.__contains__)
    if not len(table):
        return NormalisedTable([spec.columns[0].name], [[]], [False])
    block = read_value_block(table, names.__contains__)
    down, across = ([cell for cell, _ in labels] for labels in (block.down, block.across))
    columns = [[None if value != value else value for value in column] for column in block.values.T.tolist()]
    lead = f"{block.lead} [MWh]" if block.is_energy.size and block.is_energy.all() else block.lead
    if lead == block.lead:
        across = [
            f"{cell} [MWh]" if energy else cell
            for cell, energy in zip(across, np.broadcast_to(block.is_energy[0], len(across)), strict=True)
        ]
    keys: dict[Cell, list[Cell]] = {lead: down}
    if block.lead == BY_SCENARIO and _needs_numbers(inputs, down):
        hours = [cell.number if isinstance(cell, NumberedHour) else None for cell in down]
        days = [
            cell - timedelta(hours=cell.number - 1) if isinstance(cell, NumberedHour) else cell
            for cell in down
        ]
        keys = {lead: days, HOUR_HEADER: list(hours)}
    headers = [*keys, *map(_plain_stamp, across)]
    labels = [list(map(_plain_stamp, cells)) for cells in keys.values()]
    return NormalisedTable(headers, [*labels, *columns], [*[False] * len(keys), *[True] * len(across)])


def _needs_numbers(inputs: Inputs, labels: Sequence[Cell]) -> bool:
    """Whether a day and its hour's number would mean something else as one date."""
    numbers = {cell.number for cell in labels if isinstance(cell, NumberedHour)}
    given = inputs.parameters.as_cells()
    return bool(numbers) and (25 in numbers or "Zona_horaria" in given or "Marca_de_hora" in given)


def _plain_stamp(cell: Cell) -> Cell:
    return plain_cell(cell) if isinstance(cell, datetime) else cell


def _own_type(cells: Sequence[Cell]) -> Any:
    """Whole-number identifiers and dates get their type; in any other column, anything may be typed."""
    kinds = set(map(type, cells))
    return None if len(kinds) == 1 and not kinds & {str, bool, type(None)} else object
