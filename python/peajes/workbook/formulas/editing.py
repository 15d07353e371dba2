"""What a change to a file's input cells means for the formulas and charts of its user."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from html import unescape

from peajes.model.notices import Place
from peajes.workbook.cells.grid import BrokenCell, Cell, Grid, cell_at
from peajes.workbook.formulas.arithmetic import Arithmetic, NeedsExcel
from peajes.workbook.formulas.index import (
    FormulaGraph,
    PlacedFormula,
    defined_formulas,
    formula_sheets,
    placed_formulas,
)
from peajes.workbook.formulas.syntax import Formula, Name, Reference
from peajes.workbook.layout.page import Area
from peajes.workbook.storage.xlsx.formula_cells import store_values
from peajes.workbook.storage.xlsx.workbook import Workbook

_IN_A_CHART = re.compile(rb"<(?:\w+:)?f>([^<]+)<")
_IN_A_RULE = re.compile(rb"<(?:(?:\w+:)?formula[12]?|xm:f)>([^<]*![^<]+)<")
_PIVOT_SOURCE = re.compile(rb"<(?:\w+:)?worksheetSource\b[^>]*>")
# What these refer to is only known to a spreadsheet.
_INDIRECT = ("INDIRECT(", "OFFSET(")
_OUR_NAMES = ("_xlnm._filterdatabase", "_xlnm.print_titles")
_MOST_CELLS = 100_000


class BookFormulas(FormulaGraph):
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        super().__init__(list(placed_formulas(formula_sheets(workbook))), defined_formulas(workbook))
        # By sheet, casefolded: whoever refers to its cells by their addresses, and those cells.
        self.mentions: dict[str, list[tuple[Place, Area]]] = defaultdict(list)
        for place, formula in (*((each.place, each.formula) for each in self.formulas), *self._others()):
            for reference in formula.references():
                if isinstance(reference, Reference):
                    self.mentions[reference.sheet].append((place, reference.area))
        self.indirect = [
            placed
            for placed in self.formulas
            if any(
                token.value.upper() in _INDIRECT or (token.subtype == "RANGE" and token.value.endswith("]"))
                for token in placed.formula.tokens
            )
        ]

    def calculated_cells(self, sheet: str) -> set[tuple[int, int]]:
        return {
            at for placed in self.formulas if placed.sheet == sheet for at in placed.cells.area.positions()
        }

    def refresh(
        self, changed: Iterable[Reference], grid_of: Callable[[str], Grid | None]
    ) -> list[PlacedFormula]:
        """Store anew what depends on these cells. Gives those that only a spreadsheet can calculate.

        They are left with no value, so that no run reads an old one. `grid_of` takes a casefolded name.
        """
        if not (changed := list(changed)):
            return []
        stale = self.dependants([*changed, *(placed.cells for placed in self.indirect)]).union(self.indirect)
        by_cell = {
            (placed.cells.sheet, *at): placed for placed in stale for at in placed.cells.area.positions()
        }
        values: dict[PlacedFormula, float | None] = {}

        def value_of(placed: PlacedFormula) -> float | None:
            if placed not in values:
                values[placed] = None  # stays so in a circle
                with suppress(NeedsExcel, RecursionError):
                    if placed.cells.area.is_one_cell:
                        values[placed] = Arithmetic(
                            placed.formula, partial(cells, placed.sheet), _needs_excel
                        ).value()
            return values[placed]

        def cells(own_sheet: str, reference: Reference | Name) -> list[Cell]:
            found = self.resolved(reference, own_sheet) if isinstance(reference, Name) else reference
            if found is None or (grid := grid_of(found.sheet)) is None:
                raise NeedsExcel
            top, left, bottom, right = found.area
            area = Area(top, left, min(bottom, max(top, len(grid) - 1)), right)
            if (area.bottom - top + 1) * (right - left + 1) > _MOST_CELLS:
                raise NeedsExcel
            return [cell(found.sheet, grid, *at) for at in area.positions()]

        def cell(sheet: str, grid: Grid, row: int, column: int) -> Cell:
            if placed := by_cell.get((sheet, row, column)):
                return BrokenCell() if (value := value_of(placed)) is None else value
            return cell_at(grid[row], column) if row < len(grid) else None

        by_sheet: dict[str, dict[tuple[int, int], float | None]] = defaultdict(dict)
        ordered = [placed for placed in self.formulas if placed in stale]
        for placed in ordered:
            by_sheet[placed.sheet][placed.position] = value_of(placed)
        parts = self._workbook.sheet_parts()
        for sheet, stored in by_sheet.items():
            store_values(self._workbook.package.edit(parts[sheet]), stored)
        return [placed for placed in ordered if values[placed] is None]

    def _others(self) -> Iterator[tuple[Place, Formula]]:
        """The references of defined names, charts, drop-downs, conditional formats and pivot tables."""
        package = self._workbook.package
        for (name, _), text in self._names.items():
            if name not in _OUR_NAMES:
                yield Place(f"el nombre {name}"), Formula(text, "")
        for sheet, xml in formula_sheets(self._workbook, every=True).items():
            for rule in _IN_A_RULE.findall(xml):
                yield Place(f"una regla de {sheet}"), Formula(unescape(rule.decode()), sheet)
        kinds = {link.target: link.kind for _, link in package.all_relations() if link.target in package}
        for part, kind in kinds.items():
            for series in _IN_A_CHART.findall(package.read(part)) if kind in ("chart", "chartEx") else ():
                yield Place("un gráfico"), Formula(unescape(series.decode()), "")
            for source in _PIVOT_SOURCE.findall(package.read(part)) if kind == "pivotCacheDefinition" else ():
                stated = dict(re.findall(r'(\w+)="([^"]*)"', source.decode()))
                yield (
                    Place("una tabla dinámica"),
                    Formula(stated.get("ref", ""), unescape(stated.get("sheet", ""))),
                )


def _needs_excel(*_: object) -> Cell:
    raise NeedsExcel
