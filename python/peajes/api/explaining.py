"""Explaining a workbook's bills in another file: a statement, a comparison or a map."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Unpack

from peajes.api.arguments import (
    FilePath,
    WorkerOptions,
    as_month,
    as_path,
    ledger_path,
    workers_for,
)
from peajes.api.opening import Book, as_stored, source_of, title_of
from peajes.api.returned import Report, document_path, written
from peajes.engine.calculation import Stage, calculate
from peajes.engine.external import billed_case
from peajes.model.notices import InputError, Notices, Place
from peajes.model.options import Detail
from peajes.model.periods import Month
from peajes.reports.case_comparison.output import comparison_output, naming_case
from peajes.reports.case_comparison.page import SUMMARY as DIFFERENCES
from peajes.reports.statement.writing import destinations, write_statements
from peajes.reports.workbook_bills import WorkbookBills
from peajes.workbook.provenance.stored_run import read_as_stored
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides, checked_overrides


def explain(
    workbook: Book,
    output: FilePath,
    agent: str | int | None = None,
    *,
    month: str | None = None,
    ledger: FilePath | None = None,
    parameters: Overrides | None = None,
    **options: Unpack[WorkerOptions],
) -> Report:
    """Write an agent's statement as the workbook `output`. Without `agent`, a folder with one for each.

    Given a `month`, the statement is of what its ledger has issued for it.
    """
    path, name = as_path("output", output), None if agent is None else str(agent)
    if month is not None:
        if parameters:
            raise InputError.at(
                Place("--set"), "un mes liquidado se explica con los parámetros que tuvo. Quítelo."
            )
        return _explain_month(workbook, path, name, as_month(month), ledger_path(workbook, ledger), options)
    if ledger:
        raise InputError.at(Place("--ledger"), "falta el mes que se explica. Indíquelo con --month.")
    with as_stored(workbook, parameters) as (inputs, case), workers_for(options) as workers:
        paths = destinations(billed_case(case).users.agents, name, path)
        billed = WorkbookBills.of(inputs, case, workers, by_line=True)
        folder, every_scenario = path if agent is None else None, case.settings.detail is Detail.BY_SCENARIO
        index = write_statements(billed, paths, folder, every_scenario, workers)
        return Report({index.name: index}, tuple(inputs.notices), path)


def _explain_month(
    workbook: Book, output: Path, agent: str | None, month: Month, ledger: Path, options: WorkerOptions
) -> Report:
    from peajes.ledger.store import Ledger, workbook_name
    from peajes.settlement.pairing import require_pair
    from peajes.settlement.statements import write_month_statements

    with Ledger(ledger) as book, Notices().locating() as notices, workers_for(options) as workers:
        own = Path(workbook) if isinstance(workbook, str | os.PathLike) else Path(title_of(workbook))
        require_pair(source_of(workbook, notices), workbook_name(own), book)
        index = write_month_statements(book, month, agent, output, workers, notices)
        return Report({index.name: index}, tuple(notices), output)


def compare(
    a: Book,
    b: Book,
    output: FilePath | None = None,
    *,
    parameters: Overrides | None = None,
    parameters_b: Overrides | None = None,
    **options: Unpack[WorkerOptions],
) -> Report:
    """Two cases' bills side by side, written to `output` if it is given. `parameters` applies to both."""
    path = document_path(output, DIFFERENCES)
    both, only_b = checked_overrides(parameters), checked_overrides(parameters_b)
    cases, notices = [], Notices()
    for letter, workbook, own in (("A", a, both), ("B", b, both | only_b)):
        with naming_case(letter), as_stored(workbook, own) as read, workers_for(options) as workers:
            cases.append(WorkbookBills.of(*read, workers))
    found = comparison_output(cases, [title_of(a), title_of(b)], notices)
    return written(found, notices, path)


def map_network(
    workbook: Book, output: FilePath, *, parameters: Overrides | None = None, **options: Unpack[WorkerOptions]
) -> Report:
    """Write the map as an HTML file. The only file that it replaces is an earlier map."""
    from peajes.reports.map.coordinates import read_places
    from peajes.reports.map.page import require_map_path, write_map
    from peajes.studies.tust.on_map import on_map

    require_map_path(path := as_path("output", output))
    with Notices().locating() as notices, workers_for(options) as workers:
        source = source_of(workbook, notices)
        tust, results = on_map(source, notices, parameters, workers)
        if results:
            inputs = Inputs(source, notices, parameters)
        else:
            inputs, case = read_as_stored(source, notices, parameters)
            read_places(inputs)  # so that a wrong coordinate does not wait for a year of dispatch
            results = calculate(case.for_bills_alone(case.settings.method), Stage.TOLLS, workers, notices)
        title = "" if isinstance(workbook, Mapping) else Path(title_of(workbook)).stem
        write_map(path, inputs, results, workers, title, tust)
        return Report({}, tuple(notices), path)
