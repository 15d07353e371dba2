"""The per-scenario tables: Demandas, Disponibilidad, Costes and Generaciones, either way round."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from peajes.arrays import Floats
from peajes.case import Profile, Scenarios
from peajes.cells import Cell, is_blank
from peajes.hosts import Source
from peajes.notices import NOWHERE, Notices, Place
from peajes.reading.locate import read_table
from peajes.reading.scenarios import dated_name
from peajes.reading.table import UNKNOWN, Catalogue, InputTable
from peajes.reading.values import BadValue, moment, parse
from peajes.schema.fields import Field, Kind, SheetSpec
from peajes.text import fold

_HEADER = Field("encabezado", Kind.ID, "")


@dataclass(frozen=True)
class ScenarioValues:
    """A table's values by scenario, for each kind of item ("Nudo", "Carga", "Grupo") and its position."""

    series: Mapping[tuple[str, int], Floats] = field(default_factory=dict)
    place: Place = NOWHERE

    def of(self, kind: str) -> dict[int, Floats]:
        return {item: values for (found, item), values in self.series.items() if found == kind}


def profile(base: Floats, factor: Floats, series: Mapping[int, Floats]) -> Profile:
    overrides = np.column_stack(list(series.values())) if series else np.zeros((len(factor), 0))
    return Profile(base, factor, np.array(list(series), dtype=np.intp), overrides)


class ScenarioNames:
    """Finds a scenario by its name or, when scenarios are dated, by a date cell."""

    def __init__(self, scenarios: Scenarios, notices: Notices) -> None:
        self.count = len(scenarios.ids)
        self._catalogue = Catalogue("el escenario", "Escenarios", scenarios.ids)
        self._by_start = {start: index for index, start in enumerate(scenarios.starts)}
        self._notices = notices

    def find(self, cell: Cell, place: Place) -> int:
        if self._by_start and isinstance(cell, datetime.date):
            if moment(cell) in self._by_start:
                return self._by_start[moment(cell)]
            cell = dated_name(moment(cell))
        name = _name(cell, place, self._notices)
        return self._catalogue.find(name, place, self._notices) if name else UNKNOWN


def read_scenario_values(
    source: Source,
    spec: SheetSpec,
    value: Field,
    items: Mapping[str, Catalogue],
    scenarios: ScenarioNames,
    notices: Notices,
) -> ScenarioValues:
    """`items` holds the catalogue for each header that may lead the table."""
    table = read_table(source, spec, notices)
    if not len(table):
        return ScenarioValues()
    lead = next(iter(table.origin.columns))
    # A name column beside the identifiers is the one thing here that cannot be a mistyped scenario.
    headers = [header for header in table.other_headers() if fold(str(header[1])) != "nombre"]
    down = [(cell, table.place(index, lead)) for index, cell in enumerate(table.cells(lead))]
    across = [(cell, place) for _, cell, place in headers]
    values = _body(table, [column for column, _, _ in headers], value)
    if lead == "Escenario":
        down, across, values = across, down, values.T
    else:
        items = {lead: items[lead]}
    keys = [_item(cell, place, items, notices) for cell, place in down]
    columns = np.array([scenarios.find(cell, place) for cell, place in across], dtype=np.intp)
    _refuse_repeats([key if key[1] != UNKNOWN else None for key in keys], down, notices)
    _refuse_repeats([column if column != UNKNOWN else None for column in columns.tolist()], across, notices)
    by_scenario = np.full((len(keys), scenarios.count), np.nan)
    by_scenario[:, columns[columns != UNKNOWN]] = values[:, columns != UNKNOWN]
    return ScenarioValues(
        {key: row for key, row in zip(keys, by_scenario, strict=True) if key[1] != UNKNOWN}, table.place(None)
    )


def _body(table: InputTable, columns: list[int], value: Field) -> Floats:
    body = np.empty((len(table), len(columns)))
    for index, column in enumerate(columns):
        body[:, index] = np.array(table.values_at(column, value), dtype=np.float64)
    return body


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


def _refuse_repeats(keys: list[object], cells: list[tuple[Cell, Place]], notices: Notices) -> None:
    first: dict[object, Place] = {}
    for key, (_, place) in zip(keys, cells, strict=True):
        if key is not None and first.setdefault(key, place) != place:
            notices.error(place, f"este nombre ya aparece en {first[key].cell}. Deje solo uno.")
