"""Checking a workbook's stored results."""

from functools import partial
from typing import Unpack

from peajes.api.arguments import FilePath, WorkerOptions, as_path, ledger_path, workers_for
from peajes.audit.verification import Auditor
from peajes.ledger.store import Ledger
from peajes.model.notices import Notice, Notices, errors_among
from peajes.studies import STUDIES, summary_name
from peajes.studies.run import study_output
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.reading.parameters import Overrides, checked_overrides
from peajes.workbook.storage.safe_io import file_error


def verify(
    workbook: FilePath,
    *,
    parameters: Overrides | None = None,
    ledger: FilePath | None = None,
    **options: Unpack[WorkerOptions],
) -> tuple[Notice, ...]:
    """How the stored results and the ledger differ from a fresh calculation; empty if they do not."""
    told = audit(workbook, parameters=parameters, ledger=ledger, **options)
    return errors_among(told)


def audit(
    workbook: FilePath,
    *,
    parameters: Overrides | None = None,
    ledger: FilePath | None = None,
    **options: Unpack[WorkerOptions],
) -> list[Notice]:
    """The differences that `verify` gives, as errors, and notes on what was verified."""
    host, path = FormulaWorkbook(as_path("workbook", workbook), Notices()), ledger_path(workbook, ledger)
    if ledger and not path.exists():
        raise file_error(path, "el archivo no existe. Revise el nombre y la carpeta.")
    studies = {summary_name(name): partial(study_output, name) for name in STUDIES}
    with workers_for(options) as workers, Ledger(path) as book:
        return Auditor(host, checked_overrides(parameters), workers).everything(studies, book)
