"""One kind of PyPSA component, with its attributes as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from peajes.importers.findings import Named
from peajes.model.arrays import Floats, Mask
from peajes.model.notices import InputError, Place
from peajes.model.text import plain, quoted


@dataclass(frozen=True)
class Components:
    network: Any
    kind: str  # PyPSA's name for the list, such as "storage_units"
    origin: str

    @cached_property
    def static(self) -> Any:
        return self.network.c[self.kind].static

    @cached_property
    def items(self) -> list[Named]:
        return [Named(plain(str(name)), self.place) for name in self.static.index]

    @property
    def place(self) -> Place:
        return Place(f"{self.origin}, {self.kind}")

    @property
    def active(self) -> Mask:
        return self.numbers("active", 1) != 0

    def texts(self, attribute: str) -> list[str]:
        if attribute not in self.static:
            return [""] * len(self.items)
        column = self.static[attribute]
        return [plain(str(text)) for text in column.astype(object).where(column.notna(), "")]

    def numbers(self, attribute: str, absent: float = np.nan) -> Floats:
        if attribute not in self.static:
            return np.full(len(self.items), absent, dtype=float)
        return as_floats(self.static[attribute], attribute, self.place)

    def series(self, attribute: str, absent: float = np.nan) -> Floats:
        """[snapshot, item]: its time series, or else its static value."""
        values = np.tile(self.numbers(attribute, absent), (len(self.network.snapshots), 1))
        if self.has_series(attribute):
            frame = self.network.c[self.kind].dynamic[attribute]
            varying = self.static.index.isin(frame.columns)
            chosen = frame.reindex(self.network.snapshots)[self.static.index[varying]]
            values[:, varying] = as_floats(chosen, attribute, self.place)
        return values

    def finite(self, attribute: str, absent: float = 0.0) -> Floats:
        """The same as `series`, with 0 for the inactive. Raises InputError where a value is missing."""
        values = np.where(self.active, self.series(attribute, absent), 0)
        for row in np.flatnonzero(~np.isfinite(values).all(axis=0))[:1].tolist():
            name, place = self.items[row]
            raise InputError.at(place, f"a {quoted(name)} le falta algún valor de {attribute}. Complételo.")
        return values

    def result(self, attribute: str) -> Floats:
        """[snapshot, item]. A saved network leaves out the results that are 0 throughout."""
        return np.where(self.active, np.nan_to_num(self.series(attribute, 0)), 0)

    def has_series(self, attribute: str) -> bool:
        frame = self.network.c[self.kind].dynamic.get(attribute)
        return frame is not None and not frame.empty

    def nominal(self, is_solved: bool) -> Floats:
        """Each item's MW or MVA, as the optimum sized it if it could."""
        name = "s_nom" if "s_nom" in self.static else "p_nom"
        sized = self.numbers(f"{name}_opt", 0)
        is_sized = (self.numbers(f"{name}_extendable", 0) != 0) & is_solved & bool(sized.any())
        return np.where(is_sized, sized, self.numbers(name))


def as_floats(values: Any, attribute: str, place: Place) -> Floats:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError.at(place, f"algún valor de {attribute} no es un número. Corríjalo.") from None


def varies(values: Floats) -> bool:
    return bool((values != values[0]).any())
