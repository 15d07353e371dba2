"""All that the report tells, calculated afresh from the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results, Stage, calculate, require_tolls
from peajes.engine.workers import Workers
from peajes.model.case import Case
from peajes.model.notices import InputError, Notice, Notices, Place
from peajes.results.charges import tolls_table
from peajes.results.revenue import owners_table
from peajes.results.summary import Summary
from peajes.results.tables import Table
from peajes.results.tariffs import tariffs_table
from peajes.studies.request import Request
from peajes.studies.senda import tables as of_path
from peajes.studies.senda.inputs import Years, read_years
from peajes.studies.senda.path import TariffPath
from peajes.workbook.cells.sources import Source
from peajes.workbook.provenance.run_record import RunRecord
from peajes.workbook.provenance.stored_run import read_as_stored, read_like_page, stored_record
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides, checked_overrides
from peajes.workbook.schema.studies.senda import YEARS

STAMP = "sello_correos"


@dataclass(frozen=True)
class Contents:
    title: str  # the workbook's
    results: Results
    tolls: Tolls  # under the chosen method and under the stamp
    summary: Summary
    tables: Mapping[str, Table]
    record: RunRecord
    notices: tuple[Notice, ...]
    path: TariffPath | None
    path_record: RunRecord | None
    path_notices: tuple[Notice, ...]  # those that the others do not already have

    @classmethod
    def of(
        cls, source: Source, title: str, overrides: Overrides | None, workers: Workers, notices: Notices
    ) -> Self:
        """Raises InputError, for the path too: a report must not go without it unnoticed."""
        years, path_record, of_years = None, None, Notices()
        if _has_path(source, overrides, notices):
            with of_years.locating():
                path_inputs, years = read_like_page(
                    source,
                    of_years,
                    overrides,
                    of_path.SUMMARY,
                    lambda each: read_years(Request("senda", each, workers)),
                )
            path_record = RunRecord.of(path_inputs)
        inputs, case = _read(source, overrides, years, notices)
        case = case.for_bills_alone(case.settings.method)
        case = replace(case, settings=replace(case.settings, compared=(STAMP,)))
        require_tolls(case, notices)
        results = calculate(case, Stage.TOLLS, workers, notices)
        tolls = results.tolls
        assert tolls
        own, summary, billed = tuple(notices), Summary.of(results), results.billed_case
        listed = [*summary.tables(), tolls_table(billed, tolls), owners_table(billed, tolls)]
        listed.append(tariffs_table(billed, results.billed_states, tolls))
        with of_years.locating():
            if path := years and TariffPath.of(years, workers, of_years):
                listed += [of_path.path_table(path), of_path.reconciliation_table(path)]
        notices.extend(further := tuple(notice for notice in of_years if notice not in own))
        tables = {table.name: table for table in listed if table is not None}
        return cls(
            title, results, tolls, summary, tables, RunRecord.of(inputs), own, path, path_record, further
        )

    @property
    def case(self) -> Case:
        return self.results.case


def _has_path(source: Source, overrides: Overrides | None, notices: Notices) -> bool:
    """A sheet called Años may be the user's own, if it has other columns and none of ours but the year."""
    inputs = Inputs(source, Notices(), overrides)
    table = inputs.table(YEARS)
    if not len(table):
        return False
    is_ours = len(table.origin.columns) > 1 or not table.other_headers()
    if is_ours or inputs.parameters.lists_any("Tope_subida") or stored_record(source, of_path.SUMMARY):
        return True
    notices.note(
        Place(table.origin.sheet),
        "esta hoja no parece una senda, y no entra en el informe. Si lo es, haga antes su estudio.",
        is_routine=False,
    )
    return False


def _read(
    source: Source, overrides: Overrides | None, years: Years | None, notices: Notices
) -> tuple[Inputs, Case]:
    """A workbook with service dates that names no year of its own is reported in the first of its path."""
    if years and "Año" not in Inputs(source, Notices(), overrides).parameters.as_cells():
        try:
            read_as_stored(source, Notices(), overrides)
        except InputError:
            overrides = checked_overrides(overrides) | {"Año": years.cases[0].year.number}
    return read_as_stored(source, notices, overrides)
