"""Every formula of a workbook file, and which of them depend on which cells."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from peajes.cells import Cell, address
from peajes.formulas.functions import FUNCTIONS
from peajes.formulas.syntax import Formula, Name, Reference
from peajes.notices import Place
from peajes.report import names
from peajes.xlsx.formula_cells import defined_names, formula_cells, has_formulas
from peajes.xlsx.workbook import Workbook

_MENTION = re.compile(rf"(?:{'|'.join(FUNCTIONS)})\(".encode(), re.IGNORECASE)
RESULT_SHEETS = {name.casefold() for name in names.ALL}


@dataclass(frozen=True, eq=False)
class Site:
    """A formula where it stands."""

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


class Survey:
    def __init__(self, workbook: Workbook) -> None:
        """A workbook that never mentions our functions is not parsed, and result sheets are not opened."""
        sheets = {}
        for sheet, part in workbook.sheet_parts().items():
            if sheet.casefold().partition(" (cont. ")[0] not in RESULT_SHEETS:
                with workbook.package.open(part) as stream:
                    if has_formulas(stream):
                        sheets[sheet] = workbook.package.read(part)
        self._names = {
            (name.casefold(), scope and scope.casefold()): text
            for name, scope, text in defined_names(workbook)
        }
        texts = (*sheets.values(), *(text.encode() for text in self._names.values()))
        self.sites = [
            Site(sheet, Reference(sheet.casefold(), cell.area), Formula(cell.text, sheet), cell.stored)
            for sheet, xml in (sheets.items() if any(map(_MENTION.search, texts)) else ())
            for cell in formula_cells(xml)
        ]
        self.ours = [
            site
            for site in self.sites
            if any(formula.uses_ours for formula in self._with_names(site.formula, site.sheet, set()))
        ]

    def resolved(self, name: Name, sheet: str) -> Reference | None:
        """The cells of a name that is nothing but a fixed address."""
        text = self._definition(name, sheet)
        if text is None or not re.fullmatch(r"('[^']*'|[\w.]+)!\$[A-Z]+\$[0-9]+", text):
            return None
        found = next(Formula(text, sheet).references())
        return found if isinstance(found, Reference) else None

    def dependants(self, changed: Iterable[Reference]) -> set[Site]:
        """The formulas that refer to these cells, directly or through other formulas."""
        found: set[Site] = set()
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
            waiting += (site.cells for site in fresh)
        return found

    @cached_property
    def _readers(self) -> dict[str, tuple[list[Site], np.ndarray]]:
        """For each sheet, the formulas that refer to it and the four edges of what each one refers to."""
        readers, areas = defaultdict(list), defaultdict(list)
        for site in self.sites:
            for formula in self._with_names(site.formula, site.sheet, set()):
                for reference in formula.references():
                    if isinstance(reference, Reference):
                        readers[reference.sheet].append(site)
                        areas[reference.sheet].append(reference.area)
        return {sheet: (readers[sheet], np.array(areas[sheet]).T) for sheet in readers}

    def _with_names(self, formula: Formula, sheet: str, seen: set[str]) -> Iterator[Formula]:
        """The formula, and those behind the defined names that it uses."""
        yield formula
        for reference in formula.references() if self._names else ():
            text = self._definition(reference, sheet) if isinstance(reference, Name) else None
            if text and text not in seen:
                seen.add(text)
                yield from self._with_names(Formula(text, sheet), sheet, seen)

    def _definition(self, name: Name, sheet: str) -> str | None:
        scope, _, bare = name.text.casefold().rpartition("!")
        return self._names.get((bare, scope.strip("'") or sheet.casefold())) or self._names.get((bare, None))
