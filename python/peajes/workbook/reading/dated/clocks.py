"""The clock of a dated table: its zone's, or the one that its stamps show."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from peajes.model.arrays import Indices
from peajes.model.clock import DAY, HOUR, Clock, datetime_of
from peajes.model.notices import Notices, Place
from peajes.workbook.reading.dated.stamps import Stamps

_MOST_APPARENT = 24  # any more are just a table's gaps


def clock_of(zone: str | None, stamps: Stamps, counts: Indices, place: Place, notices: Notices) -> Clock:
    """`counts` says how many rows have each stamp."""
    first, last = int(stamps.shown.min()), int(stamps.shown.max())
    if zone:
        return Clock.of_zone(ZoneInfo(zone), first, last)
    if (exact := stamps.has_offset).any():
        return Clock.of_offsets((stamps.shown - stamps.offset)[exact], stamps.offset[exact])
    offsets, changes = [0], []
    for shown, step in sorted(_real_changes(list(dict.fromkeys(_apparent_changes(stamps, counts))))):
        changes.append(shown - offsets[-1])
        offsets.append(offsets[-1] + step)
        notices.warn(
            place,
            f"el {datetime_of(shown - (step < 0)):%Y-%m-%d} tiene {24 - step // HOUR} horas, y se toma por "
            "un cambio de hora. Para confirmarlo, escriba el parámetro Zona_horaria.",
        )
    return Clock(tuple(offsets), tuple(changes))


def _apparent_changes(stamps: Stamps, counts: Indices) -> Iterator[tuple[int, int, int]]:
    """The earliest and the latest time at which the clock would have changed, and by how much."""
    is_extra = stamps.number == 25
    for day in np.unique(stamps.day[is_extra]).tolist():
        yield day + 1, day + DAY, -HOUR
    # A stamp may start its interval or end it.
    for lag in (0,) if stamps.number.any() else (0, 1):
        hours, code = np.unique((stamps.shown[~is_extra] - lag) // HOUR, return_inverse=True)
        rows, apart = np.bincount(code, counts[~is_extra]), np.diff(hours)
        for hour in (hours[:-1][(apart == 2) & (rows[:-1] == rows[1:])] + 1).tolist():
            is_short_day = stamps.number.any() and hour % 24 == 23
            yield (hour - 23 * is_short_day) * HOUR, hour * HOUR, HOUR
        is_doubled = (rows[1:-1] == 2 * rows[:-2]) & (rows[1:-1] == 2 * rows[2:])
        for hour in hours[1:-1][is_doubled & (apart[:-1] + apart[1:] == 2)].tolist():
            yield (hour + 1) * HOUR, (hour + 1) * HOUR, -HOUR


def _real_changes(apparent: list[tuple[int, int, int]]) -> Iterator[tuple[int, int]]:
    """Those that some country made just then, at most one a month. Any other is a gap or a repeat."""
    if not apparent or len(apparent) > _MOST_APPARENT:
        return
    names = sorted(name for name in available_timezones() if name.startswith(("America/", "Europe/")))
    zones, found = list(map(ZoneInfo, names)), list[int]()
    for earliest, latest, step in apparent:
        for zone in zones if all(abs(earliest - other) > 30 * DAY for other in found) else ():
            before, after = (zone.utcoffset(datetime_of(each)) for each in (earliest - DAY, latest + DAY))
            clock = Clock.of_zone(zone, earliest, latest) if before != after else Clock()
            if len(clock.changes) == 1 and clock.offsets[1] - clock.offsets[0] == step:
                shown = clock.changes[0] + clock.offsets[0]
                if earliest <= shown <= latest:
                    found.append(shown)
                    yield shown, step
                    break
