"""Keeping a live workbook's figures between formula cells, and never beyond a change of its inputs."""

from collections.abc import Callable, Hashable
from contextlib import suppress

from peajes.cells import Grid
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
        self._inputs: str | None = None
        self._figures: Figures | None = None

    def figures(self, source: Callable[[], Source], recalculation: Hashable, question: Hashable) -> Figures:
        """`question` is the calling cell with its arguments. Raises InputError if the inputs are invalid."""
        # Goal Seek and data tables change inputs with no event to say so; there, a cell asks again.
        if recalculation != self._recalculation or question in self._asked:
            self._recalculation = None  # a read that fails must not count as done
            self.refresh(source())
            self._recalculation, self._asked = recalculation, set()
        self._asked.add(question)
        if self._figures is None:
            raise InputError([])
        return self._figures

    def refresh(self, source: Source) -> bool:
        """Whether the inputs have changed since they were last read."""
        sheets: dict[str, Grid] = {
            name: source.cells(name) for name in source.sheet_names() if fold(name) in _INPUT_NAMES
        }
        # Compared as text, since TRUE equals 1 and is not read like it.
        inputs = repr(sheets)
        if inputs == self._inputs:
            return False
        self._inputs, self._figures = inputs, None
        with suppress(InputError):
            self._figures = Figures(read_case(MemorySource(sheets), Notices()))
        return True
