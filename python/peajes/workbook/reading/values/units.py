"""Units in headers, titles and cells: each is converted to the declared one, or refused."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from peajes.model.fields import Field, Kind
from peajes.model.text import fold, plain, quoted
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.numerals import CURRENCY

ONE, PER_CENT = Fraction(1), Fraction(1, 100)
_THOUSAND, _MILLION = Fraction(1000), Fraction(1_000_000)


class Unit(NamedTuple):
    base: str  # the unit in which the quantity is declared
    factor: Fraction | None = ONE  # None when the spelling does not settle it


_UNITS = {
    spelling: unit
    for spellings, unit in {
        "w": Unit("MW", 1 / _MILLION),
        "kw": Unit("MW", 1 / _THOUSAND),
        "mw": Unit("MW"),
        "gw": Unit("MW", _THOUSAND),
        "kva": Unit("MVA", 1 / _THOUSAND),
        "mva": Unit("MVA"),
        "kwh": Unit("MWh", 1 / _THOUSAND),
        "mwh": Unit("MWh"),
        "gwh": Unit("MWh", _THOUSAND),
        "v": Unit("kV", 1 / _THOUSAND),
        "kv": Unit("kV"),
        "m metros": Unit("km", 1 / _THOUSAND),
        "km kms kilometros": Unit("km"),
        "mi millas": Unit("km", Fraction("1.609344")),
        "h hr hrs hs horas hours h/ano horas/ano": Unit("h"),
        "min minutos": Unit("h", Fraction(1, 60)),
        "ano anos years": Unit("años"),
        "grados deg degrees ° o": Unit("grados"),  # º folds to o
        "rad radianes": Unit("grados", Fraction(180 / math.pi)),
        "pu °/1 0/1 adimensional fraccion tantoporuno": Unit("pu"),
        "% porcentaje %anual %/ano": Unit("pu", PER_CENT),
        # Known only so that they are refused, and not taken for part of a name.
        "ohm ohms ohmios ω": Unit("Ω"),
        "mvar": Unit("MVAr"),
        "kvar": Unit("MVAr", 1 / _THOUSAND),
        "ka amp": Unit("kA"),
    }.items()
    for spelling in spellings.split()
}
_MONEY = re.compile(
    rf"(?P<multiple>miles|mil|millones|mill|mm|k|m)??(?:de)?(?P<currency>{CURRENCY}|pesos|dolares|soles|euros)?"
    r"(?:/(?P<per>mwh|kwh|gwh|km|ano|year|yr|mes))?"
)
# M$ is thousands in Chile and millions elsewhere.
_MULTIPLES = {None: ONE, "m": None} | dict.fromkeys(("miles", "mil", "k"), _THOUSAND)
_PER = {
    None: ("$", ONE),
    "mwh": ("$/MWh", ONE),
    "kwh": ("$/MWh", _THOUSAND),
    "gwh": ("$/MWh", 1 / _THOUSAND),
    "km": ("$/km", ONE),
    "mes": ("$/mes", ONE),
}
_BRACKETED = re.compile(r"(.*?) ?[\[(（［]([^\[\]()（）［］]*)[\])）］]")
_LONGEST_HEADER = 120
_EVERYDAY_WORDS = ("mi", "min")


def is_unit_header(cell: object) -> bool:
    """Whether a column holds each row's unit."""
    return isinstance(cell, str) and fold(cell) in ("unidad", "unidades", "unit", "units")


def unit_of(text: str) -> Unit | None:
    key = fold(text).strip("[]()").replace(".", "").removeprefix("en")
    if key in _UNITS:
        return _UNITS[key]
    money = _MONEY.fullmatch(key)
    if not money or not (money["currency"] or money["multiple"] in ("miles", "millones")):
        return None
    base, factor = _PER.get(money["per"], ("$/año", ONE))
    multiple = _MULTIPLES.get(money["multiple"], _MILLION)
    return Unit(base, multiple and multiple * factor)


def is_energy(text: str) -> bool:
    unit = unit_of(text)
    return unit is not None and unit.base == "MWh"


def split_unit(header: str) -> tuple[str, str]:
    """«Demanda [kW]», «Demanda (kW)», «Demanda en kW» and «Demanda_kW» are all ("Demanda", "kW")."""
    header = plain(header).rstrip(":* ")
    if len(header) > _LONGEST_HEADER:
        return header, ""
    if match := _BRACKETED.fullmatch(header):
        return match[1], match[2].strip()
    for gap in re.finditer(r"[ _,]+(?:en )?", header):
        if unit_of(header[gap.end() :]):
            return header[: gap.start()], header[gap.end() :]
    return header, ""


def factor(text: str, field: Field) -> Fraction:
    """The factor that converts a value from the unit `text` to the field's own."""
    if not text or fold(text).strip("[]()") in (fold(field.unit), "-", ""):
        return ONE
    unit = unit_of(text)
    if unit and unit.factor is None:
        raise BadValue(
            f"{quoted(text)} son miles en unos países y millones en otros. "
            "Escriba «miles de $» o «millones de $»."
        )
    if unit and unit.factor and _fits(unit, field):
        return unit.factor
    wanted = f"va en {field.unit}" if field.unit else "no lleva esa unidad"
    if unit:
        raise BadValue(
            f"{field.name} {wanted}, y no se puede convertir desde {quoted(text)}. "
            "Corrija los datos y la unidad."
        )
    raise BadValue(
        f"no se entiende {quoted(text)} como unidad, y {field.name} {wanted}. Corríjala o quítela."
    )


def mentioned(text: str, field: Field) -> str:
    """The unit that a title or note gives for this kind of quantity, as in «Valores en kW»; else ""."""
    words = [word for word in re.findall(r"[^\s\[\](),;:]+", plain(text[:1000])) if word != "en"]
    for start in range(len(words)):
        if (
            start
            and words[start - 1][-1].isdigit()
            and not re.fullmatch(r"(19|20)[0-9]{2}", words[start - 1])
        ):
            continue  # «Sistema de 3 GW» describes the system, not the table
        for length in (3, 2, 1):
            phrase = " ".join(words[start : start + length]).rstrip(".")
            unit = unit_of(phrase) if len(phrase) > 1 and fold(phrase) not in _EVERYDAY_WORDS else None
            if unit and field.unit and unit.base != "pu" and _fits(unit, field, loosely=False):
                return phrase
    return ""


def _fits(unit: Unit, field: Field, loosely: bool = True) -> bool:
    if field.kind is Kind.SHARE:
        return unit.base == "pu"
    if not field.unit:
        return unit.base == "pu" or unit.factor == ONE
    if unit.base == "$":
        return field.unit.startswith("$") and (field.unit != "$/MWh" or (loosely and unit.factor == ONE))
    # A DC flow has no reactive power, so a rating in MVA is one in MW.
    is_rating = field.name == "FMAX" or field.unit == "MVA"
    return fold(unit.base) == fold(field.unit) or (is_rating and unit.base in ("MW", "MVA"))
