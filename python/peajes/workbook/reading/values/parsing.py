"""One cell to one typed value."""

import datetime
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from peajes.engine.methods.registry import method_names, require_usable
from peajes.model.fields import Field, Kind
from peajes.model.notices import InputError
from peajes.model.options import LineKind, LineState, Ramp
from peajes.model.parts import Side
from peajes.model.text import MONTHS, NONE_WORDS, figure, fold, percent, plain, quoted, suggestion
from peajes.workbook.cells.grid import EPOCH_1900, BrokenCell, Cell, Percent, is_blank
from peajes.workbook.reading.values import units
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.dates import moment, months, time_zone
from peajes.workbook.reading.values.numerals import is_dash, numeral
from peajes.workbook.reading.values.stale import StaleCell

_FLAGS = {
    **dict.fromkeys(("si", "s", "1", "yes", "y", "true", "verdadero", "v", "sim", "on", "activo", "✓"), True),
    **dict.fromkeys(("no", "n", "0", "false", "falso", "f", "nao", "off", "inactivo"), False),
    "enservicio": True,
    "fueradeservicio": False,
}
_CHOICE_SYNONYMS = {
    "Laborable": ("laboral", "habil", "diahabil", "weekday"),
    "Sábado": ("sab", "saturday"),
    "Domingo": ("dom", "sunday"),
    Side.DEMAND: ("consumo", "carga", "retiro", "demand", "load"),
    Side.GENERATION: ("generador", "inyeccion", "generation"),
    LineKind.LINE: ("line",),
    LineKind.TRANSFORMER: ("trafo", "transformer"),
    LineKind.DC_LINK: ("hvdc", "cc"),
    LineState.EXISTING: ("existing",),
    LineState.PLANNED: ("planificada", "planned"),
}
# What an error cell becomes in a CSV file, or once pasted as text.
_ERROR_TEXT = re.compile(
    r"#(N/[AD]|[¡¿]?(DIV/0|REF|VALUE|VALOR|NAME|NOMBRE|NUM|NULL|NULO|SPILL|CALC)[!?])|Err:[0-9]{3}"
)
# As programs write every number of a table. The sign tells it from a name such as 1E2.
_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+)?[eE]\+0{0,2}[0-9]")
_RAMP_END = r"([0-9]+(?:[.,][0-9]+)?|[.,][0-9]+) ?(%?)"
_RAMP = re.compile(rf"{_RAMP_END} ?(?:[-–—−;a]|, ) ?{_RAMP_END}")
SAY_PER_CENT = "Para no dejar dudas, escríbalo con su signo %."
_UNITLESS = Field("el valor", Kind.NUMBER, "")


@dataclass(frozen=True)
class Notation:
    """What a cell's header and neighbours say about how to read it."""

    decimal: str = ""
    factor: Fraction = units.ONE  # from the header's unit
    has_percentages: bool = False  # some bare number beside it is above 1
    day_first: bool | None = None
    epoch: datetime.datetime = EPOCH_1900


ALONE = Notation()


def unbroken(cell: Cell) -> Cell:
    """The cell, unless it holds an error or a formula with no value."""
    if isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell.strip()):
        cell = BrokenCell(cell.strip())
    if isinstance(cell, BrokenCell):
        raise BadValue(broken_message(cell))
    return cell


def parse(cell: Cell, field: Field, notation: Notation = ALONE) -> Any:
    """The value of a cell that is not blank."""
    unbroken(cell)
    match field.kind:
        case Kind.ID | Kind.TEXT:
            return identifier(cell)
        case Kind.NUMBER | Kind.SHARE:
            return _in_range(_quantity(cell, field, notation), field)
        case Kind.INTEGER:
            return int(_in_range(_whole(_quantity(cell, field, notation), field), field))
        case Kind.RAMP:
            return _ramp(cell, field)
        case Kind.FLAG:
            return flag(cell)
        case Kind.CHOICE:
            return choice(identifier(cell), field)
        case Kind.CHOICES:
            return _choices(identifier(cell), field)
        case Kind.DATE:
            return moment(cell, notation.day_first, notation.epoch)
        case Kind.ZONE:
            return time_zone(identifier(cell))
        case Kind.MONTHS:
            return months(cell)
        case Kind.MONTH_OR_DATE:
            return _month_or_date(cell, notation)


