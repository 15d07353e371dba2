"""Tables longer than a sheet continue on more sheets, and sheets that a run no longer fills are emptied."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from peajes.model.arrays import batches
from peajes.model.notices import Notices, Place
from peajes.model.text import figure, listing
from peajes.results.tables import Table
from peajes.workbook.cells.grid import MAX_ROWS
from peajes.workbook.layout.page import Sheet

DATA_ROWS = MAX_ROWS - 2
EMPTY_TITLE = "Sin resultados: la última ejecución no produjo esta tabla. Vea sus avisos y sus parámetros."


def paginated(sheets: Iterable[Sheet], notices: Notices) -> list[Sheet]:
    pages: list[Sheet] = []
    for sheet in sheets:
        if not isinstance(sheet, Table) or len(sheet) <= DATA_ROWS:
            pages.append(sheet)
            continue
        parts = list(batches(len(sheet), DATA_ROWS))
        names = [sheet.name, *(f"{sheet.name} (cont. {number})" for number in range(2, len(parts) + 1))]
        for number, (name, part) in enumerate(zip(names, parts, strict=True), 1):
            columns = tuple(replace(column, values=column.values[part]) for column in sheet.columns)
            pages.append(Table(name, f"{sheet.title} (parte {number} de {len(parts)})", columns))
        notices.warn(
            Place(sheet.name),
            f"la tabla tiene {figure(len(sheet))} filas y no cabe en una hoja: "
            f"sigue en {listing(names[1:])}.",
        )
    return pages


def emptied(existing: Sequence[str], owned: Collection[str], filled: Sequence[Sheet]) -> list[Sheet]:
    """Blanks for the owned sheets that are left over. Deleting them would break users' references."""
    ours, fresh = {name.casefold() for name in owned}, {sheet.name.casefold() for sheet in filled}
    return [
        Table(name, EMPTY_TITLE, ())
        for name in existing
        if first_part(name.casefold()) in ours and name.casefold() not in fresh
    ]


def first_part(name: str) -> str:
    """The name of the table that a sheet holds, or continues."""
    return re.sub(r" \(cont\. \d+\)$", "", name)
