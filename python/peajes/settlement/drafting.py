"""Working out what settling some months would add to the ledger. Nothing is written here."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from peajes.engine.methods.registry import method_named
from peajes.engine.workers import Workers
from peajes.ledger.revision import Balance, Revision
from peajes.ledger.store import Ledger
from peajes.meters.readings import MonthReadings
from peajes.meters.register import has_register
from peajes.meters.sources import Gathered, gather
from peajes.model.assumptions import IMPORT_REPORT
from peajes.model.case import Case
from peajes.model.notices import InputError, Level, Notice, Notices, Place, Subject
from peajes.model.options import Surplus
from peajes.model.periods import Month
from peajes.model.settings import Settings
from peajes.reports.workbook_bills import WorkbookBills
from peajes.settlement import year
from peajes.settlement.documents import documents
from peajes.settlement.month_bills import MonthCase, Payments
from peajes.settlement.pairing import require_free_sheets, require_pair, require_same_network
from peajes.settlement.reasons import reasons
from peajes.version import __version__
from peajes.workbook.cells.grid import Grid
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides
from peajes.workbook.schema.meters import REGISTER


class _Recorder:
    """A workbook that remembers the sheets that are read from it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.sheets: dict[str, Grid] = {IMPORT_REPORT: []} if IMPORT_REPORT in source.sheet_names() else {}

    def sheet_names(self) -> Sequence[str]:
        return self._source.sheet_names()

    def cells(self, sheet: str) -> Grid:
        if sheet not in self.sheets:
            self.sheets[sheet] = self._source.cells(sheet)
        return self.sheets[sheet]


