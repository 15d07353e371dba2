"""Comparing a stored page with a fresh one, figure by figure, wherever on the page each figure stands."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from peajes.audit.tolerance import Difference, Tolerance, mismatch
from peajes.model.text import plain, quoted
from peajes.results.tables import Format
from peajes.workbook.cells.grid import Cell, Grid, address, is_blank
from peajes.workbook.layout.page import Page
from peajes.workbook.provenance.run_record import LABELS

_PART_OF, _OF_A_PART = (
    re.compile(r": la parte del (?:mes|periodo)$"),
    re.compile(r"(?<=^Cargo )del (?:mes|periodo)"),
)


class _Entry(NamedTuple):
    """Some consecutive texts in a row, and the figures that follow them."""

    heading: str  # the first sentence of the nearest text above that is alone in its row
    labels: tuple[str, ...]
    row: int
    column: int
    figures: dict[int, Cell]  # by column

    @property
    def key(self) -> tuple[str, tuple[str, ...]]:
        return _as_yearly(self.heading) if self.figures else "", tuple(map(_as_yearly, self.labels))


def _as_yearly(label: str) -> str:
    """Releases before 0.3.0 called every amount yearly."""
    return _OF_A_PART.sub("anual", _PART_OF.sub("", label))


def page_differences(page: Page, stored: Grid, tolerance: Tolerance, earlier: bool) -> Iterator[Difference]:
    """Of a page from an `earlier` release, only the figures whose labels both pages have are compared."""
    fresh = [[page.value(row, column) for column in range(len(page.widths))] for row in range(page.row)]
    waiting: dict[object, list[_Entry]] = defaultdict(list)
    for entry in _entries(stored):
        waiting[entry.key].append(entry)
    unequal = []
    for entry in _entries(fresh):
        if not page.entries[entry.row, entry.column].audited:
            continue
        candidates = waiting[entry.key]
        if equal := next(
            (old for old in candidates if not _figure_differences(page, entry, old, tolerance, earlier)), None
        ):
            candidates.remove(equal)
        else:
            unequal.append(entry)
    for entry in unequal:
        if waiting[entry.key]:
            yield from _figure_differences(page, entry, waiting[entry.key].pop(0), tolerance, earlier)
        elif not earlier:
            label = quoted(" ".join(entry.labels) or fresh[entry.row][entry.column], 200)
            yield address(entry.row, entry.column), f"falta {label}, o no tiene sus cifras."
    for entries in () if earlier else waiting.values():
        for old in entries:
            for column, figure in old.figures.items():
                yield address(old.row, column), mismatch(figure, None)


def _figure_differences(
    page: Page, fresh: _Entry, old: _Entry, tolerance: Tolerance, earlier: bool
) -> list[Difference]:
    found = []
    for column in sorted(old.figures if earlier else fresh.figures.keys() | old.figures.keys()):
        value, stored = fresh.figures.get(column), old.figures.get(column)
        format = Format.GENERAL if value is None else page.entries[fresh.row, column].style.format
        if not tolerance.agree(value, stored, format):
            found.append((address(old.row, column), mismatch(stored, value)))
    return found


def _entries(grid: Grid) -> Iterator[_Entry]:
    heading = ""
    for row, cells in enumerate(grid):
        filled = [(column, cell) for column, cell in enumerate(cells) if not is_blank(cell)]
        if not filled or filled[0][1] in LABELS:
            continue
        entries: list[_Entry] = []
        for column, cell in filled:
            is_text = isinstance(cell, str)
            follows_text = bool(entries) and not entries[-1].figures
            if not entries or (is_text and not follows_text):
                entries.append(_Entry(heading, (), row, column, {}))
            if is_text:
                entries[-1] = entries[-1]._replace(labels=(*entries[-1].labels, plain(str(cell))))
            else:
                entries[-1].figures[column] = cell
        yield from entries
        if len(filled) == 1 and entries[0].labels:
            heading = entries[0].labels[0].partition(". ")[0]
