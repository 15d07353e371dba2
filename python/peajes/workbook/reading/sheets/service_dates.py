"""The columns En_servicio_desde and En_servicio_hasta."""

from datetime import date, datetime

import numpy as np

from peajes.model.case import Case
from peajes.model.service_dates import Lifetimes, TariffYear, with_service_dates
from peajes.model.text import MONTHS, listing
from peajes.workbook.reading.tables.input_table import InputTable

_COLUMNS = ("En_servicio_desde", "En_servicio_hasta")
# Any year that is not a leap year serves for months alone.
_SOME_YEAR = 2025


def with_dates(case: Case, line_table: InputTable, unit_table: InputTable) -> Case:
    tables = line_table, unit_table
    if not any(any(table.values(column)) for table in tables for column in _COLUMNS):
        return case
    scenarios, settings, notices = case.scenarios, case.settings, line_table.notices
    if scenarios.starts:
        year = TariffYear.of_dates(scenarios.starts)
    else:
        year = TariffYear.starting(date(settings.year or _SOME_YEAR, settings.first_month, 1))
    is_known = bool(scenarios.starts or settings.year)
    lifetimes = [
        _lifetimes(table, len(items.ids), year, is_known)
        for table, items in zip(tables, (case.lines, case.units), strict=True)
    ]
    notices.raise_errors()
    dated = with_service_dates(case, year, *lifetimes)
    if scenarios.is_annual:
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


def _lifetimes(table: InputTable, count: int, year: TariffYear, is_known: bool) -> Lifetimes:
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
                times[is_end][row] = year.hours(typed.date()) + 24 * is_end
            elif typed:
                times[is_end][row] = year.hours(year.month(MONTHS.index(typed))[is_end])
    for row in np.flatnonzero(times[0] >= times[1]).tolist():
        table.error(row, _COLUMNS[1], "sale de servicio antes de entrar. Corrija una de las dos fechas.")
    return Lifetimes(*times)
