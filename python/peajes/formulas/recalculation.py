"""Keeping a live workbook's figures between formula cells, and never beyond a change of its inputs."""

import hashlib
from collections.abc import Callable, Hashable
from contextlib import suppress

from peajes.cells import Grid, Percent, marks_of
from peajes.formulas.figures import Figures
from peajes.hosts import MemorySource, Source
from peajes.notices import InputError, Notices
from peajes.reading.case import read_case
from peajes.schema.catalogue import ALL_SHEETS
from peajes.text import fold

_INPUT_NAMES = {spelling for spec in ALL_SHEETS for spelling in spec.spellings}


class LiveFigures:
    """One workbook's inputs are read once a recalculation, and solved again only if they differ."""

    def __init__(self) -> None:
        self._recalculation: Hashable = None
        self._asked: set[Hashable] = set()
        self._inputs: dict[str, bytes] | None = None
        self._figures: Figures | None = None

    def figures(
        self, source: Callable[[], Source], recalculation: Hashable, question: Hashable
    ) -> Figures | None:
        """`question` is the calling cell with its arguments. None if the inputs are invalid."""
        # Goal Seek and data tables change inputs with no event to say so; there, a cell asks again.
        if recalculation != self._recalculation or question in self._asked:
            self._recalculation = None  # a read that fails must not count as done
            self._refresh(source())
            self._recalculation, self._asked = recalculation, set()
        self._asked.add(question)
        return self._figures

    def is_outdated(self, source: Source) -> bool:
        """Whether the answers given so far came from other inputs than these."""
        return self._inputs is not None and self._refresh(source)

    def _refresh(self, source: Source) -> bool:
        sheets: dict[str, Grid] = {
            name: source.cells(name) for name in source.sheet_names() if fold(name) in _INPUT_NAMES
        }
        inputs = {name: _digest(grid) for name, grid in sheets.items()}
        if inputs == self._inputs:
            return False
        self._inputs, self._figures = None, None
        with suppress(InputError):
            self._figures = Figures(read_case(MemorySource(sheets), Notices()))
        self._inputs = inputs
        return True


def _digest(grid: Grid) -> bytes:
    """Taken of the cells' text, since TRUE and 100 % both equal 1 and are not read like it."""
    marks = marks_of(grid)
    digest = hashlib.sha256(repr((marks.merges, marks.epoch)).encode())
    for row in grid:
        digest.update(ascii([[cell] if isinstance(cell, Percent) else cell for cell in row]).encode())
    return digest.digest()
