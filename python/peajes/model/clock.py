"""A local clock, with its changes. Times are whole seconds since 1970: instants, or what a clock shows."""

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from typing import Self

import numpy as np

from peajes.model.arrays import Seconds

MINUTE, HOUR, DAY = 60, 3600, 86_400
_ORIGIN, _SECOND = datetime(1970, 1, 1), timedelta(seconds=1)


def seconds_of(shown: datetime) -> int:
    """What its clock shows, whatever its zone."""
    return (shown.replace(tzinfo=None) - _ORIGIN) // _SECOND


def datetime_of(shown: int | np.integer) -> datetime:
    return _ORIGIN + int(shown) * _SECOND


def dated_name(start: datetime) -> str:
    return start.isoformat(" ", "minutes")


@dataclass(frozen=True)
class Clock:
    offsets: tuple[int, ...] = (0,)  # from UTC: the first, and the one after each change
    changes: tuple[int, ...] = ()  # instants
    is_absolute: bool = False  # otherwise nobody has said how far from UTC it is, and only its changes count

    @classmethod
    def of_zone(cls, zone: tzinfo, first: int, last: int) -> Self:
        """Right from some days before `first` to some days after `last`."""

        def offset(instant: int) -> int:
            utc = datetime_of(instant).replace(tzinfo=zone)
            return (zone.fromutc(utc).utcoffset() or timedelta()) // _SECOND

        days = range(first - first % DAY - 3 * DAY, last + 4 * DAY, DAY)
        offsets, changes = [offset(days[0])], []
        for day in days:
            if offset(day + DAY) != offsets[-1]:
                minutes = range(day, day + DAY + 1, 15 * MINUTE)
                changes.append(next(instant for instant in minutes if offset(instant) != offsets[-1]))
                offsets.append(offset(day + DAY))
        return cls(tuple(offsets), tuple(changes), is_absolute=True)

    @classmethod
    def of_offsets(cls, instants: Seconds, offsets: Seconds) -> Self:
        """The clock in which these instants were written."""
        order = np.argsort(instants, kind="stable")
        instants, offsets = instants[order], offsets[order]
        changed = np.flatnonzero(np.diff(offsets)) + 1
        return cls(
            tuple(offsets[[0, *changed]].tolist()), tuple(instants[changed].tolist()), is_absolute=True
        )

    def offset_at(self, instants: Seconds) -> Seconds:
        return np.array(self.offsets, np.int64)[np.searchsorted(self.changes, instants, "right")]

    def shown(self, instants: Seconds) -> Seconds:
        return instants + self.offset_at(instants)

    def instants(self, shown: Seconds) -> tuple[Seconds, Seconds]:
        """The first and the last time that it shows this. Where it skips it, the last comes before."""
        offsets, changes = np.array(self.offsets, np.int64), np.array(self.changes, np.int64)
        first, last = (
            shown - offsets[np.searchsorted(changes + side(offsets[:-1], offsets[1:]), shown, "right")]
            for side in (np.maximum, np.minimum)
        )
        return first, last

    def reaches(self, shown: datetime) -> int:
        """The instant from which it shows this time or a later one."""
        return int(self.instants(np.array([seconds_of(shown)]))[0][0])

    def names(self, instants: Seconds) -> list[str]:
        """The date and the time of each. A time that comes twice is marked the second time."""
        shown = self.shown(instants)
        marks = np.where(self.instants(shown)[0] < instants, " (bis)", "").tolist()
        return [
            dated_name(datetime_of(each)) + mark for each, mark in zip(shown.tolist(), marks, strict=True)
        ]

    def name(self, instant: int) -> str:
        return self.names(np.array([instant]))[0]
