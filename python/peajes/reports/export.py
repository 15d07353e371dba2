"""Tables as CSV files: UTF-8 with a byte-order mark, commas, decimal points and full precision."""

import csv
import io
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, TypeVar

import numpy as np

from peajes.model.notices import Notices
from peajes.reports.output import Output
from peajes.results.tables import Column, Labels, Table, Value
from peajes.workbook.layout.overflow import first_part
from peajes.workbook.storage.safe_io import remove, replacing, together

_Cell = TypeVar("_Cell", bound=Value)


def export_tables(folder: Path, output: Output, notices: Notices) -> None:
    """One file a table, in place of all that an earlier run of the same kind left in the folder.

    No file is replaced until every new one is whole.
    """
    tables = output.with_notices(notices)
    with together():
        for name, table in tables.items():
            pieces = output.unabridged[name]() if name in output.unabridged else [table]
            with replacing(folder / f"{name}.csv", make_folder=True) as file:
                _write(file, pieces)
        for path in folder.glob("Resp_*.csv"):
            if first_part(path.stem) in output.family and path.stem not in tables:
                remove(path)


def _write(file: BinaryIO, pieces: Iterable[Table]) -> None:
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    writer = csv.writer(text)
    for number, piece in enumerate(pieces):
        if number == 0:
            writer.writerow(map(_inert, piece.headers))
        writer.writerows(replace(piece, columns=tuple(map(_inert_column, piece.columns))).rows())
    text.detach()


def _inert_column(column: Column) -> Column:
    values = column.values
    if isinstance(values, np.ndarray):
        return column
    if isinstance(values, Labels):
        return replace(column, values=Labels([_inert(name) for name in values.names], values.codes))
    return replace(column, values=[_inert(value) for value in values])


def _inert(value: _Cell) -> _Cell | str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.

    Text that already has one gets another, or two names would become one.
    """
    is_live = isinstance(value, str) and value.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if is_live else value
