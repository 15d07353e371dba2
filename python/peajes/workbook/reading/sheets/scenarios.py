"""The Escenarios sheet: names, demand factors and hours, however these are given."""

from calendar import monthrange
from collections.abc import Sequence
from datetime import date, datetime

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.assumptions import ASSUMED_HOURS
from peajes.model.clock import HOUR, Clock, dated_name
from peajes.model.parts import Scenarios
from peajes.model.periods import Month, Period, tariff_months
from peajes.model.settings import Settings
from peajes.model.text import MONTHS, figure, fold, listing
from peajes.model.typical_year import HOURS_A_YEAR
from peajes.workbook.cells.grid import is_blank
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.calendar import read_calendar
from peajes.workbook.reading.sheets.timeline import Timeline, is_missing, read_timeline
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.values.dates import moment
from peajes.workbook.schema.sheets import SCENARIOS

_HOURS_TOLERANCE = 0.01


def read_scenarios(
    inputs: Inputs, settings: Settings, month: Month | None = None
) -> tuple[Scenarios, Floats, Timeline | None]:
    """The scenarios, the demand factor of each, and their times if they are dated.

    Given the `month` that is being settled, nothing is said of the hours of the others.
    """
    year, first_month = settings.year, settings.first_month
    table = inputs.table(SCENARIOS)
    if not len(table):
        return Scenarios(("Base",), (Period(year),), np.array([[HOURS_A_YEAR]], float), ()), np.ones(1), None
    is_dated = table.is_filled("Fecha")
    timeline = read_timeline(table, settings) if is_dated else None
    starts = timeline.local_starts if timeline else []
    by_calendar = any(map(table.is_filled, ("Meses", "Tipo_dia", "Bloque")))
    if is_dated:
        hours = np.zeros((len(table), 12))
        if timeline:
            hours[np.arange(len(table)), [start.month - 1 for start in starts]] = timeline.hours
    elif any(map(table.is_filled, MONTHS)):
        hours = np.nan_to_num(np.column_stack([table.numbers(month) for month in MONTHS]))
        _check_totals(table, hours)
    elif by_calendar and (year or not table.is_filled("Horas")):
        hours = _calendar_hours(inputs, table, tariff_months(year, first_month))
        _check_totals(table, hours)
    else:
        hours = _plain_hours(table)
    months = _with_their_years(tariff_months(year, first_month), starts, hours.sum(axis=1))
    every = months if hours.shape[1] > 1 else (Period(year),)
    used = np.flatnonzero(hours.sum(axis=0) > 0)
    if not table.notices.has_errors:
        if not len(used):
            table.error(
                None, "Horas", "ningún escenario tiene horas. Escriba las horas que representa cada uno."
            )
        else:
            _warn_unless_full(table, hours.sum(axis=0), every, timeline.clock if timeline else Clock(), month)
            _refuse_over_a_year(table, starts, hours.sum(axis=1))
    periods = tuple(every[period] for period in used) or (Period(year),)
    inputs.readings.scenarios = names = _names(table, timeline)
    inputs.name_rows(SCENARIOS.name, table.origin, names)
    if counted := [start for start, row in zip(starts, hours, strict=False) if row.any()]:
        first_month = min(counted).month
    first_period = int(np.argmax(used >= first_month - 1)) if len(used) else 0
    assumed, ends = _are_assumed(table, hours), bool(timeline and timeline.ends)
    scenarios = Scenarios(names, periods, hours[:, used], tuple(starts), first_period, assumed, ends)
    return scenarios, table.numbers("Factor_demanda"), timeline


def _are_assumed(table: InputTable, hours: Floats) -> bool:
    """Whether the rows that an import marked still have the equal parts of a year that it gave them."""
    if not table.has("Horas") or hours.shape[1] > 1:
        return False
    remarks = [table.reader.cells(column) for column, _, _ in table.other_headers()]
    marked = {
        float(hours[row, 0]) for cells in remarks for row, cell in enumerate(cells) if cell == ASSUMED_HOURS
    }
    if len(marked) != 1 or not (each := marked.pop()):
        return False
    return abs(each * round(HOURS_A_YEAR / each) - HOURS_A_YEAR) < _HOURS_TOLERANCE


def _names(table: InputTable, timeline: Timeline | None) -> tuple[str, ...]:
    cells = table.cells("Escenario")
    # Excel stores a name such as «Ene-07» as a date, here and wherever it is repeated.
    dates = all(isinstance(cell, date) for cell in cells)
    names = [dated_name(moment(cell)) for cell in cells] if dates else list(table.texts("Escenario"))
    recorded = names
    if timeline:
        names, recorded = (
            [name or dated for name, dated in zip(names, by_date, strict=True)]
            for by_date in (timeline.names, timeline.typed_names)
        )
    for index, cell in enumerate(() if table.is_filled("Fecha") else cells):
        if is_missing(cell):
            table.error(
                index, "Escenario", "falta el nombre del escenario. Escríbalo en la columna Escenario."
            )
    if table.is_filled("Escenario"):
        table.refuse_repeats(names, "Escenario")
    else:
        table.refuse_repeats(
            names,
            "Fecha",
            "Deje una sola fila o, si es un cambio de hora, escriba el parámetro Zona_horaria.",
        )
    table.readings[SCENARIOS["Escenario"]] = recorded
    return tuple(names)


