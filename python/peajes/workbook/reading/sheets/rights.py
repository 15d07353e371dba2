"""The Derechos_transporte sheet."""

from peajes.model.parts import Right
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue
from peajes.workbook.schema.rights import RIGHTS


def read_rights(inputs: Inputs, nodes: Catalogue) -> tuple[Right, ...]:
    table = inputs.table(RIGHTS)
    names = table.unique_ids("Derecho")
    inputs.name_rows(RIGHTS.name, table.origin, names)
    starts, ends = (table.references(column, nodes).tolist() for column in ("Desde", "Hasta"))
    rights = tuple(map(Right, names, starts, ends, table.values("MW")))
    for row, right in enumerate(rights):
        if right.start == right.end != UNKNOWN:
            table.error(row, "Hasta", "el derecho empieza y termina en el mismo nudo. Corrija Desde o Hasta.")
    return rights
