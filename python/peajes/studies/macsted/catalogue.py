"""The conductors to choose from: those of the Conductores sheet, or the default ones."""

from dataclasses import dataclass

import numpy as np

from peajes.model.arrays import Floats, Indices
from peajes.model.notices import Level, Place
from peajes.model.text import listing, suggestion
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue, InputTable
from peajes.workbook.schema.studies.conductors import DEFAULT_CONDUCTORS, DEFAULT_KV
from peajes.workbook.schema.studies.macsted import CONDUCTORS

OWN_CATALOGUE = (
    "su propio catálogo en la hoja Conductores, a partir del modelo de "
    "«peajes new ejemplo.xlsx --example macsted»"
)


@dataclass(frozen=True)
class Conductors:
    ids: tuple[str, ...]
    amperes: Floats
    resistance: Floats  # Ω/km
    cost: Floats  # per km
    kv: Floats  # NaN serves any voltage
    is_default: bool = False


def read_conductors(table: InputTable) -> Conductors:
    if len(table):
        amperes, resistance, cost, kv = map(table.numbers, ("Amperios", "R", "Coste_km", "kV"))
        return Conductors(table.unique_ids("Conductor"), amperes, resistance, cost, kv)
    if any(told.level is Level.ERROR and told.sheet == table.origin.sheet for told in table.notices):
        table.notices.raise_errors()  # an unreadable sheet is no request for the default
    table.notices.warn(
        Place(table.origin.sheet),
        f"el libro no da conductores, y se usa el catálogo predeterminado de {DEFAULT_KV} kV. Sus costes "
        "son los dólares de la tesis que propuso el método, sin actualizar. "
        f"Para otra moneda u otros precios, escriba {OWN_CATALOGUE}.",
    )
    rows = [(each.amperes, each.resistance, each.cost, DEFAULT_KV) for each in DEFAULT_CONDUCTORS]
    amperes, resistance, cost, kv = np.array(rows, dtype=np.float64).T
    return Conductors(tuple(each.name for each in DEFAULT_CONDUCTORS), amperes, resistance, cost, kv, True)


def installed_conductors(sections: InputTable, conductors: Conductors) -> Indices:
    """Each section's position in the catalogue."""
    catalogue = Catalogue("el conductor", CONDUCTORS.name, conductors.ids)
    if not conductors.is_default:
        return sections.references("Conductor", catalogue)
    names = sections.texts("Conductor")
    for row, name in enumerate(names):
        if name and name not in catalogue.index:
            sections.error(
                row,
                "Conductor",
                f"el conductor «{name}» no está en el catálogo predeterminado ({listing(conductors.ids)}). "
                f"Corrija el nombre, o escriba {OWN_CATALOGUE}.{suggestion(name, conductors.ids)}",
            )
    return np.array([catalogue.index.get(name, UNKNOWN) for name in names], dtype=np.intp)
