"""A workbook file whose cells use our functions: their current values, with no Excel to calculate them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from itertools import groupby
from typing import cast

from peajes.engine.calculation import Results
from peajes.model.notices import Level, Notice
from peajes.model.text import listing
from peajes.results import names
from peajes.workbook.cells.grid import Cell, Grid
from peajes.workbook.formulas.arithmetic import NeedsExcel
from peajes.workbook.formulas.evaluation import Evaluation
from peajes.workbook.formulas.functions import Answer, FormulaLookups
from peajes.workbook.formulas.index import FormulaIndex, PlacedFormula
from peajes.workbook.layout.page import Sheet
from peajes.workbook.provenance.run_record import FIRST_RELEASE, RunRecord
from peajes.workbook.schema.catalogue import is_input_sheet
from peajes.workbook.storage.workbook_file import WorkbookFile
from peajes.workbook.storage.xlsx.formula_cells import store_values


class FormulaWorkbook(WorkbookFile):
    """An input cell that depends on our functions or on a result is never read at an old value."""

    def cells(self, sheet: str) -> Grid:
        rows = cast(list[Sequence[Cell]], super().cells(sheet))
        for placed, value in self._current_inputs.items() if is_input_sheet(sheet) else ():
            if placed.sheet == sheet:
                top, left, bottom, right = placed.cells.area
                for row in range(top, min(bottom + 1, len(rows))):
                    cells = [*rows[row], *[None] * (left - len(rows[row]))]
                    rows[row] = [*cells[:left], *[value] * (right - left + 1), *cells[right + 1 :]]
        return rows

    def store_formulas(self, results: Results, sheets: Sequence[Sheet]) -> list[Notice]:
        """Put the current values in the package, to be saved with `sheets`. Returns what is left undone."""
        values = self.current_values(results, sheets)
        changed: dict[str, dict[tuple[int, int], Answer]] = defaultdict(dict)
        for placed, value in values.items():
            if placed.stored != value:
                changed[placed.sheet][placed.position] = value
        parts = self.workbook.sheet_parts()
        with self.as_input_error():
            for sheet, cells in changed.items():
                store_values(self.workbook.package.edit(parts[sheet]), cells)
        ours = self._index.ours
        dependants = self._index.dependants(placed.cells for placed in ours).difference(ours)
        return [
            *_warnings(
                (placed for placed in ours if placed not in values),
                "sin Excel solo se calcula una función de peajes que ocupe toda la fórmula, con constantes o "
                "celdas sueltas como argumentos. Se actualizará al abrir el libro con el complemento: {}.",
            ),
            *_warnings(
                (placed for placed in self._index.formulas if placed in dependants),
                "hay celdas que dependen de una función de peajes y conservan su valor anterior hasta que "
                "Excel las recalcule al abrir el libro: {}.",
            ),
        ]

    def current_values(self, results: Results, sheets: Sequence[Sheet]) -> dict[PlacedFormula, Answer]:
        """What each call of our functions gives with these results."""
        if not self._index.ours:
            return {}
        return Evaluation(self._index, self._grids, FormulaLookups(results.case, results), sheets).values()

    @cached_property
    def _index(self) -> FormulaIndex:
        with self.as_input_error():
            return FormulaIndex(self.workbook)

    @cached_property
    def _grids(self) -> Callable[[str], Grid]:
        """What the file stores, by casefolded sheet name."""
        spelled = {name.casefold(): name for name in self.sheet_names()}

        @cache
        def grid(sheet: str) -> Grid:
            if sheet not in spelled:
                raise NeedsExcel  # another workbook, or several sheets at once
            return WorkbookFile.cells(self, spelled[sheet])

        return grid

    @cached_property
    def _current_inputs(self) -> dict[PlacedFormula, Cell]:
        if not self._index.formulas:
            return {}
        # Writing results asks for a recalculation, and a spreadsheet withdraws the request when it saves.
        settings = self.workbook.package.view(self.workbook.part).find("{*}calcPr")
        is_recalculated = settings is None or settings.get("fullCalcOnLoad") not in ("1", "true")
        return Evaluation(self._index, self._grids, None, ()).inputs(
            is_input_sheet, is_recalculated or self._was_checked()
        )

    def _was_checked(self) -> bool:
        """Whether the last run was by a release that refuses stale inputs, and no input reads its results."""
        with suppress(NeedsExcel):
            record = RunRecord.stored_in(self._grids(names.SUMMARY.casefold()))
            reads_results = any(is_input_sheet(placed.sheet) for placed in self._index.result_readers)
            return bool(record and record.release > FIRST_RELEASE and not reads_results)
        return False


def _warnings(formulas: Iterable[PlacedFormula], message: str) -> Iterator[Notice]:
    """One for each sheet, linked to the first of its cells."""
    for _, of_sheet in groupby(formulas, key=lambda placed: placed.sheet):
        places = [placed.place for placed in of_sheet]
        yield Notice(Level.WARNING, *places[0], message.format(listing([place.cell for place in places])))
