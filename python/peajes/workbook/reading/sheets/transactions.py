"""The Transacciones sheet."""

import math
from itertools import groupby

from peajes.model.arrays import Indices
from peajes.model.parts import Lines, Transaction
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.lines import line_lists
from peajes.workbook.reading.tables.input_table import Catalogue, InputTable
from peajes.workbook.schema.transactions import TRANSACTIONS


def read_transactions(
    inputs: Inputs, nodes: Catalogue, node_zone: Indices, lines: Lines
) -> tuple[Transaction, ...]:
    table = inputs.table(TRANSACTIONS)
    inputs.name_rows(TRANSACTIONS.name, table.origin, table.texts("Transaccion"))
    names = Catalogue("el tramo", "Tramos", lines.ids)
    starts, ends = (table.references(column, nodes).tolist() for column in ("Desde", "Hasta"))
    routes, ties = (_routes(table, column, names) for column in ("Ruta", "Interconexiones"))
    transactions = tuple(
        Transaction(
            name,
            starts[row],
            ends[row],
            megawatts,
            math.nan if km is None else km,
            routes[row],
            ties[row],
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
        zones = (node_zone[[lines.start[line], lines.end[line]]] for line in found.ties)
        # Parallel ties make one step.
        crossings = [pair for pair, _ in groupby((min(pair), max(pair)) for pair in zones)]
        if len(set(found.ties)) < len(found.ties):
            table.error(row, "Interconexiones", "un tramo aparece dos veces. Déjelo una sola.")
        elif found.ties and not _leads(node_zone[found.start], node_zone[found.end], crossings):
            table.error(
                row,
                "Interconexiones",
                "estos tramos no llevan, de zona en zona, de Desde a Hasta. Revise sus nombres y su orden.",
            )
    return transactions


def _routes(table: InputTable, column: str, lines: Catalogue) -> list[tuple[int, ...]]:
    return [
        tuple(lines.find(name, table.place(row, column), table.notices) for name in names)
        for row, names in enumerate(line_lists(table, column, lines))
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
