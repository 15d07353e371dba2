"""What a calculation returns to a Python caller."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from peajes.api.arguments import FilePath, optional_path
from peajes.model.notices import Notice, Notices
from peajes.reports.export import export_tables
from peajes.reports.output import Output
from peajes.results.tables import Table
from peajes.workbook.storage.documents import require_replaceable, write_document


@dataclass(frozen=True)
class Report:
    tables: Mapping[str, Table]  # by name
    notices: tuple[Notice, ...]
    path: Path | None = None  # the workbook written


def report_of(output: Output, notices: Notices, export: Path | None = None) -> Report:
    """The output's tables, which are also written as CSV files if `export` names a folder."""
    if export:
        export_tables(export, output, notices)
    return Report(output.with_notices(notices), tuple(notices))


def document_path(output: FilePath | None, first_sheet: str) -> Path | None:
    """Where a workbook of results is to go, if anywhere. Raises InputError if it may not go there."""
    if path := optional_path("output", output):
        require_replaceable(path, first_sheet)
    return path


def written(output: Output, notices: Notices, path: Path | None) -> Report:
    """The output's tables, which are also written as a workbook of their own if there is a `path`."""
    if path:
        write_document(path, output.for_workbook((), notices))
    return replace(report_of(output, notices), path=path)
