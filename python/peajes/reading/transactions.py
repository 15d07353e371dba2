"""The Transacciones sheet."""

import math

from peajes.arrays import Indices
from peajes.case import Lines, Origin, Transaction
from peajes.reading.table import Catalogue, InputTable


def read_transactions(
    table: InputTable, nodes: Catalogue, node_zone: Indices, lines: Lines
) -> tuple[Transaction, ...]:
    names = Catalogue("el tramo", "Tramos", lines.ids)
    starts, ends = (table.references(column, nodes).tolist() for column in ("Desde", "Hasta"))
    routes, ties = (_line_lists(table, column, names) for column in ("Ruta", "Interconexiones"))
    transactions = tuple(
        Transaction(
            name,
            starts[row],
            ends[row],
            megawatts,
            math.nan if km is None else km,
            routes[row],
            ties[row],
            Origin(
                table.origin.sheet, table.origin.header_row, (table.origin.rows[row],), table.origin.columns
            ),
        )
        for row, (name, megawatts, km) in enumerate(
            zip(table.unique_ids("Transaccion"), table.values("MW"), table.values("km"), strict=True)
        )
    )
    if table.notices.has_errors:
        return transactions
    for row, found in enumerate(transactions):
        if found.start == found.end:
            table.error(
                row, "Hasta", "la transacción empieza y termina en el mismo nudo. Corrija Desde o Hasta."
            )
        if idle := [lines.ids[line] for line in found.route + found.ties if not lines.active[line]]:
            table.error(
                row,
                "Ruta" if found.route else "Interconexiones",
                f"el tramo «{idle[0]}» no está en servicio. Elija otro camino.",
            )
        if found.route and not _leads(
            found.start, found.end, [(lines.start[line], lines.end[line]) for line in found.route]
        ):
            table.error(
                row,
                "Ruta",
                "estos tramos no forman un camino continuo de Desde a Hasta. Revise sus nombres y su orden.",
            )
        crossings = [(node_zone[lines.start[line]], node_zone[lines.end[line]]) for line in found.ties]
        if found.ties and not _leads(node_zone[found.start], node_zone[found.end], crossings):
            table.error(
                row,
                "Interconexiones",
                "estos tramos no llevan, de zona en zona, de Desde a Hasta. Revise sus nombres y su orden.",
            )
    return transactions


def _line_lists(table: InputTable, column: str, lines: Catalogue) -> list[tuple[int, ...]]:
    def split(text: str) -> list[str]:
        # A comma separates too, unless it is part of a line's name.
        parts = [part.strip() for part in text.split(";")]
        return [
            name.strip()
            for part in parts
            for name in ([part] if part in lines.index else part.split(","))
            if name.strip()
        ]

    return [
        tuple(lines.find(name, table.place(row, column), table.notices) for name in split(text))
        for row, text in enumerate(table.texts(column))
    ]


def _leads(here: int, goal: int, steps: list[tuple[int, int]]) -> bool:
    """Whether the steps go from `here` to `goal` without visiting any place twice."""
    visited = {here}
    for one, other in steps:
        onward = other if here == one else one
        if here not in (one, other) or onward in visited:
            return False
        here = onward
        visited.add(here)
    return bool(here == goal)
