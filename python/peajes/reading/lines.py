"""The Tramos and Subestaciones sheets."""

from collections.abc import Sequence

import numpy as np

from peajes.arrays import Floats, Indices
from peajes.case import Assets, Lines, Origin
from peajes.cells import is_blank
from peajes.reading.numerals import is_dash
from peajes.reading.table import UNKNOWN, Catalogue, InputTable


def read_lines(table: InputTable, nodes: Catalogue) -> Lines:
    start, end = read_ends(table, nodes)
    limit = table.numbers("FMAX")
    for index in np.flatnonzero(limit == 0).tolist():
        table.error(
            index,
            "FMAX",
            "un límite de 0 es ambiguo. Déjelo en blanco si no hay límite, o escriba «no» en En_servicio.",
        )
    planned = np.array([state == "planificado" for state in table.values("Estado")], dtype=bool)
    km, replacement = table.numbers("km"), table.numbers("VNR")
    cost_per_km = table.numbers("Coste_km")
    unpriced = np.isnan(table.numbers("Anualidad")) & np.isnan(replacement)
    for index in np.flatnonzero(unpriced & np.isnan(km) & ~np.isnan(cost_per_km)).tolist():
        table.error(index, "km", "hay Coste_km, pero falta la longitud. Escríbala en la columna km.")
    _refuse_overriding_dashes(table, "VNR", km * cost_per_km)
    return Lines(
        ids=line_names(table.unique_ids("Tramo"), table.texts("i"), table.texts("j")),
        start=start,
        end=end,
        reactance=table.numbers("X"),
        limit=np.where(np.isnan(limit), np.inf, limit),
        shift=np.radians(table.numbers("Desfase")),
        active=np.array(table.values("En_servicio"), dtype=bool) & ~planned,
        planned=planned,
        km=km,
        availability=table.numbers("Disponibilidad"),
        assets=_assets(table, np.where(np.isnan(replacement), km * cost_per_km, replacement)),
        origin=table.origin,
    )


def bare_lines(ids: tuple[str, ...], start: Indices, end: Indices, origin: Origin) -> Lines:
    """Lines known only from their flows."""
    count = len(ids)
    unknown = np.full(count, np.nan)
    return Lines(
        ids=ids,
        start=start,
        end=end,
        reactance=unknown,
        limit=np.full(count, np.inf),
        shift=np.zeros(count),
        active=np.ones(count, dtype=bool),
        planned=np.zeros(count, dtype=bool),
        km=unknown,
        availability=unknown,
        assets=Assets(unknown, unknown, unknown, ("",) * count, Origin("Tramos")),
        origin=origin,
    )


def read_substations(table: InputTable) -> Assets:
    table.unique_ids("Subestacion")
    assets = _assets(table, table.numbers("VNR"))
    for index, costs in enumerate(zip(table.cells("Anualidad"), table.cells("VNR"), strict=True)):
        if all(map(is_blank, costs)):
            table.error(
                index, "Anualidad", "falta el coste de la subestación. Escriba su Anualidad o su VNR."
            )
    return assets


def read_ends(table: InputTable, nodes: Catalogue) -> tuple[Indices, Indices]:
    start, end = table.references("i", nodes), table.references("j", nodes)
    for index in np.flatnonzero((start == end) & (start != UNKNOWN)).tolist():
        table.error(index, "j", "el tramo empieza y termina en el mismo nudo. Corrija i o j.")
    return start, end


def line_names(typed: Sequence[str], starts: Sequence[str], ends: Sequence[str]) -> tuple[str, ...]:
    """The typed names, with "i-j", "i-j#2"… for the blanks."""
    taken = set(typed)
    names = []
    for name, start, end in zip(typed, starts, ends, strict=True):
        if not name:
            name, copy = f"{start}-{end}", 1
            while name in taken:
                copy += 1
                name = f"{start}-{end}#{copy}"
            taken.add(name)
        names.append(name)
    return tuple(names)


def _refuse_overriding_dashes(table: InputTable, column: str, otherwise: Floats) -> None:
    """A 0 here cancels the cost that a blank would take from other columns, and a dash may be either."""
    for index, cell in enumerate(table.cells(column)):
        if is_dash(cell) and otherwise[index] > 0:
            table.error(
                index,
                column,
                "aquí un guion puede ser 0 o «calcúlese con las otras columnas». "
                "Escriba 0, o deje la celda en blanco.",
            )


def _assets(table: InputTable, replacement_value: Floats) -> Assets:
    _refuse_overriding_dashes(table, "Anualidad", replacement_value)
    return Assets(
        table.numbers("Anualidad"),
        replacement_value,
        table.numbers("Antiguedad"),
        table.grouping("Propietario"),
        table.origin,
    )
