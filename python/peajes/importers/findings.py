"""The report of an import: what was left out, approximated or assumed."""

import textwrap
from collections import defaultdict
from typing import NamedTuple, Protocol

from peajes.model.assumptions import IMPORT_REPORT
from peajes.model.notices import Level, Notice, Notices, Place
from peajes.model.text import listing
from peajes.workbook.cells.grid import Cell, Grid

_LINE_WIDTH = 105


class Item(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def place(self) -> Place: ...


class Named(NamedTuple):
    name: str
    place: Place


class Findings(Notices):
    """Notices, and remarks that may concern thousands of items: those are said once and listed apart."""

    def __init__(self) -> None:
        super().__init__()
        self._items: dict[tuple[Level, str, str], list[tuple[str, Place]]] = defaultdict(list)

    def warn_of(self, item: Item, subject: str, advice: str = "") -> None:
        self._items[Level.WARNING, subject, advice].append((item.name, item.place))

    def note_of(self, item: Item, subject: str, advice: str = "") -> None:
        self._items[Level.NOTE, subject, advice].append((item.name, item.place))

    def absorb(self, other: "Findings") -> None:
        """Add the findings of another file of the same grid, less those that are already said."""
        if other is self:
            return
        said = {(notice.level, notice.message) for notice in self}
        self.extend([notice for notice in other if (notice.level, notice.message) not in said])
        for remark, items in other._items.items():
            named = {name for name, _ in self._items[remark]}
            self._items[remark] += [item for item in items if item[0] not in named]

    def summary(self) -> tuple[Notice, ...]:
        """Warnings first. A remark on several items has the place of the first."""
        grouped = [
            Notice(level, *items[0][1], f"{subject}: {listing(list(dict(items)), 8)}. {advice}".strip())
            for (level, subject, advice), items in self._items.items()
        ]
        return tuple(sorted([*self, *grouped], key=lambda notice: notice.level is Level.NOTE))

    def sheets(self) -> dict[str, Grid]:
        told: list[list[Cell]] = [["Nivel", "Origen", "Mensaje"]]
        for notice in self.summary():
            first, *rest = textwrap.wrap(_capitalised(notice.message), _LINE_WIDTH, break_on_hyphens=False)
            told.append([notice.level.value, written_place(Place(notice.sheet, notice.cell)), first])
            told.extend([None, None, line] for line in rest)
        listed: list[list[Cell]] = [
            [name, written_place(place), _capitalised(subject)]
            for (_, subject, _), items in self._items.items()
            for name, place in items
        ]
        detail: Grid = [["Elemento", "Origen", "Asunto"], *listed]
        return {IMPORT_REPORT: told, "Importacion_detalle": detail} if listed else {IMPORT_REPORT: told}


def written_place(place: Place) -> str:
    return "!".join(filter(None, place))


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
