"""The case that the add-in's formulas answer about, which is solved only if one of them needs it."""

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from peajes.engine.calculation import Stage, calculate
from peajes.engine.workers import Workers
from peajes.model.notices import InputError, Notice, Notices, Place, errors_among
from peajes.model.settings import CHANGING_NO_FIGURE
from peajes.results import names
from peajes.workbook.cells.grid import Cell, Grid
from peajes.workbook.formulas.arithmetic import NeedsExcel
from peajes.workbook.formulas.functions import FormulaLookups
from peajes.workbook.freezing.book import Book, overlay
from peajes.workbook.freezing.valuation import Valuation
from peajes.workbook.provenance.fingerprint import fingerprint
from peajes.workbook.provenance.run_record import THIS_RELEASE
from peajes.workbook.provenance.stored_run import stored_record
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.values.stale import StaleCell


class BookCase:
    """`errors` says why the case cannot be calculated, once a formula has asked for it."""

    def __init__(self, book: Book, workers: Workers, notices: Notices) -> None:
        self._book, self._workers, self._notices = book, workers, notices
        self.errors: tuple[Notice, ...] = ()

    def lookups(self) -> FormulaLookups:
        if self._lookups is None:
            raise NeedsExcel
        return self._lookups

    def sheet_names(self) -> Sequence[str]:
        return self._book.file.sheet_names()

    def cells(self, sheet: str) -> Grid:
        """An input that a run would refuse as stale is calculated here, if it needs no network."""
        rows = cast(list[Sequence[Cell]], self._book.file.cells(sheet))
        for placed in self._book.formulas:
            is_stale = placed.sheet == sheet and self._book.as_read(placed) == StaleCell()
            if is_stale and self._before.calculated(placed):
                overlay(rows, self._before.laid_out(placed))
        return rows

    @cached_property
    def _before(self) -> Valuation:
        valuation = Valuation(self._book, _no_network)
        valuation.doubtful |= valuation.affected
        return valuation

    @cached_property
    def _lookups(self) -> FormulaLookups | None:
        record = stored_record(self._book.file, names.SUMMARY)
        overrides = record.overrides if record and record.overrides.keys() <= CHANGING_NO_FIGURE else {}
        try:
            with Notices().locating() as notices:
                case = read_case(inputs := Inputs(self, notices, overrides))
                results = calculate(case, Stage.DISPATCH, self._workers, notices)
        except InputError as refusal:
            self.errors = errors_among(refusal.notices)
            return None
        if record and (record.release != THIS_RELEASE or record.fingerprint != fingerprint(inputs)):
            self._notices.warn(
                Place(names.SUMMARY),
                "las hojas de resultados son de otros datos, parámetros o versión de peajes, y pueden no "
                "coincidir con los valores de las fórmulas, que son los de los datos actuales. Para que "
                "coincidan, ejecute el libro y repita la copia.",
            )
        return FormulaLookups(case, results)


def _no_network() -> None:
    raise NeedsExcel
