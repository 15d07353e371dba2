"""Result sheets, described without reference to any spreadsheet program."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from peajes.results.tables import Column, Format, Labels, Table, Value, plain_value
from peajes.workbook.cells.grid import MAX_COLUMNS, MAX_ROWS, address, quoted_sheet

_USUAL_SPACES = 3


@dataclass(frozen=True)
class Style:
    format: Format = Format.GENERAL
    bold: bool = False
    size: int = 11
    color: str = "000000"
    fill: str = ""
    align: Literal["", "left", "center", "right"] = ""
    wrap: bool = False
    underline: bool = False
    rule_above: bool = False
    indent: int = 0
    # How many spaces divide the digits, as they do in sentences. None leaves it to the spreadsheet's region.
    spaces: int | None = None

    @property
    def code(self) -> str:
        return self.format.value if self.spaces is None else spaced(self.format, self.spaces)


def spaced(format: Format, spaces: int = _USUAL_SPACES) -> str:
    """The format's code in the style of the sentences beside it."""
    return (
        format.replace("0.00%", "#,##0.00%").replace("#,##0", "###\\ " * spaces + "##0").replace("%", "\\ %")
    )


def _with_spaces(style: Style, value: Value) -> Style:
    """Unused spaces do not show before a figure, but they would between a sign and its digits."""
    if style.format in (Format.GENERAL, Format.TEXT) or not isinstance(value, int | float):
        return style
    is_share = "%" in style.format
    needed = (len(f"{abs(value) * (100 if is_share else 1):.0f}") - 1) // 3
    is_exact = is_share or value < 0 or "+" in style.format
    return _spaced_style(style, needed if is_exact else max(needed, _USUAL_SPACES))


@cache
def _spaced_style(style: Style, spaces: int) -> Style:
    return replace(style, spaces=spaces)


NAVY, PALE, GREY = "1F3864", "DDE5F3", "595959"
SERIES_COLORS = (
    "2F5597",
    "ED7D31",
    "70AD47",
    "A5A5A5",
    "FFC000",
    "7030A0",
    "5B9BD5",
    "C00000",
    "00A3A1",
    "843C0C",
    "F28EC1",
    "262626",
    "B5CF3A",
    "1E5C2E",
    "C9A66B",
)
# Our charts are named so, to tell them from those that a user adds to a result sheet.
CHART_PREFIX = "peajes_"
# Printed rows for each character of a page's width, on landscape paper fitted to that width.
_ROWS_PER_WIDTH = 0.25
PLAIN = Style()
TITLE = Style(bold=True, size=14, color=NAVY)
SECTION = Style(bold=True, size=12, color=NAVY)
HEADER = Style(bold=True, color="FFFFFF", fill=NAVY, align="center", wrap=True)
REMARK = Style(size=10, color=GREY)
TOTAL = Style(bold=True, fill=PALE, rule_above=True)
LINK = Style(color="0563C1", underline=True)
GROUP = replace(SECTION, fill=PALE)
EDITABLE = Style(fill="FFF9E5", align="left")


