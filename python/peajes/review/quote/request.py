"""What is to be quoted, checked before anything is calculated."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from peajes.engine.variants.changes import NewUser
from peajes.model.case import Case
from peajes.model.fields import Field, Kind
from peajes.model.notices import Notices, Place
from peajes.model.parts import Side
from peajes.model.text import figure, fold, listing, named, quoted
from peajes.workbook.reading.frames import plain_cell
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue
from peajes.workbook.reading.values.bad_value import BadValue
from peajes.workbook.reading.values.parsing import parse

_CAPACITY = Field("la potencia", Kind.NUMBER, "", unit="MW", positive=True)
_SIDE = Field("lado", Kind.CHOICE, "", choices=tuple(Side))
# Not a share, which would take 1.5 for 1.5 %.
_FACTOR = Field("el factor, que se escribe como 0.35 o 35 %,", Kind.NUMBER, "", positive=True, maximum=1)
_VOLTAGE = Field("la tensión", Kind.NUMBER, "", unit="kV", minimum=0)
_NODE = Field("el nudo", Kind.ID, "")
_OF_NODES, _OF_VOLTAGE = Place("--node"), Place("--min-kv")


def new_user(megawatts: object, side: object, factor: object, notices: Notices) -> NewUser:
    """Raises InputError."""
    capacity, chosen, part = (
        _value(given, field, Place(flag), notices)
        for given, field, flag in (
            (megawatts, _CAPACITY, "--mw"),
            (side, _SIDE, "--side"),
            (factor, _FACTOR, "--factor"),
        )
    )
    notices.raise_errors()
    return NewUser(Side(chosen), capacity, part)


def candidates(case: Case, given: Sequence[object], least_kv: object, notices: Notices) -> list[int]:
    """The nodes that are given by number or by name, or else all from a voltage up. Raises InputError."""
    voltage = None if least_kv is None else _value(least_kv, _VOLTAGE, _OF_VOLTAGE, notices)
    if given:
        if voltage:
            notices.warn(_OF_VOLTAGE, "no tiene efecto, porque se cotizan los nudos indicados.")
        typed = filter(None, (_value(each, _NODE, _OF_NODES, notices) for each in given))
        found = [_node(case, name, notices) for name in typed]
    else:
        found = _from_voltage(case, voltage or 0.0, notices)
    notices.raise_errors()
    return list(dict.fromkeys(found))


def _value(given: object, field: Field, place: Place, notices: Notices) -> Any:
    try:
        if (cell := plain_cell(given)) is None or cell == "":
            raise BadValue("falta el valor. Escríbalo.")
        return parse(cell, field)
    except BadValue as problem:
        notices.error(place, str(problem))
        return None


def _node(case: Case, name: str, notices: Notices) -> int:
    nodes = case.nodes
    namesakes = [node for node, each in enumerate(nodes.names) if fold(each) == fold(name)]
    if name in nodes.ids or not namesakes:
        namesakes = [Catalogue("el nudo", nodes.table, nodes.ids).find(name, _OF_NODES, notices)]
    if len(namesakes) > 1:
        numbers = listing([nodes.ids[node] for node in namesakes])
        notices.error(_OF_NODES, f"{quoted(name)} es el nombre de los nudos {numbers}. Indique su número.")
    elif namesakes[0] != UNKNOWN and case.is_external[namesakes[0]]:
        notices.error(
            _OF_NODES,
            f"el nudo {quoted(name)} es de una zona externa, cuyos usuarios no tienen peaje propio. Elija "
            "uno de la red que se cobra.",
        )
    return namesakes[0]


def _from_voltage(case: Case, voltage: float, notices: Notices) -> list[int]:
    nodes, is_own = case.nodes, ~case.is_external
    if not voltage:
        return list(np.flatnonzero(is_own).tolist())
    found, unknown = (
        np.flatnonzero(is_own & (nodes.kv >= voltage)),
        np.flatnonzero(is_own & np.isnan(nodes.kv)),
    )
    if len(unknown):
        names = named("del nudo", "de los nudos", [nodes.ids[node] for node in unknown])
        (notices.warn if len(found) else notices.error)(
            nodes.subject(int(unknown[0]), "kV", missing=True),
            f"falta la tensión {names}, y sin ella no se cotiza allí. Escríbala en la columna kV.",
        )
    elif not len(found):
        notices.error(
            _OF_VOLTAGE,
            f"ningún nudo llega a {figure(voltage)} kV; el más alto tiene {figure(nodes.kv[is_own].max())}.",
        )
    return list(found.tolist())
