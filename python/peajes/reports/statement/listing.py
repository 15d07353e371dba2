"""A sheet of the statement whose formulas name its columns, so that the idle ones can be left out."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from peajes.results.tables import Column, Format, Table, Value
from peajes.workbook.cells.grid import column_letters
from peajes.workbook.layout.page import REMARK, TITLE, Page, column_width

_COLUMN = re.compile(r"([-+*]?)\{([^}]+)\}")
_NARROWEST, _LONGEST_HEADER = 12, 13


class Listing:
    """In a formula, {Header} is that column's cell in the same row. One left out takes its sign along."""

    def __init__(self, name: str, currency: str | None, is_long: bool = False) -> None:
        """One that `is_long` becomes a plain table, which is written many times faster than a page."""
        self.name, self._currency = name, currency
        self._first_row = 3 if is_long else 4  # of data, as Excel counts
        self._columns: dict[str, Column] = {}
        self._summed: list[str] = []

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())).values)

    def show(self, *columns: Column) -> None:
        self._columns |= {column.header: column for column in columns}

    def figures(
        self,
        header: str,
        values: ArrayLike,
        format: Format = Format.MONEY,
        formulas: str | Sequence[str] = (),
        *,
        unless_all: float | None = None,
        summed: bool = False,
    ) -> None:
        """`formulas` is one for every row, or one for each. `unless_all` is a value that changes nothing."""
        figures = np.asarray(values, dtype=np.float64)
        if unless_all is not None and np.allclose(figures, unless_all, rtol=0, atol=1e-13, equal_nan=True):
            return
        each = [formulas] * len(figures) if isinstance(formulas, str) else formulas
        self.show(Column(header, figures, format, formulas=each, is_spaced=True))
        self._summed += [header] * summed

    def has(self, header: str) -> bool:
        return header in self._columns

    def cell(self, header: str, row: int) -> str:
        """For another sheet's formula. Rows count from 0, and the one after the last is the total."""
        return f"{self.name}!{self._letters(header)}{self._first_row + row}"

    def cells(self, header: str, rows: range) -> str:
        return f"{self.cell(header, rows.start)}:{self._letters(header)}{self._first_row + rows.stop - 1}"

    def table(self, title: str) -> Table:
        return Table(self.name, title, tuple(map(self._resolved, self._columns.values())))

    def page(self, title: str, remark: str) -> Page:
        """The columns under a title, with a row of totals if any is summed."""
        columns = list(map(self._resolved, self._columns.values()))
        # Headers wrap, so the figures set the widths.
        widths = [column_width(replace(each, header=each.header[:_LONGEST_HEADER])) - 3 for each in columns]
        widths = [
            max(width + 2 * (column.header in self._summed), _NARROWEST)
            for width, column in zip(widths, columns, strict=True)
        ]
        page = Page(self.name, widths, landscape=True, frozen_rows=self._first_row - 1)
        page.line(title + f". Importes en {self._currency}" * bool(self._currency), replace(TITLE, size=16))
        page.line(remark, REMARK)
        totals: list[Value] = [
            float(np.nansum(np.asarray(each.values))) if each.header in self._summed else None
            for each in columns
        ]
        page.table(columns, ["Total", *totals[1:]] if self._summed else ())
        for header in self._summed if len(self) else ():
            added = self.cells(header, range(len(self))).partition("!")[2]
            page.calculate(page.row - 1, list(self._columns).index(header), f"SUM({added})")
        return page

    def _resolved(self, column: Column) -> Column:
        patterns = {formula: _COLUMN.sub(self._in_row, formula) for formula in set(column.formulas)}
        rows = enumerate(column.formulas, self._first_row)
        return replace(column, formulas=[patterns[formula].replace("#", str(row)) for row, formula in rows])

    def _letters(self, header: str) -> str:
        return column_letters(list(self._columns).index(header))

    def _in_row(self, found: re.Match[str]) -> str:
        return f"{found[1]}{self._letters(found[2])}#" if self.has(found[2]) else ""
