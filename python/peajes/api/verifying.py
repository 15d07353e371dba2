"""Checking a workbook's stored results."""

from functools import partial
from typing import Unpack

from peajes.api.arguments import FilePath, WorkerOptions, as_path, workers_for
from peajes.audit.verification import Auditor
from peajes.model.notices import Level, Notice, Notices
from peajes.studies import STUDIES, summary_name
from peajes.studies.run import study_output
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.reading.parameters import Overrides, checked_overrides


def verify(
    workbook: FilePath, *, parameters: Overrides | None = None, **options: Unpack[WorkerOptions]
) -> tuple[Notice, ...]:
    """How the stored results differ from a fresh calculation; empty if they do not."""
    told = audit(workbook, parameters=parameters, **options)
    return tuple(notice for notice in told if notice.level is Level.ERROR)


def audit(
    workbook: FilePath, *, parameters: Overrides | None = None, **options: Unpack[WorkerOptions]
) -> list[Notice]:
    """The differences that `verify` gives, as errors, and notes on what was verified."""
    host = FormulaWorkbook(as_path("workbook", workbook), Notices())
    studies = {summary_name(name): partial(study_output, name) for name in STUDIES}
    with workers_for(options) as workers:
        return Auditor(host, checked_overrides(parameters), workers).everything(studies)
