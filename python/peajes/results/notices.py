"""Resp_Avisos."""

from collections.abc import Collection, Iterable

from peajes.model.notices import Level, Notice, Place
from peajes.model.text import capitalised
from peajes.results import names
from peajes.results.tables import Column, Table

# Excel allows 65,530 links a sheet.
_MOST_LINKS = 65_000


def notices_table(notices: Iterable[Notice], sheets: Collection[str]) -> Table:
    """Errors first. A notice links to its cell when its sheet is among `sheets`."""
    ordered = sorted(notices, key=lambda notice: list(Level).index(notice.level))
    return Table(
        names.NOTICES,
        "Avisos de la última ejecución" if ordered else "La última ejecución no produjo avisos",
        (
            Column("Nivel", [notice.level.value for notice in ordered]),
            Column("Hoja", [notice.sheet or None for notice in ordered]),
            Column("Celda", [notice.cell or None for notice in ordered]),
            Column("Mensaje", [sentence(notice) for notice in ordered], wrapped_width=110),
        ),
        {
            (row, 2): Place(notice.sheet, notice.cell)
            for row, notice in enumerate(ordered[:_MOST_LINKS])
            if notice.cell and notice.sheet in sheets
        },
    )


def sentence(notice: Notice) -> str:
    return capitalised(notice.message)
