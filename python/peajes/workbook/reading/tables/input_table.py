"""A located input table, read column by column. Bad cells are reported and read as blank."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from peajes.model.arrays import Floats, Indices
from peajes.model.fields import Field, column_attributes
from peajes.model.notices import Notices, Place
from peajes.model.text import fold, suggestion
from peajes.workbook.cells.grid import Cell, Grid, address, cell_at, is_blank
from peajes.workbook.reading.tables.columns import ColumnReader, Surroundings
from peajes.workbook.reading.tables.headers import HeaderFinder
from peajes.workbook.reading.tables.origin import Origin
from peajes.workbook.schema.spec import SheetSpec

UNKNOWN = -1


class Catalogue:
    """The identifiers that other sheets may refer to."""

    def __init__(self, noun: str, sheet: str, ids: Collection[str]) -> None:
        self.noun, self.sheet, self.ids = noun, sheet, tuple(ids)
        self.index: Mapping[str, int] = {name: index for index, name in enumerate(ids)}
        self._suggestions_left = 50  # a search takes milliseconds, and a wrong sheet misses thousands

    def find(self, name: str, place: Place, notices: Notices) -> int:
        if name in self.index:
            return self.index[name]
        # An empty sheet has its own error, which one more for each reference would bury.
        if self.index or self.sheet != "Nudos":
            self._suggestions_left -= 1
            nearest = suggestion(name, self.index) if self._suggestions_left > 0 else ""
            notices.error(
                place,
                f"{self.noun} «{name}» no está en la hoja {self.sheet}. "
                f"Corrija el nombre o complete esa hoja.{nearest}",
            )
        return UNKNOWN


class InputTable:
    def __init__(
        self,
        spec: SheetSpec,
        grid: Grid,
        origin: Origin,
        notices: Notices,
        optional: Collection[str] = (),
        surroundings: Surroundings | None = None,
    ) -> None:
        self.spec, self.origin, self.notices = spec, origin, notices
        self._grid, self._surroundings = grid, surroundings
        self.reader = ColumnReader(grid, origin, notices, optional, surroundings or Surroundings())
        self._parsed: dict[str, list[Any]] = {}
        self.readings: dict[Field, Sequence[Any]] = {}  # every column that has been used

    def __len__(self) -> int:
        return len(self.origin.rows)

    def widened(self, spec: SheetSpec, notices: Notices) -> "InputTable":
        """The same rows with the further columns of `spec`, whose problems go to these other notices."""
        header = HeaderFinder(self.origin.sheet, self._grid, spec, notices).find() if len(self) else None
        if not header:
            return InputTable(spec, self._grid, self.origin, notices)
        origin = replace(self.origin, columns={**header.columns, **self.origin.columns})
        return InputTable(spec, self._grid, origin, notices, (), Surroundings(header.units))

    def with_notices(self, notices: Notices) -> "InputTable":
        return InputTable(self.spec, self._grid, self.origin, notices, (), self._surroundings)

    def has(self, column: str) -> bool:
        return column in self.origin.columns

    def is_filled(self, column: str) -> bool:
        return not all(map(is_blank, self.cells(column)))

    def place(self, index: int | None, column: str = "") -> Place:
        return self.origin.place(index, column)

    def error(self, index: int | None, column: str, message: str) -> None:
        self.notices.error(self.place(index, column), message)

    def cells(self, column: str) -> list[Cell]:
        """A column as typed."""
        return self.reader.cells(self.origin.columns[column]) if self.has(column) else [None] * len(self)

    def values(self, column: str) -> list[Any]:
        """A column parsed as declared, with the default for blanks."""
        field = self.spec[column]
        if not self.has(column):
            return [field.default] * len(self)
        if column not in self._parsed:
            self._parsed[column] = self.values_at(self.origin.columns[column], field)
        return self._parsed[column].copy()

    def values_at(self, column: int, field: Field) -> list[Any]:
        """Any column of the sheet, parsed as `field`."""
        values = self.reader.values(column, field)
        self.readings[field] = values
        return values

    def attributes(self, part: type, before: int = 0, after: int = 0) -> dict[str, Any]:
        """The columns that a part of the case declares, as its attributes. See `column_attributes`."""

        def values(_: str, field: Field) -> list[Any]:
            return self.values(field.name) if self.has(field.name) else [field.default] * len(self)

        return column_attributes(part, values, before, after)

    def numbers(self, column: str) -> Floats:
        """A numeric column, with NaN where it is blank and has no default."""
        return np.array(self.values(column), dtype=np.float64)

    def texts(self, column: str) -> tuple[str, ...]:
        return tuple(value or "" for value in self.values(column))

    def grouping(self, column: str) -> tuple[str, ...]:
        """Names that group rows, with a warning where two differ only in case, accents or stops."""
        names = self.texts(column)
        first: dict[str, str] = {}
        for name in dict.fromkeys(names):
            key = fold(name).replace(".", "").replace(",", "")
            if first.setdefault(key, name) != name:
                self.notices.warn(
                    self.place(names.index(name), column),
                    f"«{name}» y «{first[key]}» cuentan como distintos. Si son el mismo, escríbalos igual.",
                )
        return names

    def unique_ids(self, column: str) -> tuple[str, ...]:
        ids = self.texts(column)
        self.refuse_repeats(ids, column)
        return ids

    def refuse_repeats(
        self, ids: Collection[str], column: str, remedy: str = "Deje una sola fila o cambie el nombre."
    ) -> None:
        first: dict[str, int] = {}
        for index, name in enumerate(ids):
            if name and first.setdefault(name, index) != index:
                earlier = self.place(first[name], column).cell
                self.error(index, column, f"«{name}» ya aparece en {earlier}. {remedy}")

    def references(self, column: str, catalogue: Catalogue) -> Indices:
        """Each row's position in the catalogue; UNKNOWN where blank or not found."""
        found = [catalogue.index.get(name, UNKNOWN) for name in self.texts(column)]
        if UNKNOWN in found:
            for index, name in enumerate(self.texts(column)):
                if name and found[index] == UNKNOWN:
                    catalogue.find(name, self.place(index, column), self.notices)
        return np.array(found, dtype=np.intp)

    def other_headers(self) -> list[tuple[int, Cell, Place]]:
        """The undeclared columns that hold anything: the data of an open-ended sheet."""
        if not self.origin.columns:
            return []
        row = self.origin.header_row
        header = self._grid[row]
        columns = {column for column, cell in enumerate(header) if not is_blank(cell)}
        unnamed = [column for column in range(len(header)) if column not in columns]
        for cells in map(self._grid.__getitem__, self.origin.rows):
            beyond = range(len(header), len(cells))
            columns.update(column for column in (*unnamed, *beyond) if not is_blank(cell_at(cells, column)))
        return [
            (column, cell_at(header, column), Place(self.origin.sheet, address(row, column)))
            for column in sorted(columns - set(self.origin.columns.values()))
        ]
