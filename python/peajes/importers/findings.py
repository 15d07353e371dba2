"""The report of an import: what was left out, approximated or assumed."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from peajes.model.assumptions import IMPORT_REPORT
from peajes.model.notices import Level, Notice, Notices, Place
from peajes.model.text import capitalised, figure, listing
from peajes.workbook.cells.grid import Cell, Grid

DETAIL = "Importacion_detalle"
_LINE_WIDTH = 105
# How much of something was left out: MW, which add up, or any other measure in words.
Size = float | str


class Item(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def place(self) -> Place: ...


class Named(NamedTuple):
    name: str
    place: Place


class _Listed(NamedTuple):
    name: str
    place: Place
    size: Size

    @property
    def written_size(self) -> str:
        return self.size if isinstance(self.size, str) else f"{figure(self.size)} MW"


class Findings(Notices):
    """Notices, and remarks that may concern thousands of items: those are said once and listed apart."""

    def __init__(self) -> None:
        super().__init__()
        self._items: dict[tuple[Level, str, str], list[_Listed]] = defaultdict(list)

    def warn_of(self, item: Item, subject: str, advice: str = "", size: Size = "") -> None:
        self._items[Level.WARNING, subject, advice].append(_Listed(item.name, item.place, size))

    def note_of(self, item: Item, subject: str, advice: str = "", size: Size = "") -> None:
        self._items[Level.NOTE, subject, advice].append(_Listed(item.name, item.place, size))

    def absorb(self, other: "Findings") -> None:
        """Add the findings of another file of the same grid, less those that are already said."""
        if other is self:
            return
        said = {(notice.level, notice.message) for notice in self}
        self.extend([notice for notice in other if (notice.level, notice.message) not in said])
        for remark, items in other._items.items():
            named = {item.name for item in self._items[remark]}
            self._items[remark] += [item for item in items if item.name not in named]

    def summary(self) -> tuple[Notice, ...]:
        """Warnings first. A remark on several items has the place of the first."""
        grouped = [
            Notice(level, *items[0].place, f"{subject}: {_with_sizes(items)}. {advice}".strip())
            for (level, subject, advice), items in self._items.items()
        ]
        return tuple(sorted([*self, *grouped], key=lambda notice: notice.level is Level.NOTE))

    def details(self) -> list[list[Cell]]:
        """A row for each item of each remark."""
        return [
            [item.name, written_place(item.place), capitalised(subject), item.written_size or None]
            for (_, subject, _), items in self._items.items()
            for item in items
        ]

    def sheets(self) -> dict[str, Grid]:
        return report_sheets(((notice.level.value, notice) for notice in self.summary()), self.details())


def report_sheets(notices: Iterable[tuple[str, Notice]], details: Grid) -> dict[str, Grid]:
    """Each notice comes with the word that heads it."""
    told: list[list[Cell]] = [["Nivel", "Origen", "Mensaje"]]
    for heading, notice in notices:
        first, *rest = textwrap.wrap(capitalised(notice.message), _LINE_WIDTH, break_on_hyphens=False)
        told.append([heading, written_place(Place(notice.sheet, notice.cell)), first])
        told.extend([None, None, line] for line in rest)
    listed: Grid = [["Elemento", "Origen", "Asunto", "Detalle"], *details]
    return {IMPORT_REPORT: told, DETAIL: listed} if details else {IMPORT_REPORT: told}


def _with_sizes(items: Sequence[_Listed]) -> str:
    """The first few names, or the largest if they are measured in MW."""
    items = list({item.name: item for item in items}.values())
    megawatts = [item.size for item in items if not isinstance(item.size, str)]
    items.sort(key=lambda item: 0 if isinstance(item.size, str) else -abs(item.size))
    names = listing([f"{item.name} ({item.written_size})" if item.size else item.name for item in items], 8)
    return f"{names}, con {figure(sum(megawatts))} MW en total" if sum(map(bool, megawatts)) > 1 else names


def written_place(place: Place) -> str:
    return "!".join(filter(None, place))
