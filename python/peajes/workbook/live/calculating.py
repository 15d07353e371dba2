"""Reading a workbook while Excel calculates one of our functions.

Excel takes each cell that is read then as a precedent. Reading the function's own cell, or one that depends
on it, would be a circular reference, so those cells are left out.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from peajes.workbook.cells.grid import Grid, column_letters, position
from peajes.workbook.formulas.functions import FUNCTIONS
from peajes.workbook.formulas.index import FormulaGraph, PlacedFormula
from peajes.workbook.formulas.patience import TooLarge
from peajes.workbook.formulas.syntax import Formula, Reference
from peajes.workbook.layout.page import Area
from peajes.workbook.live.cells import LiveSource
from peajes.workbook.live.macros import RunMacro

# It reads no sheet, and input cells may well hold it.
_SELF_CONTAINED = "ANUALIDAD"
_READS_SHEETS = re.compile("|".join(rf"{name}\(" for name in FUNCTIONS if name != _SELF_CONTAINED), re.I)
_TABLE_COLUMN = re.compile(r"\[@?([^][]+)\]")


class _Written(NamedTuple):
    sheet: str
    area: Area  # with what it spills into
    text: str


class CalculatingSource(LiveSource):
    def __init__(
        self, book: Any, run_macro: RunMacro, is_input: Callable[[str], bool], most_cells: int | None = None
    ) -> None:
        super().__init__(book, run_macro)
        self._is_input, self._most_cells = is_input, most_cells

    def cells(self, sheet: str) -> Grid:
        """Raises TooLarge, before any is fetched, if the input sheets have more than `most_cells`."""
        if self._most_cells is not None:
            extents = map(self._extent, filter(self._is_input, self.sheet_names()))
            if sum(extent.height * extent.width for extent in extents) > self._most_cells:
                raise TooLarge
        return super().cells(sheet)

    def _left_out(self, sheet: str) -> Sequence[Area]:
        return self._dependants.get(sheet, ()) if self._extent(sheet).has_formulas else ()

    @cached_property
    def _dependants(self) -> Mapping[str, Sequence[Area]]:
        """From the formulas of the input sheets, and of whichever sheets those mention."""
        lines = (self._run_macro("PeajesNames", self._name) or "").split("\n")
        unused = dict(line.split("\t", 1) for line in lines if line)
        unread = [sheet for sheet in self.sheet_names() if not self._is_input(sheet)]
        waiting = [sheet for sheet in self.sheet_names() if self._is_input(sheet)]
        formulas: list[_Written] = []
        names: dict[str, str] = {}
        while waiting:
            fresh = [formula for sheet in waiting for formula in self._formulas(sheet)]
            formulas += fresh
            text = "\n".join(formula.text for formula in fresh).casefold()
            while used := [name for name in unused if name.rpartition("!")[2].casefold() in text]:
                names |= {name: unused.pop(name) for name in used}
                text += "\n".join(names[name] for name in used).casefold()
            waiting = [sheet for sheet in unread if sheet.replace("'", "''").casefold() in text]
            unread = [sheet for sheet in unread if sheet not in waiting]
        return _areas_that_depend(tuple(formulas), tuple(names.items()))

    def _formulas(self, sheet: str) -> Iterator[_Written]:
        if not self._extent(sheet).has_formulas:
            return
        typed = self._typed(sheet)
        spills = {}
        for spill in (self._run_macro("PeajesSpills", self._name, sheet) or "").split():
            first, _, last = spill.partition(":")
            spills[position(first)] = position(last or first)
        columns = _columns_by_text(typed)
        for row, cells in enumerate(typed):
            for column, text in enumerate(cells):
                if isinstance(text, str) and text.startswith("="):
                    # A table's column, as in [@Flujo], counts as every column that holds that header.
                    named = (columns.get(header.casefold(), ()) for header in _TABLE_COLUMN.findall(text))
                    whole = "".join(f"+{letters}:{letters}" for each in named for letters in sorted(each))
                    corner = spills.get((row, column), (row, column))
                    yield _Written(sheet, Area(row, column, *corner), text + whole)


def _columns_by_text(typed: Grid) -> Mapping[str, Collection[str]]:
    columns = defaultdict(set)
    if any("[" in str(text) for cells in typed for text in cells):
        for cells in typed:
            for column, text in enumerate(cells):
                columns[str(text).casefold()].add(column_letters(column))
    return columns


@lru_cache(8)  # most edits change no formula, and parsing them is slow
def _areas_that_depend(
    formulas: tuple[_Written, ...], names: tuple[tuple[str, str], ...]
) -> Mapping[str, Sequence[Area]]:
    texts = [*(formula.text for formula in formulas), *(text for _, text in names)]
    if not any(map(_READS_SHEETS.search, texts)):
        return {}
    definitions = {}
    for name, text in names:
        scope, _, bare = name.casefold().rpartition("!")
        definitions[bare, scope.strip("'") or None] = _plain(text)
    graph = FormulaGraph(
        [
            PlacedFormula(sheet, Reference(sheet.casefold(), area), Formula(_plain(text), sheet), None)
            for sheet, area, text in formulas
        ],
        definitions,
    )
    areas = defaultdict(list)
    for placed in graph.dependants(placed.cells for placed in graph.ours).union(graph.ours):
        areas[placed.sheet].append(placed.cells.area)
    return areas


def _plain(text: str) -> str:
    """As a file stores it, with the function that reads no sheet passing for one of Excel's."""
    stored = re.sub(r"(?<=[0-9])#", "", text.removeprefix("="))  # F2# is all that F2 spills into
    return re.sub(rf"{_SELF_CONTAINED}\(", "SUM(", stored, flags=re.I)
