"""Service dates: what exists in each scenario, and for what part of each period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask
from peajes.model.case import Case
from peajes.model.parts import Scenarios
from peajes.model.periods import Month, Period, tariff_months
from peajes.model.text import MONTHS

_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class TariffYear:
    """The days that the annuities pay for. Times are hours since the first of them began."""

    spans: tuple[tuple[date, date], ...]  # each lies within a month, and its end is not included

    @classmethod
    def starting(cls, first: date) -> Self:
        months = [_month_start(first.year, first.month + step) for step in range(1, 13)]
        last = [months[-1] + timedelta(first.day - 1)] if first.day > 1 else []
        return cls(tuple(pairwise([first, *months, *last])))

    @classmethod
    def of_dates(cls, starts: Sequence[datetime], first_month: int) -> Self:
        """The one that starts in `first_month`, if it holds them all."""
        first, last = min(starts), max(starts)
        openings = {Month(each.year, each.month).opening(first_month) for each in (first, last)}
        if len(openings) == 1:
            return cls.starting(openings.pop().start.date())
        if first.year == last.year:
            return cls.starting(date(first.year, 1, 1))
        months = sorted({(start.year, start.month) for start in starts})
        if len({month for _, month in months}) < len(months):
            return cls.starting(first.date())
        years = {month: year for year, month in months}
        usual = (span[0] for span in cls.starting(date(first.year, first.month, 1)).spans)
        days = sorted(date(years.get(day.month, day.year), day.month, 1) for day in usual)
        return cls(tuple((day, _month_start(day.year, day.month + 1)) for day in days))

    def month(self, month: int) -> tuple[date, date]:
        """The first span in a month, which counts from 0."""
        return next(span for span in self.spans if span[0].month == month + 1)

    def hours(self, moment: date) -> float:
        return (datetime(*moment.timetuple()[:6]) - datetime(*self.spans[0][0].timetuple()[:3])) / _HOUR

    def parts(self, start: Floats, end: Floats, periods: Sequence[Period]) -> Floats:
        """[interval, period] part of each period that lies in each interval."""
        first, last = np.array([[self.hours(day) for day in span] for span in self.spans]).T
        in_period = np.array([[span[0].month == period.month for period in periods] for span in self.spans])
        return _overlap(start[:, None], end[:, None], first, last) @ in_period / ((last - first) @ in_period)

    def whole_part(self, start: Floats, end: Floats) -> Floats:
        """[interval] part of the year that lies in it, with each month as a twelfth."""
        return self.parts(start, end, tariff_months(None, 1)).mean(axis=1)


class Lifetimes(NamedTuple):
    """When each item enters service and leaves it, as times of a TariffYear. They may be infinite."""

    start: Floats
    end: Floats

    @property
    def limited(self) -> Indices:
        return np.flatnonzero(np.isfinite(self.start) | np.isfinite(self.end))

    def absent(self, moment: Floats) -> tuple[Indices, Mask]:
        """The items that have dates, and [moment, such item] whether it is then out of service."""
        start, end = (times[self.limited] for times in self)
        return self.limited, (moment[:, None] < start) | (moment[:, None] >= end)


def with_service_dates(
    case: Case, year: TariffYear, lines: Lifetimes, units: Lifetimes, loads: Lifetimes, substations: Lifetimes
) -> tuple[Case, Indices]:
    """The case by months, with each scenario split at the dates that fall within its hours.

    The scenario that each new one comes from is returned too. A substation carries no flow, so its dates
    split nothing.
    """
    case = by_months(case, year)
    periods = case.scenarios.periods
    dates = np.unique(np.concatenate([*lines, *units, *loads, [-np.inf, np.inf]]))
    case, moment, origin = _split(case, year, dates)
    dated = replace(
        case,
        lines=replace(
            case.lines,
            capacity=case.lines.capacity.zeroed(*lines.absent(moment)),
            presence=case.lines.presence.zeroed(*lines.absent(moment)),
            existence=year.parts(*lines, periods),
            year_part=year.whole_part(*lines),
        ),
        units=replace(
            case.units,
            presence=case.units.presence.zeroed(*units.absent(moment)),
            existence=year.parts(*units, periods),
        ),
        loads=replace(
            case.loads,
            demand=case.loads.demand.zeroed(*loads.absent(moment)),
            presence=case.loads.presence.zeroed(*loads.absent(moment)),
            existence=year.parts(*loads, periods),
        ),
        substations=replace(
            case.substations,
            existence=year.parts(*substations, periods),
            year_part=year.whole_part(*substations),
        ),
    )
    return dated, origin


def first_moments(scenarios: Scenarios, year: TariffYear) -> Floats:
    """[scenario] the time at which its hours begin."""
    if scenarios.starts:
        return np.array([year.hours(start) for start in scenarios.starts])
    begins = [year.hours(year.month(each.month - 1)[0]) if each.month else 0.0 for each in scenarios.periods]
    return np.where(scenarios.hours > 0, begins, max(begins)).min(axis=1) * (scenarios.total_hours > 0)


def by_months(case: Case, year: TariffYear) -> Case:
    """The case with its plain yearly hours, if it has such, spread over the months by their length."""
    scenarios = case.scenarios
    if not scenarios.is_annual:
        return case
    days = np.array([(end - start).days for start, end in map(year.month, range(12))])
    first = year.spans[0][0].month
    periods = tariff_months(scenarios.periods[0].year, first)
    return replace(
        case,
        scenarios=replace(
            scenarios, periods=periods, hours=scenarios.hours * days / days.sum(), first_period=first - 1
        ),
    )


def _split(case: Case, year: TariffYear, dates: Floats) -> tuple[Case, Floats, Indices]:
    """The case split at the dates and, for each new scenario, the last date so far and the one it was."""
    scenarios = case.scenarios
    if scenarios.starts:
        begin = np.array([year.hours(start) for start in scenarios.starts])[:, None]
        length = np.maximum(scenarios.total_hours[:, None], 1e-6)
        parts = (_overlap(begin, begin + length, dates[:-1], dates[1:]) / length)[:, :, None]
        is_used = parts[:, :, 0] > 1e-9
    else:
        parts = year.parts(dates[:-1], dates[1:], scenarios.periods)[None]
        is_used = (scenarios.hours @ parts[0].T) > 0
        is_used[~is_used.any(axis=1), np.argmax(parts[0].any(axis=1))] = True
    scenario, epoch = np.nonzero(is_used)
    if len(scenario) == len(scenarios.ids):
        return case, dates[epoch], scenario
    case = case.with_scenarios(scenario)
    origin, is_split = year.spans[0][0], np.bincount(scenario)[scenario] > 1
    ids, starts = list(case.scenarios.ids), list(case.scenarios.starts)
    for part in np.flatnonzero(is_split).tolist():
        is_first = part == 0 or scenario[part - 1] != scenario[part]
        day = origin + timedelta(days=dates[epoch[part] + is_first] / 24 - is_first)
        ids[part] += f" ({'hasta' if is_first else 'desde'} {day.day} {MONTHS[day.month - 1]})"
        if starts and not is_first:
            starts[part] = datetime(day.year, day.month, day.day)
    hours = case.scenarios.hours * parts[scenario if scenarios.starts else 0, epoch]
    split = replace(case.scenarios, ids=tuple(ids), hours=hours, starts=tuple(starts))
    return replace(case, scenarios=split), dates[epoch], scenario


def _overlap(start: Floats, end: Floats, other_start: Floats, other_end: Floats) -> Floats:
    return np.maximum(np.minimum(end, other_end) - np.maximum(start, other_start), 0)


def _month_start(year: int, month: int) -> date:
    return date(year + (month - 1) // 12, (month - 1) % 12 + 1, 1)
