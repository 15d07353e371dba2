"""One cell to one typed value."""

import datetime
import math
import re
from typing import Any

from peajes.cells import BrokenCell, Cell
from peajes.schema.fields import Field, Kind
from peajes.text import MONTHS, figure, fold, percent, suggestion

_FLAGS = {"si": True, "1": True, "no": False, "0": False}


class BadValue(Exception):
    """A cell that cannot be read. Its message gives the cause and the remedy, in Spanish."""


def parse(cell: Cell, field: Field) -> Any:
    """The value of a cell that is not blank."""
    if isinstance(cell, BrokenCell):
        raise BadValue(broken_message(cell))
    match field.kind:
        case Kind.ID | Kind.TEXT:
            return identifier(cell)
        case Kind.NUMBER:
            return _in_range(number(cell), field)
        case Kind.INTEGER:
            return int(_in_range(_whole(number(cell), field), field))
        case Kind.SHARE:
            return _in_range(share(cell), field)
        case Kind.FLAG:
            return flag(cell)
        case Kind.CHOICE:
            return choice(identifier(cell), field)
        case Kind.CHOICES:
            return _choices(identifier(cell), field)
        case Kind.DATE:
            return moment(cell)
        case Kind.MONTHS:
            return months(cell)


def broken_message(cell: BrokenCell) -> str:
    if cell.error:
        return f"la celda contiene el error {cell.error}. Corrija la fórmula o escriba el valor."
    return "la fórmula no tiene un valor guardado. Abra el libro en Excel, recalcúlelo y guárdelo."


def identifier(cell: Cell) -> str:
    """The one spelling of an identifier: 1, 1.0 and "1" are all "1"."""
    if isinstance(cell, str):
        return re.sub(r"^([0-9]+)\.0+$", r"\1", cell.strip())
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return str(int(cell)) if float(cell).is_integer() else repr(cell)
    raise BadValue("se esperaba un número o un nombre. Dé a la celda formato de texto y vuelva a escribirlo.")


def number(cell: Cell) -> float:
    if isinstance(cell, str) and re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?", cell.strip()):
        cell = float(cell)
    if isinstance(cell, bool) or not isinstance(cell, int | float) or not math.isfinite(cell):
        raise BadValue(f"«{cell}» no es un número. Escriba solo la cifra.")
    return float(cell)


def share(cell: Cell) -> float:
    """0.3, "30 %" and 30 are the same share."""
    if isinstance(cell, str) and cell.strip().endswith("%"):
        return number(cell.strip().removesuffix("%")) / 100
    value = number(cell)
    return value / 100 if abs(value) > 1 else value


def flag(cell: Cell) -> bool:
    if isinstance(cell, bool):
        return cell
    word = fold(identifier(cell))
    if word not in _FLAGS:
        raise BadValue(f"no se entiende «{cell}». Escriba «si» o «no».")
    return _FLAGS[word]


def choice(word: str, field: Field) -> str:
    for option in field.choices:
        if fold(option) == fold(word):
            return option
    raise BadValue(
        f"«{word}» no es una opción de {field.name}. Elija entre: {', '.join(field.choices)}."
        + suggestion(word, field.choices)
    )


def moment(cell: Cell) -> datetime.datetime:
    if isinstance(cell, datetime.datetime):
        # Spreadsheets store days as binary fractions, so 01:00 can arrive as 00:59:59.999.
        return (cell + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
    if isinstance(cell, datetime.date):
        return datetime.datetime(cell.year, cell.month, cell.day)
    try:
        return datetime.datetime.fromisoformat(str(cell).strip()).replace(tzinfo=None)
    except ValueError:
        raise BadValue(f"«{cell}» no es una fecha. Escríbala como 2007-01-31 18:00.") from None


def months(cell: Cell) -> tuple[int, ...]:
    """The months (0 is January) of a list such as "Ene-Abr, Nov". A range may cross the new year."""
    known = [fold(month) for month in MONTHS]
    found: set[int] = set()
    for part in re.split(r"[,;]", identifier(cell)):
        ends = [fold(end) for end in re.split(r"[-–]", part)]
        if len(ends) > 2 or any(end not in known for end in ends):
            raise BadValue(f"no se entienden los meses «{cell}». Escríbalos como «Ene-Abr» o «Nov, Dic».")
        first, last = known.index(ends[0]), known.index(ends[-1])
        found.update((first + step) % 12 for step in range((last - first) % 12 + 1))
    return tuple(sorted(found))


def _choices(text: str, field: Field) -> tuple[str, ...]:
    if fold(text) == "ninguno":
        return ()
    return tuple(
        dict.fromkeys(choice(word.strip(), field) for word in re.split(r"[,;]", text) if word.strip())
    )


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
    else:
        return value
    raise BadValue(f"{field.name} {rule}, y vale {show(value)}. Corrija el valor.")
