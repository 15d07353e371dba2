"""Comparing a stored table with a fresh one: columns by their headers, and rows by their labels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from peajes.audit.tolerance import RATIOS, Difference, Tolerance, mismatch
from peajes.model.text import named
from peajes.results import names
from peajes.results.tables import Format, Table
from peajes.workbook.cells.grid import Cell, Grid, address, cell_at, is_blank
from peajes.workbook.layout.overflow import first_part

# These leave out rows that are nearly 0, and rounding decides which ones.
_THINNED = (names.GENERATORS, names.LOADS, names.STATEMENT, names.PAYMENTS, names.SUPPLY)
_FIRST_ROW = 2
_Row = Sequence[Cell]


def table_differences(
    table: Table, stored: Grid, tolerance: Tolerance, earlier: bool
) -> Iterator[Difference]:
    """A table from an `earlier` release is compared on the columns that it has."""
    headers = list(stored[1]) if len(stored) > 1 else []
    kept = tuple(column for column in table.columns if column.header in headers)
    if not earlier and (lost := [header for header in table.headers if header not in headers]):
        what = named("la columna", "las columnas", lost) if kept else "esta tabla de resultados"
        yield "", f"{'faltan' if kept and len(lost) > 1 else 'falta'} {what}."
    positions = [headers.index(column.header) for column in kept]
    if kept:
        yield from _Rows(replace(table, columns=kept), positions, tolerance).differences(stored)
    if not earlier or not table.columns:
        yield from _strays(stored, set(positions))


def _strays(stored: Grid, positions: set[int]) -> Iterator[Difference]:
    for number, row in enumerate(stored[_FIRST_ROW:], _FIRST_ROW):
        if len(row) > len(positions):
            for column, cell in enumerate(row):
                if column not in positions and not is_blank(cell):
                    yield address(number, column), mismatch(cell, None)


class _Rows:
    def __init__(self, table: Table, positions: list[int], tolerance: Tolerance) -> None:
        self._table, self._positions, self._tolerance = table, positions, tolerance
        self._formats = [column.format for column in table.columns]
        self._labels = [index for index, format in enumerate(self._formats) if format is Format.GENERAL]
        self._amounts = [
            index for index, format in enumerate(self._formats) if format not in (Format.GENERAL, *RATIOS)
        ]

    def differences(self, stored: Grid) -> Iterator[Difference]:
        fresh_left, stored_left = self._unequal(stored)
        waiting: dict[tuple[Cell, ...], list[int]] = defaultdict(list)
        for number, row in reversed(fresh_left.items()):
            waiting[self._key(row)].append(number)
        unmatched = {}
        for number, old in stored_left.items():
            if same_labels := waiting.get(self._key(old)):
                yield from self._cells(number, fresh_left.pop(same_labels.pop()), old)
            elif not self._is_negligible(old):
                unmatched[number] = old
        missing = {number: row for number, row in fresh_left.items() if not self._is_negligible(row)}
        for number, old in unmatched.items():
            yield from self._cells(number, missing.pop(number, [None] * len(old)), old)
        for row in missing.values():
            labels = ", ".join(f"{self._table.headers[index]} {row[index]}" for index in self._labels)
            yield "", f"falta la fila de {labels}."

    def _unequal(self, stored: Grid) -> tuple[dict[int, _Row], dict[int, _Row]]:
        """The fresh rows and the stored ones, by row number, but for those that are identical in place."""
        fresh_left: dict[int, _Row] = {}
        stored_left: dict[int, _Row] = {}
        for number, (fresh, row) in enumerate(
            zip_longest(self._table.rows(), stored[_FIRST_ROW:]), _FIRST_ROW
        ):
            if fresh is not None and row is not None and list(fresh) == row:
                continue
            if fresh is not None:
                fresh_left[number] = fresh
            old = [cell_at(row or (), position) for position in self._positions]
            if not all(map(is_blank, old)):
                stored_left[number] = old
        return fresh_left, stored_left

    def _key(self, row: _Row) -> tuple[Cell, ...]:
        return tuple(row[index] if row[index] != "" else None for index in self._labels)

    def _is_negligible(self, row: _Row) -> bool:
        return first_part(self._table.name) in _THINNED and all(
            self._tolerance.agree(0, row[index], self._formats[index]) for index in self._amounts
        )

    def _cells(self, number: int, fresh: _Row, old: _Row) -> Iterator[Difference]:
        for index, format in enumerate(self._formats):
            if self._tolerance.agree(fresh[index], old[index], format):
                continue
            if format not in RATIOS or not self._tolerance.agree(
                fresh[index], old[index], format, self._imprecision(fresh)
            ):
                yield address(number, self._positions[index]), mismatch(old[index], fresh[index])

    def _imprecision(self, row: _Row) -> float:
        """A ratio is no more exact than the least exact amount in its row."""
        amounts = ((self._formats[index], row[index]) for index in self._amounts)
        return max(
            (
                self._tolerance.allowance(format, amount) / abs(amount)
                for format, amount in amounts
                if isinstance(amount, float) and abs(amount) > self._tolerance.allowance(format, 0) / 100
            ),
            default=0.0,
        )
