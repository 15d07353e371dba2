"""The per-scenario tables: Demandas, Disponibilidad, Costes and Generaciones."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.notices import NOWHERE, Notices, Place
from peajes.model.profile import Profile
from peajes.workbook.cells.grid import Cell
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.scenario_names import ScenarioAxis, label_name
from peajes.workbook.reading.sheets.value_block import BY_SCENARIO, Label, read_value_block
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue
from peajes.workbook.schema.spec import SheetSpec


@dataclass(frozen=True)
class ScenarioValues:
    """A table's values by scenario, for each kind of item ("Nudo", "Carga", "Grupo") and its position."""

    series: Mapping[tuple[str, int], Floats] = field(default_factory=dict)
    place: Place = NOWHERE

    def of(self, kind: str) -> dict[int, Floats]:
        return {item: values for (found, item), values in self.series.items() if found == kind}


def profile(base: Floats, factor: Floats, series: Mapping[int, Floats]) -> Profile:
    overrides = np.column_stack(list(series.values())) if series else np.zeros((len(factor), 0))
    return Profile(base, factor, np.array(list(series), dtype=np.intp), overrides)


def read_scenario_values(
    inputs: Inputs,
    spec: SheetSpec,
    items: Mapping[str, Catalogue],
    scenarios: ScenarioAxis,
) -> ScenarioValues:
    """`items` holds the catalogue for each header that may lead the table."""

    def is_item(name: str) -> bool:
        return any(name in catalogue.index for catalogue in items.values())

    notices = inputs.notices
    table = inputs.table(spec, in_use=lambda name: name in scenarios or is_item(name))
    if not len(table):
        return ScenarioValues()
    is_turned = next(iter(table.origin.columns)) == BY_SCENARIO
    block = read_value_block(table, is_item if is_turned else scenarios.__contains__)
    if block.lead == BY_SCENARIO:
        block = block.turned()
    else:
        items = {block.lead: items[block.lead]}
    if (by_scenario := scenarios.arrange(spec, block)) is None:
        return ScenarioValues()
    keys = [_item(cell, place, items, notices) for cell, place in block.down]
    _refuse_repeats([key if key[1] != UNKNOWN else None for key in keys], block.down, notices)
    series = {key: row for key, row in zip(keys, by_scenario, strict=True) if key[1] != UNKNOWN}
    inputs.readings.series |= {
        (spec.name, kind, items[kind].ids[item]): row for (kind, item), row in series.items()
    }
    return ScenarioValues(series, table.place(None))


def _item(cell: Cell, place: Place, items: Mapping[str, Catalogue], notices: Notices) -> tuple[str, int]:
    name = label_name(cell, place, notices)
    kinds = [kind for kind, catalogue in items.items() if name in catalogue.index]
    if len(kinds) > 1:
        notices.error(
            place,
            f"«{name}» está en {' y en '.join(items[kind].sheet for kind in kinds)}, y no se sabe a cuál "
            "se refiere. Cambie uno de los nombres.",
        )
    kind = kinds[0] if kinds else next(iter(items))
    return kind, items[kind].find(name, place, notices) if name else UNKNOWN


def _refuse_repeats(keys: list[object], cells: list[Label], notices: Notices) -> None:
    first: dict[object, Place] = {}
    for key, (_, place) in zip(keys, cells, strict=True):
        if key is not None and first.setdefault(key, place) != place:
            notices.error(place, f"este nombre ya aparece en {first[key].cell}. Deje solo uno.")
