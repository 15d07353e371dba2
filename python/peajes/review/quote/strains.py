"""The lines and interfaces that a new user takes to their limits, or past them."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from peajes.model.arrays import Floats, ratio
from peajes.model.case import Case

_TOLERANCE = 1e-6
# Any change reaches every line of a mesh, so one that was already overloaded counts from this rise on.
NOTICEABLE_RISE = 0.01


class Effect(StrEnum):
    OVERLOADS = "sobrecarga"
    WORSENS = "agrava"
    FILLS = "congestiona"  # which is as far as a dispatch lets it go


class Strain(NamedTuple):
    """In the scenario where it is worst."""

    name: str
    effect: Effect
    scenario: int
    limit: float
    before: float  # MW
    after: float

    @property
    def loading(self) -> float:
        return self.after / self.limit


def strains(case: Case, before: Floats, after: Floats) -> list[Strain]:
    """From the most loaded, given the [scenario, line] flows without the user and with it."""
    counted, cuts = case.scenarios.with_hours, case.interfaces
    names = [*case.lines.ids, *(f"corte {cut.name}" for cut in cuts)]
    limits, was, now = case.lines.capacity.at(counted), np.abs(before[counted]), np.abs(after[counted])
    for cut in cuts:
        old, new = (flows[counted][:, list(cut.lines)] @ np.array(cut.signs) for flows in (before, after))
        sign = np.where(new < 0, -1, 1)
        limits = np.column_stack([limits, np.where(new < 0, -cut.minimum, cut.maximum)])
        was, now = np.column_stack([was, sign * old]), np.column_stack([now, sign * new])
    old, new = ratio(was, limits), ratio(now, limits)
    is_passed, was_passed = new > 1 + _TOLERANCE, old > 1 + _TOLERANCE
    effects = {
        Effect.FILLS: (new > 1 - _TOLERANCE) & (old <= 1 - _TOLERANCE) & case.is_dispatched,
        Effect.WORSENS: was_passed & (new > old + NOTICEABLE_RISE),
        Effect.OVERLOADS: is_passed & ~was_passed,
    }
    found = {}
    for effect, happens in effects.items():
        for item in np.flatnonzero(happens.any(axis=0)).tolist():
            row = int(np.argmax(new[:, item].round(9) * happens[:, item]))
            figures = (float(values[row, item]) for values in (limits, was, now))
            found[item] = Strain(names[item], effect, int(counted[row]), *figures)
    return sorted(found.values(), key=lambda strain: -round(strain.loading, 6))
