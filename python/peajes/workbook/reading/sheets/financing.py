"""The Financiado column of Tramos. A user's own column of that name may list banks or amounts."""

from dataclasses import replace

import numpy as np

from peajes.model.notices import Notices, errors_among
from peajes.model.parts import Lines
from peajes.model.text import quoted
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.near_misses import resembles
from peajes.workbook.schema.sheets import LINES
from peajes.workbook.schema.sheets.columns import FINANCED


def with_financing(inputs: Inputs, table: InputTable, lines: Lines) -> Lines:
    """A cell that is neither yes nor no is an error only where it could matter: beside a Pagador."""
    column, aside = FINANCED.name, Notices()
    widened = table.widened(LINES.with_only([column]), aside)
    if not widened.has(column):
        for _, header, place in table.other_headers() if lines.has_payer.any() else ():
            if resembles(str(header), [column]):
                inputs.notices.warn(
                    place, f"la columna {quoted(header)} no se lee. Si es {column}, llámela así."
                )
        return lines
    financed = np.array([bool(value) for value in widened.values(column)], dtype=bool)
    needed = {widened.place(line, column).cell for line in np.flatnonzero(lines.has_payer).tolist()}
    unread = errors_among(aside)
    inputs.notices.extend(notice for notice in unread if notice.cell in needed)
    if others := [notice for notice in unread if notice.cell not in needed]:
        inputs.notices.note(
            others[0].where, f"en la columna {column} solo se lee «si» o «no». Lo demás se deja como está."
        )
    for line in np.flatnonzero(financed & ~lines.has_payer).tolist():
        inputs.notices.error(
            widened.place(line, column),
            "un tramo financiado lo paga quien lo construyó. Escriba ese agente en Pagador.",
        )
    table.readings[FINANCED] = financed.tolist()
    columns = {**table.origin.columns, column: widened.origin.columns[column]}
    inputs.name_rows(LINES.name, replace(table.origin, columns=columns), lines.ids)
    return replace(lines, financed=financed)
