"""Dates and months, as spreadsheets store them and as people type them."""

import datetime
import re
import zoneinfo
from collections.abc import Iterable
from contextlib import suppress

from peajes.model.text import MONTH_NAMES, fold, plain, quoted, suggestion
from peajes.workbook.cells.grid import EPOCH_1900, Cell
from peajes.workbook.reading.values.bad_value import BadValue

_ENGLISH = "january february march april may june july august september october november december"
_MONTHS = {
    spelling: month
    for names in (MONTH_NAMES, _ENGLISH.split())
    for month, name in enumerate(names, 1)
    for spelling in (fold(name), fold(name)[:3])
} | dict.fromkeys(("set", "sept", "setiembre"), 9)
_WHOLE_YEAR = ("todos", "todo", "todoelano", "anual", "all")
# From 1954 to 2118. A smaller number is more likely a year or an hour than a day.
_SERIALS = (20_000, 80_000)
_LONGEST = 80
# A spreadsheet stores 24:00 as its day 1, which programs date differently.
_DAY_ONE = ("1899-12-31", "1900-01-01")
_TIME = re.compile(
    r"[ t,]+([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)? ?(?:([ap])\.? ?m\.?|h|hrs?\.?)?"
    r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)? ?(?P<sign>[-+])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?)?$"
)
_COMPACT = re.compile(r"((?:19|20)[0-9]{6})[ t]?([0-9]{2})([0-9]{2})?([0-9]{2})?(z?)")
_WEEKDAY = re.compile(
    r"^(?:lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo"
    r"|(?:mon|tues|wednes|thurs|fri|satur|sun)day),? "
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})|([0-9]{4})([0-9]{2})([0-9]{2})")


