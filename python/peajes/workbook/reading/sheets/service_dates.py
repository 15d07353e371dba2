"""The columns En_servicio_desde and En_servicio_hasta."""

from datetime import date, datetime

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


def with_dates(case: Case, *tables: InputTable, month: Month | None = None) -> Case:
    """`tables` are Tramos, Grupos, Cargas and Subestaciones. A settled `month` sets the tariff year."""
    if not any(any(table.values(column)) for table in tables for column in _COLUMNS):
        return case
    scenarios, settings, notices = case.scenarios, case.settings, tables[0].notices
    if month:
        year = TariffYear.starting(month.opening(settings.first_month).start.date())
    elif scenarios.starts:
        year = TariffYear.of_dates(scenarios.counted_starts, settings.first_month)
    else:
        year = TariffYear.starting(date(settings.year or _SOME_YEAR, settings.first_month, 1))
    is_known = bool(month or scenarios.starts or settings.year)
    lifetimes = [
        _lifetimes(table, len(items.ids), first, year, is_known)
        for table, items, first in zip(
            tables,
            (case.lines, case.units, case.loads, case.substations),
            (0, 0, case.loads.own_count, 0),
            strict=True,
        )
    ]
    notices.raise_errors()
    dated = with_service_dates(case, year, *lifetimes)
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


def _lifetimes(table: InputTable, count: int, first: int, year: TariffYear, is_known: bool) -> Lifetimes:
    """The table's rows are the items from `first` on."""
    times = np.full(count, -np.inf), np.full(count, np.inf)
    for is_end, column in enumerate(_COLUMNS):
        for row, typed in enumerate(table.values(column)):
            if isinstance(typed, datetime):
                if not is_known:
                    table.error(
                        row,
                        column,
                        "no se sabe de qué año son los escenarios. Escriba el parámetro Año, o aquí solo el "
                        "mes.",
                    )
                times[is_end][first + row] = year.hours(typed.date()) + 24 * is_end
            elif typed:
                times[is_end][first + row] = year.hours(year.month(MONTHS.index(typed))[is_end])
    for row in (np.flatnonzero(times[0] >= times[1]) - first).tolist():
        table.error(row, _COLUMNS[1], "sale de servicio antes de entrar. Corrija una de las dos fechas.")
    return Lifetimes(*times)
