"""Refusing to update a workbook from the files of another network."""

import math

from peajes.importers.solved.matching import REACTANCE_TOLERANCE
from peajes.importers.update.tables import Kind, Row, Tables, number_of
from peajes.model.notices import InputError, Place
from peajes.model.settings import Settings
from peajes.model.text import percent


def require_same_network(earlier: Tables, theirs: Tables, place: Place) -> None:
    """Two revisions share most of their nodes, and most of their lines with their reactances."""
    nodes = [tables.named(Kind.NODE).keys() for tables in (earlier, theirs)]
    shared, most = len(nodes[0] & nodes[1]), max(map(len, nodes))
    stated = (tables[Kind.PARAMETER.sheet].rows.get(("SBASE",), Row({})) for tables in (earlier, theirs))
    base_powers = [number_of(row.get("Valor")) or Settings().base_power for row in stated]
    known: dict[frozenset[str], list[float]] = {}
    for row in earlier[Kind.LINE.sheet].rows.values():
        known.setdefault(frozenset(map(row.name, "ij")), []).append(number_of(row.get("X")) / base_powers[0])
    lines = theirs[Kind.LINE.sheet].rows.values()
    alike = sum(
        any(
            math.isclose(other, number_of(row.get("X")) / base_powers[1], rel_tol=REACTANCE_TOLERANCE)
            for other in known.get(frozenset(map(row.name, "ij")), ())
        )
        for row in lines
    )
    fewest = min(len(lines), len(earlier[Kind.LINE.sheet].rows))
    if 2 * shared <= most or (fewest > 2 and 2 * alike <= fewest):
        raise InputError.at(
            place,
            f"parece de otra red. De sus {len(nodes[1])} nudos, {shared} están entre los {len(nodes[0])} del "
            f"libro (el {percent(shared / most)} de la mayor de las dos redes), y de sus {len(lines)} "
            f"tramos, {alike} están con una reactancia parecida. Compruebe el archivo, o impórtelo como un "
            "libro nuevo.",
        )
