"""The Cortes_red sheet."""

import numpy as np

from peajes.model.parts import Interface, Lines
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.lines import line_lists
from peajes.workbook.reading.tables.input_table import Catalogue
from peajes.workbook.schema.sheets import INTERFACES

_NO_LIMIT = 1e12


def read_interfaces(inputs: Inputs, lines: Lines) -> tuple[Interface, ...]:
    table, catalogue = inputs.table(INTERFACES), Catalogue("el tramo", "Tramos", lines.ids)
    names = table.unique_ids("Corte")
    inputs.name_rows(INTERFACES.name, table.origin, names)
    maximum, minimum = table.numbers("FMAX"), np.fmax(table.numbers("FMIN"), -np.inf)
    maximum[maximum > _NO_LIMIT] = np.inf
    interfaces = []
    for row, listed in enumerate(line_lists(table, "Tramos", catalogue)):
        signed = [_signed(name, catalogue) for name in listed]
        members = tuple(catalogue.find(name, table.place(row, "Tramos"), table.notices) for name, _ in signed)
        if len({name for name, _ in signed}) < len(signed):
            table.error(row, "Tramos", "un tramo aparece dos veces en este corte. Déjelo una sola.")
        if minimum[row] > maximum[row]:
            table.error(row, "FMIN", "FMIN es mayor que FMAX. Corrija uno de los dos.")
        signs = tuple(sign for _, sign in signed)
        interfaces.append(Interface(names[row], members, signs, float(minimum[row]), float(maximum[row])))
    return tuple(interfaces)


def _signed(name: str, lines: Catalogue) -> tuple[str, int]:
    if name in lines.index or name[0] not in "+-−":
        return name, 1
    return name[1:].strip(), 1 if name[0] == "+" else -1
