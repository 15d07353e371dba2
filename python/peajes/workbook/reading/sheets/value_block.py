"""A per-scenario table as it lies in its sheet: either way round, or with one value a row."""

import datetime
from collections import Counter
from typing import NamedTuple, Self

import numpy as np

from peajes.model.arrays import Floats, Mask
from peajes.model.notices import NOWHERE, Place
from peajes.model.text import fold, plain, quoted
from peajes.workbook.cells.grid import Cell, is_blank
from peajes.workbook.reading.sheets.timeline import stamps_in
from peajes.workbook.reading.tables.headers import StatedUnit
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.margins import InUse, is_summary
from peajes.workbook.reading.values.numerals import numeral
from peajes.workbook.reading.values.units import split_unit, unit_of

BY_SCENARIO, HOUR_HEADER = "Escenario", "Hora"
# Columns that describe a row, and cannot be a mistyped scenario.
_DESCRIPTIONS = (
    "nombre",
    "name",
    "descripcion",
    "agente",
    "zona",
    "kv",
    "notas",
    "observaciones",
    "comentarios",
)
Label = tuple[Cell, Place]
_Header = tuple[int, Cell, Place]


class ValueBlock(NamedTuple):
    lead: str  # what `down` names
    down: list[Label]
    across: list[Label]
    values: Floats
    is_energy: Mask  # which values are MWh, and not MW; it broadcasts to them
    energy_place: Place = NOWHERE  # the header that says so, if it is no title

    def turned(self) -> Self:
        return self._replace(
            down=self.across, across=self.down, values=self.values.T, is_energy=self.is_energy.T
        )


def read_value_block(table: InputTable, known: InUse) -> ValueBlock:
    """`known` tells the headers that name a scenario or an item, whatever else they look like."""
    lead, position = next(iter(table.origin.columns.items()))
    headers = table.other_headers()
    hour = next(
        (at for at, cell, _ in headers if fold(str(cell)) == fold(HOUR_HEADER) and not known(str(cell))), None
    )
    if long := _long_block(table, [header for header in headers if header[0] != hour], hour, known):
        return long
    if lead != BY_SCENARIO:
        hour = None
    by_column, stated = _value_columns(table, [header for header in headers if header[0] != hour], known)
    values, is_energy, place = _values(table, list(by_column), stated)
    return ValueBlock(
        lead, _labels(table, position, hour), list(by_column.values()), values, is_energy, place
    )


def _labels(table: InputTable, column: int, hour: int | None) -> list[Label]:
    """A column's cells, each joined with its Hora if the table has one."""
    cells = table.reader.cells(column)
    stamps = [None] * len(cells) if hour is None else stamps_in(table, column, hour)
    return [(stamps[row] or cell, table.reader.place(row, column)) for row, cell in enumerate(cells)]


def _values(
    table: InputTable, columns: list[int], stated: dict[int, StatedUnit]
) -> tuple[Floats, Mask, Place]:
    assert table.spec.value
    values, energy = table.reader.block(columns, table.spec.value, stated)
    is_energy = np.array([[column in energy for column in columns]], dtype=bool)
    headers = (place for place in energy.values() if not table.reader.is_remark(place))
    return values, is_energy, next(headers, NOWHERE)


def _long_block(
    table: InputTable, headers: list[_Header], hour: int | None, known: InUse
) -> ValueBlock | None:
    """None unless the table has a column of items, one of dates and one of values."""
    assert table.spec.value
    found, value, stated = dict(table.origin.columns), [], dict[int, StatedUnit]()
    for column, cell, place in headers:
        if not isinstance(cell, str) or known(plain(cell)):
            continue
        name, unit = ("", cell) if unit_of(cell) else split_unit(cell)
        if field := next((field for field in table.spec.columns if fold(cell) in field.spellings), None):
            found.setdefault(field.name, column)
        elif not name or fold(name) in (fold(table.spec.value.name), "valor"):
            value.append(column)
            stated |= {column: StatedUnit(unit, place)} if unit else {}
    if len(value) != 1 or len(found) != 2 or BY_SCENARIO not in found:
        return None
    times, (lead, position) = _labels(table, found.pop(BY_SCENARIO), hour), found.popitem()
    typed, is_energy, place = _values(table, value, stated)
    down: dict[Cell, tuple[int, Label]] = {}
    across: dict[object, tuple[int, Label]] = {}
    seen, cells = Counter[object](), []
    for item, time in zip(_labels(table, position, None), times, strict=True):
        # A date that an item repeats gets a column of its own: it may be the hour that a clock repeats.
        when = time[0], getattr(time[0], "number", 0)
        seen[item[0], when] += 1
        row = down.setdefault(item[0], (len(down), item))[0]
        cells.append((row, across.setdefault((when, seen[item[0], when]), (len(across), time))[0]))
    values = np.full((len(down), len(across)), np.nan)
    values[*np.transpose(cells)] = typed[:, 0]
    rows, columns = ([label for _, label in labels.values()] for labels in (down, across))
    return ValueBlock(lead, rows, columns, values, is_energy, place)


def _value_columns(
    table: InputTable, headers: list[_Header], known: InUse
) -> tuple[dict[int, Label], dict[int, StatedUnit]]:
    """The columns that are neither totals nor the user's own text, and the units in their headers."""
    labels: dict[int, Label] = {}
    stated = {}
    for column, cell, place in headers:
        if isinstance(cell, str) and not known(plain(cell)):
            name, unit = split_unit(cell)
            if unit and unit_of(unit):
                cell, stated[column] = name, StatedUnit(unit, place)
        if holds_values(table, column, (cell, place), known):
            labels[column] = cell, place
    return labels, stated


def holds_values(table: InputTable, column: int, header: Label, known: InUse) -> bool:
    """False for the user's own text, and for a total, of which it warns."""
    cell, place = header
    if not is_blank(cell) and (not isinstance(cell, str) or known(plain(cell))):
        return True
    if is_summary(cell):
        table.notices.warn(place, f"esta columna ({quoted(cell)}) parece un total y no se lee como dato.")
        return False
    return not _describes_rows(table, column, cell)


def _describes_rows(table: InputTable, column: int, header: Cell) -> bool:
    filled = [cell for cell in table.reader.cells(column) if not is_blank(cell)]
    return fold(str(header)) in _DESCRIPTIONS or (
        bool(filled)
        and all(
            isinstance(cell, datetime.date)
            or (isinstance(cell, str) and cell.strip()[:1].isalpha() and not numeral(cell))
            for cell in filled
        )
    )
