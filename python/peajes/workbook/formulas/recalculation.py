"""Keeping a live workbook's results between formula cells, and never beyond a change of its inputs."""

import hashlib
from collections.abc import Callable, Hashable
from contextlib import suppress

from peajes.engine.bills.bills import Bills
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices
from peajes.workbook.cells.grid import Grid, Percent, marks_of
from peajes.workbook.cells.sources import MemorySource, Source
from peajes.workbook.formulas.functions import FormulaLookups
from peajes.workbook.formulas.patience import TooLarge, require_quick_bills, require_quick_states
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.schema.catalogue import is_input_sheet


class _QuickLookups(FormulaLookups):
    """They raise TooLarge rather than keep Excel waiting."""

    def __init__(self, case: Case) -> None:
        require_quick_states(case)
        super().__init__(case)

    def _bills_under(self, method: str) -> Bills | None:
        require_quick_bills(self.case, method)
        return super()._bills_under(method)


class LiveLookups:
    """One workbook's inputs are read once a recalculation, and solved again only if they differ."""

    def __init__(self, only_quick: bool = False) -> None:
        self._kind = _QuickLookups if only_quick else FormulaLookups
        self._is_too_large = False
        self._recalculation: Hashable = None
        self._asked: set[Hashable] = set()
        self._inputs: dict[str, bytes] | None = None
        self._lookups: FormulaLookups | None = None

    def lookups(
        self, source: Callable[[], Source], recalculation: Hashable, question: Hashable
    ) -> FormulaLookups | None:
        """`question` is the calling cell with its arguments. None if the inputs are invalid.

        Raises TooLarge if the source does, or if they are too slow to solve.
        """
        # Goal Seek and data tables change inputs with no event to say so; there, a cell asks again.
        if recalculation != self._recalculation or question in self._asked:
            self._recalculation = None  # a read that fails must not count as done
            self._refresh(source())
            self._recalculation, self._asked = recalculation, set()
        self._asked.add(question)
        if self._is_too_large:
            raise TooLarge
        return self._lookups

    def is_outdated(self, source: Source) -> bool:
        """Whether the answers given so far came from other inputs than these."""
        return self._inputs is not None and self._refresh(source)

    def _refresh(self, source: Source) -> bool:
        try:
            sheets = {name: source.cells(name) for name in source.sheet_names() if is_input_sheet(name)}
        except TooLarge:
            self._inputs, self._lookups, self._is_too_large = None, None, True
            return True
        inputs = {name: _digest(grid) for name, grid in sheets.items()}
        if inputs == self._inputs:
            return False
        self._inputs, self._lookups, self._is_too_large = None, None, False
        try:
            with suppress(InputError):
                self._lookups = self._kind(read_case(Inputs(MemorySource(sheets), Notices())))
        except TooLarge:
            self._is_too_large = True
        self._inputs = inputs
        return True


def _digest(grid: Grid) -> bytes:
    """Taken of the cells' text, since TRUE and 100 % both equal 1 and are not read like it."""
    marks = marks_of(grid)
    digest = hashlib.sha256(repr((marks.merges, marks.epoch)).encode())
    for row in grid:
        digest.update(ascii([[cell] if isinstance(cell, Percent) else cell for cell in row]).encode())
    return digest.digest()
