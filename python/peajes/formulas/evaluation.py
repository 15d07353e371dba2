"""Evaluating a file's calls of our functions from the cells that they refer to."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import product

from peajes.cells import MAX_COLUMNS, MAX_ROWS, BrokenCell, Cell, Grid, cell_at
from peajes.formulas.figures import Figures
from peajes.formulas.functions import Answer, evaluate
from peajes.formulas.survey import RESULT_SHEETS, Site, Survey
from peajes.formulas.syntax import Name, Reference
from peajes.report.layout import Area, Page, Sheet

_WHOLE_SHEET = Area(0, 0, MAX_ROWS - 1, MAX_COLUMNS - 1)


class NeedsExcel(Exception):
    """The value depends on something that only a spreadsheet can calculate."""


class Evaluation:
    """Without `figures`, as before the case is read, only the calls that need no network get a value."""

    def __init__(
        self, survey: Survey, stored: Callable[[str], Grid], figures: Figures | None, written: Sequence[Sheet]
    ) -> None:
        self._survey, self._stored, self._figures = survey, stored, figures
        self._written = {sheet.name.casefold(): sheet for sheet in written}
        changing = [site.cells for site in survey.ours]
        changing += [Reference(sheet, _WHOLE_SHEET) for sheet in RESULT_SHEETS]
        # The formula cells whose stored values may be out of date after this run.
        self._unsettled = {
            (site.cells.sheet, row, column): site
            for site in survey.dependants(changing).union(survey.ours)
            for row, column in _positions(site.cells.area)
        }
        self._values: dict[Site, Answer | None] = {}

    def values(self) -> dict[Site, Answer]:
        found = {}
        for site in self._survey.ours:
            with suppress(NeedsExcel, RecursionError):
                found[site] = self._value(site)
        return found

    def _value(self, site: Site) -> Answer:
        if site not in self._values:
            self._values[site] = None  # stays so if the cell is part of a circle, or cannot be evaluated
            call = site.formula.call()
            if call and _is_one_cell(site.cells.area):
                arguments = [self._argument(argument, site.sheet) for argument in call.arguments]
                self._values[site] = evaluate(call.function, arguments, self._get_figures)
        if (value := self._values[site]) is None:
            raise NeedsExcel
        return value

    def _get_figures(self) -> Figures:
        if self._figures is None:
            raise NeedsExcel
        return self._figures

    def _argument(self, argument: Cell | Reference | Name, own_sheet: str) -> Cell:
        if not isinstance(argument, Reference | Name):
            return argument
        cells = self._survey.resolved(argument, own_sheet) if isinstance(argument, Name) else argument
        if cells is None or not _is_one_cell(cells.area):
            raise NeedsExcel
        sheet, (row, column, _, _) = cells
        if sheet in self._written:
            return _written_cell(self._written[sheet], row, column)
        if site := self._unsettled.get((sheet, row, column)):
            return self._value(site)
        if sheet in RESULT_SHEETS:
            self._get_figures()  # before the calculation, what the sheet will hold is not known
        if (cell := _cell_of(self._stored(sheet), row, column)) == BrokenCell():
            raise NeedsExcel
        return cell


def _cell_of(grid: Grid, row: int, column: int) -> Cell:
    return cell_at(grid[row], column) if row < len(grid) else None


def _written_cell(sheet: Sheet, row: int, column: int) -> Cell:
    if isinstance(sheet, Page):
        return sheet.value(row, column)
    if row < 2:
        return _cell_of([[sheet.title], sheet.headers], row, column)
    return _cell_of([each.cells(slice(row - 2, row - 1)) for each in sheet.columns], column, 0)


def _is_one_cell(area: Area) -> bool:
    return (area.top, area.left) == (area.bottom, area.right)


def _positions(area: Area) -> "product[tuple[int, int]]":
    return product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))
