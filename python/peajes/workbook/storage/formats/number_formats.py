"""What a number format makes of a stored number: a date, a duration or a percentage."""

import datetime
import re
from enum import Enum, auto

from peajes.workbook.cells.grid import Cell, Percent


class Shown(Enum):
    NUMBER = auto()
    PERCENT = auto()
    DATE = auto()
    DURATION = auto()


# The built-in formats of ECMA-376 part 1, section 18.8.30.
_BUILT_IN = {
    **dict.fromkeys((9, 10), Shown.PERCENT),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), Shown.DATE),
    46: Shown.DURATION,
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general|e[-+]')
_MILLISECONDS_A_DAY = 86_400_000


def shown_as(identifier: int, code: str | None) -> Shown:
    if code is None:
        return _BUILT_IN.get(identifier, Shown.NUMBER)
    symbols = _LITERALS.sub("", code[:255].lower()).partition(";")[0]
    if "%" in symbols:
        return Shown.PERCENT
    if re.search(r"\[[hms]+\]", symbols):
        return Shown.DURATION
    # Some writers leave a unit unquoted, as in 0.0 MW; a date has no digits but its seconds' decimals.
    is_date = re.search("[dmyhs]", symbols) and not re.search("[0#?]", re.sub(r"s[.,]0+", "s", symbols))
    return Shown.DATE if is_date else Shown.NUMBER


def as_shown(value: float, shown: Shown, epoch: datetime.datetime) -> Cell:
    if shown is Shown.PERCENT:
        return Percent(value)
    if shown is Shown.NUMBER:
        return value
    try:
        elapsed = datetime.timedelta(milliseconds=round(value * _MILLISECONDS_A_DAY))
        if shown is Shown.DURATION:
            return elapsed
        moment = epoch + elapsed
    except (OverflowError, ValueError):
        return value  # the spreadsheet shows #####
    return moment.time() if 0 <= value < 1 else moment
