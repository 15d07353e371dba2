"""A workbook as freezing needs to know it: who calls the add-in, who depends on that, and what is stored."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property

from peajes.workbook.cells.grid import BrokenCell, Cell, Grid, cell_at, marks_of
from peajes.workbook.formulas.arithmetic import NeedsExcel
from peajes.workbook.formulas.index import (
    MENTION,
    FormulaGraph,
    PlacedFormula,
    defined_formulas,
    formula_sheets,
    placed_formulas,
)
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.formulas.syntax import Formula, Name, Reference
from peajes.workbook.freezing.calculator import function_name
from peajes.workbook.freezing.spelling import Spelling
from peajes.workbook.freezing.tables import ExcelTables
from peajes.workbook.freezing.texts import holds
from peajes.workbook.layout.page import Area
from peajes.workbook.storage.workbook_file import WorkbookFile
from peajes.workbook.storage.xlsx.addresses import Cursor
from peajes.workbook.storage.xlsx.markup import children, is_true

Position = tuple[str, int, int]  # with the sheet casefolded
_OTHER_PROGRAM = re.compile(rb"Application>(?!Microsoft)[^<\s]")


class Book(FormulaGraph):
    def __init__(self, file: FormulaWorkbook) -> None:
        self.file, self.workbook = file, file.workbook
        package, self.parts = self.workbook.package, self.workbook.sheet_parts()
        self._spelled = {name.casefold(): name for name in self.parts}
        self.grid, self._arrays = cache(self._grid), cache(self._arrays_of)
        self.tables, defined = ExcelTables(self.workbook), defined_formulas(self.workbook)
        self.spelling = Spelling(self.workbook, defined)
        sheets = formula_sheets(self.workbook)
        self._as_read = cache(file.cells)
        # A user may have typed beside the results, or in a rule of a sheet that has no formulas.
        mentioning = [sheet for sheet, part in self.parts.items() if holds(package, part, MENTION)]
        sheets |= {sheet: package.read(self.parts[sheet]) for sheet in mentioning}
        # Excel gives an empty formula to each further cell of a volatile array. A data table has no text.
        found = placed_formulas(sheets)
        super().__init__([each for each in found if each.formula.text or _is_data_table(each)], defined)
        self.callers = [placed for placed in self.ours if self.calls_addin(placed.formula)]
        # The callers, and those that call through a name.
        self.users = [
            placed
            for placed in self.ours
            if any(map(self.calls_addin, self._with_names(placed.formula, placed.sheet, set())))
        ]
        # With its formula frozen, a data table would show the same value for every input.
        if tables := list(filter(_is_data_table, self.formulas)):
            reached = self.dependants(placed.cells for placed in self.users)
            self.users += (tables := [table for table in tables if table in reached])
            self.callers = sorted([*self.callers, *tables], key=lambda placed: placed.sheet)

    def calls_addin(self, formula: Formula) -> bool:
        return any(map(self.spelling.function, formula.tokens))

    def stored(self, sheet: str, row: int, column: int) -> Cell:
        grid = self.grid(sheet)
        return cell_at(grid[row], column) if row < len(grid) else None

    def as_read(self, placed: PlacedFormula) -> Cell:
        """What a run takes for the formula's first cell."""
        row, column = placed.position
        grid = self._as_read(placed.sheet)
        return cell_at(grid[row], column) if row < len(grid) else None

    def is_array(self, placed: PlacedFormula) -> bool:
        return placed.position in self._arrays(placed.sheet)

    def is_dynamic(self, placed: PlacedFormula) -> bool:
        return self._arrays(placed.sheet).get(placed.position, False)

    @cached_property
    def indirect(self) -> list[PlacedFormula]:
        """Those whose precedents only a spreadsheet knows."""
        return [
            placed
            for placed in self.formulas
            if any(
                function_name(token) in ("INDIRECT", "OFFSET")
                for formula in self._with_names(placed.formula, placed.sheet, set())
                for token in formula.tokens
            )
        ]

    @cached_property
    def is_recalculated(self) -> bool:
        """Whether a spreadsheet calculated every formula before it saved. A run asks for that again."""
        return not any(
            is_true(settings.get("fullCalcOnLoad"))
            or not is_true(settings.get("calcCompleted", "1"))
            or (settings.get("calcMode") == "manual" and not is_true(settings.get("calcOnSave", "1")))
            for settings in children(self.workbook.package.view(self.workbook.part), "calcPr")
        )

    @cached_property
    def may_have_had_addin(self) -> bool:
        """False if whatever last calculated the workbook surely lacked our functions."""
        package = self.workbook.package
        about = package.related("", "extended-properties")
        if about and about.target in package and _OTHER_PROGRAM.search(package.read(about.target)):
            return False
        return not any("_xludf." in placed.formula.text.lower() for placed in self.callers)

    def _grid(self, sheet: str) -> Grid:
        if sheet not in self._spelled:
            raise NeedsExcel  # another workbook, or several sheets at once
        rows = list(stored := WorkbookFile.cells(self.file, self._spelled[sheet]))
        for block in marks_of(stored).doubtful_zeros:
            overlay(rows, dict.fromkeys(Area(*block).positions(), BrokenCell()))
        return rows

    def _arrays_of(self, sheet: str) -> dict[tuple[int, int], bool]:
        """Whether each array formula of a sheet is dynamic, by its first cell."""
        cursor = Cursor()
        return {
            (row, column): cell.get("cm") is not None
            for element in children(self.workbook.package.view(self.parts[sheet]), "sheetData", "row")
            for row, column, cell in cursor.cells(element)
            if cell.find("{*}f[@t='array']") is not None
        }

    def _cells_read(self, formula: Formula, placed: PlacedFormula) -> Iterator[Reference]:
        order = list(self._spelled)
        if _is_data_table(placed):  # its formulas lie above it or on its left
            sheet, area = placed.cells
            yield Reference(sheet, area._replace(top=area.top - 1, left=area.left - 1))
        for reference in formula.references():
            if isinstance(reference, Name):
                yield from filter(None, [self.tables.cells(reference.text, placed.position[0])])
            elif (ends := reference.sheet.split(":"))[1:] and set(ends) <= set(order):
                first, last = sorted(map(order.index, ends))
                yield from (Reference(sheet, reference.area) for sheet in order[first : last + 1])
            else:
                yield reference


def _is_data_table(placed: PlacedFormula) -> bool:
    return not placed.formula.text and not placed.cells.area.is_one_cell


def overlay(rows: list[Sequence[Cell]], values: Mapping[tuple[int, int], Cell]) -> None:
    """Put these values in the cells that the rows have."""
    for (row, column), value in values.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row] = [*rows[row][:column], value, *rows[row][column + 1 :]]
