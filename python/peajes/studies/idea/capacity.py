"""Each unit's MW, by which its charge is divided to give a charge per MW-year."""

import numpy as np

from peajes.model.arrays import Floats, Indices
from peajes.model.case import Case
from peajes.model.notices import Place
from peajes.model.text import named
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.schema.studies.idea import IDEA

CAPACITY = "Potencia_IDEA"


def rated_capacity(case: Case, unit: Indices) -> Floats:
    """The GMAX of each row's unit. NaN where it is blank, 0 or endless, or the row has no unit."""
    most = np.append(case.units.maximum.base, np.nan)[unit]
    return np.where((most > 0) & (most < IDEA[CAPACITY].largest), most, np.nan)


def complete_capacity(table: InputTable, typed: Floats, rated: Floats) -> Floats | None:
    """The typed MW, else the rated ones. A gap is an error only if the user has begun to fill the column."""
    blank, ids = np.isnan(typed), table.texts("Grupo")
    capacity = np.where(blank, rated, typed)
    lacking = np.flatnonzero(np.isnan(capacity)).tolist()
    if lacking and blank.all():
        table.notices.note(
            Place(table.origin.sheet),
            f"para ver el cargo por MW-año, escriba los MW de cada grupo en la columna {CAPACITY}.",
        )
        return None
    for row in lacking:
        table.error(
            row,
            CAPACITY,
            f"falta la potencia del grupo «{ids[row]}», necesaria para su cargo por MW-año. "
            "Escríbala, o deje en blanco toda la columna.",
        )
    if taken := [ids[row] for row in np.flatnonzero(blank & ~np.isnan(rated))]:
        table.notices.note(
            Place(table.origin.sheet),
            f"el cargo por MW-año {named('del grupo', 'de los grupos', taken, 6)} se calcula con su GMAX. "
            f"Para usar otra potencia, escríbala en la columna {CAPACITY}.",
        )
    return capacity
