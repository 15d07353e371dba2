"""The columns En_servicio_desde and En_servicio_hasta."""

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import MAXYEAR, MINYEAR, date, datetime

import numpy as np

from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.periods import Month
from peajes.model.service_dates import Lifetimes, TariffYear, with_service_dates
from peajes.model.text import MONTHS, figure, listing
from peajes.workbook.reading.tables.input_table import InputTable

_COLUMNS = ("En_servicio_desde", "En_servicio_hasta")
# Any year that is not a leap year serves for months alone.
_SOME_YEAR = 2025


@dataclass(frozen=True)
class ServiceDates:
    tables: Sequence[InputTable]  # Tramos, Grupos, Cargas and Subestaciones

    def __bool__(self) -> bool:
        return any(any(table.values(column)) for table in self.tables for column in _COLUMNS)

    def lifetimes(
        self, case: Case, year: TariffYear, own: TariffYear | None, years_back: int = 0
    ) -> list[Lifetimes]:
        """As times of `year`, once each date is moved `years_back`.

        A month alone belongs to the workbook's `own` year. If that year is unknown, a date is refused.
        """
        items = (case.lines, case.units, case.loads, case.substations)
        found = [
            _lifetimes(table, len(each.ids), first, year, own, years_back)
            for table, each, first in zip(self.tables, items, (0, 0, case.loads.own_count, 0), strict=True)
        ]
        self.tables[0].notices.raise_errors()
        return found


def tariff_year(case: Case, number: int) -> TariffYear:
    """That of the case's dates or, if it has none, the one that starts in this year."""
    scenarios, first_month = case.scenarios, case.settings.first_month
    if scenarios.starts:
        return TariffYear.of_dates(scenarios.counted_starts, first_month)
    return TariffYear.starting(date(number, first_month, 1))


def with_dates(case: Case, dates: ServiceDates, month: Month | None = None) -> Case:
    """A settled `month` sets the tariff year."""
    if not dates:
        return case
    scenarios, settings, notices = case.scenarios, case.settings, dates.tables[0].notices
    if month:
        year = TariffYear.starting(month.opening(settings.first_month).start.date())
    else:
        year = tariff_year(case, settings.year or _SOME_YEAR)
    is_known = bool(month or scenarios.starts or settings.year)
    dated, _ = with_service_dates(case, year, *dates.lifetimes(case, year, year if is_known else None))
    if not case.is_dispatched:
        _warn_of_absent_readings(case, dated, notices)
    if scenarios.is_annual and not month:
        notices.note(
            scenarios.subject(None, "Horas"),
            "hay fechas de servicio, así que el año se liquida por meses, y las horas de cada escenario se "
            "reparten entre ellos según sus días.",
        )
    if parts := sorted(set(dated.scenarios.ids).difference(scenarios.ids), key=dated.scenarios.ids.index):
        notices.note(
            scenarios.subject(None, "Escenario"),
            "los escenarios con horas a ambos lados de una fecha de servicio se dividen: "
            f"{listing(parts, 4)}.",
        )
    return dated


def _warn_of_absent_readings(case: Case, dated: Case, notices: Notices) -> None:
    """Under a dispatch, Demandas is a forecast that the dates may trim. Here it is what was measured."""
    limited = dated.loads.presence.overridden
    before, after = (
        each.scenarios.total_hours @ np.abs(each.loads.demand.at(slice(None))[:, limited])
        for each in (case, dated)
    )
    is_typed = np.isin(limited, case.loads.demand.overridden)
    for load, lost in zip(limited[is_typed].tolist(), (before - after)[is_typed].tolist(), strict=True):
        if lost > 1e-3:
            notices.warn(
                case.loads.subject(load, _COLUMNS[0]),
                f"Demandas da {figure(lost)} MWh a esta carga cuando no está en servicio, y no se cuentan. "
                "Corrija sus fechas o esas medidas.",
            )


def _lifetimes(
    table: InputTable, count: int, first: int, year: TariffYear, own: TariffYear | None, years_back: int
) -> Lifetimes:
    """The table's rows are the items from `first` on."""
    times = np.full(count, -np.inf), np.full(count, np.inf)
    for is_end, column in enumerate(_COLUMNS):
        for row, typed in enumerate(table.values(column)):
            if isinstance(typed, datetime):
                if not own:
                    table.error(
                        row,
                        column,
                        "no se sabe de qué año son los escenarios. Escriba el parámetro Año, o aquí solo el "
                        "mes.",
                    )
                times[is_end][first + row] = year.hours(_moved(typed, years_back, is_end)) + 24 * is_end
            elif typed:
                edge = (own or year).month(MONTHS.index(typed))[is_end]
                times[is_end][first + row] = year.hours(_moved(edge, years_back, False))
    for row in (np.flatnonzero(times[0] >= times[1]) - first).tolist():
        table.error(row, _COLUMNS[1], "sale de servicio antes de entrar. Corrija una de las dos fechas.")
    return Lifetimes(*times)


def _moved(day: date, years_back: int, is_last_day: int) -> date:
    """The last day of February stays the last, and a 29th that does not exist starts with March."""
    year = min(max(day.year - years_back, MINYEAR), MAXYEAR)
    last = monthrange(year, day.month)[1]
    if is_last_day and day.day == monthrange(day.year, day.month)[1]:
        return date(year, day.month, last)
    return date(year, day.month, day.day) if day.day <= last else date(year, 3, 1)
