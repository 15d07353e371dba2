"""Calculating a workbook's tolls, or one of its studies."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, Unpack

from peajes.api.arguments import FilePath, WorkerOptions, as_path, optional_path, workers_for
from peajes.api.opening import reading
from peajes.api.returned import Report, report_of
from peajes.engine import calculation
from peajes.engine.calculation import Stage
from peajes.model.notices import Notice, Notices
from peajes.reports.lookup.page import lookup_sheets
from peajes.reports.result_sheets import main_output
from peajes.studies import summary_name
from peajes.workbook.formulas.stored import FormulaWorkbook
from peajes.workbook.layout.page import Page
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.frames import Tables
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides
from peajes.workbook.storage.documents import require_replaceable_copy
from peajes.workbook.storage.safe_io import together

_STAGES = {"dispatch": Stage.DISPATCH, "trace": Stage.TRACING, "all": Stage.TOLLS}


def run(
    workbook: FilePath,
    output: FilePath | None = None,
    *,
    stage: Literal["dispatch", "trace", "all"] = "all",
    parameters: Overrides | None = None,
    export: FilePath | None = None,
    **options: Unpack[WorkerOptions],
) -> Report:
    """Calculate a workbook and write its result sheets, in place unless `output` is given."""
    if stage not in (stages := tuple(_STAGES)):
        raise ValueError(f"stage must be one of {stages}, not {stage!r}")
    folder = optional_path("export", export)
    with together():
        with Notices().locating() as notices, workers_for(options) as workers:
            host = _writable(workbook, output, notices)
            inputs = Inputs(host, notices, parameters)
            results = calculation.calculate(read_case(inputs), _STAGES[stage], workers, notices)
            found = main_output(inputs, results, workers)
            lookup = lookup_sheets(host, results, found.tables, notices)
            notices.extend(host.store_formulas(results, found.sheets))
            report = report_of(found, notices, folder)
        workers.tell("Escritura")
        host.replace_results([*found.for_workbook(host.sheet_names(), notices), *lookup])
    return replace(report, path=host.output)


def calculate(
    workbook: FilePath | Tables, *, parameters: Overrides | None = None, **options: Unpack[WorkerOptions]
) -> Report:
    """The tables that `run` would give, with nothing written. `workbook` is a path, or tables by name."""
    with reading(workbook, parameters) as inputs, workers_for(options) as workers:
        results = calculation.calculate(read_case(inputs), Stage.TOLLS, workers, inputs.notices)
        return report_of(main_output(inputs, results, workers), inputs.notices)


def check(
    workbook: FilePath | Tables, *, parameters: Overrides | None = None, **options: Unpack[WorkerOptions]
) -> tuple[Notice, ...]:
    """The workbook's warnings. Raises InputError if it is invalid or infeasible."""
    with reading(workbook, parameters) as inputs, workers_for(options) as workers:
        calculation.calculate(read_case(inputs), Stage.TOLLS, workers, inputs.notices)
        return tuple(inputs.notices)


def study(
    name: str,
    workbook: FilePath | Tables,
    output: FilePath | None = None,
    *,
    parameters: Overrides | None = None,
    export: FilePath | None = None,
    **options: Unpack[WorkerOptions],
) -> Report:
    """Do the study "idea", "macsted", "hrv", "tust" or "senda". A path gets its sheets, as with `run`."""
    from peajes.studies.run import study_output

    name, folder = str(name).lower(), optional_path("export", export)
    if isinstance(workbook, Mapping):
        if output:
            raise ValueError("tables have no workbook to take the results: make one with peajes.write")
        with reading(workbook, parameters) as inputs, workers_for(options) as workers:
            return report_of(study_output(name, inputs, workers), inputs.notices, folder)
    with together():
        with Notices().locating() as notices, workers_for(options) as workers:
            host = _writable(workbook, output, notices)
            # The other studies have always replaced whatever `output` names.
            is_guarded = name == "senda" and output is not None and not host.is_in_place()
            if is_guarded:
                require_replaceable_copy(host.output, summary_name(name))
            found = study_output(name, Inputs(host, notices, parameters), workers)
            report = report_of(found, notices, folder)
        if is_guarded and isinstance(summary := found.sheets[0], Page):
            require_replaceable_copy(host.output, summary.name)
            summary.marks_a_copy = True
        host.replace_results(found.for_workbook(host.sheet_names(), notices))
    return replace(report, path=host.output)


def _writable(workbook: FilePath, output: FilePath | None, notices: Notices) -> FormulaWorkbook:
    host = FormulaWorkbook(as_path("workbook", workbook), notices, optional_path("output", output))
    host.require_writable()
    return host
