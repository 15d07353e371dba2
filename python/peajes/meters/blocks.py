"""Some rows of a meter file, column by column. Each distinct text is then parsed only once."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask
from peajes.workbook.cells.grid import Cell
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.bulk import plain_numbers

BAD = -1
_MOST_BAD_TEXTS = 1000  # the file is refused anyway, and each takes its time


class Parsed(NamedTuple):
    codes: Indices  # BAD where it failed, or was not wanted
    problem: str  # of the first that failed


class Coded(NamedTuple):
    cells: list[Any]  # distinct
    codes: Indices

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Coded":
        index: dict[Cell, int] = {}
        codes = np.array([index.setdefault(cell, len(index)) for cell in cells], dtype=np.intp)
        return cls(list(index), codes)

    def parsed(self, read: Callable[[Any], int], is_wanted: Mask) -> Parsed:
        found, problems = np.full(len(self.cells), BAD), dict[int, str]()
        for index in np.flatnonzero(np.bincount(self.codes[is_wanted])).tolist():
            try:
                found[index] = read(self.cells[index])
            except BadValue as problem:
                problems[index] = str(problem)
                if len(problems) == _MOST_BAD_TEXTS:
                    break
        codes = found[self.codes]
        first = int(self.codes[is_wanted & (codes == BAD)][0]) if problems else BAD
        return Parsed(codes, problems.get(first) or next(iter(problems.values()), ""))


class Numbers(NamedTuple):
    """One column after another."""

    plain: Floats  # NaN where a cell is blank, or needs a closer look
    odd: Indices  # where it does
    cells: Coded  # of those


class Block(Protocol):
    lines: Indices  # from 0

    def labels(self, column: int) -> Coded: ...

    def marked_texts(self, columns: Sequence[int], marks: Collection[str]) -> list[str]:
        """Enough of the texts with these marks to show any that is ambiguous, and any that is not."""

    def numbers(self, columns: Sequence[int], decimal: str) -> Numbers: ...


class SheetBlock:
    def __init__(self, table: InputTable) -> None:
        self._reader, self.lines = table.reader, np.array(table.origin.rows, dtype=np.intp)

    def labels(self, column: int) -> Coded:
        return Coded.of(self._reader.cells(column))

    def marked_texts(self, columns: Sequence[int], marks: Collection[str]) -> list[str]:
        texts = {cell for cell in self._cells(columns) if isinstance(cell, str)}
        return [text for text in texts if any(mark in text for mark in marks)]

    def numbers(self, columns: Sequence[int], decimal: str) -> Numbers:
        cells = self._cells(columns)
        plain = plain_numbers(cells)
        odd = [index for index in np.flatnonzero(np.isnan(plain)).tolist() if cells[index] is not None]
        return Numbers(plain, np.array(odd, dtype=np.intp), Coded.of(cells[index] for index in odd))

    def _cells(self, columns: Sequence[int]) -> list[Cell]:
        return [cell for column in columns for cell in self._reader.cells(column)]
