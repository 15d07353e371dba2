"""What each column of a meter file holds: one reading a row, or one column a meter."""

from dataclasses import dataclass, replace

from peajes.model.fields import Field, Kind
from peajes.model.notices import InputError, Notices
from peajes.model.text import fold, listing, plain, quoted
from peajes.workbook.cells.grid import Cell, Grid, is_blank
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.reading.sheets.scenario_names import label_name
from peajes.workbook.reading.sheets.value_block import HOUR_HEADER, holds_values
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.locate import read_table
from peajes.workbook.reading.tables.margins import InUse
from peajes.workbook.reading.values.units import is_unit_header, split_unit, unit_of
from peajes.workbook.schema.meters import DATE, METER
from peajes.workbook.schema.sheets import SETTLED_PRICES
from peajes.workbook.schema.sheets.columns import NODE
from peajes.workbook.schema.spec import SheetSpec

POWER = Field("La lectura", Kind.NUMBER, "", unit="MW")
ENERGY = replace(POWER, unit="MWh")
PRICE = Field("Precio", Kind.NUMBER, "", unit="$/MWh")
EXPECTED = (
    "Escriba las columnas Medidor, Fecha y una de kWh, MWh, kW o MW; o Fecha y una columna por medidor."
)
_TABLE = SheetSpec("", "", (replace(DATE, aliases=(*DATE.aliases, "Escenario")),), value=SETTLED_PRICES.value)
_VALUE_NAMES = ("valor", "lectura", "medida", "energia", "potencia", "value")


@dataclass(frozen=True)
class Layout:
    """Columns count from 0."""

    header: list[Cell]
    header_row: int
    date: int
    hour: int | None
    name: int | None  # None where the headers name the meters
    values: list[int]
    meters: list[str]  # of those columns, if they have one each
    units: list[str]  # of those columns
    unit: int | None = None  # where each row has its own
    is_price: bool = False


def dated_table(source: str, grid: Grid, is_meter: InUse, notices: Notices) -> InputTable | None:
    """None unless some row is a header with Fecha."""
    spec, found = replace(_TABLE, name=source), Notices()
    table = read_table(MemorySource({source: grid}), spec, found, in_use=is_meter)
    if not table.has(DATE.name):
        return None
    notices.extend(found)
    return table.with_notices(notices)


def layout_of(table: InputTable, header: list[Cell], is_meter: InUse) -> Layout:
    """Raises InputError unless it is clear which columns hold the readings, and in which unit."""
    others = {column: cell for column, cell, _ in table.other_headers()}

    def take(*spellings: str) -> int | None:
        wanted = {fold(each) for each in spellings}
        found = (at for at, cell in others.items() if fold(str(cell)) in wanted and not is_meter(str(cell)))
        column = next(found, None)
        others.pop(-1 if column is None else column, None)
        return column

    hour, name = take(HOUR_HEADER, "Hour", "Time"), take(*METER.spellings)
    layout = Layout(header, table.origin.header_row, table.origin.columns[DATE.name], hour, name, [], [], [])
    if name is not None:
        return _long(table, layout, others)
    price = [at for at, cell in others.items() if fold(split_unit(str(cell))[0]) in ("precio", "price")]
    if len(price) == 1 and (node := take(*NODE.spellings)) is not None:
        unit = split_unit(str(others[price[0]]))[1] or _stated(table, price[0])
        return replace(layout, name=node, values=price, units=[unit], is_price=True)
    return _wide(table, layout, others, is_meter)


def _long(table: InputTable, layout: Layout, others: dict[int, Cell]) -> Layout:
    unit_column = next((column for column, cell in others.items() if is_unit_header(cell)), None)
    found = {}
    for column, cell in others.items():
        name, unit = ("", str(cell)) if unit_of(str(cell)) else split_unit(str(cell))
        if _is_reading(unit := unit or _stated(table, column)) or (not unit and fold(name) in _VALUE_NAMES):
            found[column] = unit
    # A template may have a column for each unit.
    filled = {at: unit for at, unit in found.items() if not all(map(is_blank, table.reader.cells(at)))}
    found = filled or dict(list(found.items())[:1])
    if len(found) > 1:
        names = listing([quoted(others[column]) for column in found])
        raise InputError.at(table.place(None), f"hay varias columnas de lecturas: {names}. Deje solo una.")
    if not found:
        raise InputError.at(table.place(None), f"no se encuentra la columna de las lecturas. {EXPECTED}")
    column, unit = found.popitem()
    if not unit and unit_column is None:
        if not (usual := table.reader.table_unit(POWER)):
            raise InputError.at(table.place(None), f"no se sabe en qué unidad están las lecturas. {EXPECTED}")
        unit = usual.text
    return replace(layout, values=[column], units=[unit], unit=unit_column)


def _wide(table: InputTable, layout: Layout, others: dict[int, Cell], is_meter: InUse) -> Layout:
    usual, notices = table.reader.table_unit(POWER), table.notices
    for column, cell, place in table.other_headers():
        if column not in others:
            continue
        unit = _stated(table, column)
        if isinstance(cell, str) and not is_meter(plain(cell)):
            if unit_of(cell) or (fold(cell) in _VALUE_NAMES):
                raise InputError.at(table.place(None), f"falta la columna Medidor. {EXPECTED}")
            if unit_of((parts := split_unit(cell))[1]):
                cell, unit = parts
        if not holds_values(table, column, (cell, place), is_meter):
            continue
        layout.values.append(column)
        layout.meters.append(label_name(cell, place, notices))
        layout.units.append(unit or (usual.text if usual else ""))
    if not layout.values:
        raise InputError.at(table.place(None), f"no hay ninguna columna de lecturas. {EXPECTED}")
    if not all(layout.units):
        notices.note(
            table.place(None),
            "las lecturas no dicen su unidad, y se toman en MW. Si es otra, escríbala en el primer "
            "encabezado, como «Fecha [kWh]».",
        )
    return layout


def _stated(table: InputTable, column: int) -> str:
    unit = table.reader.stated_unit(column)
    return unit.text if unit else ""


def _is_reading(text: str) -> bool:
    unit = unit_of(text)
    return unit is not None and unit.base in (POWER.unit, ENERGY.unit)
