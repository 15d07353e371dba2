"""Freezing the cells that call the add-in, and bringing up to date those that depend on them."""

from collections import defaultdict
from contextlib import suppress
from enum import Enum, auto
from functools import cache, partial

from peajes.workbook.cells.grid import BrokenCell, Grid
from peajes.workbook.formulas.arithmetic import NeedsExcel
from peajes.workbook.formulas.index import PlacedFormula
from peajes.workbook.freezing.book import Book
from peajes.workbook.freezing.rewriting import without_calls, without_spills
from peajes.workbook.freezing.spelling import constant
from peajes.workbook.freezing.valuation import Valuation
from peajes.workbook.storage.xlsx.sheet_editor import SheetEditor


class Outcome(Enum):
    VALUE = auto()
    STORED = auto()  # the value that Excel left, since we cannot calculate it
    CONSTANTS = auto()  # still a formula, with constants for our calls
    REFUSED = auto()
    BLOCKED = auto()  # an array with no room for its values
    ERROR = auto()  # beside one of the above
    PENDING = auto()  # left for the spreadsheet to calculate on opening


class FrozenCells:
    """Creating it edits the package."""

    def __init__(self, book: Book, valuation: Valuation) -> None:
        self._book, self._valuation = book, valuation
        self.outcomes: dict[Outcome, list[PlacedFormula]] = defaultdict(list)
        self._editor = cache(partial(SheetEditor, book.workbook))
        self._edited: set[str] = set()
        self._texts: dict[PlacedFormula, str] = {}
        for placed in book.callers:
            self.outcomes[self._outcome(placed)].append(placed)
        self.frozen = {*self.outcomes[Outcome.VALUE], *self.outcomes[Outcome.STORED]}
        self._rewrite()
        for placed in book.formulas:
            if placed in valuation.affected:
                self._store(placed)
        for sheet in self._edited:
            self._editor(sheet).close()

    def _outcome(self, placed: PlacedFormula) -> Outcome:
        if values := self._valuation.calculated(placed):
            self._note_errors(placed, values)
            return Outcome.BLOCKED if self._valuation.obstacle(placed) else Outcome.VALUE
        with suppress(NeedsExcel):
            self._texts[placed] = without_calls(self._book, placed.formula, partial(self._constant, placed))
            return Outcome.CONSTANTS
        # An error may only mean that Python did not answer.
        stored = (self._book.stored(placed.cells.sheet, *at) for at in placed.cells.area.positions())
        if self._valuation.is_trusted(placed) and not any(isinstance(cell, BrokenCell) for cell in stored):
            return Outcome.STORED
        return Outcome.REFUSED

    def _constant(self, placed: PlacedFormula, run: range) -> str:
        self._note_errors(placed, values := self._valuation.part(placed, run))
        return constant(values)

    def _note_errors(self, placed: PlacedFormula, values: Grid) -> None:
        noted = self.outcomes[Outcome.ERROR]
        if placed not in noted[-1:] and any(isinstance(cell, BrokenCell) for row in values for cell in row):
            noted.append(placed)

    def _rewrite(self) -> None:
        """A filled-down formula is stored once, so when one of its cells changes, each gets its own text."""
        texts = {
            placed: without_spills(
                self._texts.get(placed, placed.formula.text), placed.sheet, self._valuation, self.frozen
            )
            for placed in self._book.formulas
        }
        changed = self.frozen | {placed for placed, text in texts.items() if text != placed.formula.text}
        self._edited |= {placed.sheet for placed in changed}
        elements = {
            placed: element
            for placed in texts
            if placed.sheet in self._edited
            and (element := self._editor(placed.sheet).formula(*placed.position)) is not None
        }
        groups = {(placed.sheet, elements[placed].get("si")) for placed in changed}
        for placed, element in elements.items():
            is_unshared = element.get("t") == "shared" and (placed.sheet, element.get("si")) in groups
            if placed in self.frozen:
                for at in placed.cells.area.positions():
                    self._editor(placed.sheet).drop_formula(*at)
            elif is_unshared or placed in changed:
                element.text = texts[placed]
                for attribute in ("t", "si", "ref") if is_unshared else ():
                    element.attrib.pop(attribute, None)

    def _store(self, placed: PlacedFormula) -> None:
        valuation = self._valuation
        if valuation.calculated(placed):
            values = valuation.laid_out(placed)
            if placed not in self.frozen and valuation.is_as_stored(placed):
                return
        elif placed in self.frozen:  # a formula's text becomes a typed one
            stored = {at: self._book.stored(placed.cells.sheet, *at) for at in placed.cells.area.positions()}
            values = {at: cell for at, cell in stored.items() if isinstance(cell, str)}
        elif valuation.is_trusted(placed):
            return
        else:
            values = dict.fromkeys(placed.cells.area.positions())
            self.outcomes[Outcome.PENDING].append(placed)
        self._edited.add(placed.sheet)
        editor = self._editor(placed.sheet)
        style = editor.usual_style(placed.position[1], placed.position[:1])
        for at, value in values.items():
            editor.store(*at, value, style)