def stamp(
    cell: Cell, day_first: bool | None = None, epoch: datetime.datetime = EPOCH_1900
) -> datetime.datetime:
    """With its offset from UTC, if it has one.

    `day_first` settles a text such as 01/02/2007; `epoch` is day 0 for a bare serial number.
    """
    with suppress(ValueError, OverflowError):
        if isinstance(cell, datetime.datetime):
            offset = cell.utcoffset()
            cell = cell if offset is None else cell.replace(tzinfo=datetime.timezone(offset))
            # Spreadsheets store days as binary fractions, so 01:00 can arrive as 00:59:59.999.
            return (cell + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
        if isinstance(cell, datetime.date):
            return datetime.datetime(cell.year, cell.month, cell.day)
        if isinstance(cell, str) and re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", cell.strip()):
            cell = float(cell.replace(",", "."))
        if isinstance(cell, int | float) and _SERIALS[0] <= cell <= _SERIALS[1]:
            return epoch + datetime.timedelta(minutes=round(cell * 24 * 60))
        if isinstance(cell, str | int | float):
            return _typed(cell if isinstance(cell, str) else f"{cell:.15g}", day_first)
    raise BadValue(f"{quoted(cell)} no es una fecha. Escríbala como 2007-01-31 18:00.")


def moment(
    cell: Cell, day_first: bool | None = None, epoch: datetime.datetime = EPOCH_1900
) -> datetime.datetime:
    """A stamp as its own clock shows it."""
    return stamp(cell, day_first, epoch).replace(tzinfo=None)


def time_of_day(cell: Cell) -> datetime.timedelta | None:
    """From 00:00 to 24:00; None unless the cell is such a time."""
    day = datetime.timedelta(days=1)
    with suppress(ValueError):
        if isinstance(cell, datetime.time) or (isinstance(cell, str) and ":" in cell):
            cell = _typed(f"2001-01-01 {cell}", None).replace(tzinfo=None) - datetime.datetime(2001, 1, 1)
        elif isinstance(cell, datetime.datetime) and cell.date().isoformat() in _DAY_ONE:
            cell = day + (cell - datetime.datetime(cell.year, cell.month, cell.day))
    if isinstance(cell, datetime.timedelta) and 0 * day <= cell <= day:
        return datetime.timedelta(seconds=round(cell.total_seconds()))
    return None


def time_zone(name: str) -> str:
    """The IANA name, however its capitals are typed."""
    known = zoneinfo.available_timezones()
    if found := next((zone for zone in sorted(known) if fold(zone) == fold(name)), None):
        return found
    cities = {fold(zone.rpartition("/")[2]): zone for zone in sorted(known, reverse=True)}
    raise BadValue(
        f"no existe la zona horaria {quoted(name)}. Escriba su nombre de IANA, como America/Santiago."
        + suggestion(cities.get(fold(name), name), sorted(known))
    )


def looks_like_date(text: str) -> bool:
    for day_first in (True, False):
        with suppress(BadValue):
            return bool(moment(text, day_first))
    return False


def day_comes_first(cells: Iterable[Cell]) -> bool | None:
    """Whether these dates put the day first; None if no text proves it, or they disagree."""
    orders = set()
    for cell in cells:
        if isinstance(cell, str) and (match := _YEAR_LAST.match(cell.strip())):
            one, other = int(match[1]), int(match[3])
            if (one > 12) != (other > 12):
                orders.add(one > 12)
    return orders.pop() if len(orders) == 1 else None


def is_ambiguous_date(cell: Cell) -> bool:
    """Whether it is a text such as 01/02/2007."""
    match = _YEAR_LAST.match(cell.strip()) if isinstance(cell, str) else None
    return bool(match and int(match[1]) != int(match[3]) and max(int(match[1]), int(match[3])) <= 12)


def months(cell: Cell) -> tuple[int, ...]:
    """The months (0 is January) of a list such as "Ene-Abr, Nov". A range may cross the new year."""
    if isinstance(cell, datetime.date):
        raise BadValue("Excel convirtió estos meses en una fecha. Escríbalos con letras, como «Ene-Abr».")
    text = f"{cell:.15g}" if isinstance(cell, float) else plain(str(cell)).casefold()
    if fold(text) in _WHOLE_YEAR:
        return tuple(range(12))
    found: set[int] = set()
    for part in re.split(r"[,;]| y | and ", re.sub(r"^(de|desde|from) ", "", text).rstrip(",;")):
        ends = [_month(end) for end in re.split(r"[-–—…]|\.\.+| (?:a|al|hasta|to) ", part)]
        if len(ends) > 2 or not all(ends):
            raise BadValue(
                f"no se entienden los meses {quoted(cell)}. Escríbalos como «Ene-Abr» o «Nov, Dic»."
            )
        first, last = ends[0] - 1, ends[-1] - 1
        if len(ends) == 2 and re.search("[a-z]{3}", part.replace("hasta", "")) and re.search("[0-9]", part):
            raise BadValue(
                f"{quoted(cell)} parece un mes con su año. Escriba solo los meses, como «Ene-Abr»."
            )
        found.update((first + step) % 12 for step in range((last - first) % 12 + 1))
    return tuple(sorted(found))


def _month(word: str) -> int:
    """The month's number, from 1; 0 if it is not a month."""
    word = fold(word).rstrip(".")
    return int(word) if re.fullmatch(r"0?[1-9]|1[0-2]", word) else _MONTHS.get(word, 0)


def _typed(typed: str, day_first: bool | None) -> datetime.datetime:
    """The date that a text spells. Raises ValueError if it is no date at all."""
    text = _WEEKDAY.sub("", plain(typed).casefold())
    if len(text) > _LONGEST:
        raise ValueError(text)
    if compact := _COMPACT.fullmatch(text):
        text = "{} {}:{}:{}{}".format(*compact.groups("00"))
    hour, minute, second, zone = 0, 0, 0, None
    if time := _TIME.search(text):
        text, hour, minute, second = text[: time.start()], int(time[1]), int(time[2]), int(time[3] or 0)
        if time[4] and hour <= 12:
            hour = hour % 12 + 12 * (time[4] == "p")
        if time["zone"]:
            offset = datetime.timedelta(hours=int(time["hours"] or 0), minutes=int(time["minutes"] or 0))
            zone = datetime.timezone(-offset if time["sign"] == "-" else offset)
    year, month, day = _day(text, typed, day_first)
    if (hour, minute, second) == (24, 0, 0):
        return datetime.datetime(_full_year(year), month, day, tzinfo=zone) + datetime.timedelta(days=1)
    return datetime.datetime(_full_year(year), month, day, hour, minute, second, tzinfo=zone)


def _day(text: str, typed: str, day_first: bool | None) -> tuple[str, int, int]:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = match.group(1, 3, 4) if match[1] else match.group(5, 6, 7)
        return year, int(month), int(day)
    if match := _YEAR_LAST.fullmatch(text):
        one, other = int(match[1]), int(match[3])
        if one == other or max(one, other) > 12:
            day_first = one > 12
        if day_first is None:
            raise BadValue(
                f"{quoted(typed)} es ambigua: no se sabe si va primero el día o el mes. "
                "Escríbala como 2007-01-31, con el año delante."
            )
        return (match[4], other, one) if day_first else (match[4], one, other)
    words = [word for word in re.split(r"[-/., º°]+", text) if word not in ("de", "del", "")]
    names = [word for word in words if word in _MONTHS]
    figures = [word for word in words if re.fullmatch(r"[0-9]+", word)]
    if (len(words), len(names), len(figures)) != (3, 1, 2):
        raise ValueError(text)
    day, year = reversed(figures) if len(figures[0]) == 4 else figures
    return year, _MONTHS[names[0]], int(day)


def _full_year(digits: str) -> int:
    """Two digits follow Excel's rule: 29 is 2029 and 30 is 1930."""
    year = int(digits)
    if len(digits) == 2:
        return year + (2000 if year < 30 else 1900)
    if not 1900 <= year <= 2200:
        raise ValueError(digits)
    return year
