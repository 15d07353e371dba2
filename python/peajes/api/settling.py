"""Settling months: issuing their invoices, or the notes that correct them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from peajes.api.arguments import (
    FilePath,
    WorkerOptions,
    as_month,
    as_path,
    ledger_path,
    optional_path,
    workers_for,
)
from peajes.api.returned import Report, report_of
from peajes.ledger.store import Ledger, workbook_name
from peajes.model.notices import ArgumentError, InputError, Level, Notice, Notices, Place
from peajes.reports.settlement.output import settlement_output
from peajes.reports.settlement.page import Signature
from peajes.settlement.drafting import Draft
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.live.book import LiveWorkbook
from peajes.workbook.reading.parameters import Overrides, checked_overrides
from peajes.workbook.storage.patterns import expand
from peajes.workbook.storage.safe_io import together

_ISSUED_ANYWAY = (
    "los documentos sí se han emitido, y están en el archivo de liquidaciones. Repita la liquidación para "
    "escribirlos: no se emitirán dos veces."
)


def settle(
    workbook: FilePath | LiveWorkbook,
    *meters: FilePath | Sequence[FilePath],
    month: str | Iterable[str],
    dry_run: bool = False,
    ledger: FilePath | None = None,
    output: FilePath | None = None,
    parameters: Overrides | None = None,
    export: FilePath | None = None,
    **options: Unpack[WorkerOptions],
) -> Report:
    """Settle one month or several, such as "2025-01". A later file of `meters` corrects an earlier one."""
    months = sorted(
        set(map(as_month, month if isinstance(month, Iterable) and not isinstance(month, str) else [month]))
    )
    if not months:
        raise ArgumentError("month must name at least one month")
    files, folder = expand(_paths(meters)), optional_path("export", export)
    if dry_run and (output or folder):
        raise InputError.at(Place("--dry-run"), "una simulación no escribe nada. Quite -o y --export.")
    # The ledger is read before the workbook, so that any settlement in between is noticed on issuing.
    with Ledger(ledger_path(workbook, ledger)) as book, Notices().locating() as notices:
        host: FormulaWorkbook | LiveWorkbook
        if isinstance(workbook, LiveWorkbook):
            host, name, path = workbook, Path(str(workbook)).stem, None
        else:
            host = FormulaWorkbook(as_path("workbook", workbook), notices, optional_path("output", output))
            name, path = workbook_name(host.path), host.output
            if not dry_run:
                host.require_writable()
        with workers_for(options) as workers:
            draft = Draft(host, name, book, checked_overrides(parameters), workers, notices)
            draft.settle(months, files)
        signature = Signature(book.sealed(draft.revisions)[-1], months)
        found = settlement_output(draft.history, signature, draft.revisions, notices)
        if dry_run:
            return report_of(found, notices)
        workers.tell("Emisión")
        book.issue(draft.revisions)
        try:
            with together():
                host.replace_results(found.for_workbook(host.sheet_names(), notices))
                return replace(report_of(found, notices, folder), path=path)
        except InputError as problem:
            issued = (
                [Notice.at(Level.ERROR, Place(book.path.name), _ISSUED_ANYWAY)] if draft.revisions else []
            )
            raise InputError([*problem.notices, *issued]) from problem


def _paths(meters: Sequence[FilePath | Sequence[FilePath]]) -> list[Path]:
    groups = (each if isinstance(each, list | tuple) else [each] for each in meters)
    return [as_path("meters", path) for group in groups for path in group]
