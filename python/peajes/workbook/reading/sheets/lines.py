"""The Tramos and Subestaciones sheets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from peajes.model.arrays import Floats, Indices
from peajes.model.fields import column_attributes
from peajes.model.options import LineKind, LineState
from peajes.model.parts import Assets, Lines, Substations
from peajes.model.profile import Profile
from peajes.model.text import listing
from peajes.workbook.cells.grid import is_blank
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.profiles import profile, read_scenario_values
from peajes.workbook.reading.sheets.scenario_names import ScenarioAxis
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue, InputTable
from peajes.workbook.reading.values.numerals import is_dash
from peajes.workbook.schema.sheets.operation import CAPACITIES
from peajes.workbook.schema.sheets.tariff import SUBSTATIONS


def read_lines(table: InputTable, nodes: Catalogue, scenarios: ScenarioAxis) -> Lines:
    start, end = read_ends(table, nodes)
    limit = table.numbers("FMAX")
    for index in np.flatnonzero(limit == 0).tolist():
        table.error(
            index,
            "FMAX",
            "un límite de 0 es ambiguo. Déjelo en blanco si no hay límite, o escriba «no» en En_servicio.",
        )
    planned = np.array([state is LineState.PLANNED for state in table.values("Estado")], dtype=bool)
    km, replacement = table.numbers("km"), table.numbers("VNR")
    cost_per_km = table.numbers("Coste_km")
    unpriced = np.isnan(table.numbers("Anualidad")) & np.isnan(replacement)
    for index in np.flatnonzero(unpriced & np.isnan(km) & ~np.isnan(cost_per_km)).tolist():
        table.error(index, "km", "hay Coste_km, pero falta la longitud. Escríbala en la columna km.")
    _refuse_overriding_dashes(table, "VNR", km * cost_per_km)
    ids = line_names(table.unique_ids("Tramo"), table.texts("i"), table.texts("j"))
    limit = np.where(np.isnan(limit), np.inf, limit)
    return Lines(
        ids=ids,
        start=start,
        end=end,
        limit=limit,
        shift=np.radians(table.numbers("Desfase")),
        active=np.array(table.values("En_servicio"), dtype=bool) & ~planned,
        planned=planned,
        assets=replace(
            _assets(table, ids, np.where(np.isnan(replacement), km * cost_per_km, replacement)),
            rates=np.where(np.isnan(replacement)[:, None], np.outer(cost_per_km, [1, 0]), np.nan),
        ),
        is_link=np.array([kind is LineKind.DC_LINK for kind in table.values("Tipo_tramo")], dtype=bool),
        capacity=Profile.constant(limit, scenarios.count),
        presence=Profile.constant(np.ones(len(ids)), scenarios.count),
        existence=np.ones((len(ids), scenarios.period_count)),
        year_part=np.ones(len(ids)),
        financed=np.zeros(len(ids), dtype=bool),
        **table.attributes(Lines),
    )


def require_flow_data(table: InputTable, lines: Lines) -> None:
    """What calculating the flows needs: the reactance of an AC line, and the limit of a DC link."""
    if not len(table):
        return
    if not table.has("X") and not lines.is_link.all():
        table.error(None, "X", "falta la columna X. Añádala al encabezado.")
    for index, cell in enumerate(table.cells("X") if table.has("X") else ()):
        if is_blank(cell) and not lines.is_link[index]:
            table.error(index, "X", "falta el valor de X. Escríbalo o borre la fila.")
    for index in np.flatnonzero(lines.is_link & np.isinf(lines.limit)).tolist():
        table.error(index, "FMAX", "un enlace dc necesita su FMAX. Escríbala.")
    for index in np.flatnonzero(lines.is_link & (lines.shift != 0)).tolist():
        table.error(index, "Desfase", "un enlace dc no tiene desfase. Bórrelo, o cambie Tipo_tramo.")


def with_capacities(inputs: Inputs, lines: Lines, scenarios: ScenarioAxis) -> Lines:
    typed = read_scenario_values(
        inputs, CAPACITIES, {"Tramo": Catalogue("el tramo", "Tramos", lines.ids)}, scenarios
    )
    series = typed.of("Tramo")
    if idle := [
        lines.ids[line] for line, values in series.items() if not lines.active[line] and (values > 0).any()
    ]:
        inputs.notices.warn(
            typed.place,
            f"hay tramos planificados o fuera de servicio con capacidad, que no se usa: {listing(idle)}. "
            "Para que un tramo entre durante el año, use En_servicio_desde.",
        )
    return replace(lines, capacity=profile(lines.limit, np.ones(scenarios.count), series))


def line_lists(table: InputTable, column: str, lines: Catalogue) -> list[list[str]]:
    """The names in each cell. A comma separates them too, unless it is part of a line's name."""

    def split(text: str) -> list[str]:
        parts = [part.strip() for part in text.split(";")]
        whole = (
            [part] if part in lines.index or part[1:] in lines.index else part.split(",") for part in parts
        )
        return [name.strip() for names in whole for name in names if name.strip()]

    return list(map(split, table.texts(column)))


def bare_lines(ids: tuple[str, ...], start: Indices, end: Indices, scenarios: ScenarioAxis) -> Lines:
    """Lines known only from their flows."""
    count = len(ids)
    unknown = np.full(count, np.nan)
    return Lines(
        ids=ids,
        start=start,
        end=end,
        limit=np.full(count, np.inf),
        shift=np.zeros(count),
        active=np.ones(count, dtype=bool),
        planned=np.zeros(count, dtype=bool),
        assets=Assets(Lines.table, ids, unknown, unknown, unknown, ("",) * count, ({},) * count),
        is_link=np.zeros(count, dtype=bool),
        capacity=Profile.constant(np.full(count, np.inf), scenarios.count),
        presence=Profile.constant(np.ones(count), scenarios.count),
        existence=np.ones((count, scenarios.period_count)),
        year_part=np.ones(count),
        financed=np.zeros(count, dtype=bool),
        **column_attributes(Lines, lambda *_: (), after=count),
    )


def read_substations(inputs: Inputs, table: InputTable, nodes: Catalogue, period_count: int) -> Substations:
    assets = _assets(table, table.unique_ids("Subestacion"), table.numbers("VNR"))
    inputs.name_rows(SUBSTATIONS.name, table.origin, assets.ids)
    for index, costs in enumerate(zip(table.cells("Anualidad"), table.cells("VNR"), strict=True)):
        if all(map(is_blank, costs)):
            table.error(
                index, "Anualidad", "falta el coste de la subestación. Escriba su Anualidad o su VNR."
            )
    return Substations(
        **vars(assets),
        node=table.references("Nudo", nodes),
        existence=np.ones((len(table), period_count)),
        year_part=np.ones(len(table)),
    )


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


def _assets(table: InputTable, ids: tuple[str, ...], replacement_value: Floats) -> Assets:
    _refuse_overriding_dashes(table, "Anualidad", replacement_value)
    return Assets(
        table.spec.name,
        ids,
        table.numbers("Anualidad"),
        replacement_value,
        table.numbers("Antiguedad"),
        table.grouping("Propietario"),
        ({},) * len(ids),
    )
