"""Zones: the Zona column of Nudos, and the rules in the Zonas sheet."""

import numpy as np

from peajes.model.arrays import Indices
from peajes.model.parts import Zone
from peajes.model.text import named
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue, InputTable
from peajes.workbook.schema.sheets import ZONES

_NO_ZONE = "Sin zona"


def read_zones(inputs: Inputs, node_table: InputTable, nodes: Catalogue) -> tuple[tuple[Zone, ...], Indices]:
    """The zones, and each node's position among them."""
    typed = node_table.grouping("Zona")
    zones = {name or _NO_ZONE: Zone(name or _NO_ZONE) for name in typed} if any(typed) else {}
    names = Catalogue("la zona", "Nudos (columna Zona)", zones)
    node_zone = np.array([names.index.get(name or _NO_ZONE, 0) for name in typed], dtype=np.intp)
    if zones and not all(typed):
        loose = [node for node, zone in zip(node_table.texts("Nudo"), typed, strict=True) if not zone]
        node_table.notices.warn(
            node_table.place(typed.index(""), "Zona"),
            f"falta la zona {named('del nudo', 'de los nudos', loose)}; en su lugar se usa «{_NO_ZONE}».",
        )

    table = inputs.table(ZONES)
    inputs.name_rows(ZONES.name, table.origin, table.texts("Zona"))
    rules = zip(
        table.unique_ids("Zona"),
        table.references("Zona", names).tolist(),
        table.values("Metodo"),
        table.references("Nudo_referencia", nodes).tolist(),
        table.values("Reconocido"),
        table.values("Solo_OyM"),
        table.values("Externa"),
        table.values("Peso_generacion"),
        strict=True,
    )
    for row, (name, zone, method, reference, recognised, upkeep_only, external, share) in enumerate(rules):
        if zone == UNKNOWN:
            continue
        if reference != UNKNOWN and node_zone[reference] != zone:
            table.error(
                row, "Nudo_referencia", f"este nudo no es de la zona «{name}». Elija uno de los suyos."
            )
        zones[name] = Zone(
            name,
            method,
            None if reference == UNKNOWN else reference,
            recognised,
            upkeep_only,
            external,
            share,
        )
    if zones and all(zone.external for zone in zones.values()):
        table.error(
            0, "Externa", "todas las zonas son externas, y no queda red que cobrar. Deje alguna en «no»."
        )
    return tuple(zones.values()), node_zone
