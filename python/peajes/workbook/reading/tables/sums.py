"""Whether a row of a table is the sum of rows above it."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from peajes.workbook.cells.grid import Cell, Grid, cell_at
from peajes.workbook.reading.values.numerals import decimal_mark, looks_numeric, numeral


class RunningSums:
    """A column is added up once, however many rows are asked about."""

    def __init__(self, grid: Grid, rows: Sequence[int]) -> None:
        self._grid, self._rows = grid, rows
        self._left_out: list[int] = []  # positions in `rows`, in order
        self._columns: dict[int, _Column] = {}

    def leave_out(self, row: int) -> None:
        """A total or a note, after which a subtotal starts anew. Rows are given from the top down."""
        self._left_out.append(bisect_left(self._rows, row))

    def matches(self, row: int, columns: Sequence[int]) -> list[tuple[int, set[int]]]:
        """How many rows of data a sum covers, and the columns in which the row holds that sum.

        There are three sums: of all the data above, of that since the last subtotal, and of everything above.
        """
        end = bisect_left(self._rows, row)
        earlier = bisect_left(self._left_out, end)
        start = self._left_out[earlier - 1] + 1 if earlier else 0
        found: list[tuple[int, set[int]]] = [
            (end - earlier, set()),
            (end - start, set()),
            (end - earlier, set()),
        ]
        for index in columns:
            if looks_numeric(cell_at(self._grid[row], index)):
                column = self._column(index)
                above = column.before[end]
                sums = (above - column.sum_at(self._left_out, earlier), above - column.before[start], above)
                for (_, summed), total in zip(found, sums, strict=True):
                    if math.isclose(total, column.values[end], rel_tol=1e-6, abs_tol=1e-9):
                        summed.add(index)
        return found

    def _column(self, index: int) -> "_Column":
        if index not in self._columns:
            self._columns[index] = _Column([cell_at(self._grid[row], index) for row in self._rows])
        return self._columns[index]


class _Column:
    def __init__(self, cells: Sequence[Cell]) -> None:
        mark = decimal_mark(cells) or "."
        self.values = [_figure(cell, mark) for cell in cells]
        self.before = list(accumulate(self.values, initial=0.0))
        self._picked = [0.0]

    def sum_at(self, positions: Sequence[int], count: int) -> float:
        """Of the first `count` positions, in a list that only grows."""
        for position in positions[len(self._picked) - 1 : count]:
            self._picked.append(self._picked[-1] + self.values[position])
        return self._picked[count]


def _figure(cell: Cell, decimal: str) -> float:
    if isinstance(cell, str) and (found := numeral(cell)):
        return found.value(decimal, cell)
    return cell if isinstance(cell, int | float) else 0.0
