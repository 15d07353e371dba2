"""The tariff review: quotes, sweeps and the report. Each writes a file of its own."""

from collections.abc import Iterable
from pathlib import Path
from typing import Unpack

from peajes.api.arguments import FilePath, WorkerOptions, as_path, optional_path, workers_for
from peajes.api.opening import Book, source_of, title_of
from peajes.api.returned import Report, document_path, written
from peajes.model.notices import ArgumentError, Notices
from peajes.results import names
from peajes.review.output import described, review_output
from peajes.workbook.provenance.stored_run import read_as_stored
from peajes.workbook.reading.parameters import Overrides


def quote(
    workbook: Book,
    output: FilePath | None = None,
    *,
    mw: float | str,
    side: str = "generacion",
    factor: float | str = 1,
    nodes: Iterable[str | int] | str | int = (),
    min_kv: float | str | None = None,
    map: FilePath | None = None,
    parameters: Overrides | None = None,
    **options: Unpack[WorkerOptions],
) -> Report:
    """What a new user of `mw` would pay at each of `nodes`, or at every node from `min_kv` up.

    It is written to `output` if that is given, and `map` names a map to colour by it.
    """
    from peajes.reports.map.coordinates import read_places
    from peajes.reports.map.page import require_map_path, write_map
    from peajes.review.quote import tables
    from peajes.review.quote.page import quote_page
    from peajes.review.quote.quotes import Quotes
    from peajes.review.quote.request import candidates, new_user

    path, title = document_path(output, names.QUOTE_SUMMARY), title_of(workbook)
    if map_path := optional_path("map", map):
        require_map_path(map_path)
    with Notices().locating() as notices, workers_for(options) as workers:
        user = new_user(mw, side, factor, notices)
        inputs, case = read_as_stored(source_of(workbook, notices), notices, parameters)
        if map_path:
            read_places(inputs)  # so that a wrong coordinate does not wait for the quotes
        quotes = Quotes.of(case, user, candidates(case, _listed(nodes), min_kv, notices), workers, notices)
        if map_path:
            write_map(map_path, inputs, quotes.today, workers, Path(title).stem, tables.map_layer(quotes))
        listed = [table(quotes) for table in (tables.quote_table, tables.agents_table, tables.lines_table)]
        found = review_output(quote_page(quotes, described(case, title)), listed, inputs, case)
        return written(found, notices, path)


def sweep(
    workbook: Book,
    parameter: str,
    values: Iterable[object],
    output: FilePath | None = None,
    *,
    parameters: Overrides | None = None,
    **options: Unpack[WorkerOptions],
) -> Report:
    """The bills for each of the parameter's `values`, written to `output` if it is given."""
    from peajes.review.sweep.sheets import sweep_page, sweep_table
    from peajes.review.sweep.sweep import Sweep
    from peajes.review.sweep.values import parsed_values, swept_field, variants

    if not isinstance(parameter, str):
        raise ArgumentError.of("parameter", "a name", parameter)
    path = document_path(output, names.SWEEP_SUMMARY)
    with Notices().locating() as notices, workers_for(options) as workers:
        field, parsed = swept_field(parameter), parsed_values(parameter, _listed(values), notices)
        inputs, cases = variants(source_of(workbook, notices), parameters, field, parsed, notices)
        swept, case = Sweep.of(field, cases, workers, notices), cases[0].case
        page = sweep_page(swept, described(case, title_of(workbook), field.name))
        return written(review_output(page, [sweep_table(swept)], inputs, case), notices, path)


def report(
    workbook: Book, output: FilePath, *, parameters: Overrides | None = None, **options: Unpack[WorkerOptions]
) -> Report:
    """Write the tariff report as a Word document. It replaces only an earlier one that nobody has changed."""
    from peajes.review.report.contents import Contents
    from peajes.review.report.storing import require_report_path, store
    from peajes.review.report.writing import tariff_report

    require_report_path(path := as_path("output", output))
    with Notices().locating() as notices, workers_for(options) as workers:
        contents = Contents.of(source_of(workbook, notices), title_of(workbook), parameters, workers, notices)
        workers.tell("Informe")
        store(tariff_report(contents), path)
        return Report(contents.tables, tuple(notices), path)


def _listed(given: object) -> list[object]:
    """One thing may be given without its list."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
