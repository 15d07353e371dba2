"""The bad rows of a meter file, gathered so that a million of a kind are one line."""

from typing import NamedTuple

import numpy as np

from peajes.model.arrays import Indices
from peajes.model.notices import Level, Notice, Notices, Place
from peajes.model.text import figure
from peajes.workbook.cells.grid import address

_MOST_ROWS = 4


class _Kind(NamedTuple):
    level: Level
    message: str  # for its first row
    place: Place
    lines: list[Indices]


class Faults:
    def __init__(self, source: str) -> None:
        self._source, self._kinds = source, dict[str, _Kind]()

    def add(self, kind: str, message: str, lines: Indices, column: int, level: Level = Level.ERROR) -> None:
        """`lines` count from 0."""
        if len(lines):
            place = Place(self._source, address(int(lines[0]), column))
            self._kinds.setdefault(kind, _Kind(level, message, place, [])).lines.append(lines)

    def report(self, notices: Notices) -> None:
        for kind in self._kinds.values():
            lines = np.unique(np.concatenate(kind.lines)) + 1
            rows = ", ".join(map(str, lines[:_MOST_ROWS])) + ("…" if len(lines) > _MOST_ROWS else ".")
            where = f"Es la fila {rows}" if len(lines) == 1 else f"Son {figure(len(lines))} filas: {rows}"
            notices.extend([Notice.at(kind.level, kind.place, f"{kind.message} {where}")])
