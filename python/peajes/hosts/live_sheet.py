"""Filling one sheet of an open workbook. Each call to Excel is slow, so cells and styles go in blocks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from peajes.arrays import batches
from peajes.cells import quoted_sheet
from peajes.hosts.live_cells import BLOCK_CELLS
from peajes.report.layout import NAVY, PLAIN, TITLE, Area, Entry, Format, Page, Style, Table, Value

_TALLEST_ROW = 409


class SheetWriter:
    def __init__(
        self, sheet: Any, run_macro: Callable[..., None], progress: Callable[[int, int], None]
    ) -> None:
        self._sheet, self._run_macro, self._progress = sheet, run_macro, progress

    def clear(self) -> None:
        """Users' notes and drawings stay."""
        self._progress(0, 0)
        self._run_macro("PeajesUnfilter")
        self._sheet.clear_contents()
        self._sheet.clear_formats()

    def table(self, table: Table) -> None:
        self._write(0, [[table.title]])
        self._style(Area(0, 0, 0, 0), TITLE)
        if not table.columns:
            return
        count, right = len(table), len(table.columns) - 1
        self._write(1, [table.headers])
        headers = {(1, index): Entry(None, each.header_style) for index, each in enumerate(table.columns)}
        for area, style in _styled_areas(headers):
            self._style(area, style)
        self._size([column.width for column in table.columns], {0: 24, 1: 20})
        if not count:
            return
        for part in batches(count, BLOCK_CELLS // len(table.columns)):
            self._progress(part.start, count)
            self._write(2 + part.start, list(zip(*(each.cells(part) for each in table.columns), strict=True)))
        for index, column in enumerate(table.columns):
            self._style(Area(2, index, count + 1, index), column.style)
        if any(column.wrapped_width for column in table.columns):
            cells_of(self._sheet, Area(2, 0, count + 1, right)).rows.autofit()
        for (row, index), place in table.links.items():
            cells_of(self._sheet, Area(row + 2, index, row + 2, index)).add_hyperlink(
                f"#{quoted_sheet(place.sheet)}!{place.cell}", place.cell, f"Ir a {place.sheet}!{place.cell}"
            )
        self._run_macro("PeajesFinishTable", str(Area(1, 0, count + 1, right)))

    def page(self, page: Page) -> None:
        height = max([page.row, 1, *(row + 1 for row, _ in page.entries)])
        width = max([len(page.widths), *(column + 1 for _, column in page.entries)])
        # Undoes the heights of an earlier layout.
        cells_of(self._sheet, Area(0, 0, height - 1, 0)).rows.autofit()
        for part in batches(height, BLOCK_CELLS // width):
            rows = range(part.start, part.stop)
            self._write(part.start, [[page.value(row, column) for column in range(width)] for row in rows])
        for area, style in _styled_areas(page.entries):
            self._style(area, style)
        for area in page.merged:
            cells_of(self._sheet, area).merge()
        self._size(page.widths, page.heights)
        breaks = " ".join(str(row + 1) for row in page.breaks)
        self._run_macro("PeajesFinishPage", page.landscape, page.one_page, breaks)

    def _write(self, top: int, rows: Sequence[Sequence[Value]]) -> None:
        # Excel reads what it is sent as if typed; the apostrophe keeps =Sur, 1-2 and 007 as text.
        self._sheet.range((top + 1, 1)).value = [
            [f"'{value}" if isinstance(value, str) and value else value for value in row] for row in rows
        ]

    def _style(self, area: Area, style: Style) -> None:
        """Only what differs from a cleared cell."""
        if style == PLAIN:
            return
        cells = cells_of(self._sheet, area)
        if style.format is not Format.GENERAL:
            self._run_macro("PeajesNumberFormat", str(area), style.format.value)
        if style.bold:
            cells.font.bold = True
        if style.size != PLAIN.size:
            cells.font.size = style.size
        if style.color != PLAIN.color:
            cells.font.color = f"#{style.color}"
        if style.fill:
            cells.color = f"#{style.fill}"
        if style.align:
            cells.horizontal_alignment = style.align
        if style.indent:
            self._run_macro("PeajesIndent", str(area), style.indent)
        if style.wrap:
            cells.wrap_text = True
            cells.vertical_alignment = "center"
        if style.rule_above:
            cells.borders.set("edge_top", line_style="continuous", color=f"#{NAVY}")

    def _size(self, widths: Sequence[float], heights: Mapping[int, float]) -> None:
        for column, width in enumerate(widths, 1):
            self._sheet.range((1, column)).column_width = width
        for row, height in heights.items():
            self._sheet.range((row + 1, 1)).row_height = min(height, _TALLEST_ROW)


def cells_of(sheet: Any, area: Area) -> Any:
    return sheet.range((area.top + 1, area.left + 1), (area.bottom + 1, area.right + 1))


def _styled_areas(entries: Mapping[tuple[int, int], Entry]) -> Iterator[tuple[Area, Style]]:
    """Rectangles of one style: runs along each row, joined to equal runs just above."""
    open_areas: dict[tuple[int, int, Style], Area] = {}
    numbered = enumerate(sorted(entries.items()))
    # Along a run, the column and the count rise together.
    for (row, _, style), run in groupby(
        numbered, lambda item: (item[1][0][0], item[1][0][1] - item[0], item[1][1].style)
    ):
        columns = [column for _, ((_, column), _) in run]
        key = (columns[0], columns[-1], style)
        above = open_areas.get(key)
        if above and above.bottom == row - 1 and not style.rule_above:
            open_areas[key] = above._replace(bottom=row)
            continue
        if above:
            yield above, style
        open_areas[key] = Area(row, columns[0], row, columns[-1])
    yield from ((area, style) for (_, _, style), area in open_areas.items())
