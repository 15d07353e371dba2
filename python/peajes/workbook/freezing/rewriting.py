"""A formula's text with constants in place of the add-in's calls, and ranges in place of frozen arrays."""

import re
from collections.abc import Callable, Collection

from peajes.workbook.formulas.arithmetic import NeedsExcel
from peajes.workbook.formulas.index import PlacedFormula
from peajes.workbook.formulas.syntax import Formula, Name, Reference
from peajes.workbook.freezing.book import Book
from peajes.workbook.freezing.calculator import function_name
from peajes.workbook.freezing.valuation import Valuation

ANCHOR = re.compile(rb"ANCHORARRAY\(", re.IGNORECASE)
_LONGEST_FORMULA = 8192


def without_calls(book: Book, formula: Formula, constant_of: Callable[[range], str]) -> str:
    """Raises NeedsExcel if a call cannot be found or calculated, or the text would not fit a formula."""
    constants = {run: constant_of(run) for run in formula.calls(book.spelling.function)}
    if not constants or len(text := formula.replaced(constants)) > _LONGEST_FORMULA:
        raise NeedsExcel
    return text


def without_spills(text: str, sheet: str, valuation: Valuation, frozen: Collection[PlacedFormula]) -> str:
    """B2# means nothing once B2 holds a value. A file stores it as ANCHORARRAY(B2)."""
    if not ANCHOR.search(text.encode()):
        return text
    formula, ranges = Formula(text, sheet), {}
    for run in formula.calls(lambda token: function_name(token) == "ANCHORARRAY"):
        inside = formula.tokens[run.start + 1]
        anchor = formula.operand([inside]) if inside.subtype == "RANGE" else None
        placed = valuation.anchored_at(anchor, sheet) if isinstance(anchor, Reference | Name) else None
        if placed and placed in frozen:
            is_local = isinstance(anchor, Reference) and "!" not in inside.value
            ranges[run] = valuation.areas[placed].fixed("" if is_local else placed.sheet)
    return formula.replaced(ranges)