class Area(NamedTuple):
    """A block of cells. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"

    def fixed(self, sheet: str = "") -> str:
        """As an absolute reference."""
        cells = re.sub(r"([A-Z]+)([0-9]+)", r"$\1$\2", str(self))
        return f"{quoted_sheet(sheet)}!{cells}" if sheet else cells

    @classmethod
    def parse(cls, text: str) -> "Area":
        """A cell, a range, or whole columns or rows, in A1 notation."""
        from openpyxl.utils.cell import range_boundaries

        left, top, right, bottom = range_boundaries(text.upper())
        return cls((top or 1) - 1, (left or 1) - 1, (bottom or MAX_ROWS) - 1, (right or MAX_COLUMNS) - 1)

    @property
    def is_one_cell(self) -> bool:
        return (self.top, self.left) == (self.bottom, self.right)

    def positions(self) -> Iterator[tuple[int, int]]:
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))


@dataclass(frozen=True)
class Chart:
    """`source` holds the categories in its first column and a named series in each of the others."""

    kind: Literal["column", "bar", "line"]
    title: str
    source: Area
    frame: Area
    format: Format = Format.WHOLE


@dataclass(frozen=True)
class Entry:
    value: Value
    style: Style = PLAIN
    audited: bool = True  # whether `peajes verify` compares it with the stored cell
    formula: str = ""  # that gives the value; only ever our own text, never a user's


@dataclass
class Page:
    """A sheet laid out for reading and printing, filled from the top down."""

    name: str
    widths: Sequence[float]  # 0 hides a column
    landscape: bool = False
    one_page: bool = False
    frozen_rows: int = 0
    marks_a_copy: bool = False  # as ours to replace, until another program saves it
    entries: dict[tuple[int, int], Entry] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    breaks: list[int] = field(default_factory=list)  # rows that start a printed page
    charts: list[Chart] = field(default_factory=list)
    choices: dict[tuple[int, int], str] = field(default_factory=dict)  # the range that each drop-down offers
    row: int = 0  # the next free one

    def put(
        self, row: int, column: int, value: Value, style: Style = PLAIN, span: int = 1, audited: bool = True
    ) -> None:
        value = plain_value(value)
        self.entries[row, column] = Entry(value, _with_spaces(style, value), audited)
        if span > 1:
            self.merged.append(Area(row, column, row, column + span - 1))
            self.entries |= {(row, column + step): Entry(None, style) for step in range(1, span)}
        if style.wrap and isinstance(value, str):
            # Spreadsheets do not fit a row to a merged cell.
            room = sum(self.widths[column : column + span]) * 11 / style.size / (1.1 if style.bold else 1)
            self.heights[row] = max(self.heights.get(row, 0), text_height(value, room, style.size))

    def calculate(self, row: int, column: int, formula: str) -> None:
        """Give a cell that has its value the formula that keeps it up to date."""
        self.entries[row, column] = replace(self.entries[row, column], formula=formula)

    def line(self, text: str, style: Style = PLAIN, audited: bool = True) -> None:
        """Text across the whole width."""
        self.put(self.row, 0, text, replace(style, wrap=True), len(self.widths), audited)
        self.row += 1

    def section(self, title: str, remark: str = "") -> None:
        self.row += 1
        self.line(title, SECTION)
        if remark:
            self.line(remark, REMARK)

    def table(self, columns: Sequence[Column], total: Sequence[Value] = (), left: int = 0) -> Area:
        """Headers, rows and an optional total. Returns the headers and rows, ready to chart."""
        top, count = self.row, len(columns[0].values)
        for offset, column in enumerate(columns):
            align: Literal["left", "right"] = "left" if column.format is Format.GENERAL else "right"
            # Text would touch the figures on its left.
            indent = int(align == "left" and offset > 0 and columns[offset - 1].format is not Format.GENERAL)
            self.put(top, left + offset, column.header, replace(HEADER, align=align, indent=indent))
            style = Style(column.format, align=align, wrap=bool(column.wrapped_width), indent=indent)
            for row, value in enumerate(column.cells(slice(None)), top + 1):
                self.put(row, left + offset, value, style)
            for row, formula in enumerate(column.formulas, top + 1):
                self.calculate(row, left + offset, formula)
            if total:
                self.put(
                    top + count + 1,
                    left + offset,
                    total[offset],
                    replace(style, bold=True, fill=PALE, rule_above=True),
                )
        self.row = top + count + 1 + bool(total)
        return Area(top, left, top + count, left + len(columns) - 1)

    def chart(
        self,
        kind: Literal["column", "bar", "line"],
        title: str,
        source: Area,
        format: Format = Format.WHOLE,
        rows: int = 16,
    ) -> None:
        """A chart across the whole width, below what is there."""
        self.charts.append(
            Chart(kind, title, source, Area(self.row + 1, 0, self.row + rows, len(self.widths) - 1), format)
        )
        self.row += rows + 1

    def make_room(self, rows: int) -> None:
        """Start a printed page, if that keeps the next rows together."""
        capacity = sum(self.widths) * (_ROWS_PER_WIDTH if self.landscape else 2 * _ROWS_PER_WIDTH)
        top = self.breaks[-1] - 1 if self.breaks else 0
        if rows <= capacity < self.row - top + rows and self.row > top + 2:
            self.breaks.append(self.row + 1)

    def value(self, row: int, column: int) -> Value:
        entry = self.entries.get((row, column))
        return entry.value if entry else None


Sheet = Table | Page


def text_height(text: str, room: float, size: int = PLAIN.size) -> int:
    """Of a row that shows it whole, in `room` characters a line. No row can be taller than 409."""
    return min((len(textwrap.wrap(text, max(int(room), 1))) or 1) * (size + 3) + 3, 409)


def column_style(column: Column) -> Style:
    if column.format is Format.GENERAL:
        return Style(align="left", wrap=bool(column.wrapped_width))
    # The indent keeps a header clear of its filter button, and the figures under the header.
    return Style(column.format, align="right", indent=2, spaces=_USUAL_SPACES if column.is_spaced else None)


def header_style(column: Column) -> Style:
    return replace(HEADER, align=column_style(column).align, indent=column_style(column).indent)


def column_width(column: Column) -> float:
    if column.wrapped_width:
        return column.wrapped_width
    if isinstance(column.values, np.ndarray):
        digits = f"{np.max(np.abs(column.values), where=np.isfinite(column.values), initial=0):,.0f}"
        longest = len(digits) + 8
    else:
        shown = column.values.names if isinstance(column.values, Labels) else column.values
        longest = max(
            (len(f"{value:,.4f}" if isinstance(value, float) else str(value)) for value in shown),
            default=0,
        )
    # The header also makes room for its filter button.
    return min(max(1.1 * longest + 2, 1.1 * len(column.header) + 5), 60)
