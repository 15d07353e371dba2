"""Every formula of a workbook file, and which of them depend on which cells."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from peajes.model.notices import Place
from peajes.results import names
from peajes.workbook.cells.grid import MAX_COLUMNS, MAX_ROWS, Cell, address
from peajes.workbook.formulas.functions import FUNCTIONS
from peajes.workbook.formulas.syntax import Formula, Name, Reference
from peajes.workbook.layout.overflow import first_part
from peajes.workbook.layout.page import Area
from peajes.workbook.schema.catalogue import is_input_sheet
from peajes.workbook.storage.xlsx.formula_cells import defined_names, formula_cells, has_formulas
from peajes.workbook.storage.xlsx.workbook import Workbook

MENTION = re.compile(rf"(?:{'|'.join(FUNCTIONS)})\(".encode(), re.IGNORECASE)
_RESULT = re.compile(rb"Resp_\w+'?!", re.IGNORECASE)
_WHOLE_SHEET = Area(0, 0, MAX_ROWS - 1, MAX_COLUMNS - 1)
RESULT_SHEETS = {name.casefold() for name in names.ALL}


@dataclass(frozen=True, eq=False)
class PlacedFormula:
    """A formula, with its cells and the value that the file stores for it."""

    sheet: str
    cells: Reference
    formula: Formula
    stored: Cell

    @property
    def position(self) -> tuple[int, int]:
        return self.cells.area.top, self.cells.area.left

    @property
    def place(self) -> Place:
        return Place(self.sheet, address(*self.position))


class FormulaGraph:
    def __init__(
        self, formulas: Sequence[PlacedFormula], names: Mapping[tuple[str, str | None], str]
    ) -> None:
        """`names` holds each definition by its name and its sheet, if it has one, both casefolded."""
        self.formulas, self._names = formulas, names
        self.ours = [
            placed
            for placed in self.formulas
            if any(formula.uses_ours for formula in self._with_names(placed.formula, placed.sheet, set()))
        ]

    @cached_property
    def result_readers(self) -> set[PlacedFormula]:
        """The formulas that depend on a result sheet."""
        return self.dependants(Reference(sheet, _WHOLE_SHEET) for sheet in RESULT_SHEETS)

    def resolved(self, name: Name, sheet: str) -> Reference | None:
        """The cells of a name that is nothing but a fixed address."""
        text = self.definition(name, sheet)
        if text is None or not re.fullmatch(r"('[^']*'|[\w.]+)!\$[A-Z]+\$[0-9]+", text):
            return None
        found = next(Formula(text, sheet).references())
        return found if isinstance(found, Reference) else None

    def dependants(self, changed: Iterable[Reference]) -> set[PlacedFormula]:
        """The formulas that refer to these cells, directly or through other formulas."""
        found: set[PlacedFormula] = set()
        waiting = list(changed)
        while waiting:
            sheet, area = waiting.pop()
            if sheet not in self._readers:
                continue
            readers, (top, left, bottom, right) = self._readers[sheet]
            touched = (
                (top <= area.bottom) & (bottom >= area.top) & (left <= area.right) & (right >= area.left)
            )
            fresh = {readers[index] for index in np.flatnonzero(touched)} - found
            found |= fresh
            waiting += (placed.cells for placed in fresh)
        return found

    @cached_property
    def _readers(self) -> dict[str, tuple[list[PlacedFormula], np.ndarray]]:
        """For each sheet, the formulas that refer to it and the four edges of what each one refers to."""
        readers, areas = defaultdict(list), defaultdict(list)
        for placed in self.formulas:
            for formula in self._with_names(placed.formula, placed.sheet, set()):
                for reference in self._cells_read(formula, placed):
                    readers[reference.sheet].append(placed)
                    areas[reference.sheet].append(reference.area)
        return {sheet: (readers[sheet], np.array(areas[sheet]).T) for sheet in readers}

    def _cells_read(self, formula: Formula, placed: PlacedFormula) -> Iterator[Reference]:
        """`formula` is that of `placed`, or of a name that it uses."""
        return (reference for reference in formula.references() if isinstance(reference, Reference))

    def _with_names(self, formula: Formula, sheet: str, seen: set[str]) -> Iterator[Formula]:
        """The formula, and those behind the defined names that it uses."""
        yield formula
        for reference in formula.references() if self._names else ():
            text = self.definition(reference, sheet) if isinstance(reference, Name) else None
            if text and text not in seen:
                seen.add(text)
                yield from self._with_names(Formula(text, sheet), sheet, seen)

    def definition(self, name: Name, sheet: str) -> str | None:
        scope, _, bare = name.text.casefold().rpartition("!")
        return self._names.get((bare, scope.strip("'") or sheet.casefold())) or self._names.get((bare, None))


class FormulaIndex(FormulaGraph):
    def __init__(self, workbook: Workbook) -> None:
        """Formulas are parsed only where our functions or results may bear on them."""
        sheets, defined = formula_sheets(workbook), defined_formulas(workbook)
        texts = (*sheets.values(), *(text.encode() for text in defined.values()))
        is_involved = any(map(MENTION.search, texts)) or (
            any(map(is_input_sheet, sheets)) and any(map(_RESULT.search, texts))
        )
        super().__init__(list(placed_formulas(sheets)) if is_involved else [], defined)


def formula_sheets(workbook: Workbook, every: bool = False) -> dict[str, bytes]:
    """The XML of the sheets that have formulas or, with `every`, of all. Results are left out."""
    sheets = {}
    for sheet, part in workbook.sheet_parts().items():
        if first_part(sheet.casefold()) not in RESULT_SHEETS:
            with workbook.package.open(part) as stream:
                if every or has_formulas(stream):
                    sheets[sheet] = workbook.package.read(part)
    return sheets


def defined_formulas(workbook: Workbook) -> dict[tuple[str, str | None], str]:
    return {
        (name.casefold(), scope and scope.casefold()): text for name, scope, text in defined_names(workbook)
    }


def placed_formulas(sheets: Mapping[str, bytes]) -> Iterator[PlacedFormula]:
    for sheet, xml in sheets.items():
        for cell in formula_cells(xml):
            yield PlacedFormula(
                sheet, Reference(sheet.casefold(), cell.area), Formula(cell.text, sheet), cell.stored
            )
