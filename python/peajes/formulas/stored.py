"""A workbook file whose cells use our functions: their current values, with no Excel to calculate them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import groupby
from typing import cast

from peajes.calculation import Results
from peajes.cells import BrokenCell, Cell, Grid
from peajes.formulas.evaluation import Evaluation, NeedsExcel
from peajes.formulas.figures import Figures
from peajes.formulas.functions import Answer
from peajes.formulas.survey import Site, Survey
from peajes.hosts.file import WorkbookFile
from peajes.notices import Level, Notice
from peajes.report.layout import Sheet
from peajes.text import listing
from peajes.xlsx.formula_cells import store_values


class FormulaWorkbook(WorkbookFile):
    """Input cells that hold =ANUALIDAD(…) are read at their current value, whatever the file stores."""

    def cells(self, sheet: str) -> Grid:
        rows = super().cells(sheet)
        for site, value in self._early_values.items() if self._survey.ours else ():
            row, column = site.position
            if site.sheet == sheet:
                cast(list[Sequence[Cell]], rows)[row] = [*rows[row][:column], value, *rows[row][column + 1 :]]
        return rows

    def store_formulas(self, results: Results, sheets: Sequence[Sheet]) -> list[Notice]:
        """Put the current values in the package, to be saved with `sheets`. Returns what is left undone."""
        values = self._values(results, sheets)
        changed: dict[str, dict[tuple[int, int], Answer]] = defaultdict(dict)
        for site, value in values.items():
            if site.stored != value:
                changed[site.sheet][site.position] = value
        parts = self.workbook.sheet_parts()
        with self._as_input_error():
            for sheet, cells in changed.items():
                store_values(self.workbook.package.edit(parts[sheet]), cells)
        ours = self._survey.ours
        dependants = self._survey.dependants(site.cells for site in ours).difference(ours)
        return [
            *_warnings(
                (site for site in ours if site not in values),
                "sin Excel solo se calcula una función de peajes que ocupe toda la fórmula, con constantes o "
                "celdas sueltas como argumentos. Se actualizará al abrir el libro con el complemento: {}.",
            ),
            *_warnings(
                (site for site in self._survey.sites if site in dependants),
                "hay celdas que dependen de una función de peajes y conservan su valor anterior hasta que "
                "Excel las recalcule al abrir el libro: {}.",
            ),
        ]

    def stale_formulas(self, results: Results, sheets: Sequence[Sheet]) -> list[Notice]:
        """Where a stored value is not the current one."""
        return [
            Notice(
                Level.ERROR, *site.place, f"la fórmula guarda {_shown(old)} y el cálculo da {_shown(new)}."
            )
            for site, new in self._values(results, sheets).items()
            if not _agree(old := site.stored, new)
        ]

    @cached_property
    def _survey(self) -> Survey:
        with self._as_input_error():
            return Survey(self.workbook)

    @cached_property
    def _grids(self) -> Callable[[str], Grid]:
        """What the file stores, by casefolded sheet name."""
        names = {name.casefold(): name for name in self.sheet_names()}

        @cache
        def grid(sheet: str) -> Grid:
            if sheet not in names:
                raise NeedsExcel  # another workbook, or several sheets at once
            return WorkbookFile.cells(self, names[sheet])

        return grid

    @cached_property
    def _early_values(self) -> dict[Site, Answer]:
        return Evaluation(self._survey, self._grids, None, ()).values()

    def _values(self, results: Results, sheets: Sequence[Sheet]) -> dict[Site, Answer]:
        if not self._survey.ours:
            return {}
        return Evaluation(self._survey, self._grids, Figures(results.case, results), sheets).values()


def _warnings(sites: Iterable[Site], message: str) -> Iterator[Notice]:
    """One for each sheet, linked to the first of its cells."""
    for _, of_sheet in groupby(sites, key=lambda site: site.sheet):
        places = [site.place for site in of_sheet]
        yield Notice(Level.WARNING, *places[0], message.format(listing([place.cell for place in places])))


def _agree(stored: Cell, fresh: Answer) -> bool:
    if isinstance(stored, int | float) and isinstance(fresh, float):
        return math.isclose(stored, fresh, rel_tol=1e-10, abs_tol=1e-6)
    return stored == fresh


def _shown(cell: Cell) -> str:
    if isinstance(cell, BrokenCell):
        return cell.error or "un valor vacío"
    return f"{cell:.14g}" if isinstance(cell, float) else f"«{cell}»"
