"""Tables as CSV files: UTF-8 with a byte-order mark, commas, decimal points and full precision."""

import csv
import io
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from peajes.files import replacing
from peajes.report.layout import Column, Labels, Table, Value

_Cell = TypeVar("_Cell", bound=Value)


def export_table(folder: Path, name: str, pieces: Iterable[Table]) -> None:
    with replacing(folder / f"{name}.csv", make_folder=True) as file:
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
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return (
        f"'{value}"
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
        else value
    )
