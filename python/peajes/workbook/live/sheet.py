"""Filling one sheet of an open workbook. Each call to Excel is slow, so cells and styles go in blocks."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

from peajes.model.arrays import batches
from peajes.results.tables import Table, Value
from peajes.workbook.cells.grid import quoted_sheet
from peajes.workbook.layout.page import (
    TITLE,
    Area,
    Entry,
    Page,
    Sheet,
    Style,
    column_style,
    column_width,
    header_style,
)
from peajes.workbook.layout.printing import SAMPLE_ROWS, Printed
from peajes.workbook.live.cells import BLOCK_CELLS, cells_of
from peajes.workbook.live.formatting import Setting, apply_in_batches, apply_one_by_one, settings_of
from peajes.workbook.live.macros import MissingMacro


def size_of(sheet: Sheet) -> tuple[int, int]:
    """The rows and columns that it takes."""
    if isinstance(sheet, Table):
        return len(sheet) + 2, len(sheet.columns)
    height = max([sheet.row, 1, *(row + 1 for row, _ in sheet.entries)])
    return height, max([len(sheet.widths), *(column + 1 for _, column in sheet.entries)])


def has_formulas(sheet: Sheet) -> bool:
    return isinstance(sheet, Page) and any(entry.formula for entry in sheet.entries.values())


class SheetWriter:
    def __init__(
        self, sheet: Any, run_macro: Callable[..., None], progress: Callable[[int, int], None], batched: bool
    ) -> None:
        self._sheet, self._run_macro, self._progress, self._batched = sheet, run_macro, progress, batched

    def clear(self) -> None:
        """Clear the cells and their formats. Users' notes and drawings stay."""
        self._run_macro("PeajesUnfilter")
        self._sheet.clear_contents()
        self._sheet.clear_formats()

    def table(self, table: Table) -> None:
        count, width = len(table), len(table.columns)
        self._write(0, [[table.title]])
        if width:
            self._write(1, [table.headers])
        for part in batches(count, BLOCK_CELLS // max(width, 1)):
            if part.start:
                self._progress(part.start, count)
            self._write(2 + part.start, list(zip(*(each.cells(part) for each in table.columns), strict=True)))
        self._format(_table_settings(table))
        if count:
            self._run_macro("PeajesFinishTable", str(Area(1, 0, count + 1, width - 1)))

    def page(self, page: Page) -> None:
        height, width = size_of(page)
        # Undoes the heights of an earlier layout.
        self._format([Setting(Area(0, 0, height - 1, 0), "fit")])
        # Before the formats, or a cell formatted as text would keep an apostrophe or a formula's words.
        for part in batches(height, BLOCK_CELLS // width):
            self._write_entries(page, Area(part.start, 0, part.stop - 1, width - 1))
        merges = (Setting(area, "merge") for area in page.merged)
        self._format([*_styles(page.entries), *merges, *_sizes(page.widths, page.heights)])
        breaks = " ".join(str(row + 1) for row in page.breaks)
        self._run_macro("PeajesFinishPage", page.landscape, page.one_page, breaks)
        for (row, column), source in page.choices.items():
            self._offer(Area(row, column, row, column), source)
        if page.frozen_rows:
            with suppress(MissingMacro):
                self._run_macro("PeajesFreeze", page.frozen_rows)

    def printing(self, wanted: Printed) -> None:
        area = wanted.area.fixed() if wanted.area else ""
        with suppress(MissingMacro):
            self._run_macro("PeajesPrinting", area, wanted.header, wanted.title_rows, SAMPLE_ROWS)

    def _write_entries(self, page: Page, area: Area) -> None:
        columns, rows = range(area.left, area.right + 1), range(area.top, area.bottom + 1)
        typed = [[_entry_as_typed(page.entries.get((row, column))) for column in columns] for row in rows]
        setattr(cells_of(self._sheet, area), "formula" if has_formulas(page) else "raw_value", typed)

    def _offer(self, cell: Area, source: str) -> None:
        try:
            self._run_macro("PeajesOffer", str(cell), source)
        except MissingMacro:
            # xlwings' own list refuses a name that is not in it, where ours leaves the page to say so.
            title, _, cells = source.replace("$", "").rpartition("!")
            sheet = self._sheet.book.sheets[title.strip("'")] if title else self._sheet
            cells_of(self._sheet, cell).data_validation.set_list(sheet.range(cells))

    def _write(self, top: int, rows: Sequence[Sequence[Value]]) -> None:
        # Raw, since xlwings' converter asks Excel some twenty questions about the range.
        cells = cells_of(self._sheet, Area(top, 0, top + len(rows) - 1, len(rows[0]) - 1))
        cells.raw_value = [list(map(_as_typed, row)) for row in rows]

    def _format(self, settings: Iterable[Setting]) -> None:
        if self._batched:
            apply_in_batches(list(settings), self._run_macro)
        else:
            apply_one_by_one(list(settings), self._run_macro, self._sheet)


def _as_typed(value: Value) -> str | float:
    """Excel reads what it is sent as if typed; the apostrophe keeps =Sur, 1-2 and 007 as text."""
    if isinstance(value, str) or value is None:
        return f"'{value}" if value else ""
    return float(value)  # COM's integers have 32 bits


def _entry_as_typed(entry: Entry | None) -> str | float:
    if entry is None:
        return ""
    return f"={entry.formula}" if entry.formula else _as_typed(entry.value)


def _table_settings(table: Table) -> Iterator[Setting]:
    yield from settings_of(Area(0, 0, 0, 0), TITLE)
    if not table.columns:
        return
    yield from _styles(
        {(1, index): Entry(None, header_style(each)) for index, each in enumerate(table.columns)}
    )
    yield from _sizes([column_width(column) for column in table.columns], {0: 24, 1: 20})
    if not len(table):
        return
    bottom = len(table) + 1
    body = {(2, index): Entry(None, column_style(each)) for index, each in enumerate(table.columns)}
    for area, style in _styled_areas(body):
        yield from settings_of(area._replace(bottom=bottom), style)
    if any(column.wrapped_width for column in table.columns):
        yield Setting(Area(2, 0, bottom, len(table.columns) - 1), "fit")
    for (row, index), place in table.links.items():
        yield Setting(
            Area(row + 2, index, row + 2, index), "link", f"{quoted_sheet(place.sheet)}!{place.cell}"
        )


def _sizes(widths: Sequence[float], heights: Mapping[int, float]) -> Iterator[Setting]:
    for column, width in enumerate(widths):
        yield Setting(Area(0, column, 0, column), "width", width)
    for row, height in heights.items():
        yield Setting(Area(row, 0, row, 0), "height", height)


def _styles(entries: Mapping[tuple[int, int], Entry]) -> Iterator[Setting]:
    return (setting for area, style in _styled_areas(entries) for setting in settings_of(area, style))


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
