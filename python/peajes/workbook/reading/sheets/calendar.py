"""The sheets that shape the typical year: Feriados, Bloques and Temporadas."""

from collections.abc import Collection, Mapping, Sequence

from peajes.model.text import MONTHS, fold, listing
from peajes.model.typical_year import DEFAULT_BLOCKS, DEFAULT_SEASONS, Calendar, hour_span
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.schema.sheets import BLOCKS, HOLIDAYS, SEASONS


def read_calendar(inputs: Inputs, years: Collection[int] = ()) -> Calendar:
    holidays = inputs.table(HOLIDAYS)
    days = holidays.values("Fecha")
    for index, day in enumerate(days):
        if day and years and day.year not in years:
            inputs.notices.warn(
                holidays.place(index, "Fecha"), f"este feriado no es de {min(years)}, así que no cuenta."
            )
    return Calendar(frozenset(day.date() for day in days if day), _blocks(inputs.table(BLOCKS)))


def read_seasons(inputs: Inputs) -> Mapping[str, tuple[int, ...]]:
    table = inputs.table(SEASONS)
    if not len(table):
        return DEFAULT_SEASONS
    months = [found or () for found in table.values("Meses")]
    _require_partition(table, "Meses", months, MONTHS, "meses")
    return dict(zip(table.unique_ids("Temporada"), months, strict=True))


def _blocks(table: InputTable) -> Mapping[str, tuple[int, ...]]:
    if not len(table):
        return DEFAULT_BLOCKS
    ends = zip(table.values("Desde"), table.values("Hasta"), strict=True)
    spans = [hour_span(first, last) if first and last else () for first, last in ends]
    _require_partition(table, "Desde", spans, [str(hour + 1) for hour in range(24)], "horas")
    spelling: dict[str, str] = {}
    blocks: dict[str, tuple[int, ...]] = {}
    for typed, span in zip(table.texts("Bloque"), spans, strict=True):
        name = spelling.setdefault(fold(typed), typed)
        blocks[name] = blocks.get(name, ()) + span
    return blocks


def _require_partition(
    table: InputTable, column: str, parts: Sequence[tuple[int, ...]], names: Sequence[str], noun: str
) -> None:
    taken: set[int] = set()
    for index, part in enumerate(parts):
        if repeated := [names[item] for item in part if item in taken]:
            table.error(
                index,
                column,
                f"hay {noun} que ya están en otra fila: {listing(repeated)}. Corrija el solape.",
            )
        taken.update(part)
    if all(parts) and (missing := [name for item, name in enumerate(names) if item not in taken]):
        table.error(
            None, column, f"hay {noun} que no están en ninguna fila: {listing(missing)}. Complete la tabla."
        )
