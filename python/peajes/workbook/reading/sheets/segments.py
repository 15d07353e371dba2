"""Disponibilidad, in which a unit that is split into cost segments may still go by one name."""

import numpy as np

from peajes.model.text import figure, named
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.profiles import ScenarioValues, read_scenario_values
from peajes.workbook.reading.sheets.scenario_names import ScenarioAxis
from peajes.workbook.reading.tables.input_table import Catalogue, InputTable
from peajes.workbook.schema.sheets import AVAILABILITY


def read_availability(
    inputs: Inputs, table: InputTable, units: Catalogue, scenarios: ScenarioAxis
) -> ScenarioValues:
    """A name in the column Segmento_de of Grupos stands for all its rows, which share its MW."""
    wholes = table.texts("Segmento_de")
    if not any(wholes):
        return read_scenario_values(inputs, AVAILABILITY, {"Grupo": units}, scenarios)
    segments: dict[str, list[int]] = {whole: [] for whole in wholes if whole}
    # What must run goes first, and then the cheapest, so that sorting the sheet changes nothing.
    for row in np.lexsort((table.numbers("CVa"), ~(table.numbers("GMIN") > 0))).tolist():
        if (whole := wholes[row] or units.ids[row]) in segments:
            segments[whole].append(row)
    names = (*units.ids, *(whole for whole in segments if whole not in units.index))
    typed = read_scenario_values(
        inputs, AVAILABILITY, {"Grupo": Catalogue(units.noun, units.sheet, names)}, scenarios
    )
    series = {key: values for key, values in typed.series.items() if names[key[1]] not in segments}
    sizes = np.fmax(table.numbers("GMAX"), 0) * table.values("En_servicio")
    for item, values in typed.of("Grupo").items():
        if not (rows := segments.get(whole := names[item])):
            continue
        if twice := [names[row] for row in rows if ("Grupo", row) in series]:
            inputs.notices.error(
                typed.place,
                f"figuran «{whole}» y también {named('su segmento', 'sus segmentos', twice)}. Deje el "
                "generador entero o sus segmentos.",
            )
        if (values > sizes[rows].sum() + 1e-6).any():
            inputs.notices.warn(
                typed.place,
                f"la disponibilidad de «{whole}» llega a {figure(np.nanmax(values))} MW, pero sus segmentos "
                f"en servicio suman {figure(sizes[rows].sum())}, y no dan más. Corrija la cifra errónea.",
            )
        for row, earlier in zip(rows, np.cumsum(sizes[rows]) - sizes[rows], strict=True):
            if sizes[row]:
                series["Grupo", row] = np.clip(values - earlier, 0, sizes[row])
    return ScenarioValues(series, typed.place)
