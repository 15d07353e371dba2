"""A formula whose stored value cannot be trusted."""

from dataclasses import dataclass

from peajes.workbook.cells.grid import BrokenCell


@dataclass(frozen=True)
class StaleCell(BrokenCell):
    """It depends on something that may have changed since a spreadsheet last calculated it."""
