"""The per-scenario tables of units, where one that is split into cost segments may go by one name."""

from collections.abc import Mapping

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.text import figure, named
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.profiles import ScenarioValues, read_scenario_values
from peajes.workbook.reading.sheets.scenario_names import ScenarioAxis
from peajes.workbook.reading.tables.input_table import Catalogue, InputTable
from peajes.workbook.schema.sheets import AVAILABILITY, COSTS
from peajes.workbook.schema.spec import SheetSpec


def read_unit_values(
    inputs: Inputs,
    spec: SheetSpec,
    table: InputTable,
    items: Mapping[str, Catalogue],
    scenarios: ScenarioAxis,
) -> ScenarioValues:
    """A name in the column Segmento_de of Grupos stands for all its rows, which share its MW."""
    wholes, units = table.texts("Segmento_de"), items["Grupo"]
    if not any(wholes):
        return read_scenario_values(inputs, spec, items, scenarios)
    segments: dict[str, list[int]] = {whole: [] for whole in wholes if whole}
    # What must run goes first, and then the cheapest, so that sorting the sheet changes nothing.
    for row in np.lexsort((table.numbers("CVa"), ~(table.numbers("GMIN") > 0))).tolist():
        if (whole := wholes[row] or units.ids[row]) in segments:
            segments[whole].append(row)
    names = (*units.ids, *(whole for whole in segments if whole not in units.index))
    typed = read_scenario_values(
        inputs, spec, {**items, "Grupo": Catalogue(units.noun, units.sheet, names)}, scenarios
    )
    # A segment that bears the name of the whole has a cost of its own.
    split = {whole: rows for whole, rows in segments.items() if spec != COSTS or whole not in units.index}
    series = {
        (kind, item): values
        for (kind, item), values in typed.series.items()
        if kind != "Grupo" or names[item] not in split
    }
    for item, values in typed.of("Grupo").items():
        if not (rows := split.get(whole := names[item])):
            continue
        if twice := [names[row] for row in rows if ("Grupo", row) in series]:
            inputs.notices.error(
                typed.place,
                f"figuran «{whole}» y también {named('su segmento', 'sus segmentos', twice)}. Deje el "
                "generador entero o sus segmentos.",
            )
        elif spec == COSTS:
            inputs.notices.error(
                typed.place,
                f"«{whole}» está dividido en "
                f"{named('el segmento', 'los segmentos', [names[row] for row in rows], 4)}, cada uno con su "
                "coste. Escriba una fila para cada uno.",
            )
        elif spec == AVAILABILITY:
            series |= _available(inputs, table, whole, rows, values, typed)
        else:
            series |= _generated(table, rows, values)
    return ScenarioValues(series, typed.place)


def _sizes(table: InputTable, column: str, sign: int, rows: list[int]) -> Floats:
    return np.asarray(np.fmax(sign * table.numbers(column), 0) * table.values("En_servicio"))[rows]


def _filled(total: Floats, sizes: Floats) -> Floats:
    """[segment, scenario]: each takes what those before it leave, up to its size."""
    return np.asarray(np.clip(total - (np.cumsum(sizes) - sizes)[:, None], 0, sizes[:, None]))


def _available(
    inputs: Inputs, table: InputTable, whole: str, rows: list[int], values: Floats, typed: ScenarioValues
) -> dict[tuple[str, int], Floats]:
    sizes = _sizes(table, "GMAX", 1, rows)
    if (values > sizes.sum() + 1e-6).any():
        inputs.notices.warn(
            typed.place,
            f"la disponibilidad de «{whole}» llega a {figure(np.nanmax(values))} MW, pero sus segmentos "
            f"en servicio suman {figure(sizes.sum())}, y no dan más. Corrija la cifra errónea.",
        )
    parts = zip(rows, sizes, _filled(values, sizes), strict=True)
    return {("Grupo", row): part for row, size, part in parts if size}


def _generated(table: InputTable, rows: list[int], values: Floats) -> dict[tuple[str, int], Floats]:
    """What was measured is never cut, so the last segment in service takes whatever the others cannot."""
    consuming = _sizes(table, "GMIN", -1, rows)[::-1]  # the dearest consumption is served first
    parts = _filled(values, _sizes(table, "GMAX", 1, rows)) - _filled(-values, consuming)[::-1]
    running = np.flatnonzero(np.array(table.values("En_servicio"))[rows])
    parts[running[-1] if len(running) else -1] += values - parts.sum(axis=0)
    return {("Grupo", row): part for row, part in zip(rows, parts, strict=True)}
