"""Cells that hold a formula, beside the value that it gives for a reader that does not calculate.

Names are compared with EXACT, since MATCH and SUMIFS take `*`, `?` and `~` for wildcards and ignore case.
Arrays stay inside SUMPRODUCT, which every spreadsheet calculates with no array formula.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from peajes.model.arrays import Mask
from peajes.model.text import typed_identifier
from peajes.results.tables import Format, Table, Value, plain_value
from peajes.workbook.cells.grid import column_letters
from peajes.workbook.layout.page import GROUP, HEADER, PALE, PLAIN, REMARK, SECTION, Area, Entry, Page, Style

FIRST_ROW = 3  # of a table's data


class Found(NamedTuple):
    """An expression, or the address of a cell, and its value. None shows as an empty text."""

    formula: str
    value: Any


def total(terms: Sequence[Found]) -> Found:
    """Of cells that lie together."""
    return Found(f"SUM({terms[0].formula}:{terms[-1].formula})", sum(term.value or 0 for term in terms))


def difference(whole: Found, part: Found) -> Found:
    return Found(f"{whole.formula}-{part.formula}", (whole.value or 0) - (part.value or 0))


def quotient(part: Found, whole: Found) -> Found:
    """Blank where the whole is blank, or nothing but rounding."""
    return Found(
        f'IF(ROUND(N({whole.formula}),4)=0,"",{part.formula}/{whole.formula})',
        (part.value or 0) / whole.value if round(whole.value or 0, 4) else None,
    )


@dataclass(frozen=True)
class Source:
    """A result sheet, as formulas refer to it."""

    table: Table

    def values(self, header: str) -> NDArray[Any]:
        return self.table.columns[self.table.headers.index(header)].array()

    def cells(self, header: str, count: int | None = None) -> str:
        column = self.table.headers.index(header)
        last = FIRST_ROW - 2 + max(len(self.table) if count is None else count, 1)
        return Area(FIRST_ROW - 1, column, last, column).fixed(self.table.name)

    def texts(self, header: str, count: int | None = None) -> str:
        """Names may be numbers, which LibreOffice's EXACT does not turn into texts in an array."""
        return f'{self.cells(header, count)}&""'

    def equal(self, header: str, name: Found) -> Found:
        """Which rows have that name, which is a text."""
        values = self.values(header)
        return Found(
            f"EXACT({self.texts(header)},{name.formula})",
            (values == name.value) | (values == typed_identifier(name.value)),
        )

    def sum(self, header: str, *conditions: Found) -> Found:
        rows: Mask = np.logical_and.reduce([condition.value for condition in conditions])
        factors = "*".join(condition.formula for condition in conditions)
        return Found(f"SUMPRODUCT({factors}*{self.cells(header)})", np.nansum(self.values(header)[rows]))

    def at(self, header: str, row: Found) -> Found:
        """The cell in that row of the sheet. An empty one stays empty, instead of giving 0."""
        column = self.table.headers.index(header)
        cell = f"INDEX({self.table.name}!${column_letters(column)}:${column_letters(column)},{row.formula})"
        index = row.value - FIRST_ROW
        value = self.table.columns[column].cells(slice(index, index + 1))[0] if row.value else None
        return Found(f'IF({cell}="","",{cell})', value)


class Panel:
    """Some columns of a page, filled from the top down. Its workings go down a hidden column."""

    def __init__(self, page: Page, columns: range, hidden: int) -> None:
        self.page, self.columns, self.row = page, columns, page.row
        self._hidden, self._working_row = hidden, page.row

    def put(self, offset: int, content: Found | Value, style: Style = PLAIN, span: int = 1) -> Found:
        return self._put(self.row, self.columns[offset], content, style, span)

    def show(self, offset: int, found: Found, format: Format, when: Found, is_total: bool = False) -> Found:
        """A cell that is blank unless `when` is a row or a count."""
        style = _cell_style(format, is_total)
        shown = Found(f'IF({when.formula}=0,"",{found.formula})', found.value if when.value else None)
        return self.put(offset, shown, style)

    def work(self, content: Found | Value) -> Found:
        self._working_row += 1
        return self._put(self._working_row, self._hidden, content, PLAIN, 1)

    def line(self, content: Found | Value, style: Style = REMARK) -> None:
        self.put(0, content, style, len(self.columns))
        self.row += 1

    def title(self, text: str) -> None:
        self.page.heights[self.row] = 20
        self.line(text, GROUP)

    def section(self, title: str, *headers: str, texts: int = 1) -> None:
        """The first `texts` headers are of words, and the others of figures."""
        self.row += 1
        self.line(title, SECTION)
        for offset, header in enumerate(headers):
            self.put(offset, header, replace(HEADER, align=_side(offset < texts), wrap=False))
        self.row += bool(headers)

    def start_total(self, title: str) -> None:
        for offset in range(len(self.columns)):
            self.put(offset, None if offset else title, _cell_style(Format.GENERAL, is_total=True))

    def _put(self, row: int, column: int, content: Found | Value, style: Style, span: int) -> Found:
        formula, value = content if isinstance(content, Found) else ("", content)
        self.page.put(row, column, None, style, span)
        # Figures change with the choice, so their digits are left to the spreadsheet's region.
        self.page.entries[row, column] = Entry(plain_value(value), style, formula=formula)
        return Found(f"${column_letters(column)}${row + 1}", plain_value(value))


def _cell_style(format: Format, is_total: bool) -> Style:
    style = Style(format, align=_side(format is Format.GENERAL))
    return replace(style, bold=True, fill=PALE, rule_above=True) if is_total else style


def _side(is_text: bool) -> Literal["left", "right"]:
    return "left" if is_text else "right"
