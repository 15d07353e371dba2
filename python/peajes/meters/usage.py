"""Each meter's month, complete and shared among its rows of the register."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from peajes.meters.gaps import estimated, in_words
from peajes.meters.readings import MonthReadings
from peajes.meters.register import Entry, Register
from peajes.meters.series import MonthSpan, Series
from peajes.model.arrays import Floats, Mask
from peajes.model.clock import HOUR
from peajes.model.notices import Notices, Place, Subject
from peajes.model.options import Gaps
from peajes.model.text import figure, listing, named, quoted

_MOST_METERS = 8


class MeterTotals(NamedTuple):
    """As the meter gave them, before any Factor."""

    readings: int
    gaps: int
    repeats: int
    energy: float  # with what is estimated
    estimated: float


class Usage(NamedTuple):
    """One row of the register, in one month."""

    entry: Entry
    days: Mask
    megawatts: Floats  # [interval of the calculation], with its Factor; 0 on the other days
    estimated: float  # MWh, with its Factor
    gaps: str  # in words


class _Finding(NamedTuple):
    meter: str
    place: Place
    hours: str


class MonthUsage:
    """Raises InputError. `places` says where the files had each meter."""

    def __init__(
        self,
        readings: MonthReadings,
        register: Register,
        gaps: Gaps,
        step: int,
        places: Mapping[str, Place],
        notices: Notices,
    ) -> None:
        self._span, self._register, self._policy, self._step = readings.span, register, gaps, step
        self._days, self._places = cache(readings.span.days), places
        self._findings = defaultdict[str, list[_Finding]](list)
        self.totals: dict[str, MeterTotals] = {}
        self.entries: list[Usage] = []
        of_meter = defaultdict[str, list[Entry]](list)
        for entry in register.of_month(self._span.month):
            of_meter[entry.meter].append(entry)
        for meter in sorted(of_meter.keys() | readings.meters.keys()):
            series = readings.meters.get(meter) or Series.empty(self._span)
            self._add(meter, series, of_meter[meter], readings.repeats.get(meter, 0))
        self._report(notices)
        notices.raise_errors()

    def _add(self, meter: str, series: Series, entries: Sequence[Entry], repeats: int) -> None:
        span, step, day = self._span, series.step, self._days(series.step)
        days = [entry.days(span.month) for entry in entries]
        is_held, is_counted = (
            np.any([np.zeros(span.day_count, bool), *chosen], axis=0)[day]
            for chosen in (days, [own for own, entry in zip(days, entries, strict=True) if entry.factor])
        )
        values, is_gap = series.values, np.isnan(series.values) & is_counted
        self._find("orphan", meter, (np.abs(values) > 0) & ~is_held, step)
        if is_gap.any():
            values = estimated(series, is_gap, span) if self._policy is Gaps.ESTIMATE else values
            self._find("gap", meter, is_gap, step)
            if self._policy is Gaps.ESTIMATE:
                self._find("hopeless", meter, is_gap & np.isnan(values), step)
        values, hours = np.where(np.isnan(values), 0, values), step / HOUR
        energies = (float(each.sum()) * hours for each in (values, values[is_gap]))
        self.totals[meter] = MeterTotals(int(series.begins.sum()), int(is_gap.sum()), repeats, *energies)
        means = Series(step, values, series.begins).grouped(self._step).mean(axis=1)
        for entry, own in zip(entries, days, strict=True):
            if entry.factor:
                lacking = is_gap & own[day]
                made_up = entry.factor * float(values[lacking].sum()) * hours
                megawatts = entry.factor * means * own[self._days(self._step)]
                self.entries.append(Usage(entry, own, megawatts, made_up, _hours(lacking, step, span)))

    def _find(self, kind: str, meter: str, is_chosen: Mask, step: int) -> None:
        if is_chosen.any():
            entries, found = self._register.by_meter.get(meter), self._findings[kind]
            place = self._register.table.place(entries[0].row if entries else None, "Medidor")
            place = place if kind == "orphan" else self._places.get(meter, place)
            found.append(_Finding(meter, place, in_words(is_chosen, step, self._span)))

    def _report(self, notices: Notices) -> None:
        month, gaps = self._span.month, self._findings["gap"]
        _tell(
            notices,
            self._findings["orphan"],
            "hay lecturas sin agente",
            "Corrija Desde y Hasta en Medidores o, para dejarlas fuera, añada una fila con Factor 0.",
        )
        _tell(
            notices,
            self._findings["hopeless"],
            "no se pueden estimar las lecturas",
            f"En {month} faltan también las de una semana antes y después. Complételas, o ponga Huecos en "
            "«cero».",
        )
        if self._policy is Gaps.REFUSE:
            remedy = "Complételas, corrija Desde y Hasta en Medidores, o ponga Huecos en «estimar» o «cero»."
            if len(gaps) > 1 and len(gaps) == len(self.totals) and len({gap.hours for gap in gaps}) == 1:
                remedy += " Como faltan en todos los medidores, revise también Zona_horaria y Marca_de_hora."
            _tell(notices, gaps, "faltan lecturas", remedy)
        elif gaps and not notices.has_errors:
            energy = sum(abs(totals.estimated) for totals in self.totals.values())
            outcome = (
                f"Se estiman {figure(energy)} MWh" if self._policy is Gaps.ESTIMATE else "Cuentan como 0"
            )
            meters = [f"{quoted(gap.meter)} en {gap.hours}" for gap in gaps]
            notices.warn(
                Subject.parameter("Huecos"),
                f"faltan lecturas de {listing(meters, 4)}. {outcome}, y Resp_Medidas da las de cada medidor.",
            )


def _hours(is_chosen: Mask, step: int, span: MonthSpan) -> str:
    return in_words(is_chosen, step, span) if is_chosen.any() else ""


def _tell(notices: Notices, findings: Sequence[_Finding], what: str, remedy: str) -> None:
    """The meters that share their hours go in one error, and so do all but the first few."""
    alike = defaultdict[str, list[_Finding]](list)
    for finding in findings:
        alike[f"en {finding.hours}"].append(finding)
    groups = list(alike.items())
    if rest := [finding for _, group in groups[_MOST_METERS:] for finding in group]:
        groups[_MOST_METERS:] = [("en otras horas", rest)]
    for hours, group in groups:
        meters = named(
            "del medidor", "de los medidores", [quoted(each.meter) for each in group], _MOST_METERS
        )
        notices.error(group[0].place, f"{what} {meters} {hours}. {remedy}")
