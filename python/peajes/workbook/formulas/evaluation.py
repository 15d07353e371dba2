"""Evaluating a file's calls of our functions from the cells that they refer to."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from peajes.workbook.cells.grid import BrokenCell, Cell, Grid, cell_at
from peajes.workbook.formulas.arithmetic import Arithmetic, NeedsExcel
from peajes.workbook.formulas.functions import Answer, FormulaLookups, evaluate
from peajes.workbook.formulas.index import RESULT_SHEETS, FormulaIndex, PlacedFormula
from peajes.workbook.formulas.syntax import Name, Reference
from peajes.workbook.layout.page import Area, Page, Sheet
from peajes.workbook.reading.values.stale import StaleCell

_MOST_CELLS = 100_000


class Evaluation:
    """Without `lookups`, as before the case is read, only the calls that need no network get a value."""

    def __init__(
        self,
        index: FormulaIndex,
        stored: Callable[[str], Grid],
        lookups: FormulaLookups | None,
        written: Sequence[Sheet],
    ) -> None:
        self._index, self._stored, self._lookups = index, stored, lookups
        self._written = {sheet.name.casefold(): sheet for sheet in written}
        # The formula cells whose stored values may be out of date after this run.
        self._unsettled = {
            (placed.cells.sheet, row, column): placed
            for placed in index.dependants(placed.cells for placed in index.ours).union(
                index.ours, index.result_readers
            )
            for row, column in placed.cells.area.positions()
        }
        self._values: dict[PlacedFormula, Answer | None] = {}

    def values(self) -> dict[PlacedFormula, Answer]:
        return {
            placed: value for placed in self._index.ours if (value := self._calculated(placed)) is not None
        }

    def inputs(self, is_read: Callable[[str], bool], is_recalculated: bool) -> dict[PlacedFormula, Cell]:
        """What to read in place of the stored value of each formula that may be out of date.

        One that cannot be calculated keeps its value only if a spreadsheet calculated it after the last
        results were written, and nothing that it takes from our functions has changed since.
        """
        ours = self._index.ours
        current = {placed: self._calculated(placed) for placed in ours}
        changed = [
            placed
            for placed, value in current.items()
            if value is None or not _is_close(value, placed.stored)
        ]
        doubtful = self._index.dependants(placed.cells for placed in changed).union(changed)
        found: dict[PlacedFormula, Cell] = {}
        for placed in set(self._unsettled.values()):
            if is_read(placed.sheet):
                if (value := self._calculated(placed)) is not None:
                    found[placed] = value
                elif placed in doubtful or not is_recalculated:
                    found[placed] = StaleCell()
        return found

    def _calculated(self, placed: PlacedFormula) -> Answer | None:
        try:
            return self._value(placed)
        except (NeedsExcel, RecursionError):
            return None

    def _value(self, placed: PlacedFormula) -> Answer:
        if placed not in self._values:
            self._values[placed] = None  # stays so if the cell is part of a circle, or cannot be evaluated
            call, is_one_cell = placed.formula.call(), placed.cells.area.is_one_cell
            if call and is_one_cell:
                arguments = [self._argument(argument, placed.sheet) for argument in call.arguments]
                self._values[placed] = evaluate(call.function, arguments, self._get_lookups)
            elif is_one_cell and self._lookups is None:
                cells = partial(self._cells, own_sheet=placed.sheet)
                self._values[placed] = Arithmetic(
                    placed.formula, cells, partial(evaluate, lookups=self._get_lookups)
                ).value()
        if (value := self._values[placed]) is None:
            raise NeedsExcel
        return value

    def _cells(self, reference: Reference | Name, own_sheet: str) -> list[Cell]:
        if isinstance(reference, Name):
            return [self._argument(reference, own_sheet)]
        top, left, bottom, right = reference.area
        if (bottom - top + 1) * (right - left + 1) > _MOST_CELLS:
            raise NeedsExcel
        return [
            self._argument(Reference(reference.sheet, Area(*at, *at)), own_sheet)
            for at in reference.area.positions()
        ]

    def _get_lookups(self) -> FormulaLookups:
        if self._lookups is None:
            raise NeedsExcel
        return self._lookups

    def _argument(self, argument: Cell | Reference | Name, own_sheet: str) -> Cell:
        if not isinstance(argument, Reference | Name):
            return argument
        cells = self._index.resolved(argument, own_sheet) if isinstance(argument, Name) else argument
        if cells is None or not cells.area.is_one_cell:
            raise NeedsExcel
        sheet, (row, column, _, _) = cells
        if sheet in self._written:
            return _written_cell(self._written[sheet], row, column)
        if placed := self._unsettled.get((sheet, row, column)):
            return self._value(placed)
        if sheet in RESULT_SHEETS:
            self._get_lookups()  # before the calculation, what the sheet will hold is not known
        if (cell := _cell_of(self._stored(sheet), row, column)) == BrokenCell():
            raise NeedsExcel
        return cell


def _is_close(value: Cell, stored: Cell) -> bool:
    if isinstance(value, float) and isinstance(stored, float):
        return math.isclose(value, stored, rel_tol=1e-13)
    return value == stored


def _cell_of(grid: Grid, row: int, column: int) -> Cell:
    return cell_at(grid[row], column) if row < len(grid) else None


def _written_cell(sheet: Sheet, row: int, column: int) -> Cell:
    if isinstance(sheet, Page):
        return sheet.value(row, column)
    if row < 2:
        return _cell_of([[sheet.title], sheet.headers], row, column)
    return _cell_of([each.cells(slice(row - 2, row - 1)) for each in sheet.columns], column, 0)
