"""The functions behind the command line. `peajes/__init__.py` lists the public ones."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from peajes import calculation
from peajes.calculation import Results, Stage
from peajes.files import require_new
from peajes.formulas.stored import FormulaWorkbook
from peajes.notices import Notice, Notices
from peajes.reading.case import read_case
from peajes.reading.parameters import Overrides
from peajes.report.assembly import Assembled, assemble
from peajes.report.export import export_table
from peajes.report.layout import Table
from peajes.report.notices import notices_table
from peajes.report.verification import differences
from peajes.workers import Progress, Workers

FilePath = str | os.PathLike[str]
_STAGES = {"dispatch": Stage.DISPATCH, "trace": Stage.TRACING, "all": Stage.TOLLS}


@dataclass(frozen=True)
class Report:
    tables: Mapping[str, Table]  # by sheet name
    notices: tuple[Notice, ...]
    path: Path | None = None  # the workbook written


def run(
    workbook: FilePath,
    output: FilePath | None = None,
    *,
    stage: Literal["dispatch", "trace", "all"] = "all",
    parameters: Overrides | None = None,
    export: FilePath | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Report:
    """Calculate a workbook and write its result sheets, in place unless `output` is given."""
    notices = Notices()
    host = FormulaWorkbook(Path(workbook), notices, Path(output) if output else None)
    host.require_writable()
    with Workers(jobs, scheduler, progress) as workers:
        results = _results(host, parameters, workers, notices, _STAGES[stage])
        assembled = assemble(results, workers, notices)
        notices.extend(host.store_formulas(results, assembled.sheets))
        report = _report(assembled, notices)
        for name, table in report.tables.items() if export else ():
            pieces = assembled.unabridged.get(name)
            export_table(Path(export or ""), name, pieces() if pieces else [table])
    workers.tell("Escritura")
    host.replace_results(assembled.for_workbook(host.sheet_names(), notices))
    return replace(report, path=host.output)


def calculate(
    workbook: FilePath,
    *,
    parameters: Overrides | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Report:
    """The tables that `run` would write, with nothing written."""
    notices = Notices()
    with Workers(jobs, scheduler, progress) as workers:
        results = _results(FormulaWorkbook(Path(workbook), notices), parameters, workers, notices)
        return _report(assemble(results, workers, notices), notices)


def check(
    workbook: FilePath,
    *,
    parameters: Overrides | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> tuple[Notice, ...]:
    """The workbook's warnings. Raises InputError if it is invalid or infeasible."""
    notices = Notices()
    with Workers(jobs, scheduler, progress) as workers:
        _results(FormulaWorkbook(Path(workbook), notices), parameters, workers, notices)
    return tuple(notices)


def verify(
    workbook: FilePath,
    *,
    parameters: Overrides | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> tuple[Notice, ...]:
    """How the stored results differ from a fresh calculation; empty if they do not."""
    notices = Notices()
    host = FormulaWorkbook(Path(workbook), notices)
    with Workers(jobs, scheduler, progress) as workers:
        results = _results(host, parameters, workers, notices)
        assembled = assemble(results, workers, notices)
    return (
        *differences(host, assembled.for_workbook(host.sheet_names(), notices)),
        *host.stale_formulas(results, assembled.sheets),
    )


def new_workbook(path: FilePath, example: str | None = None) -> None:
    """Write the blank template, or the example of that name. Never replaces a file."""
    from peajes.examples import example_content
    from peajes.template.content import Content
    from peajes.template.writer import write_workbook

    require_new(Path(path))
    write_workbook(Path(path), example_content(example) if example else Content())


def _results(
    host: FormulaWorkbook,
    parameters: Overrides | None,
    workers: Workers,
    notices: Notices,
    stage: Stage = Stage.TOLLS,
) -> Results:
    return calculation.calculate(read_case(host, notices, parameters), stage, workers, notices)


def _report(assembled: Assembled, notices: Notices) -> Report:
    told = notices_table(notices, ())
    return Report({**assembled.tables, told.name: told}, tuple(notices))
