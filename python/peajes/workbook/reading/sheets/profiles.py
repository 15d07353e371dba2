"""The per-scenario tables: Demandas, Disponibilidad, Costes and Generaciones, either way round."""

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.fields import Field, Kind
from peajes.model.notices import NOWHERE, Notices, Place
from peajes.model.parts import Profile, Scenarios
from peajes.model.text import fold, plain, quoted
from peajes.workbook.cells.grid import Cell, is_blank
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.scenarios import dated_name
from peajes.workbook.reading.tables.headers import StatedUnit
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue, InputTable
from peajes.workbook.reading.tables.margins import InUse, is_summary
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.dates import day_comes_first, looks_like_date, moment
from peajes.workbook.reading.values.numerals import numeral
from peajes.workbook.reading.values.parsing import parse
from peajes.workbook.reading.values.units import split_unit, unit_of
from peajes.workbook.schema.sheets import SCENARIOS
from peajes.workbook.schema.spec import SheetSpec

_HEADER = Field("encabezado", Kind.ID, "")
_HOUR = SCENARIOS["Hora"]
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
_Label = tuple[Cell, Place]


@dataclass(frozen=True)
class ScenarioValues:
    """A table's values by scenario, for each kind of item ("Nudo", "Carga", "Grupo") and its position."""

    series: Mapping[tuple[str, int], Floats] = field(default_factory=dict)
    place: Place = NOWHERE

    def of(self, kind: str) -> dict[int, Floats]:
        return {item: values for (found, item), values in self.series.items() if found == kind}


class ValueBlock(NamedTuple):
    """A per-scenario table as it lies in its sheet."""

    lead: str  # its first header
    down: list[_Label]
    across: list[_Label]
    values: Floats


def profile(base: Floats, factor: Floats, series: Mapping[int, Floats]) -> Profile:
    overrides = np.column_stack(list(series.values())) if series else np.zeros((len(factor), 0))
    return Profile(base, factor, np.array(list(series), dtype=np.intp), overrides)


class ScenarioNames:
    """Finds a scenario by its name or, when scenarios are dated, by its date however written."""

    def __init__(self, scenarios: Scenarios, notices: Notices) -> None:
        self.ids, self.count, self.period_count = scenarios.ids, len(scenarios.ids), len(scenarios.periods)
        self._catalogue = Catalogue("el escenario", "Escenarios", scenarios.ids)
        self._by_start = {start: index for index, start in enumerate(scenarios.starts)}
        spellings = Counter(name.casefold() for name in scenarios.ids)
        self._by_case = {name.casefold(): name for name in scenarios.ids if spellings[name.casefold()] == 1}
        self._notices = notices

    def __contains__(self, name: str) -> bool:
        return self._spelled(name) in self._catalogue.index

    def _spelled(self, name: str) -> str:
        """Headers are often in capitals, so case is forgiven where it does not tell scenarios apart."""
        return name if name in self._catalogue.index else self._by_case.get(name.casefold(), name)

    def find(self, cell: Cell, place: Place, day_first: bool | None = None) -> int:
        """`day_first` is what the cell's neighbours prove about dates such as 01/02/2007."""
        if not isinstance(cell, datetime.date):
            name = _name(cell, place, self._notices)
            if not name:
                return UNKNOWN
            if name in self or not (self._by_start and looks_like_date(name)):
                return self._catalogue.find(self._spelled(name), place, self._notices)
        try:
            start = moment(cell, day_first)
        except BadValue as problem:
            self._notices.error(place, str(problem))
            return UNKNOWN
        if start in self._by_start:
            return self._by_start[start]
        return self._catalogue.find(dated_name(start), place, self._notices)


def read_scenario_values(
    inputs: Inputs,
    spec: SheetSpec,
    items: Mapping[str, Catalogue],
    scenarios: ScenarioNames,
) -> ScenarioValues:
    """`items` holds the catalogue for each header that may lead the table."""

    def is_item(name: str) -> bool:
        return any(name in catalogue.index for catalogue in items.values())

    notices = inputs.notices
    table = inputs.table(spec, in_use=lambda name: name in scenarios or is_item(name))
    if not len(table):
        return ScenarioValues()
    by_rows = next(iter(table.origin.columns)) == "Escenario"
    lead, down, across, values = read_value_block(table, is_item if by_rows else scenarios.__contains__)
    if by_rows:
        down, across, values = across, down, values.T
    else:
        items = {lead: items[lead]}
    keys = [_item(cell, place, items, notices) for cell, place in down]
    day_first = day_comes_first(cell for cell, _ in across)
    columns = np.array([scenarios.find(cell, place, day_first) for cell, place in across], dtype=np.intp)
    _refuse_repeats([key if key[1] != UNKNOWN else None for key in keys], down, notices)
    _refuse_repeats([column if column != UNKNOWN else None for column in columns.tolist()], across, notices)
    by_scenario = np.full((len(keys), scenarios.count), np.nan)
    by_scenario[:, columns[columns != UNKNOWN]] = values[:, columns != UNKNOWN]
    series = {key: row for key, row in zip(keys, by_scenario, strict=True) if key[1] != UNKNOWN}
    inputs.readings.series |= {
        (spec.name, kind, items[kind].ids[item]): row for (kind, item), row in series.items()
    }
    return ScenarioValues(series, table.place(None))


