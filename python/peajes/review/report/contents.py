"""All that the report tells, calculated afresh from the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results, Stage, calculate, require_tolls
from peajes.engine.workers import Workers
from peajes.model.case import Case
from peajes.model.notices import InputError, Notice, Notices, Place
from peajes.model.text import listing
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
# What the path and the main calculation may differ in.
_NOT_RULES = ("Año", "Tope_subida", "Comparar", "Detalle")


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
        first_year = _first_year(source, overrides, notices)
        inputs, case = _read(source, overrides, first_year, notices)
        years, path_record, of_years = None, None, Notices()
        if first_year:
            with of_years.locating():
                years, path_record = _read_path(source, overrides, inputs, workers, of_years)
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


def _first_year(source: Source, overrides: Overrides | None, notices: Notices) -> int | None:
    """Of the workbook's path, if it has one.

    A sheet called Años may be the user's own, if it has other columns and none of ours but the year.
    """
    inputs = Inputs(source, Notices(), overrides)
    table = inputs.table(YEARS)
    is_ours = len(table) and (len(table.origin.columns) > 1 or not table.other_headers())
    if is_ours or "Tope_subida" in inputs.parameters.as_cells() or stored_record(source, of_path.SUMMARY):
        years = table.values("Año")
        inputs.notices.raise_errors()
        return min(years, default=None)
    if len(table):
        notices.note(
            Place(table.origin.sheet),
            "esta hoja no parece una senda, y no entra en el informe. Si lo es, haga antes su estudio.",
            is_routine=False,
        )
    return None


def _read(
    source: Source, overrides: Overrides | None, first_year: int | None, notices: Notices
) -> tuple[Inputs, Case]:
    """A workbook with service dates that names no year of its own is reported in the first of its path."""
    if first_year and "Año" not in Inputs(source, Notices(), overrides).parameters.as_cells():
        try:
            read_as_stored(source, Notices(), overrides)
        except InputError:
            overrides = checked_overrides(overrides) | {"Año": first_year}
    return read_as_stored(source, notices, overrides)


def _read_path(
    source: Source, overrides: Overrides | None, main: Inputs, workers: Workers, notices: Notices
) -> tuple[Years, RunRecord]:
    """With the parameters of its stored results or, if it has none, with those of the rest of the report."""

    def rules(inputs: Inputs) -> dict[str, object]:
        return {
            name: value for name, value in inputs.parameters.overrides().items() if name not in _NOT_RULES
        }

    inputs, years = read_like_page(
        source,
        notices,
        overrides or (None if stored_record(source, of_path.SUMMARY) else rules(main)),
        of_path.SUMMARY,
        lambda each: read_years(Request("senda", each, workers)),
    )
    if differing := sorted({name for name, _ in rules(inputs).items() ^ rules(main).items()}):
        notices.warn(
            Place(of_path.SUMMARY),
            f"la senda y el resto del informe no usan el mismo valor de {listing(differing)}. Escríbalo en "
            "Parametros, y repita la ejecución y el estudio sin --set.",
        )
    return years, RunRecord.of(inputs)