def broken_message(cell: BrokenCell) -> str:
    if isinstance(cell, StaleCell):
        return (
            "la fórmula depende de una función de peajes o de una hoja de resultados, y su valor guardado "
            "puede ser antiguo. Abra el libro en Excel con el complemento y guárdelo, o escriba el valor."
        )
    if cell.error:
        return f"la celda contiene el error {cell.error}. Corrija la fórmula o escriba el valor."
    return "la fórmula no tiene un valor guardado. Abra el libro en Excel, recalcúlelo y guárdelo."


def identifier(cell: Cell) -> str:
    """The one spelling of an identifier: 1, 1.0 and "1" are all "1", but "007" is not "7"."""
    if isinstance(cell, str):
        if name := plain(cell):
            if _SCIENTIFIC.fullmatch(name) and (value := float(name.replace(",", "."))).is_integer():
                return str(int(value))
            # "1.000" is left alone: it may well be node 1000.
            return re.sub(r"^([0-9]+)[.,](0{1,2}|0{4,})$", r"\1", name)
        raise BadValue("la celda solo contiene caracteres invisibles. Bórrela o escriba un nombre.")
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return str(int(cell)) if float(cell).is_integer() else repr(float(cell))
    if isinstance(cell, datetime.date):
        raise BadValue(
            f"hay una fecha ({cell:%Y-%m-%d}) en lugar de un nombre: Excel convierte en fechas los nombres "
            "como 1-2. Dé a la celda formato de texto y vuelva a escribirlo."
        )
    raise BadValue("se esperaba un número o un nombre. Dé a la celda formato de texto y vuelva a escribirlo.")


def number(cell: Cell) -> float:
    """A number from a program's file, where the point of 1.234 is decimal. Users' cells take `parse`."""
    has_comma = isinstance(cell, str) and "," in cell
    return _quantity(cell, _UNITLESS, Notation(decimal="" if has_comma else "."))


def scaled(value: Any, factor: Fraction) -> Any:
    """A number or an array times a fraction. Dividing by 1000 is exact; multiplying by 0.001 is not."""
    return value if factor == 1 else value * float(factor.numerator) / float(factor.denominator)


def flag(cell: Cell) -> bool:
    if isinstance(cell, bool):
        return cell
    word = fold(identifier(cell)).rstrip(".") if isinstance(cell, str | int | float) else ""
    if word not in _FLAGS:
        raise BadValue(f"no se entiende {quoted(cell)}. Escriba «si» o «no».")
    return _FLAGS[word]


def choice(word: str, field: Field) -> str:
    choices = method_names() if field.names_methods else field.choices
    for option in choices:
        if fold(word) in (fold(option), *_CHOICE_SYNONYMS.get(option, ())):
            return _usable_method(option) if field.names_methods else option
    raise BadValue(
        f"{quoted(word)} no es una opción de {field.name}. Elija entre: {', '.join(choices)}."
        + " Si es el método de otro paquete, falta instalarlo." * field.names_methods
        + suggestion(word, choices)
    )


def _usable_method(name: str) -> str:
    try:
        require_usable(name)
    except InputError as problem:
        raise BadValue(problem.notices[0].message) from problem
    return name


def _quantity(cell: Cell, field: Field, notation: Notation) -> float:
    value, unit = _figure_and_unit(cell, field, notation.decimal)
    if unit:
        value = scaled(value, units.factor(unit, field))
    elif notation.factor == units.PER_CENT and not field.unit:
        if 0 < abs(value) <= 1 and not notation.has_percentages:
            raise BadValue(
                f"{quoted(cell)} bajo un encabezado en % puede ser {percent(value / 100)} o "
                f"{percent(value)}. Escríbalo con su signo %."
            )
        value /= 100
    elif field.kind is Kind.SHARE and abs(value) > 1:
        value /= 100
    else:
        value = scaled(value, notation.factor)
    if not math.isfinite(value):
        raise BadValue(f"{quoted(cell)} no es un número finito. Escriba la cifra.")
    return value


