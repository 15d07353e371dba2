"""The columns Fecha and Hora of Escenarios: when each scenario starts, and how long it lasts."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from peajes.model.arrays import Floats, Seconds
from peajes.model.clock import HOUR, MINUTE, Clock, dated_name, datetime_of
from peajes.model.options import StampMark
from peajes.model.settings import Settings
from peajes.model.text import figure, listing
from peajes.workbook.cells.grid import Cell, is_blank
from peajes.workbook.reading.dated.clocks import clock_of
from peajes.workbook.reading.dated.durations import durations
from peajes.workbook.reading.dated.stamps import NO_HOUR_25, SKIPPED, NumberedHour, Stamps, with_hour
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.dates import day_comes_first, stamp
from peajes.workbook.reading.values.numerals import is_dash
from peajes.workbook.reading.values.parsing import unbroken

ENDING_STAMPS = (
    "las fechas van del final del primer intervalo de un mes al comienzo de otro, así que cada una se toma "
    "por el final de su intervalo. Si no es así, ponga Marca_de_hora en «inicio»."
)


@dataclass(frozen=True)
class Timeline:
    clock: Clock
    starts: Seconds  # instants
    hours: Floats
    mark: StampMark | None  # as the parameter has it
    ends: bool  # whether these stamps end their intervals
    typed_names: list[str]  # the stamps as they were written

    @property
    def local_starts(self) -> list[datetime]:
        return list(map(datetime_of, self.clock.shown(self.starts).tolist()))

    @property
    def names(self) -> list[str]:
        return self.clock.names(self.starts)


def is_missing(cell: Cell) -> bool:
    return is_blank(cell) or is_dash(cell)


def stamps_in(table: InputTable, days: int, hours: int | None) -> list[datetime | None]:
    """From these columns of a sheet. None where the date is blank, or has been refused."""
    cells = table.reader.cells(days)
    day_first, found = day_comes_first(cells), list[datetime | None]()
    times = [None] * len(cells) if hours is None else table.reader.cells(hours)
    for row, (cell, hour) in enumerate(zip(cells, times, strict=True)):
        column, when = days, None
        try:
            if not is_missing(cell):
                day, column = stamp(unbroken(cell), day_first, table.reader.epoch), hours or 0
                when = with_hour(day, hour)
        except BadValue as problem:
            table.reader.error(row, column, str(problem))
        found.append(when)
    return found


def read_timeline(table: InputTable, settings: Settings) -> Timeline | None:
    """None if a date has been refused."""
    columns = table.origin.columns
    found = stamps_in(table, columns["Fecha"], columns.get("Hora"))
    for row, cell in enumerate(table.cells("Fecha")):
        if is_missing(cell):
            table.error(row, "Fecha", "falta la fecha. Si un escenario lleva Fecha, deben llevarla todos.")
    if len(typed := [each for each in found if each]) < len(found):
        return None
    stamps, rows, hours = Stamps.of(typed), np.arange(len(typed)), table.numbers("Horas")
    _record(table, typed, stamps, settings)
    place, counts = table.place(None, "Fecha"), hours != 0
    clock = clock_of(settings.time_zone, stamps, np.ones_like(rows), place, table.notices)
    ends = bool(stamps[counts].end_their_intervals(clock, settings.stamp_mark, not (hours > 1).any()))
    if ends and not settings.stamp_mark:
        table.notices.note(place, f"{ENDING_STAMPS} Los resultados nombran cada escenario por su inicio.")
    at, is_skipped, _ = stamps.instants(clock, ends, rows, 0 * rows)
    for row in np.flatnonzero(is_skipped).tolist():
        message = NO_HOUR_25 if stamps.number[row] == 25 else SKIPPED
        table.error(row, "Hora" if stamps.number[row] else "Fecha", message)
    if (is_untyped := np.isnan(hours)).any():
        distinct = np.unique(at[counts])
        lengths = durations(distinct, ends)[np.searchsorted(distinct, at[is_untyped])]
        hours[is_untyped] = lengths / HOUR
        if (lengths < HOUR).any():
            minutes = listing([figure(each / MINUTE) for each in np.unique(lengths).tolist()], 4)
            table.notices.note(place, f"cada medida dura hasta la siguiente: {minutes} minutos.")
    starts = at - ends * np.rint(hours * HOUR).astype(np.int64)
    typed_names = [dated_name(each.replace(tzinfo=None)) for each in typed]
    return Timeline(clock, starts, hours, settings.stamp_mark, ends, typed_names)


def _record(table: InputTable, typed: list[datetime], stamps: Stamps, settings: Settings) -> None:
    """For the fingerprint, in the form that earlier releases gave to what they could read."""
    days = [datetime_of(each) for each in np.where(stamps.number > 0, stamps.day, stamps.shown).tolist()]
    hours: list[float | None] = [each.number if isinstance(each, NumberedHour) else None for each in typed]
    for row, cell in enumerate(table.cells("Hora")):
        if not hours[row] and not is_missing(cell):
            midnight = datetime(*days[row].timetuple()[:3])
            days[row], hours[row] = midnight, 1 + (days[row] - midnight) / timedelta(hours=1)
    if settings.time_zone:
        days = [day.replace(tzinfo=each.tzinfo) for day, each in zip(days, typed, strict=True)]
    table.readings[table.spec["Fecha"]] = days
    if table.has("Hora"):
        table.readings[table.spec["Hora"]] = hours
