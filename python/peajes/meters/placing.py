"""Putting a table's rows in their intervals of one month."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from peajes.meters.faults import Faults
from peajes.meters.rows import MARGIN, Rows
from peajes.meters.series import MonthSpan, Series, agree
from peajes.model.arrays import Indices, Mask, Seconds
from peajes.model.clock import HOUR, MINUTE, seconds_of
from peajes.model.notices import Level, Notices, Place
from peajes.model.periods import Month
from peajes.model.text import figure, named, quoted, suggestion
from peajes.workbook.reading.dated.durations import durations
from peajes.workbook.reading.dated.stamps import NO_HOUR_25, SKIPPED

_MOST_NAMES = 6
_METERS, _NODES = ("el medidor", "los medidores", "Medidores"), ("el nudo", "los nudos", "Nudos")


class Placed(NamedTuple):
    series: Series
    row_count: int
    repeats: int
    place: Place  # of the reading beside its first gap


def is_near(rows: Rows, month: Month) -> Mask:
    """[stamp]."""
    shown = rows.stamps.shown
    return (shown >= seconds_of(month.start) - MARGIN) & (shown <= seconds_of(month.end) + MARGIN)


def placed(
    rows: Rows,
    span: MonthSpan,
    ends: bool,
    known: Collection[str],
    earlier: Mapping[str, Series],
    notices: Notices,
) -> dict[str, Placed]:
    """By name. A few readings cannot show their interval, and take it from the `earlier` series."""
    placing, found = _Placing(rows, span, ends), {}
    for name, own in placing.by_name(known):
        if series := placing.series(own, earlier.get(name)):
            found[name] = series
    placing.faults.report(notices)
    return found


class _Placing:
    def __init__(self, rows: Rows, span: MonthSpan, ends: bool) -> None:
        self._rows, self._span, self._ends, self.faults = rows, span, ends, Faults(rows.source)
        at, self._is_skipped, self._is_doubtful = rows.stamps.instants(
            span.clock, ends, rows.stamp, rows.name, rows.value
        )
        at -= span.start
        self._elapsed = at

    def by_name(self, known: Collection[str]) -> Iterator[tuple[str, Indices]]:
        """The rows of each name that lie in the month, in the file's order."""
        rows, elapsed = self._rows, self._elapsed
        is_inside = (elapsed >= self._ends) & (elapsed < self._span.length + self._ends)
        # Some files keep 24 rows on the short day, with 0 in the one that does not exist.
        wrong = np.flatnonzero(is_inside & self._is_skipped & (rows.value != 0))
        is_extra = rows.stamps.number[rows.stamp[wrong]] == 25
        self._add("skipped", SKIPPED, wrong[~is_extra])
        self._add("extra", NO_HOUR_25, wrong[is_extra])
        is_inside &= ~self._is_skipped
        is_known = np.array([name in known for name in rows.names], dtype=bool)[rows.name]
        self._refuse_strangers(np.flatnonzero(is_inside & ~is_known), known)
        inside = np.flatnonzero(is_inside & is_known)
        names = rows.name[inside].astype(np.min_scalar_type(len(rows.names)))
        inside, counts = inside[np.argsort(names, kind="stable")], np.bincount(names)
        ends = np.cumsum(counts)
        return (
            (rows.names[code], inside[ends[code] - counts[code] : ends[code]])
            for code in np.flatnonzero(counts)
        )

    def _refuse_strangers(self, found: Indices, known: Collection[str]) -> None:
        rows = self._rows
        if names := [rows.names[code] for code in np.unique(rows.name[found]).tolist()]:
            one, several, sheet = _NODES if rows.is_price else _METERS
            who = named(one, several, [*map(quoted, names[:_MOST_NAMES]), *names[_MOST_NAMES:]], _MOST_NAMES)
            message = (
                f"{who} no está{'n' * (len(names) > 1)} en la hoja {sheet}. Corrija el nombre, o complete "
                f"esa hoja.{suggestion(names[0], known)}"
            )
            self._add("stranger", message, found)

    def series(self, own: Indices, earlier: Series | None) -> Placed | None:
        rows, count = self._rows, len(own)
        elapsed = self._elapsed[own]
        if (np.diff(elapsed) <= 0).any():
            own = self._distinct(own[np.argsort(elapsed, kind="stable")])
            elapsed = self._elapsed[own]
        known = earlier.interval_near(int(elapsed[0])) if earlier else None
        lengths = self._lengths(own, elapsed, known)
        starts = elapsed - lengths * self._ends
        is_uneven = (HOUR % lengths != 0) | (lengths % MINUTE != 0) | (starts % lengths != 0)
        if is_uneven.any():
            message = (
                f"la lectura de {self._name(own)} no encaja en sus intervalos, que deben dividir la hora en "
                "minutos enteros. Corrija su hora."
            )
            is_stray = elapsed % np.bincount(lengths).argmax() != 0
            self._add("uneven", message, own[is_stray if is_stray.any() else is_uneven])
            return None
        if known:
            self._add(
                "doubtful",
                "ese día cambia la hora, y esta lectura puede ser de dos intervalos. Se toma por la hora del "
                "reloj, la primera vez; para otra, escriba su desfase, como 23:00-04:00.",
                own[self._is_doubtful[own]],
                Level.WARNING,
            )
        values = np.where(rows.is_energy[own], rows.value[own] * (HOUR / lengths), rows.value[own])
        series = Series.empty(self._span, int(np.gcd.reduce(lengths)))
        first, steps = starts // series.step, lengths // series.step
        series.begins[first] = True
        for offset in range(int(steps.max())):
            lasts = steps > offset
            series.values[first[lasts] + offset] = values[lasts]
        beside = max(int(np.searchsorted(first, np.isnan(series.values).argmax())) - 1, 0)
        return Placed(series, count, count - len(own), rows.place(int(own[beside])))

    def _distinct(self, own: Indices) -> Indices:
        """`own` is in order of time."""
        rows, is_new = self._rows, np.diff(self._elapsed[own], prepend=-1) > 0
        first = own[is_new][np.cumsum(is_new) - 1]
        differs = ~agree(rows.value[own], rows.value[first]) | (rows.is_energy[own] != rows.is_energy[first])
        if differs.any():
            when = self._span.clock.name(self._span.start + self._elapsed[own[differs][0]])
            remedy = " Si es un cambio de hora, escriba Zona_horaria." * (not self._span.clock.is_absolute)
            self._add(
                "repeat",
                f"{self._name(own)} ya tiene otro valor para {when}, en la fila "
                f"{rows.line[first[differs][0]] + 1}. Deje uno; una corrección va en otro archivo.{remedy}",
                own[differs],
            )
        return own[is_new]

    def _lengths(self, own: Indices, elapsed: Seconds, known: int | None) -> Seconds:
        rows = self._rows
        if rows.stamps.number[rows.stamp[own[0]]]:
            return np.full(len(own), HOUR)
        # A reading at 10:15 cannot last an hour, even if it is alone.
        usual = int(np.gcd.reduce(elapsed, initial=known or HOUR))
        lengths, apart = durations(elapsed, self._ends, usual if known else None), np.diff(elapsed)
        if len(own) == 1:
            return np.full(1, usual)
        if known and (apart == apart[0]).all() and lengths[0] < apart[0] <= HOUR:
            message = (
                f"estas lecturas de {self._name(own)} van cada {figure(apart[0] / MINUTE)} minutos, pero se "
                f"toman por intervalos de {figure(lengths[0] / MINUTE)}, como las demás. Si no, escríbalas "
                "con ese intervalo."
            )
            self._add("sparse", message, own, Level.WARNING)
        elif not known and len(own) > 2 and apart.min() > HOUR:
            message = (
                f"las lecturas de {self._name(own)} distan más de una hora. Hacen falta las de cada hora, o "
                "de intervalos más cortos."
            )
            self._add("coarse", message, own)
        return lengths

    def _name(self, own: Indices) -> str:
        return quoted(self._rows.names[self._rows.name[own[0]]])

    def _add(self, kind: str, message: str, found: Indices, level: Level = Level.ERROR) -> None:
        if len(found):
            rows = self._rows
            self.faults.add(kind, message, rows.line[found], rows.columns[rows.name[found[0]]], level)
