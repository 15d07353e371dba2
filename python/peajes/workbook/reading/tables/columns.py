"""Parsing a whole column, whose header and other cells settle what one cell alone cannot."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.fields import Field, Kind
from peajes.model.notices import Notices, Place
from peajes.model.text import quoted
from peajes.workbook.cells.grid import Cell, Grid, Merge, Percent, address, cell_at, is_blank, marks_of
from peajes.workbook.reading.tables.headers import StatedUnit
from peajes.workbook.reading.tables.origin import Origin
from peajes.workbook.reading.values import units
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.bulk import in_bulk, plain_block, plain_numbers
from peajes.workbook.reading.values.dates import day_comes_first
from peajes.workbook.reading.values.numerals import decimal_mark, is_dash, looks_numeric, numeral
from peajes.workbook.reading.values.parsing import SAY_PER_CENT, Notation, bare_share, how_read, parse

_MOST_ERRORS = 1000
_DOLLARS = ("us$", "u$s", "u$d", "u$")


@dataclass(frozen=True)
class Surroundings:
    units: Mapping[int, StatedUnit] = field(default_factory=dict)  # by column
    remarks: Mapping[Place, str] = field(default_factory=dict)  # titles and notes


class ColumnReader:
    def __init__(
        self, grid: Grid, origin: Origin, notices: Notices, optional: Collection[str], around: Surroundings
    ) -> None:
        self._grid, self._origin, self._notices = grid, origin, notices
        self._optional, self._around, self._marks = optional, around, marks_of(grid)
        self._rows = [grid[row] for row in origin.rows]
        self._merges = [merge for merge in self._marks.merges if origin.header_row < merge.top < len(grid)]
        self._errors = 0
        self.epoch = self._marks.epoch

    def cells(self, column: int) -> list[Cell]:
        """A column's cells as typed. A value merged down the column stands in each of its rows."""
        try:
            cells = list(map(itemgetter(column), self._rows))
        except IndexError:
            cells = [row[column] if column < len(row) else None for row in self._rows]
        for index, merge in self._covered(column):
            if merge.left == column and is_blank(cells[index]):
                cells[index] = cell_at(self._grid[merge.top], column)
        return cells

    def values(self, column: int, declared: Field) -> list[Any]:
        cells = self.cells(column)
        if not declared.is_numeric:
            day_first = day_comes_first(cells) if declared.kind in (Kind.DATE, Kind.MONTH_OR_DATE) else None
            notation = Notation(day_first=day_first, epoch=self.epoch)
            return self._parse(column, cells, range(len(cells)), declared, notation)
        stated = self._around.units.get(column)
        if not stated and not all(map(is_blank, cells)):
            self._refuse_remarked_unit(declared)
        numbers = self._numbers(column, cells, declared, self._factor(stated, declared), decimal_mark(cells))
        if declared.kind is Kind.SHARE and not stated:
            self._say_how_shares_are_read(column, cells, declared, numbers)
        convert = int if declared.kind is Kind.INTEGER else float
        return [None if value != value else convert(value) for value in numbers.tolist()]

    def is_remark(self, place: Place) -> bool:
        return place in self._around.remarks

    def stated_unit(self, column: int) -> StatedUnit | None:
        return self._around.units.get(column)

    def table_unit(self, declared: Field) -> StatedUnit | None:
        """What the first header, or else a title, says of all the values."""
        lead = self.stated_unit(next(iter(self._origin.columns.values())))
        if lead and units.unit_of(lead.text):
            return lead
        # A title that speaks of power as well may mention an energy in passing.
        is_power = any(units.mentioned(text, declared) for text in self._around.remarks.values())
        if remarked := self._remarked_unit(declared if is_power else _as_energy(declared)):
            self._notices.warn(remarked.place, f"por este texto, la tabla se lee en {remarked.text}.")
        return remarked

    def place(self, index: int, column: int) -> Place:
        return Place(self._origin.sheet, address(self._origin.rows[index], column))

    def block(
        self, columns: Sequence[int], declared: Field, stated: Mapping[int, StatedUnit]
    ) -> tuple[Floats, dict[int, Place]]:
        """[row, column] of a table that holds one quantity throughout, and so one notation.

        Power may be given as energy. Those columns are left in MWh, and listed with the cell that says so.
        """
        as_energy, energy = _as_energy(declared), {}
        stated, usual = {**self._around.units, **stated}, self.table_unit(declared)
        block, blank = plain_block(self._rows, columns)
        untidy = {}
        for index, column in enumerate(columns):
            unit = stated.get(column, usual)
            if unit and as_energy is not declared and units.is_energy(unit.text):
                energy[column] = unit.place
            factor = self._factor(unit, as_energy if column in energy else declared)
            block[:, index], settled = in_bulk(block[:, index], declared, factor)
            if not (settled | blank[:, index]).all() or any(self._covered(column)):
                untidy[index] = self.cells(column), factor
        decimal = decimal_mark(chain.from_iterable(cells for cells, _ in untidy.values()))
        for index, (cells, factor) in untidy.items():
            block[:, index] = self._numbers(columns[index], cells, declared, factor, decimal)
        return block, energy

    def _numbers(
        self, column: int, cells: list[Cell], declared: Field, factor: Fraction, decimal: str
    ) -> Floats:
        """Plain numbers in range are taken in bulk; only the other cells are parsed one by one."""
        self._refuse_merged_numbers(column)
        values, settled = in_bulk(plain_numbers(cells), declared, factor)
        if pending := np.flatnonzero(~settled).tolist():
            notation = Notation(decimal, factor, factor == units.PER_CENT and any(map(_is_above_one, cells)))
            values[pending] = np.array(self._parse(column, cells, pending, declared, notation), np.float64)
        if pending and declared.unit.startswith("$"):
            self._refuse_mixed_currencies(column, cells)
        return values

    def _say_how_shares_are_read(self, column: int, cells: list[Cell], declared: Field, read: Floats) -> None:
        """A 1 among fractions is plainly the whole. Alone, or among percentages, it is not."""
        notation = Notation(decimal_mark(cells))
        bare = {
            row: value for row, cell in enumerate(cells) if (value := bare_share(cell, declared, notation))
        }
        above = [row for row, value in bare.items() if abs(value) > 1]
        rest = [row for row, value in bare.items() if abs(value) <= 1]
        if not above and any(bare[row] != 1 or read[row] == declared.default for row in rest):
            return
        if examples := [*above[:1], *sorted(rest, key=lambda row: -bare[row])[:1]]:
            self._notices.note(
                self.place(examples[-1], column),
                f"en {declared.name}, {'; '.join(how_read(bare[row]) for row in examples)}. {SAY_PER_CENT}",
                is_routine=False,
            )

    def _parse(
        self, column: int, cells: list[Cell], indices: Iterable[int], declared: Field, notation: Notation
    ) -> list[Any]:
        needed = declared.required and declared.default is None and declared.name not in self._optional
        dash_is_blank = declared.kind is not Kind.FLAG and not declared.is_numeric
        seen: dict[tuple[type, Cell], Any] = {}
        values = []
        for index in indices:
            cell = cells[index]
            key = type(cell), cell
            if key not in seen:
                try:
                    if not is_blank(cell) and not (dash_is_blank and is_dash(cell)):
                        seen[key] = parse(cell, declared, notation)
                    elif needed:
                        raise BadValue(f"falta el valor de {declared.name}. Escríbalo o borre la fila.")
                    else:
                        seen[key] = declared.default
                except BadValue as problem:
                    self.error(index, column, str(problem))
            values.append(seen.get(key, declared.default))
        return values

    def _factor(self, stated: StatedUnit | None, declared: Field) -> Fraction:
        if stated:
            try:
                return units.factor(stated.text, declared)
            except BadValue as problem:
                self._notices.error(stated.place, str(problem))
        return units.ONE

    def _remarked_unit(self, declared: Field) -> StatedUnit | None:
        """A unit other than the declared one, in a title or a note."""
        for place, text in self._around.remarks.items():
            unit = units.unit_of(found := units.mentioned(text, declared))
            if unit and (unit.factor != units.ONE or unit.base == "MWh"):
                return StatedUnit(found, place)
        return None

    def _refuse_remarked_unit(self, declared: Field) -> None:
        if remarked := self._remarked_unit(declared):
            self._notices.error(
                remarked.place,
                f"este texto habla de {remarked.text}, y no se sabe si vale para {declared.name}. Escriba la "
                f"unidad en su encabezado: «{declared.name} [{remarked.text}]» o «{declared.name} "
                f"[{declared.unit}]».",
            )

    def _covered(self, column: int) -> Iterator[tuple[int, Merge]]:
        """The rows whose cell in this column is hidden under a merged one."""
        rows = self._origin.rows
        for merge in self._merges:
            if merge.left <= column <= merge.right:
                first = merge.top + (merge.left == column)
                for index in range(bisect_left(rows, first), bisect_right(rows, merge.bottom)):
                    yield index, merge

    def _refuse_merged_numbers(self, column: int) -> None:
        for index, merge in self._covered(column):
            value = cell_at(self._grid[merge.top], merge.left)
            if looks_numeric(value):
                self.error(
                    index,
                    column,
                    f"la celda está combinada con {address(merge.top, merge.left)}, y no se sabe si "
                    f"{quoted(value)} se repite o se reparte. Sepárelas y escriba cada valor.",
                )

    def _refuse_mixed_currencies(self, column: int, cells: list[Cell]) -> None:
        first = ""
        for index, cell in enumerate(cells):
            found = numeral(cell) if isinstance(cell, str) else None
            currency = found.currency.lower().rstrip(".") if found else ""
            currency = "usd" if currency in _DOLLARS else "eur" if currency == "€" else currency
            if currency not in ("", "$") and currency != (first := first or currency):
                self.error(
                    index, column, "la columna mezcla monedas. Convierta todos los importes a una sola."
                )

    def error(self, index: int, column: int, message: str) -> None:
        self._errors += 1
        if self._errors <= _MOST_ERRORS:
            self._notices.error(self.place(index, column), message)
        elif self._errors == _MOST_ERRORS + 1:
            self._notices.error(
                Place(self._origin.sheet),
                f"hay más celdas con errores; se muestran las {_MOST_ERRORS} primeras.",
            )


def _as_energy(declared: Field) -> Field:
    return replace(declared, unit="MWh") if declared.unit == "MW" else declared


def _is_above_one(cell: Cell) -> bool:
    if isinstance(cell, str):
        found = numeral(cell)
        return found is not None and not found.unit and min(map(abs, found.readings.values())) > 1
    return isinstance(cell, int | float) and not isinstance(cell, Percent) and abs(cell) > 1