def _with_their_years(
    months: Sequence[Period], starts: Sequence[datetime], hours: Floats
) -> tuple[Period, ...]:
    """Each month in the year of its first dated hours, whatever Año says."""
    dated = sorted((start for start, length in zip(starts, hours, strict=False) if length), reverse=True)
    years: dict[int | None, int] = {start.month: start.year for start in dated}
    return tuple(Period(years.get(period.month, period.year), period.month) for period in months)


def _calendar_hours(inputs: Inputs, table: InputTable, periods: Sequence[Period]) -> Floats:
    hours, years = np.zeros((len(table), 12)), [period.year for period in periods if period.year]
    if not years:
        table.error(
            None, "Meses", "para contar las horas hace falta el año. Escriba el parámetro Año en Parametros."
        )
        return hours
    calendar = read_calendar(inputs, set(years))
    blocks = {fold(name): name for name in calendar.blocks}
    rows = zip(table.values("Meses"), table.values("Tipo_dia"), table.texts("Bloque"), strict=True)
    for index, (months, day_type, block) in enumerate(rows):
        if block and fold(block) not in blocks:
            table.error(
                index,
                "Bloque",
                f"no existe el bloque «{block}». "
                f"Elija entre {listing(list(calendar.blocks))}, o defínalo en Bloques.",
            )
            continue
        counted = {
            year: calendar.monthly_hours(year, day_type, blocks.get(fold(block))) for year in set(years)
        }
        for month in months or range(12):
            hours[index, month] = counted[years[month]][month]
    return hours


def _plain_hours(table: InputTable) -> Floats:
    if not table.is_filled("Horas"):
        if len(table) == 1:
            return np.array([[HOURS_A_YEAR]], float)
        table.error(
            None,
            "Horas",
            "faltan las horas. Escriba Horas, o las columnas Ene…Dic, o Meses, Tipo_dia y Bloque, o Fecha.",
        )
        return np.zeros((len(table), 1))
    for index, cell in enumerate(table.cells("Horas")):
        if is_blank(cell):
            table.error(index, "Horas", "faltan las horas de este escenario. Escríbalas, aunque sean 0.")
    return np.nan_to_num(table.numbers("Horas"))[:, None]


def _refuse_over_a_year(table: InputTable, starts: Sequence[datetime], hours: Floats) -> None:
    """Each month owes a twelfth of one annuity, whatever the years of its hours."""
    counted = sorted((starts[row], row) for row in np.flatnonzero(hours).tolist()) if starts else []
    year_of: dict[int, int] = {}
    for start, row in counted:
        first = counted[0][0]
        is_late = (start.year - 1, *start.timetuple()[1:6]) >= first.timetuple()[:6]
        if year_of.setdefault(start.month, start.year) != start.year and is_late:
            table.error(
                row,
                "Fecha",
                f"las fechas empiezan el {first:%Y-%m-%d}, y con esta pasan de un año: el ingreso tarifario "
                "de "
                "dos meses se descontaría de la anualidad de uno. Use un libro para cada año tarifario.",
            )
            return
    # A leap year, and an hour that a change of clock repeats.
    if counted and hours.sum() > HOURS_A_YEAR + 25 + _HOURS_TOLERANCE:
        table.error(
            None,
            "Horas",
            f"las horas fechadas suman {figure(hours.sum())}, más de un año. Escriba en Horas lo que dura "
            "cada medida, o use un libro para cada año tarifario.",
        )


def _check_totals(table: InputTable, hours: Floats) -> None:
    typed, totals = table.numbers("Horas"), hours.sum(axis=1)
    if table.notices.has_errors:
        return
    for index in np.flatnonzero(np.abs(typed - totals) > _HOURS_TOLERANCE).tolist():
        table.error(
            index,
            "Horas",
            f"Horas vale {figure(typed[index])}, pero sus meses suman {figure(totals[index])}. "
            "Corríjala o déjela en blanco.",
        )


def _warn_unless_full(
    table: InputTable, totals: Floats, periods: Sequence[Period], clock: Clock, settled: Month | None
) -> None:
    def fills(total: float, *lengths: float) -> bool:
        return any(abs(total - length) <= _HOURS_TOLERANCE for length in lengths)

    place = table.place(None, "Horas")
    if len(totals) == 1:
        if not fills(totals[0], HOURS_A_YEAR, HOURS_A_YEAR + 24):
            table.notices.warn(
                place,
                f"las horas suman {figure(totals[0])} y no un año ({figure(HOURS_A_YEAR)}). Se cobra la "
                "anualidad entera, pero el ingreso tarifario y la energía son solo los de esas horas.",
            )
        return
    uneven = []
    for month in np.flatnonzero(totals).tolist():
        known = periods[month].year
        lengths = [
            24.0 * monthrange(candidate, month + 1)[1] for candidate in ([known] if known else [2007, 2008])
        ]
        if known:
            whole = Month(known, month + 1)
            lengths.insert(0, (clock.reaches(whole.end) - clock.reaches(whole.start)) / HOUR)
        if not fills(totals[month], *lengths) and (not settled or settled.number == month + 1):
            uneven.append(f"{MONTHS[month]} ({figure(totals[month])} de {figure(lengths[0])})")
    if uneven:
        table.notices.warn(
            place,
            f"las horas no coinciden con las del mes en {listing(uneven)}. "
            "Cada mes paga igualmente un doceavo de la anualidad.",
        )
    if not settled and (empty := [MONTHS[month] for month in np.flatnonzero(totals == 0)]):
        table.notices.warn(
            place,
            f"no hay horas en {listing(empty)}: se cobran solo {12 - len(empty)}/12 de las anualidades.",
        )
