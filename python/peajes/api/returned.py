"""What a calculation returns to a Python caller."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from peajes.model.notices import Notice, Notices
from peajes.reports.export import export_tables
from peajes.reports.output import Output
from peajes.results.tables import Table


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
