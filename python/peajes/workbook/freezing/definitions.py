"""Freezing the calls outside cells: in defined names, conditional formats, validations and tables."""

from collections.abc import Collection, Iterator
from functools import partial

from peajes.model.notices import Notices, Place
from peajes.workbook.cells.grid import BrokenCell, Grid, address
from peajes.workbook.formulas.arithmetic import NeedsExcel
from peajes.workbook.formulas.index import MENTION, PlacedFormula
from peajes.workbook.formulas.syntax import Formula
from peajes.workbook.freezing.book import Book
from peajes.workbook.freezing.operators import is_array
from peajes.workbook.freezing.rewriting import ANCHOR, without_calls, without_spills
from peajes.workbook.freezing.spelling import constant
from peajes.workbook.freezing.texts import FormulaText, formula_texts, holds
from peajes.workbook.freezing.valuation import Valuation, is_relative
from peajes.workbook.layout.page import Area
from peajes.workbook.storage.xlsx.markup import Element, local_name, whole

_MOST_CHOICES = 254  # of CHOOSE
_OF_TABLES = ("calculatedColumnFormula", "totalsRowFormula")
_RULES = {"conditionalFormatting": "un formato condicional", "dataValidation": "una validación de datos"}


class Definitions:
    def __init__(
        self, book: Book, valuation: Valuation, frozen: Collection[PlacedFormula], notices: Notices
    ) -> None:
        self._book, self._valuation, self._frozen, self._notices = book, valuation, frozen, notices

    def freeze(self) -> int:
        """Edits the package, and gives the number of names and rules that called the add-in."""
        count = 0
        for sheet, found in self._candidates():
            formula = Formula(found.text, sheet)
            if self._book.calls_addin(formula):
                if local_name(found.element) in _OF_TABLES:
                    _drop_from_table(found.element)
                    continue
                self._replace_calls(found, formula, sheet)
                count += 1
            found.change(without_spills(found.text, sheet, self._valuation, self._frozen))
        return count

    def _candidates(self) -> Iterator[tuple[str, FormulaText]]:
        workbook, package = self._book.workbook, self._book.workbook.package
        parts = {part: sheet for sheet, part in self._book.parts.items()} | self._book.tables.sheet_of_part
        sheets = dict(enumerate(workbook.all_sheet_names()))
        for part, sheet in {workbook.part: "", **parts}.items():
            if holds(package, part, MENTION) or (self._frozen and holds(package, part, ANCHOR)):
                for found in list(formula_texts(package.edit(part))):
                    if local_name(found.element.getparent()) != "c":
                        yield sheets.get(whole(found.element.get("localSheetId"), -1), sheet), found

    def _replace_calls(self, found: FormulaText, formula: Formula, sheet: str) -> None:
        rule = next((each for each in found.element.iterancestors() if local_name(each) in _RULES), None)
        if rule is None:
            place, noun, areas = Place(sheet), f"el nombre «{found.element.get('name')}»", []
        else:
            areas = [Area.parse(each) for each in (rule.get("sqref") or rule.findtext("{*}sqref")).split()]
            place, noun = Place(sheet, address(*areas[0][:2])), _RULES[local_name(rule)]

        def checked(values: Grid) -> str:
            if areas and is_array(values):
                raise NeedsExcel  # a rule cannot hold a constant array
            if any(isinstance(cell, BrokenCell) for row in values for cell in row):
                self._notices.warn(place, f"{noun} usa una función de peajes que da un error, y lo conserva.")
            return constant(values)

        def constant_of(run: range) -> str:
            value = partial(self._valuation.value, sheet=sheet, row=-1, as_array=True, run=run)
            if any("#this row" in token.value.lower() for token in formula.tokens[run.start : run.stop]):
                raise NeedsExcel
            if not is_relative(formula, run):
                return checked(value(formula))
            box = _box(areas)
            return _choice(box, [checked(value(each)) for each in _copies(formula, sheet, box)])

        try:
            found.change(without_calls(self._book, formula, constant_of))
        except NeedsExcel:
            self._notices.error(
                place,
                f"{noun} usa una función de peajes que no se puede cambiar por su valor. Calcúlela en una "
                "celda, y refiérase allí a esa celda.",
            )


def _drop_from_table(formula: Element) -> None:
    """Its cells are frozen one by one, and a new row must not get the call back."""
    column = formula.getparent()
    column.remove(formula)
    if local_name(formula) == "totalsRowFormula":
        column.attrib.pop("totalsRowFunction", None)


def _box(areas: Collection[Area]) -> Area:
    """The block around a rule's cells. Its formula is written for the first cell of that block."""
    if not areas:
        raise NeedsExcel  # a name has no cells of its own
    tops, lefts, bottoms, rights = zip(*areas, strict=True)
    box = Area(min(tops), min(lefts), max(bottoms), max(rights))
    if (box.bottom - box.top + 1) * (box.right - box.left + 1) > _MOST_CHOICES**2:
        raise NeedsExcel
    return box


def _copies(formula: Formula, sheet: str, box: Area) -> Iterator[Formula]:
    from openpyxl.formula.translate import Translator

    translator = Translator(f"={formula.text}", address(box.top, box.left))
    return (Formula(translator.translate_formula(address(*at))[1:], sheet) for at in box.positions())


def _choice(box: Area, constants: list[str]) -> str:
    """A formula that gives each cell of the block its own constant."""

    def chosen(counter: str, options: list[str]) -> str:
        if len(set(options)) == 1:
            return options[0]
        if len(options) > _MOST_CHOICES:
            raise NeedsExcel
        return f"CHOOSE({counter},{','.join(options)})"

    width = box.right - box.left + 1
    rows = (constants[start : start + width] for start in range(0, len(constants), width))
    across, down = f"COLUMN()-{box.left}", f"ROW()-{box.top}"
    return chosen(down, [chosen(across, row) for row in rows])
