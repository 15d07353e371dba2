"""A table's stamps, and the instant of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NamedTuple, Self

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask, Seconds
from peajes.model.clock import DAY, HOUR, Clock, datetime_of, seconds_of
from peajes.model.options import StampMark
from peajes.model.text import quoted
from peajes.workbook.cells.grid import Cell, is_blank
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.dates import stamp, time_of_day
from peajes.workbook.reading.values.numerals import is_dash
from peajes.workbook.reading.values.parsing import parse
from peajes.workbook.schema.sheets import SCENARIOS

NO_OFFSET = -1
SKIPPED = "esa hora no existe, porque el reloj se adelanta. Revise Zona_horaria y Marca_de_hora."
NO_HOUR_25 = "ese día no tiene 25 horas. Revise Zona_horaria."


class NumberedHour(datetime):
    """A day's hour from 1 to 25, at the time when it would start if the clock did not change that day."""

    number: int

    @classmethod
    def of(cls, day: datetime, number: int) -> Self:
        start = day + timedelta(hours=number - 1)
        hour = cls.combine(start.date(), start.timetz())
        hour.number = number
        return hour


def as_stamp(cell: Cell, day_first: bool | None = None) -> datetime:
    """Of a label, which may already have been joined with its Hora."""
    return cell if isinstance(cell, NumberedHour) else stamp(cell, day_first)


def with_hour(day: datetime, hour: Cell) -> datetime:
    """A date with what its column Hora says: a time of day, or the hour's number."""
    if is_blank(hour) or is_dash(hour):
        return day
    if day.time() != time():
        raise BadValue("la Fecha ya lleva la hora. Indíquela en una sola de las dos columnas.")
    if (elapsed := time_of_day(hour)) is not None:
        return day + elapsed
    if hour in (0, "0", "00"):
        raise BadValue(
            f"Hora va de 1 a 24, y vale {quoted(hour)}. Súmele 1 a todas, o escríbalas como 00:00."
        )
    return NumberedHour.of(day, parse(hour, SCENARIOS["Hora"]))


class Instants(NamedTuple):
    """[row]."""

    at: Seconds
    is_skipped: Mask  # the clock never shows that time
    is_doubtful: Mask  # a change of clock gives it two readings, and nothing tells which is meant


@dataclass(frozen=True)
class Stamps:
    shown: Seconds  # as written
    offset: Seconds  # from UTC, or NO_OFFSET
    number: Seconds  # of a NumberedHour; else 0

    @classmethod
    def of(cls, stamps: Sequence[datetime]) -> Self:
        offsets = (each.utcoffset() for each in stamps)
        return cls(
            np.array(list(map(seconds_of, stamps)), np.int64),
            np.array([NO_OFFSET if each is None else each.total_seconds() for each in offsets], np.int64),
            np.array([getattr(each, "number", 0) for each in stamps], np.int64),
        )

    @classmethod
    def joined(cls, parts: Sequence["Stamps"]) -> Self:
        return cls(
            *map(
                np.concatenate, zip(*((each.shown, each.offset, each.number) for each in parts), strict=True)
            )
        )

    def __getitem__(self, chosen: Indices | Mask) -> "Stamps":
        return Stamps(self.shown[chosen], self.offset[chosen], self.number[chosen])

    @property
    def has_offset(self) -> Mask:
        return np.asarray(self.offset != NO_OFFSET)

    @property
    def day(self) -> Seconds:
        """The midnight of each numbered hour."""
        return self.shown - (self.number - 1) * HOUR

    def local(self, clock: Clock) -> Seconds:
        """As the clock shows them."""
        return np.where(
            self.has_offset & clock.is_absolute, clock.shown(self.shown - self.offset), self.shown
        )

    def end_their_intervals(self, clock: Clock, mark: StampMark | None, is_short: bool = True) -> bool | None:
        """None if neither the parameter nor the stamps tell. Only those of an hour or less can."""
        if self.number.any():
            return False
        if mark:
            return mark is StampMark.END
        if not is_short or len(shown := np.unique(self.local(clock))) < 2:
            return None
        if _starts_a_month(first := int(shown[0])):
            return False
        elapsed = first % DAY
        is_one_in = elapsed <= HOUR and elapsed == np.diff(shown).min() and _starts_a_month(first - elapsed)
        return bool(is_one_in and _starts_a_month(int(shown[-1]))) or None

    def instants(
        self, clock: Clock, ends: bool, code: Indices, series: Indices, values: Floats | None = None
    ) -> Instants:
        """`code` is each row's stamp. Within a series, a time that the clock repeats comes twice in order."""
        first, last, alone, is_doubtful = self._candidates(clock, ends)
        at, is_doubtful = alone[code], is_doubtful[code]
        if (is_repeated := first < last).any():
            rows = np.flatnonzero(is_repeated[code])
            forward = np.diff(self.shown[code[:1000]])
            rows = rows[::-1] if (forward < 0).sum() > (forward > 0).sum() else rows
            groups: dict[tuple[int, int], list[int]] = {}
            for row in rows.tolist():
                groups.setdefault((series[row], self.shown[code[row]]), []).append(row)
            for group in groups.values():
                if len(group) > 1:
                    is_second = np.arange(len(group)) >= len(group) / 2
                    if values is not None and (values[group] != values[group[0]]).any():
                        is_second = values[group] != values[group[0]]
                    at[group] = np.where(is_second, last[code[group]], first[code[group]])
                    is_doubtful[group] = False
        return Instants(at, (last < first)[code], is_doubtful)

    def _candidates(self, clock: Clock, ends: bool) -> tuple[Seconds, Seconds, Seconds, Mask]:
        """The first and the last instant of each stamp, the one meant if it comes once, and any doubt."""
        first, last = clock.instants(self.shown)
        alone, is_doubtful = first, first < last
        if ends:
            # The interval that ends as the clock changes may be stamped by the old time or by the new.
            before = [each + 1 for each in clock.instants(self.shown - 1)]
            is_shown, was_shown = first <= last, before[0] <= before[1]
            alone, is_doubtful = np.where(is_shown, first, before[0]), is_doubtful & (before[0] < before[1])
            first, last = np.where(was_shown, before[0], first), np.where(is_shown, last, before[1])
        first, last, alone = first.copy(), last.copy(), alone.copy()
        for day in np.unique(self.day[self.number > 0]).tolist():
            own = np.flatnonzero((self.number > 0) & (self.day == day))
            start, end = (clock.reaches(datetime_of(each)) for each in (day, day + DAY))
            numbers, hours = self.number[own], (end - start) // HOUR
            counted = start + (numbers - 1) * HOUR
            # A day of 23 or 25 hours is numbered straight through, or else as its clock shows them.
            is_skipped = (last[own] < first[own]).any()
            if numbers.max() == 25 or (hours == 23 and is_skipped and numbers.max() < 24):
                first[own] = alone[own] = counted
                last[own] = counted - (numbers > hours)
                is_doubtful[own] = False
            elif len(own) < 23:
                is_doubtful[own] |= (first[own] != counted) & (numbers <= hours)
        if clock.is_absolute:
            exact = self.has_offset
            first[exact] = last[exact] = alone[exact] = (self.shown - self.offset)[exact]
            is_doubtful[exact] = False
        return first, last, alone, is_doubtful


def _starts_a_month(shown: int) -> bool:
    return not shown % DAY and datetime_of(shown).day == 1
