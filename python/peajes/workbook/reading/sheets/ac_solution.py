"""The optional columns of Nudos and Flujos that hold an AC solution."""

import numpy as np

from peajes.model.arrays import Indices, Mask
from peajes.model.parts import AcSolution
from peajes.workbook.reading.tables.input_table import InputTable

_OF_NODES = ("V_pu", "Angulo", "Q_generacion")
_OF_LINES = ("Q_i", "P_j", "Q_j")
NO_ROW = -1


def read_ac_solution(
    table: InputTable, node_table: InputTable, row: Indices, reversed_rows: Mask
) -> AcSolution | None:
    """`row` is each line's row in Flujos, or NO_ROW for a line that carries nothing."""
    if not (any(map(node_table.is_filled, _OF_NODES)) or any(map(table.is_filled, _OF_LINES))):
        return None
    typed = {
        column: np.where(row == NO_ROW, 0, table.numbers(column)[row]) for column in ("Flujo", *_OF_LINES)
    }
    active, reactive = np.stack([typed["Flujo"], typed["P_j"]]), np.stack([typed["Q_i"], typed["Q_j"]])
    return AcSolution(
        voltage=node_table.numbers("V_pu"),
        angle=np.radians(node_table.numbers("Angulo")),
        reactive_generation=node_table.numbers("Q_generacion"),
        active=np.where(reversed_rows[row], active[::-1], active),
        reactive=np.where(reversed_rows[row], reactive[::-1], reactive),
        turned=reversed_rows[row],
    )
