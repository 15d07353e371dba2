"""The bad rows of a meter file, gathered so that a million of a kind are one line."""

from dataclasses import dataclass

import numpy as np

from peajes.model.arrays import Indices
from peajes.model.notices import Level, Notice, Notices, Place
from peajes.model.text import figure
from peajes.workbook.cells.grid import address

_MOST_ROWS = 4


@dataclass
class _Kind:
    level: Level
    message: str  # for its first row
    place: Place
    lines: list[int]
    count: int = 0


class Faults:
    def __init__(self, source: str) -> None:
        self._source, self._kinds = source, dict[str, _Kind]()

    def add(self, kind: str, message: str, lines: Indices, column: int, level: Level = Level.ERROR) -> None:
        """`lines` count from 0."""
        if len(lines):
            place = Place(self._source, address(int(lines[0]), column))
            found = self._kinds.setdefault(kind, _Kind(level, message, place, []))
            distinct = np.unique(lines)
            found.count += len(distinct)
            found.lines = list(dict.fromkeys([*found.lines, *distinct[:_MOST_ROWS].tolist()]))[:_MOST_ROWS]

    def report(self, notices: Notices) -> None:
        for kind in self._kinds.values():
            rows = ", ".join(str(line + 1) for line in sorted(kind.lines)) + "…" * (kind.count > _MOST_ROWS)
            where = f"Es la fila {rows}." if kind.count == 1 else f"Son {figure(kind.count)} filas: {rows}"
            notices.extend([Notice.at(kind.level, kind.place, f"{kind.message} {where}")])
