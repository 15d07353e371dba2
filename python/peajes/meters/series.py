"""A month of one meter's readings, or of one node's prices, at an even step."""

from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import Self

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask, Seconds
from peajes.model.clock import DAY, HOUR, Clock, seconds_of
from peajes.model.periods import Month

_NEIGHBOURS = 12


@dataclass(frozen=True)
class MonthSpan:
    month: Month
    clock: Clock

    @cached_property
    def start(self) -> int:
        return self.clock.reaches(self.month.start)

    @cached_property
    def length(self) -> int:
        return self.clock.reaches(self.month.end) - self.start

    @property
    def day_count(self) -> int:
        return (self.month.end - self.month.start).days

    def instants(self, step: int) -> Seconds:
        """The start of each interval."""
        return self.start + np.arange(0, self.length, step, dtype=np.int64)

    def days(self, step: int) -> Indices:
        """The day of each interval, from 0."""
        return (self.clock.shown(self.instants(step)) - seconds_of(self.month.start)) // DAY

    def intervals(self, instants: Seconds, step: int) -> Indices:
        """The one in which each instant lies; -1 outside the month."""
        elapsed = instants - self.start
        return np.where((elapsed >= 0) & (elapsed < self.length), elapsed // step, -1)


@dataclass(frozen=True)
class Series:
    step: int  # seconds; it divides an hour
    values: Floats  # MW, or a price; NaN where there is no reading
    begins: Mask  # where a reading starts, since one may last several steps

    @classmethod
    def empty(cls, span: MonthSpan, step: int = HOUR) -> Self:
        return cls(step, np.full(span.length // step, np.nan), np.zeros(span.length // step, dtype=bool))

    def at_step(self, step: int) -> "Series":
        """`step` divides its own."""
        if step == self.step:
            return self
        begins = np.zeros((len(self.values), self.step // step), dtype=bool)
        begins[:, 0] = self.begins
        return Series(step, np.repeat(self.values, self.step // step), begins.ravel())

    def beside(self, other: "Series") -> tuple["Series", "Series"]:
        step = gcd(self.step, other.step)
        return self.at_step(step), other.at_step(step)

    def corrected(self, later: "Series") -> "Series":
        if not np.isnan(later.values).any():
            return later
        old, new = self.beside(later)
        is_kept = np.isnan(new.values)
        return Series(
            old.step, np.where(is_kept, old.values, new.values), np.where(is_kept, old.begins, new.begins)
        )

    def new_since(self, earlier: "Series") -> "Series":
        """Only the readings that the earlier series lacks, or has with another value."""
        new, old = self.beside(earlier)
        is_same = agree(new.values, old.values)
        return Series(new.step, np.where(is_same, np.nan, new.values), new.begins & ~is_same)

    def interval_near(self, elapsed: int) -> int:
        """How long its readings last about that time of the month."""
        starts = np.flatnonzero(self.begins)
        nearest = int(np.searchsorted(starts, elapsed // self.step))
        apart = np.diff(starts[max(nearest - _NEIGHBOURS, 0) : nearest + _NEIGHBOURS]) * self.step
        apart = apart[HOUR % apart == 0]
        return int(np.bincount(apart).argmax()) if len(apart) else self.step

    def grouped(self, step: int) -> Floats:
        """[interval of that length, step within it]."""
        fine = gcd(self.step, step)
        return self.at_step(fine).values.reshape(-1, step // fine)

    def moved(self, old: MonthSpan, new: MonthSpan) -> "Series":
        """Under another clock: by instant if both know their offset, and else by the time that they show."""
        instants = new.instants(self.step)
        if not (old.clock.is_absolute and new.clock.is_absolute):
            shown = new.clock.shown(instants)
            first, last = old.clock.instants(shown)
            is_second = new.clock.instants(shown)[0] < instants
            is_lacking = (last < first) | (is_second & (last == first))
            instants = np.where(is_lacking, old.start - 1, np.where(is_second, last, first))
        source = old.intervals(instants, self.step)
        return Series(
            self.step, np.append(self.values, np.nan)[source], np.append(self.begins, False)[source]
        )


def agree(one: Floats, other: Floats) -> Mask:
    """But for what converting between units leaves."""
    return np.abs(one - other) <= 1e-12 * np.abs(one)
