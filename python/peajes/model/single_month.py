"""One month of a case, as a case of its own."""

from dataclasses import replace

import numpy as np

from peajes.model.arrays import Indices
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Subject
from peajes.model.periods import Month
from peajes.model.service_dates import TariffYear, by_months


def single_month(case: Case, month: Month, notices: Notices) -> Case:
    """Undated scenarios serve for any year, unless Año says which."""
    opening = month.opening(case.settings.first_month)
    if not case.scenarios.starts and case.settings.year not in (None, opening.year):
        raise InputError.at(
            Subject.parameter("Año"),
            f"los escenarios son del año tarifario {case.settings.year}, y {month} es del {opening.year}. "
            "Corrija el mes o este parámetro.",
        )
    if case.scenarios.is_annual:
        case = by_months(case, TariffYear.starting(opening.start.date()))
        case = _with_periods(case, np.zeros(12, dtype=np.intp))
    scenarios = case.scenarios
    period = [each.month == month.number for each in scenarios.periods]
    is_chosen = scenarios.hours[:, period].any(axis=1)
    if scenarios.starts:
        is_chosen &= np.array([month.start <= start < month.end for start in scenarios.starts])
    if not is_chosen.any():
        raise InputError.at(
            Subject("Escenarios"),
            f"no hay medidas de {month}, y ningún escenario tiene horas en ese mes. Indique sus archivos de "
            "medidas, o corrija el mes.",
        )
    months = {Month(start.year, start.month) for start in scenarios.counted_starts}
    if len({each.opening(opening.number) for each in months}) > 1:
        notices.warn(
            Subject.parameter("Mes_inicial"),
            f"las fechas de Escenarios son de dos años tarifarios, y el de {month} empieza en {opening}. Si "
            f"son un solo año, ponga Mes_inicial en {min(months).number}.",
        )
    whole, case = case, _with_periods(case.with_scenarios(np.flatnonzero(is_chosen)), np.flatnonzero(period))
    hours = case.scenarios.hours[:, period]
    return replace(
        case,
        scenarios=replace(case.scenarios, periods=(month.period,), hours=hours, first_period=0),
        whole_year=whole,
    )


def _with_periods(case: Case, periods: Indices) -> Case:
    return replace(
        case,
        lines=replace(case.lines, existence=case.lines.existence[:, periods]),
        units=replace(case.units, existence=case.units.existence[:, periods]),
        loads=replace(case.loads, existence=case.loads.existence[:, periods]),
        substations=replace(case.substations, existence=case.substations.existence[:, periods]),
    )