class Draft:
    """`revisions` are the new ones, and `history` is the ledger's with them."""

    def __init__(
        self,
        source: Source,
        name: str,
        ledger: Ledger,
        overrides: Overrides,
        workers: Workers,
        notices: Notices,
    ) -> None:
        self._source, self._name, self._ledger = source, name, ledger
        self._overrides, self._workers, self._notices = overrides, workers, notices
        self._is_signed = require_pair(source, name, ledger) is not None
        if not self._is_signed:
            require_free_sheets(source)
        self._inputs = Inputs(source, notices, overrides)
        self.settings = self._inputs.parameters.settings(Settings)
        notices.raise_errors()
        self.history, self.revisions = ledger.history, list[Revision]()

    def settle(self, months: Sequence[Month], files: Sequence[Path]) -> None:
        """In the order of time, each month seeing those before it. Raises InputError."""
        self._ledger.check_contents(months)
        earlier = {month: self._stored_readings(month) for month in months}
        gathered = gather(self._inputs, earlier, files, self._workers)
        told: dict[Month, list[Notice]] = {}
        for month in months:
            self._workers.tell(f"Liquidación de {month}")
            with self._notices_of(month, len(months) > 1) as notices:
                recorder = _Recorder(self._source)
                found = self._read(Inputs(recorder, notices, self._overrides), month, gathered[month])
                self._add(month, found, recorder, earlier[month])
                told[month] = list(notices)
        for month, own in told.items():
            self._notices.extend(
                each if all(each in other for other in told.values()) else _dated(each, month) for each in own
            )
            year.warn_of_outdated_months(self.history, month, self.settings.first_month, self._notices)

    def _stored_readings(self, month: Month) -> MonthReadings | None:
        latest = self.history.latest(month)
        return self._ledger.contents.readings(latest.readings, month) if latest and latest.readings else None

    def _read(self, inputs: Inputs, month: Month, gathered: Gathered) -> MonthCase:
        if gathered.readings or not has_register(self._source):
            return MonthCase.read(inputs, month, *gathered)
        # The files have most likely been forgotten.
        place, finding = Place(REGISTER.name), f"no hay lecturas de {month}"
        try:
            found = MonthCase.read(inputs, month, *gathered)
        except InputError as problem:
            message = f"{finding}, y los escenarios del libro no sirven. Indique sus archivos de medidas."
            raise InputError([Notice.at(Level.ERROR, place, message), *problem.notices]) from None
        inputs.notices.warn(place, f"{finding}, así que se liquida con los escenarios del libro.")
        return found

    @contextmanager
    def _notices_of(self, month: Month, is_one_of_many: bool) -> Iterator[Notices]:
        try:
            with Notices().locating() as notices:
                yield notices
        except InputError as problem:
            own = (_dated(notice, month) if is_one_of_many else notice for notice in problem.notices)
            raise InputError([*self._notices, *own]) from None

    def _add(
        self, month: Month, found: MonthCase, recorder: _Recorder, earlier: MonthReadings | None
    ) -> None:
        notices, history, contents = found.inputs.notices, self.history, self._ledger.contents
        if not self._is_signed:
            require_same_network(self._ledger, found.case.nodes.ids)
        billed = found.billed(history.rest_of_year(month, self.settings.first_month), self._workers)
        _tell_what_is_left_out(found.case, notices)
        year.tell_of_users_outside_the_peak(billed.tolls, notices)
        year.note_unsettled_months(billed.tolls, history, month, notices)
        old, due = history.latest(month), Payments.of(billed).rounded(found.rules.decimals)
        standing = history.standing(month)
        version = old.version + (due != standing) if old else 1
        new = self._revision(month, version, found, billed, recorder)
        new = replace(new, rows=documents(month, version, standing, due))
        if old:
            new = replace(new, reasons=list(reasons(old, new, found, earlier, history, contents)))
            if not new.rows and not new.reasons and _grounds(old) == _grounds(new):
                return
        self.revisions.append(new)
        self.history += new

    def _revision(
        self, month: Month, version: int, found: MonthCase, billed: WorkbookBills, recorder: _Recorder
    ) -> Revision:
        tolls, settings, contents = billed.tolls, found.case.settings, self._ledger.contents
        figures = tolls.owed, tolls.income.total, tolls.deduction.due, tolls.deduction.carried
        return Revision(
            month=month,
            version=version,
            rows=(),
            issued=datetime.now().astimezone().isoformat(" ", "seconds"),
            release=__version__,
            workbook=self._name,
            reasons=(),
            sheets={name: contents.put_sheet(grid) for name, grid in recorder.sheets.items()},
            overrides=found.inputs.parameters.overrides(),
            readings=contents.put_readings(found.readings) if found.readings else None,
            nodes=contents.put_value(sorted(found.case.nodes.ids)),
            method=method_named(settings.method).title,
            currency=settings.currency,
            decimals=found.rules.decimals,
            balance=Balance(*(float(each.sum()) for each in figures)),
            meters=found.usage.totals if found.usage else {},
            first_month=settings.first_month,
            peak=tolls.billing.peak,
            sides_by_peak=year.sides_by_peak(tolls),
            carries=settings.surplus is Surplus.CARRY,
        )


def _grounds(revision: Revision) -> tuple[object, ...]:
    return revision.sheets, revision.overrides, revision.readings, revision.workbook


def _dated(notice: Notice, month: Month) -> Notice:
    return (
        notice if str(month) in notice.message else replace(notice, message=f"en {month}, {notice.message}")
    )


def _tell_what_is_left_out(case: Case, notices: Notices) -> None:
    if method_named(case.settings.method).spans_the_year and not case.whole_year:
        notices.warn(
            Subject.parameter("Metodo"),
            f"{case.settings.method} dimensiona la red con todas las horas que recibe, que aquí son las de "
            "un mes. Los doce meses no sumarán, agente por agente, lo que da el año calculado de una vez.",
        )
    if case.settings.operator_cost:
        notices.warn(
            Subject.parameter("Coste_operador"),
            "las facturas son de los propietarios de la red, y no incluyen este coste. El estado de cuenta "
            "da la parte de cada agente.",
        )
    for sheet, contracts in (("Transacciones", case.transactions), ("Derechos_transporte", case.rights)):
        if contracts:
            notices.note(Subject(sheet), "esta hoja no entra en las facturas, que son solo de los peajes.")