def read_value_block(table: InputTable, known: InUse) -> ValueBlock:
    """`known` tells the headers that name a scenario or an item, whatever else they look like."""
    assert table.spec.value
    lead = next(iter(table.origin.columns))
    down = [(cell, table.place(index, lead)) for index, cell in enumerate(table.cells(lead))]
    headers = table.other_headers()
    if lead == "Escenario" and not known(_HOUR.name):
        down, headers = _with_hours(table, down, headers)
    by_column, stated = _value_columns(table, headers, known)
    values = table.reader.block(list(by_column), table.spec.value, stated)
    return ValueBlock(lead, down, list(by_column.values()), values)


def _with_hours(
    table: InputTable, down: list[_Label], headers: list[tuple[int, Cell, Place]]
) -> tuple[list[_Label], list[tuple[int, Cell, Place]]]:
    """Adds a column Hora, from 1 to 24, to the days that lead the rows."""
    column = next((column for column, cell, _ in headers if fold(str(cell)) == fold(_HOUR.name)), None)
    if column is None:
        return down, headers
    days = table.values_at(table.origin.columns["Escenario"], SCENARIOS["Fecha"])
    starts = [
        (
            day + datetime.timedelta(hours=hour - 1)
            if day and hour and day.time() == datetime.time()
            else day or cell,
            place,
        )
        for day, hour, (cell, place) in zip(days, table.values_at(column, _HOUR), down, strict=True)
    ]
    return starts, [header for header in headers if header[0] != column]


def _value_columns(
    table: InputTable, headers: list[tuple[int, Cell, Place]], known: InUse
) -> tuple[dict[int, _Label], dict[int, StatedUnit]]:
    """The columns that are neither totals nor the user's own text, and the units in their headers."""
    labels: dict[int, _Label] = {}
    stated = {}
    for column, cell, place in headers:
        if isinstance(cell, str) and not known(plain(cell)):
            name, unit = split_unit(cell)
            if unit and unit_of(unit):
                cell, stated[column] = name, StatedUnit(unit, place)
        if is_blank(cell) or (isinstance(cell, str) and not known(plain(cell))):
            if is_summary(cell):
                table.notices.warn(
                    place, f"esta columna ({quoted(cell)}) parece un total y no se lee como dato."
                )
                continue
            if fold(str(cell)) in _DESCRIPTIONS or _is_all_prose(table.reader.cells(column)):
                continue
        labels[column] = cell, place
    return labels, stated


def _is_all_prose(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    return bool(filled) and all(
        isinstance(cell, datetime.date)
        or (isinstance(cell, str) and cell.strip()[:1].isalpha() and not numeral(cell))
        for cell in filled
    )


def _name(cell: Cell, place: Place, notices: Notices) -> str:
    try:
        if is_blank(cell):
            raise BadValue("hay valores sin nombre. Escriba aquí a qué corresponden, o bórrelos.")
        return str(parse(cell, _HEADER))
    except BadValue as problem:
        notices.error(place, str(problem))
        return ""


def _item(cell: Cell, place: Place, items: Mapping[str, Catalogue], notices: Notices) -> tuple[str, int]:
    name = _name(cell, place, notices)
    kinds = [kind for kind, catalogue in items.items() if name in catalogue.index]
    if len(kinds) > 1:
        notices.error(
            place,
            f"«{name}» está en {' y en '.join(items[kind].sheet for kind in kinds)}, y no se sabe a cuál "
            "se refiere. Cambie uno de los nombres.",
        )
    kind = kinds[0] if kinds else next(iter(items))
    return kind, items[kind].find(name, place, notices) if name else UNKNOWN


def _refuse_repeats(keys: list[object], cells: list[_Label], notices: Notices) -> None:
    first: dict[object, Place] = {}
    for key, (_, place) in zip(keys, cells, strict=True):
        if key is not None and first.setdefault(key, place) != place:
            notices.error(place, f"este nombre ya aparece en {first[key].cell}. Deje solo uno.")
