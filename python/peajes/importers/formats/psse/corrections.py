"""Impedance correction tables, which scale a winding's impedance by its ratio or by its angle."""

from itertools import pairwise, takewhile

import numpy as np

from peajes.importers.findings import Findings, Item
from peajes.importers.formats.psse.records import Record
from peajes.model.arrays import Complexes, Floats
from peajes.model.notices import InputError

# A table whose points go beyond these ratios is one of angles.
_RATIOS = (0.5, 1.5)


class Corrections:
    def __init__(self, tables: list[Record], findings: Findings) -> None:
        self._records = {table.whole("I"): table for table in tables}
        self._tables: dict[int, tuple[Floats, Complexes]] = {}  # those in use
        self._findings = findings

    def factor(self, transformer: Item, winding: Record, ratio: float) -> complex:
        """Linear between a table's points, and constant beyond its ends."""
        if not (number := winding.whole("TAB", 0)):
            return 1
        if number not in self._tables:
            self._tables[number] = _points(self._records.get(number, Record({}, winding.place)))
        positions, factors = self._tables[number]
        if not len(positions):
            self._findings.warn_of(
                transformer,
                "transformadores cuya tabla de corrección de impedancia no está en el archivo",
                "Llevan su impedancia nominal.",
            )
            return 1
        by_angle = positions[0] < _RATIOS[0] or positions[-1] > _RATIOS[1]
        self._findings.note_of(transformer, "transformadores cuya impedancia se corrige con su tabla")
        return complex(np.interp(winding.number("ANG", 0) if by_angle else ratio, positions, factors))


def _points(table: Record) -> tuple[Floats, Complexes]:
    """Positions and factors. A factor of 0 ends the table."""
    stated = (
        (point.number("T", 0), complex(point.number("RE", 0), point.number("IM", 0))) for point in table.parts
    )
    points = list(takewhile(lambda point: point[1], stated))
    if any(before[0] >= after[0] for before, after in pairwise(points)):
        raise InputError.at(
            table.place,
            "los puntos de esta tabla de corrección de impedancia no van de menor a mayor. Ordénelos.",
        )
    return np.array([point[0] for point in points]), np.array([point[1] for point in points], dtype=complex)
