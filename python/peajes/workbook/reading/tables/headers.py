"""Finding a table's header among titles, and the unit of each of its columns."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from peajes.model.fields import Field
from peajes.model.notices import Notices, Place
from peajes.model.text import fold, quoted
from peajes.workbook.cells.grid import Cell, Grid, address, cell_at, is_blank
from peajes.workbook.reading.values import units
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.numerals import is_dash, looks_numeric
from peajes.workbook.schema.spec import SheetSpec

_ROWS_SEARCHED = 100
_UNIT_LABELS = ("unidad", "unidades", "unit", "units", "id", "texto", "nombre")


class StatedUnit(NamedTuple):
    text: str
    place: Place


@dataclass
class Header:
    row: int
    last_row: int  # a header may go on with a row of names or of units
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[int, StatedUnit] = field(default_factory=dict)


class _Match(NamedTuple):
    doubt: int  # 0 for the declared name; more for a synonym, and for a unit that does not fit
    column: int
    unit: str


def filled_rows(grid: Grid) -> Iterator[int]:
    return (index for index, row in enumerate(grid) if row and not all(map(is_blank, row)))


class HeaderFinder:
    def __init__(self, sheet: str, grid: Grid, spec: SheetSpec, notices: Notices) -> None:
        self._sheet, self._grid, self._spec, self._notices = sheet, grid, spec, notices
        self._fields = {_key(spelling): column for column in spec.columns for spelling in column.spellings}

    def find(self) -> Header | None:
        """The first of the rows that name most columns. None, with an error unless the sheet is empty."""
        candidates = list(islice(filled_rows(self._grid), _ROWS_SEARCHED))
        if not candidates:
            return None
        row = max(candidates, key=self._score)
        matches = self._matches(row)
        if not matches:
            expected = ", ".join(column.name for column in self._spec.columns if column.common)
            self._notices.error(
                self._place(row, 0),
                f"no se encuentra el encabezado. Escriba los nombres de las columnas: {expected}.",
            )
            return None
        header = Header(row, row)
        if self._spec.open_ended:
            name = min(matches, key=lambda name: min(matches[name]))
            matches = {name: [min(matches[name])]}
        for name, found in matches.items():
            self._take(header, self._spec[name], sorted(found), row)
        if not self._spec.open_ended:
            self._take_split_names(header)
        self._take_unit_rows(header)
        return header

    def _score(self, row: int) -> int:
        names = len(self._matches(row))
        if self._spec.open_ended and names:
            return sum(not is_blank(cell) for cell in self._grid[row])
        return names

    def _matches(self, row: int) -> dict[str, list[_Match]]:
        found: dict[str, list[_Match]] = {}
        for column, cell in enumerate(self._grid[row]):
            if not isinstance(cell, str) or not cell or cell[0].isdigit():
                continue
            name, unit = (cell, "") if _key(cell) in self._fields else units.split_unit(cell)
            if declared := self._fields.get(_key(name)):
                doubt = (_key(name) != _key(declared.name)) + 2 * (not _suits(unit, declared))
                found.setdefault(declared.name, []).append(_Match(doubt, column, unit))
        return found

    def _take(self, header: Header, declared: Field, found: Sequence[_Match], row: int) -> None:
        if len(found) > 1:
            found = self._without_empty_twins(found, row)
        best, *others = found
        header.columns[declared.name] = best.column
        if best.unit:
            header.units[best.column] = StatedUnit(best.unit, self._place(row, best.column))
        taken = f"{quoted(self._grid[row][best.column])} ({address(row, best.column)})"
        for other in others:
            place = self._place(row, other.column)
            if other.doubt == best.doubt:
                self._notices.error(
                    place,
                    f"la columna {declared.name} está repetida: también lo es {taken}. "
                    "Deje solo una, o cambie el nombre de la otra.",
                )
            elif not declared.required or declared.is_numeric:
                self._notices.warn(place, f"esta columna no se usa: {declared.name} se lee de {taken}.")

    def _without_empty_twins(self, found: Sequence[_Match], row: int) -> list[_Match]:
        """A template's empty «Demanda» does not compete with a «Demanda [kW]» pasted beside it."""
        below = self._grid[row + 1 :]
        filled = [
            match for match in found if any(not is_blank(cell_at(cells, match.column)) for cells in below)
        ]
        return [
            match for match in found if match in filled or all(match.doubt != other.doubt for other in filled)
        ]

    def _take_split_names(self, header: Header) -> None:
        """Names that stand a row above or below the others, as merged headers leave them."""
        for row in (header.row - 1, header.row + 1):
            if not 0 <= row < len(self._grid) or any(map(looks_numeric, self._grid[row])):
                continue
            below = row > header.row
            if below and not all(self._is_filler(row, column) for column in header.columns.values()):
                continue
            for name, found in self._matches(row).items():
                free = [
                    match
                    for match in sorted(found)
                    if match.column not in header.columns.values()
                    and (below or self._is_filler(header.row, match.column))
                ]
                if free and name not in header.columns:
                    self._take(header, self._spec[name], free, row)
                    header.last_row = max(header.last_row, row)

    def _take_unit_rows(self, header: Header) -> None:
        rows = [header.row - 1, header.row, header.last_row]
        if header.last_row + 1 < len(self._grid) and self._is_unit_row(header, header.last_row + 1):
            header.last_row += 1
            rows.append(header.last_row)
        declared = {column: self._spec[name] for name, column in header.columns.items()}
        for row in dict.fromkeys(row for row in rows if row >= 0):
            for column, cell in enumerate(self._grid[row]):
                is_name = row == header.row and (self._spec.open_ended or self._is_name(cell))
                if is_name or not isinstance(cell, str) or is_blank(cell) or is_dash(cell):
                    continue
                if not units.unit_of(cell) and (row != rows[-1] or len(rows) == 3):
                    continue
                stated, known = (
                    StatedUnit(cell.strip(" []()"), self._place(row, column)),
                    header.units.get(column),
                )
                if column in declared and not declared[column].is_numeric and not units.unit_of(cell):
                    continue
                if known and units.unit_of(known.text) != units.unit_of(stated.text):
                    self._notices.error(
                        stated.place,
                        f"la unidad {quoted(stated.text)} contradice la de {known.place.cell}. "
                        "Deje solo una.",
                    )
                header.units.setdefault(column, stated)

    def _is_name(self, cell: Cell) -> bool:
        return isinstance(cell, str) and _key(cell) in self._fields

    def _is_unit_row(self, header: Header, row: int) -> bool:
        cells = self._grid[row]
        names = {column for name, column in header.columns.items() if not self._spec[name].is_numeric}
        figures = set(range(len(cells)) if self._spec.open_ended else header.columns.values()) - names
        stated = [cell_at(cells, column) for column in figures]
        return (
            any(isinstance(cell, str) and (units.unit_of(cell) or _is_bracketed(cell)) for cell in stated)
            and not any(map(looks_numeric, cells))
            and all(self._is_filler(row, column) for column in names)
        )

    def _is_filler(self, row: int, column: int) -> bool:
        """Neither a name nor a value: what a header's other rows hold."""
        cell = cell_at(self._grid[row], column)
        if not isinstance(cell, str):
            return cell is None
        return bool(
            is_blank(cell)
            or is_dash(cell)
            or _is_bracketed(cell)
            or units.unit_of(cell)
            or _key(cell) in _UNIT_LABELS
        )

    def _place(self, row: int, column: int) -> Place:
        return Place(self._sheet, address(row, column))


def _key(name: str) -> str:
    return fold(name).replace(".", "").replace("-", "").replace("/", "")


def _is_bracketed(text: str) -> bool:
    return text.strip()[:1] + text.strip()[-1:] in ("[]", "()")


def _suits(unit: str, declared: Field) -> bool:
    if not declared.is_numeric:
        return not unit
    with suppress(BadValue):
        return bool(units.factor(unit, declared))
    return False
