"""The sheets of an import as rows by their names, which is how an update compares them."""

import datetime
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, Self

from peajes.model.text import fold, plain
from peajes.workbook.cells.grid import Cell, Grid, is_blank
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.parsing import identifier
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.spec import SheetSpec


class Kind(Enum):
    """What a row can stand for: the column that names it, the sheet that lists them all, and its noun."""

    SCENARIO = "Escenario", "Escenarios", "el escenario"
    NODE = "Nudo", "Nudos", "el nudo"
    LINE = "Tramo", "Tramos", "el tramo"
    UNIT = "Grupo", "Grupos", "el grupo"
    LOAD = "Carga", "Cargas", "la carga"
    ZONE = "Zona", "Zonas", "la zona"
    INTERFACE = "Corte", "Cortes_red", "el corte"
    LEVEL = "Tipo_tramo", "Costes_unitarios", "el nivel"
    PARAMETER = "Parametro", "Parametros", "el parámetro"

    def __init__(self, column: str, sheet: str, noun: str) -> None:
        self.column, self.sheet, self.noun = column, sheet, noun


class Element(NamedTuple):
    kind: Kind
    name: str

    def __str__(self) -> str:
        return f"{self.kind.noun} {self.name}"


# The columns that tell a sheet's rows apart. A table by scenario has only its first one.
KEYS = {
    **{kind.sheet: (kind.column,) for kind in Kind},
    "Costes_unitarios": ("Tipo_tramo", "kV"),
    "Flujos": ("Tramo", "Escenario"),
    "Copropietarios": ("Tramo", "Propietario"),
    **dict.fromkeys(
        ("Demandas", "Disponibilidad", "Costes", "Generaciones", "Capacidad_tramos", "Precios_nudo"), ()
    ),
    # No import writes these, but they must follow an element that changes its name.
    **dict.fromkeys(("Ingresos_tarifarios", "MACSTED", "HRV"), ("Tramo",)),
    "IDEA": ("Grupo",),
}
SPECS = {spec.name: spec for spec in ALL_SHEETS if spec.name in KEYS}
KIND_OF_COLUMN = {kind.column: kind for kind in Kind}
# Excel keeps 15 digits of what it saves.
_SAME_NUMBER = 1e-13


@dataclass(frozen=True)
class Calculated:
    """A cell with a formula. It is the user's, whatever it shows."""

    shown: Cell


Value = Cell | Calculated
Key = tuple[str, ...]


@dataclass
class Row:
    cells: dict[str, Value]  # by column, without the blank ones
    at: int | None = None  # its row in the workbook

    @classmethod
    def of(cls, cells: Mapping[str, Value], at: int | None = None) -> Self:
        return cls(
            {
                name: value
                for name, value in cells.items()
                if isinstance(value, Calculated) or not is_blank(value)
            },
            at,
        )

    def get(self, column: str) -> Value:
        return self.cells.get(column)

    def name(self, column: str) -> str:
        return name_of(self.get(column))


@dataclass
class Table:
    spec: SheetSpec
    keys: tuple[str, ...]
    columns: dict[str, int | None]  # each with its column in the workbook, if it is there
    rows: dict[Key, Row] = field(default_factory=dict)

    @classmethod
    def of(cls, spec: SheetSpec, columns: Mapping[str, int | None], rows: Iterable[Row] = ()) -> "Table":
        table = cls(spec, KEYS[spec.name] or tuple(columns)[:1], dict(columns))
        for row in rows:
            table.add(row)
        return table

    def add(self, row: Row) -> None:
        """Rows that share a key go by their order. A line without a name has the one that a run gives it."""
        key = tuple(map(row.name, self.keys))
        is_unnamed_line = self.keys[0] == Kind.LINE.column and not key[0] and row.get("i") is not None
        if is_unnamed_line:
            key = (f"{row.name('i')}-{row.name('j')}", *key[1:])
        own, copies = key, 1
        while own in self.rows:
            copies += 1
            own = (f"{key[0]}#{copies}", *key[1:]) if is_unnamed_line else (*key, str(copies))
        self.rows[own] = row

    @property
    def values(self) -> list[str]:
        """The columns that are not part of the key."""
        return [column for column in self.columns if column not in self.keys]

    def elements(self, key: Key) -> Iterator[Element]:
        """What a row is about, and then its scenario if it names one."""
        if self.spec.name == Kind.LEVEL.sheet:
            yield Element(Kind.LEVEL, f"{key[0]} de {key[1]} kV")
            return
        for column, name in zip(self.keys, key, strict=False):
            if column in KIND_OF_COLUMN:
                yield Element(KIND_OF_COLUMN[column], name)

    def is_like(self, other: "Table") -> bool:
        return self.rows.keys() == other.rows.keys() and all(
            same(row.get(name), other.rows[key].get(name))
            for key, row in self.rows.items()
            for name in row.cells.keys() | other.rows[key].cells.keys()
        )

    def element(self, key: Key) -> Element:
        return next(self.elements(key))

    @property
    def lists_elements(self) -> bool:
        return bool(self.keys) and KIND_OF_COLUMN[self.keys[0]].sheet == self.spec.name


class Tables(dict[str, Table]):
    """By the sheet's own name. One that is absent is empty."""

    def __missing__(self, sheet: str) -> Table:
        return Table.of(SPECS[sheet], {})

    def named(self, kind: Kind) -> dict[str, Row]:
        return {key[0]: row for key, row in self[kind.sheet].rows.items()}


def imported_tables(sheets: Mapping[str, Grid]) -> Tables:
    tables = Tables()
    for name, grid in sheets.items():
        if name in SPECS and len(grid) > 1:
            headers = list(map(name_of, grid[0]))
            rows = (Row.of(dict(zip(headers, cells, strict=False))) for cells in grid[1:])
            tables[name] = Table.of(SPECS[name], dict.fromkeys(headers), rows)
    return tables


def name_of(value: Value) -> str:
    """One spelling for all the ways of typing a name."""
    value = shown(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "minutes")
    with suppress(BadValue):
        return identifier(value)
    return "" if is_blank(value) else str(value)


def shown(value: Value) -> Cell:
    return value.shown if isinstance(value, Calculated) else value


def number_of(value: Value) -> float:
    """0 for what is no number."""
    value = shown(value)
    return float(value) if isinstance(value, int | float) else 0.0


def same(one: Value, other: Value) -> bool:
    if isinstance(one, Calculated) or isinstance(other, Calculated):
        return one is other
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=_SAME_NUMBER)
    return one == other or _as_text(one) == _as_text(other)


def _as_text(value: Cell) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ")
    text = name_of(value)
    return "si" if fold(text) == "si" else plain(text)
