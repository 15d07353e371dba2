"""Numbers typed as text, in any of the region's notations."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from peajes.model.text import plain, quoted
from peajes.workbook.reading.values.bad_value import BadValue

CURRENCY = (
    r"(?:us|u|rd|r|c|mx|col|ar|cl)?\$[us]?|u\$[sd]|[€£₡₲]|[sb]/\.?|bs\.?|gs\.?|lps\.?|[lq]\.|q(?= )"
    r"|usd|eur|ars|bob|brl|clp|cop|crc|dop|gtq|hnl|mxn|nio|pab|pen|pyg|uyu|ves"
)
# Its separator may part thousands or decimals.
AMBIGUOUS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_LONGEST = 80
# What may follow a number that is evidence of a notation; "1.5 (ver nota)" is prose.
_USUAL_UNITS = ("", "%", "kw", "mw", "gw")
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("’´", "'")
    | {chr(0xFEE0 + code): chr(code) for code in range(33, 127)}
)
_NUMERAL = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<currency>(?:{CURRENCY})?) ?(?P<late_sign>[-+]?) ?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<exponent>(?:e[-+]?[0-9]+)?) ?(?P<unit>.*)",
    re.IGNORECASE,
)
_BRACKETED = re.compile(rf"((?:{CURRENCY})? ?)\(([^-+()]+)\)", re.IGNORECASE)
_DASH = re.compile(rf"(?:{CURRENCY})? ?--? ?(?:{CURRENCY})?", re.IGNORECASE)
_CURRENCY = re.compile(CURRENCY, re.IGNORECASE)
# By decimal mark: no grouping, or groups of three after spaces, apostrophes or the other mark.
_DIGITS = {
    mark: re.compile(
        r"([0-9]*|[1-9][0-9]{0,2}(?:(?: [0-9]{3})+|(?:'[0-9]{3})*(?:[" + other + r"][0-9]{3})*))"
        r"(?:[" + mark + r"]([0-9]*))?"
    )
    for mark, other in (".,", ",.")
}


class Numeral(NamedTuple):
    readings: Mapping[str, float]  # by the decimal mark under which the text makes sense
    currency: str = ""
    unit: str = ""  # whatever follows the digits

    def value(self, decimal: str, typed: str) -> float:
        """`decimal` settles a text such as 1,234 and is not needed for any other."""
        values = set(self.readings.values())
        if len(values) == 1:
            return values.pop()
        if decimal:
            return self.readings[decimal]
        small, large = sorted(values, key=abs)
        raise BadValue(
            f"{quoted(typed)} es ambiguo: el separador puede ser de miles o de decimales. "
            f"Escriba {large:.0f} si es de miles, o {small:.4f} si es de decimales."
        )


def is_dash(cell: object) -> bool:
    """Whether the cell is a dash, which accountants write for 0."""
    return isinstance(cell, str) and bool(_DASH.fullmatch(_normal(cell)))


def numeral(text: str) -> Numeral | None:
    """None unless the text starts with a well-formed number."""
    text = _normal(text)
    if len(text) > _LONGEST:
        return None
    if negative := _BRACKETED.fullmatch(text):
        text = f"-{negative[1]}{negative[2].strip()}"
    match = _NUMERAL.fullmatch(text)
    if not match or (match["sign"] and match["late_sign"]):
        return None
    readings = {}
    for mark, pattern in _DIGITS.items():
        parts = pattern.fullmatch(match["digits"])
        if not parts or not (parts[1] or parts[2]):
            continue
        whole = re.sub(r"[^0-9]", "", parts[1])
        value = float(f"{match['sign']}{match['late_sign']}{whole}.{parts[2] or 0}{match['exponent']}")
        if math.isfinite(value) and not (match["exponent"] and whole != parts[1]):
            readings[mark] = value
    currency, unit = match["currency"], match["unit"]
    if not currency and _CURRENCY.fullmatch(unit):
        currency, unit = unit, ""
    return Numeral(readings, currency, unit) if readings else None


def looks_numeric(cell: object) -> bool:
    if isinstance(cell, str):
        found = numeral(cell)
        return found is not None and found.unit.lower() in _USUAL_UNITS
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def decimal_mark(cells: Iterable[object]) -> str:
    """The mark that the texts among `cells` prove; "" if none does, or they disagree."""
    marks: set[str] = set()
    for text in {cell for cell in cells if isinstance(cell, str)}:
        found = numeral(text)
        if found and len(found.readings) == 1 and found.unit.lower() in _USUAL_UNITS:
            marks.update(found.readings)
    return marks.pop() if len(marks) == 1 else ""


def _normal(text: str) -> str:
    return plain(text if text.isascii() else text.translate(_LOOKALIKES))
