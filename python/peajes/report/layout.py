"""Result sheets, described without reference to any spreadsheet program."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal, NamedTuple, Self

import numpy as np

from peajes.arrays import Floats, Indices, batches
from peajes.cells import address, identifier_cell
from peajes.notices import Place

Value = str | float | int | None


class Format(StrEnum):
    GENERAL = "General"
    WHOLE = "#,##0"
    POWER = "#,##0.000"
    MONEY = "#,##0.00"
    RATE = "#,##0.0000"
    SHARE = "0.00%"
    # Paying more is red, and paying less is blue.
    WHOLE_CHANGE = "[Red]\\+#,##0;[Blue]\\-#,##0;0"
    MONEY_CHANGE = "[Red]\\+#,##0.00;[Blue]\\-#,##0.00;0.00"
    SHARE_CHANGE = "[Red]\\+0.00%;[Blue]\\-0.00%;0.00%"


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
)
# Our charts are named so, to tell them from those that a user adds to a result sheet.
CHART_PREFIX = "peajes_"
PLAIN = Style()
TITLE = Style(bold=True, size=14, color=NAVY)
SECTION = Style(bold=True, size=12, color=NAVY)
HEADER = Style(bold=True, color="FFFFFF", fill=NAVY, align="center", wrap=True)
REMARK = Style(size=10, color=GREY)
LINK = Style(color="0563C1", underline=True)


@dataclass(frozen=True)
class Labels:
    """A column of a few names repeated many times."""

    names: Sequence[str | int]
    codes: Indices

    @classmethod
    def of_ids(cls, ids: Sequence[str], codes: Indices | None = None) -> Self:
        return cls([identifier_cell(name) for name in ids], np.arange(len(ids)) if codes is None else codes)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: slice) -> "Labels":
        return Labels(self.names, self.codes[rows])


@dataclass(frozen=True)
class Column:
    header: str
    values: Floats | Labels | Sequence[Value]  # NaN and infinities are blank
    format: Format = Format.GENERAL
    wrapped_width: int = 0  # for prose

    @property
    def style(self) -> Style:
        if self.format is Format.GENERAL:
            return Style(align="left", wrap=bool(self.wrapped_width))
        # The indent keeps a header clear of its filter button, and the figures under the header.
        return Style(self.format, align="right", indent=2)

    @property
    def header_style(self) -> Style:
        return replace(HEADER, align=self.style.align, indent=self.style.indent)

    @property
    def width(self) -> float:
        if self.wrapped_width:
            return self.wrapped_width
        if isinstance(self.values, np.ndarray):
            digits = f"{np.max(np.abs(self.values), where=np.isfinite(self.values), initial=0):,.0f}"
            longest = len(digits) + 8
        else:
            shown = self.values.names if isinstance(self.values, Labels) else self.values
            longest = max(
                (len(f"{value:,.4f}" if isinstance(value, float) else str(value)) for value in shown),
                default=0,
            )
        # The header also makes room for its filter button.
        return min(max(1.1 * longest + 2, 1.1 * len(self.header) + 5), 60)

    def cells(self, rows: slice) -> list[Value]:
        values = self.values[rows]
        if isinstance(values, Labels):
            return [values.names[code] for code in values.codes.tolist()]
        return [plain(value) for value in (values.tolist() if isinstance(values, np.ndarray) else values)]


@dataclass(frozen=True)
class Table:
    """A title in row 1, headers in row 2 and data from A3."""

    name: str
    title: str
    columns: tuple[Column, ...]
    links: Mapping[tuple[int, int], Place] = field(default_factory=dict)  # by data row and column

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    def rows(self) -> Iterator[tuple[Value, ...]]:
        """The data rows."""
        for part in batches(len(self), 20_000):
            yield from zip(*(column.cells(part) for column in self.columns), strict=True)

    def records(self) -> list[dict[str, Value]]:
        """The data rows by header, as `pandas.DataFrame` takes them."""
        headers = self.headers
        return [dict(zip(headers, row, strict=True)) for row in self.rows()]


class Area(NamedTuple):
    """Rows and columns from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"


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
    audited: bool = True  # whether `peajes verify` compares it


@dataclass
class Page:
    """A sheet laid out for reading and printing, filled from the top down."""

    name: str
    widths: Sequence[float]
    landscape: bool = False
    one_page: bool = False
    entries: dict[tuple[int, int], Entry] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    breaks: list[int] = field(default_factory=list)  # rows that start a printed page
    charts: list[Chart] = field(default_factory=list)
    row: int = 0  # the next free one

    def put(
        self, row: int, column: int, value: Value, style: Style = PLAIN, span: int = 1, audited: bool = True
    ) -> None:
        self.entries[row, column] = Entry(plain(value), style, audited)
        if span > 1:
            self.merged.append(Area(row, column, row, column + span - 1))
            self.entries |= {(row, column + step): Entry(None, style) for step in range(1, span)}
        if style.wrap and isinstance(value, str):
            # Spreadsheets do not fit a row to a merged cell.
            room = sum(self.widths[column : column + span]) * 11 / style.size / (1.1 if style.bold else 1)
            lines = len(textwrap.wrap(value, max(int(room), 1))) or 1
            self.heights[row] = max(self.heights.get(row, 0), lines * (style.size + 3) + 3)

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
            self.put(top, left + offset, column.header, replace(HEADER, align=align))
            style = Style(column.format, align=align)
            for row, value in enumerate(column.cells(slice(None)), top + 1):
                self.put(row, left + offset, value, style)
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

    def value(self, row: int, column: int) -> Value:
        entry = self.entries.get((row, column))
        return entry.value if entry else None


Sheet = Table | Page


def plain(value: Value) -> Value:
    """A built-in value; blank for NaN and infinities, which no cell can hold."""
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    return value
