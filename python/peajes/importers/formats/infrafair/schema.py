"""InfraFair's three sheets, declared so that the ordinary reader parses their cells."""

import re
from collections.abc import Iterable

from peajes.model.fields import Field, Kind
from peajes.model.text import fold
from peajes.workbook.cells.grid import Cell
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.schema.spec import SheetSpec

NETWORK, FLOWS, ASSETS = "Network", "Flows", "Assets attributes"
_ASSET_KEY = (Field("Line", Kind.ID, "", required=True), Field("ID", Kind.ID, ""))


def is_infrafair_case(book: Source) -> bool:
    return {fold(name) for name in (NETWORK, FLOWS, ASSETS)} <= {fold(name) for name in book.sheet_names()}


def snapshots_in(book: Source) -> int:
    """How many flow columns there are."""
    sheet = next(name for name in book.sheet_names() if fold(name) == fold(FLOWS))
    headers = (fold(cell) for row in book.cells(sheet)[:20] for cell in row if isinstance(cell, str))
    return sum(bool(re.fullmatch(r"flowsn[0-9]+", header)) for header in headers)


def network_spec(snapshots: Iterable[str]) -> SheetSpec:
    powers = (
        Field(f"{side} {snapshot}", Kind.NUMBER, "", required=True, default=0.0, unit="MW")
        for snapshot in snapshots
        for side in ("Generation", "Demand")
    )
    return SheetSpec(
        NETWORK, "", (Field("Node", Kind.ID, "", required=True), Field("Country", Kind.ID, ""), *powers)
    )


def flows_spec(snapshots: Iterable[str]) -> SheetSpec:
    powers = (
        Field(f"{name} {snapshot}", Kind.NUMBER, "", required=name == "Flow", unit="MW")
        for snapshot in snapshots
        for name in ("Flow", "Losses")
    )
    return SheetSpec(FLOWS, "", (*_ASSET_KEY, *powers))


ASSETS_SPEC = SheetSpec(
    ASSETS,
    "",
    (
        *_ASSET_KEY,
        *(Field(name, Kind.NUMBER, "", minimum=0) for name in ("Cost", "Capacity", "Length", "Voltage")),
        Field("React", Kind.NUMBER, ""),
        Field("Type", Kind.ID, ""),
        Field("Regional Assets", Kind.NUMBER, "", minimum=0, maximum=1),
        *(Field(name, Kind.TEXT, "") for name in ("Exist/Planned", "SO Owner 1", "SO Owner 2")),
    ),
)


def other_columns(table: InputTable, book: Source) -> dict[str, list[Cell]]:
    """The undeclared columns that have a header; the one without is InfraFair's row number."""
    grid = book.cells(table.origin.sheet)
    rows = [grid[row] for row in table.origin.rows]
    return {
        f"InfraFair_{header}".strip(): [row[column] if column < len(row) else None for row in rows]
        for column, header, _ in table.other_headers()
        if header
    }