def bare_share(cell: Cell, field: Field, notation: Notation) -> float | None:
    """The figure of a share that neither its cell nor its header marks as a percentage or a fraction."""
    if field.kind is Kind.SHARE and notation.factor == units.ONE and not is_blank(cell):
        with suppress(BadValue):
            value, unit = _figure_and_unit(unbroken(cell), field, notation.decimal)
            return None if unit else value
    return None


def how_read(bare: float) -> str:
    """What a bare share was taken for, and what it was not."""
    readings = (bare / 100, bare) if abs(bare) > 1 else (bare, bare / 100)
    return f"{quoted(bare)} se lee como {percent(readings[0])}, y no como {percent(readings[1])}"


def _figure_and_unit(cell: Cell, field: Field, decimal: str) -> tuple[float, str]:
    if isinstance(cell, Percent):
        if field.unit not in ("", "pu"):
            raise BadValue(
                f"la celda es un porcentaje ({percent(cell)}), y {field.name} va en {field.unit}. "
                "Escriba el valor y quite el formato de porcentaje."
            )
        return float(cell), "pu"
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell), ""
    if isinstance(cell, datetime.timedelta) and field.unit == "h":
        return cell.total_seconds() / 3600, "h"
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise BadValue(
            "hay una fecha o una hora en lugar de un número. "
            "Dé a la celda formato de número y revise su valor."
        )
    if is_dash(cell):
        if field.default or (field.kind is Kind.SHARE and field.default is None):
            raise BadValue("aquí un guion puede ser 0 o «sin dato». Escriba 0, o deje la celda en blanco.")
        return 0.0, ""
    found = numeral(cell) if isinstance(cell, str) else None
    if not found or (found.unit and not units.unit_of(found.unit)):
        raise BadValue(f"{quoted(cell)} no es un número. Escriba solo la cifra.")
    if found.currency:
        units.factor("$", field)  # refuses money where power is due
    return found.value(decimal, str(cell)), found.unit


def _month_or_date(cell: Cell, notation: Notation) -> str | datetime.datetime:
    with suppress(BadValue):
        if len(found := months(cell)) == 1:
            return MONTHS[found[0]]
    if "24:00" in str(cell).split()[-1:]:
        raise BadValue(f"{quoted(cell)} puede ser ese día o el siguiente. Escriba solo el día.")
    try:
        return moment(cell, notation.day_first, notation.epoch)
    except BadValue as problem:
        raise BadValue(f"{problem} También vale un mes, como «Jul».") from None


def _ramp(cell: Cell, field: Field) -> Ramp:
    """A last % stands for both ends. A bare figure above 1 could be a percentage or an overload."""
    if isinstance(cell, str) and (found := _RAMP.fullmatch(plain(cell))):
        low, high = (
            float(digits.replace(",", ".") + "e-2" * bool(sign))
            for digits, sign in ((found[1], found[2] or found[4]), (found[3], found[4]))
        )
        if low < high <= 1:
            return Ramp(low, high)
    raise BadValue(
        f"{quoted(cell)} no es una rampa. En {field.name}, escriba como texto dos usos entre 0 y 1, el menor "
        f"primero, como «{field.default}» o «30-60 %»."
    )


def _choices(text: str, field: Field) -> tuple[str, ...]:
    if fold(text) in NONE_WORDS:
        return ()
    words = re.split(r"[,;]| y ", text)
    return tuple(dict.fromkeys(choice(word.strip(), field) for word in words if word.strip()))


def _whole(value: float, field: Field) -> float:
    if not value.is_integer():
        raise BadValue(f"{field.name} debe ser un número entero, y vale {figure(value)}. Corrija el valor.")
    return value


def _in_range(value: float, field: Field) -> float:
    show = percent if field.kind is Kind.SHARE else figure
    if field.positive and value <= 0:
        rule = "debe ser mayor que 0"
    elif field.minimum is not None and value < field.minimum:
        rule = f"no puede ser menor que {show(field.minimum)}"
    elif field.maximum is not None and value > field.maximum:
        rule = f"no puede ser mayor que {show(field.maximum)}"
    elif abs(value) > field.largest:
        raise BadValue(f"{field.name} vale {value:.3g}, que es desproporcionado. Corrija el valor.")
    else:
        return value
    raise BadValue(f"{field.name} {rule}, y vale {show(value)}. Corrija el valor.")
