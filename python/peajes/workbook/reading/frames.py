"""Tables given in memory, as data frames or lists of rows, read like the sheets of a workbook."""

import datetime
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from peajes.model.notices import ArgumentError, InputError, Notice, Place
from peajes.model.text import fold
from peajes.workbook.cells.grid import BrokenCell, Cell, Grid, cell_at, position
from peajes.workbook.schema.sheets import PARAMETERS

# By sheet name: a DataFrame, a list of dictionaries, or a list of rows with the headers first.
Tables = Mapping[str, Any]


class FrameSource:
    """A table's headers are row 1 of its sheet, so a cell is where `peajes.write` would put it."""

    def __init__(self, tables: Tables) -> None:
        if not hasattr(tables, "items"):
            raise ArgumentError.of("tables", "a dictionary of tables by sheet name", tables)
        self._grids: dict[str, Grid] = {}
        self._labels: dict[str, Sequence[Hashable]] = {}
        for name, table in tables.items():
            if not isinstance(name, str):
                raise ArgumentError(f"a table's name must be a string, not {name!r}")
            headers, rows, labels = _rows_of(name, table)
            self._grids[name] = [list(map(plain_cell, row)) for row in (headers, *rows)]
            self._labels[name] = range(len(self._grids[name]) - 1) if labels is None else labels

    def sheet_names(self) -> Sequence[str]:
        return list(self._grids)

    def cells(self, sheet: str) -> Grid:
        return self._grids[sheet]

    def labelled(self, notice: Notice) -> Notice:
        """The notice with the label of its row and the name of its column."""
        if not notice.cell or notice.sheet not in self._grids:
            return notice
        row, column = position(notice.cell)
        labels, headers = self._labels[notice.sheet], self._grids[notice.sheet][0]
        return replace(
            notice, row=labels[row - 1] if 0 < row <= len(labels) else None, column=cell_at(headers, column)
        )


def _rows_of(
    name: str, table: Any
) -> tuple[Sequence[Any], Iterable[Iterable[Any]], Sequence[Hashable] | None]:
    """Headers, rows and, unless they count from 0, the rows' labels."""
    if hasattr(table, "columns") and hasattr(table, "index"):
        if table.columns.nlevels > 1:
            raise InputError.at(Place(name), "la tabla tiene varios niveles de encabezados. Deje solo uno.")
        labels = table.index.tolist()
        # A named index is data, as after set_index("Nudo").
        if levels := [
            level for level in table.index.names if level is not None and level not in table.columns
        ]:
            table = table.reset_index(levels)
        return (
            list(table.columns),
            table.astype(object).where(table.notna(), None).to_numpy().tolist(),
            labels,
        )
    if isinstance(table, Mapping) and fold(name) in PARAMETERS.spellings:
        return ["Parametro", "Valor"], table.items(), list(table)
    if isinstance(table, list | tuple):
        if all(isinstance(row, Mapping) for row in table):
            headers = list(dict.fromkeys(header for row in table for header in row))
            return headers, (map(row.get, headers) for row in table), None
        if all(isinstance(row, list | tuple) for row in table):
            return table[0], table[1:], None
    raise ArgumentError(f"table {name!r} must be a DataFrame, a list of dictionaries or a list of rows")


def plain_cell(value: Any) -> Cell:
    """A value of Python, NumPy or pandas as a cell would hold it. NaN is a blank."""
    if type(value) in (str, int, bool) or value is None:
        return value
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    if isinstance(value, np.generic | np.ndarray):
        return plain_cell(value.tolist())
    if isinstance(value, float | Decimal):
        return None if value != value else value if isinstance(value, float) else float(value)
    if type(value).__name__ in ("NAType", "NaTType"):  # pandas' blanks, told without importing it
        return None
    if isinstance(value, datetime.datetime):
        shown = datetime.datetime.combine(value.date(), value.time())
        # No cell holds a zone, so a time that has one is text.
        return shown if value.utcoffset() is None else f"{shown.isoformat(' ')}{value:%z}"
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta | BrokenCell):
        return value
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
