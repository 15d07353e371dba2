"""What each formula gives now, and which stored values can stand in for those that we cannot calculate."""

import math
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache, partial

from peajes.results import names
from peajes.workbook.cells.grid import MAX_COLUMNS, MAX_ROWS, BrokenCell, Cell, Grid
from peajes.workbook.formulas.arithmetic import NeedsExcel
from peajes.workbook.formulas.functions import GetLookups, evaluate_ranges
from peajes.workbook.formulas.index import PlacedFormula
from peajes.workbook.formulas.syntax import Formula, Name, Reference, Token
from peajes.workbook.freezing.book import Book, Position
from peajes.workbook.freezing.calculator import Calculator, Surroundings, function_name
from peajes.workbook.freezing.operators import Cells, is_array, stretched
from peajes.workbook.layout.page import Area
from peajes.workbook.schema.catalogue import is_input_sheet

_MOST_CELLS, _RANGES_KEPT = 1_000_000, 64
_NEVER_CALCULATED = (BrokenCell(), BrokenCell("#NAME?"))
# With these, a cell shows an ordinary value although the add-in was missing.
_HIDING_ERRORS = ("IFERROR", "ISERROR", "ISERR", "ISNUMBER", "AGGREGATE", "COUNT")


class Valuation:
    def __init__(self, book: Book, lookups: GetLookups) -> None:
        self._book, self._lookups = book, lookups
        self._owners: dict[Position, PlacedFormula] = {
            (placed.cells.sheet, *at): placed
            for placed in book.formulas
            for at in placed.cells.area.positions()
        }
        self.areas = {placed: placed.cells.area for placed in book.formulas}
        self.affected = self._with_dependants(book.users)
        self.doubtful: set[PlacedFormula] = set()  # their stored values may be out of date
        if not book.is_recalculated:
            self.doubtful = self.affected | {
                placed for placed in book.result_readers if placed.sheet != names.LOOKUP
            }
        self._stale: set[PlacedFormula] = set()  # those of them that have been found out
        self._forget()

    def settle(self) -> None:
        """Compare with what is stored, until no more cells prove stale and no array grows."""
        while True:
            before = len(self._stale), len(self._owners)
            known = {placed: values for placed in self._book.users if (values := self.calculated(placed))}
            for placed in filter(self._book.is_dynamic, known):
                self._spread(placed, known[placed])
            unknown = [placed for placed in self._book.users if placed not in known]
            stale = [placed for placed in known if not self.is_as_stored(placed)]
            if stale or not self._book.may_have_had_addin:
                stale += unknown
            elif not known:  # so nothing shows that the add-in was there
                stale += filter(self._needs_proof, unknown)
            self._stale |= self._with_dependants(stale)
            self.doubtful |= self._stale
            self.affected |= self._with_dependants(self._book.users)
            if before == (len(self._stale), len(self._owners)):
                return
            self._forget()

    def calculated(self, placed: PlacedFormula) -> Grid | None:
        """The values of all its cells, or None if only a spreadsheet can tell."""
        if placed not in self._values:
            self._values[placed] = None  # stays so in a circle
            with suppress(NeedsExcel):
                self._values[placed] = self._fitted(placed, self.part(placed))
        return self._values[placed]

    def part(self, placed: PlacedFormula, run: range | None = None) -> Grid:
        return self.value(placed.formula, placed.sheet, placed.position[0], self._book.is_array(placed), run)

    def value(self, formula: Formula, sheet: str, row: int, as_array: bool, run: range | None = None) -> Grid:
        cells = partial(self._cells, sheet=sheet, row=row)
        around = Surroundings(cells, partial(self._spill, sheet=sheet), self._ours, as_array)
        return Calculator(formula, around, run).value()

    def is_trusted(self, placed: PlacedFormula) -> bool:
        """Whether its stored values are current. An input's are if a run would read them."""
        stored = [self._book.stored(placed.cells.sheet, *at) for at in placed.cells.area.positions()]
        if any(cell in _NEVER_CALCULATED for cell in stored):
            return False
        return placed not in self.doubtful or (placed not in self._stale and self._is_read_so(placed))

    def is_as_stored(self, placed: PlacedFormula) -> bool:
        return all(
            _is_close(value, self._book.stored(placed.cells.sheet, *at))
            for at, value in self.laid_out(placed).items()
        )

    def laid_out(self, placed: PlacedFormula) -> dict[tuple[int, int], Cell]:
        """The calculated values by cell, with blanks where an array has shrunk."""
        top, left = placed.position
        return dict.fromkeys(placed.cells.area.positions()) | {
            (row, column): value
            for row, values in enumerate(self.calculated(placed) or (), top)
            for column, value in enumerate(values, left)
        }

    def obstacle(self, placed: PlacedFormula) -> tuple[int, int] | None:
        """A cell that is in the way of an array that has grown."""
        cells = self.areas[placed].positions()
        return next((at for at in cells if self._owners.get((placed.cells.sheet, *at)) is not placed), None)

    def anchored_at(self, anchor: Reference | Name, sheet: str) -> PlacedFormula | None:
        found = self._book.resolved(anchor, sheet) if isinstance(anchor, Name) else anchor
        placed = found and self._owners.get((found.sheet, found.area.top, found.area.left))
        return placed if placed and found and placed.position == found.area[:2] else None

    def _forget(self) -> None:
        self._values: dict[PlacedFormula, Grid | None] = {}
        self._range = lru_cache(_RANGES_KEPT)(self._read_range)

    def _with_dependants(self, formulas: Collection[PlacedFormula]) -> set[PlacedFormula]:
        areas = (
            Reference(placed.cells.sheet, area)
            for placed in formulas
            for area in {placed.cells.area, self.areas[placed]}
        )
        return self._book.dependants(areas).union(formulas)

    def _spread(self, placed: PlacedFormula, values: Grid) -> None:
        (top, left), sheet = placed.position, placed.cells.sheet
        self.areas[placed] = Area(top, left, top + len(values) - 1, left + len(values[0]) - 1)
        for at in self.areas[placed].positions():
            if self._book.stored(sheet, *at) is None:
                self._owners.setdefault((sheet, *at), placed)

    def _needs_proof(self, placed: PlacedFormula) -> bool:
        """One that hides errors does, and so does one whose calls give values that we cannot compare."""
        if any(function_name(token) in _HIDING_ERRORS for token in placed.formula.tokens):
            return True
        with suppress(NeedsExcel):
            for run in placed.formula.calls(self._book.spelling.function):
                self.part(placed, run)
            return True
        return False

    def _is_read_so(self, placed: PlacedFormula) -> bool:
        """The reader marks what depends on our functions, but it does not follow tables."""
        return (
            is_input_sheet(placed.sheet)
            and placed not in self._book.callers
            and self._book.as_read(placed) == self._book.stored(placed.cells.sheet, *placed.position)
            and "[" not in placed.formula.text
        )

    def _fitted(self, placed: PlacedFormula, values: Grid) -> Grid:
        top, left, bottom, right = placed.cells.area
        if isinstance(values, Cells) and is_array(values) and not self._book.is_array(placed):
            raise NeedsExcel
        if not self._book.is_dynamic(placed):
            values = stretched(values, bottom - top + 1, right - left + 1)
        is_resized = (len(values), len(values[0])) != (bottom - top + 1, right - left + 1)
        if is_resized and not self._book.calls_addin(placed.formula):
            raise NeedsExcel  # it stays a formula, and the spreadsheet gives it its new size
        if not all(isinstance(cell, str | int | float | BrokenCell | None) for cell in _flat(values)):
            raise NeedsExcel  # a date
        return [[0.0 if cell is None else cell for cell in row] for row in values]

    def _ours(self, token: Token, arguments: list[Grid]) -> Grid | None:
        name = self._book.spelling.function(token)
        return evaluate_ranges(name, arguments, self._lookups) if name else None

    def _cells(self, reference: Reference | Name, sheet: str, row: int) -> Grid:
        if isinstance(reference, Reference):
            return self._range(reference)
        if cells := self._book.tables.cells(reference.text, row):
            return self._range(cells)
        formula = Formula(self._book.definition(reference, sheet) or "", sheet)
        if is_relative(formula, range(len(formula.tokens))):
            raise NeedsExcel
        return self.value(formula, sheet, row, as_array=True)

    def _spill(self, anchor: Reference | Name, sheet: str) -> Grid:
        if not (placed := self.anchored_at(anchor, sheet)):
            raise NeedsExcel
        values = self.calculated(placed) if placed in self.affected else None
        return Cells(values) if values else self._range(placed.cells)

    def _read_range(self, reference: Reference) -> Grid:
        sheet, (top, left, bottom, right) = reference
        if bottom == MAX_ROWS - 1 or right == MAX_COLUMNS - 1:  # whole columns or rows end where the cells do
            grid = self._book.grid(sheet)
            owned = [at[1:] for at in self._owners if at[0] == sheet]
            bottom = min(bottom, max(top, len(grid), *(row for row, _ in owned)))
            right = min(right, max(left, 0, *map(len, grid), *(column for _, column in owned)))
        if (bottom - top + 1) * (right - left + 1) > _MOST_CELLS:
            raise NeedsExcel
        columns = range(left, right + 1)
        return Cells([self._cell(sheet, row, column) for column in columns] for row in range(top, bottom + 1))

    def _cell(self, sheet: str, row: int, column: int) -> Cell:
        stored, placed = self._book.stored(sheet, row, column), self._owners.get((sheet, row, column))
        if placed is None:
            return stored
        is_current = placed not in self.doubtful and stored not in _NEVER_CALCULATED
        if (placed in self.affected or not is_current) and (values := self.calculated(placed)):
            down, across = row - placed.position[0], column - placed.position[1]
            return values[down][across] if down < len(values) and across < len(values[0]) else None
        if not is_current and not self.is_trusted(placed):
            raise NeedsExcel
        return stored


def is_relative(formula: Formula, run: range) -> bool:
    """Whether these tokens refer to other cells, depending on the cell that uses them."""
    return any(
        isinstance(formula.operand([token]), Reference) and not _is_fixed(token.value)
        for token in formula.tokens[run.start : run.stop]
        if token.subtype == "RANGE"
    )


def _is_fixed(reference: str) -> bool:
    cells = reference.rpartition("!")[2]
    return cells.count("$") == len(re.findall("[A-Za-z]+|[0-9]+", cells))


def _flat(values: Grid) -> Iterable[Cell]:
    return (cell for row in values for cell in row)


def _is_close(value: Cell, stored: Cell) -> bool:
    if isinstance(value, float) and isinstance(stored, float):
        return math.isclose(value, stored, rel_tol=1e-11, abs_tol=1e-11)
    return value == stored and type(value) is type(stored)
