"""The fast path: cells that are plain numbers go to arrays without being parsed one by one."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from peajes.model.arrays import Floats, Mask
from peajes.model.fields import Field, Kind
from peajes.workbook.cells.grid import Cell, Grid, cell_at
from peajes.workbook.reading.values.parsing import scaled
from peajes.workbook.reading.values.units import PER_CENT

_PLAIN = {float, int}  # not their subclasses, Percent and bool


def plain_numbers(cells: Sequence[Cell]) -> Floats:
    """The cells that are plain numbers, with NaN for every other."""
    if not set(map(type, cells)) <= _PLAIN:
        cells = [cell if type(cell) in _PLAIN else None for cell in cells]
    return np.array(cells, dtype=np.float64)


def plain_block(rows: Grid, columns: Sequence[int]) -> tuple[Floats, Mask]:
    """The plain numbers, and where the cells are empty. Row by row, which is how they lie in memory."""
    block = np.empty((len(rows), len(columns)))
    blank = np.zeros(block.shape, dtype=bool)
    width = max(columns, default=0) + 1
    for index, row in enumerate(rows):
        cells = (
            list(map(row.__getitem__, columns)) if len(row) >= width else [cell_at(row, at) for at in columns]
        )
        block[index] = plain_numbers(cells)
        if np.isnan(block[index]).any():
            blank[index] = [cell is None or cell == "" for cell in cells]
    return block, blank


def in_bulk(numbers: Floats, declared: Field, factor: Fraction) -> tuple[Floats, Mask]:
    """The numbers in the declared unit, and which of them need no closer look."""
    with np.errstate(over="ignore"):
        values: Floats = scaled(numbers, factor)
    settled = (np.abs(values) <= declared.largest) & (declared.kind is Kind.NUMBER and factor != PER_CENT)
    if declared.minimum is not None:
        settled &= values >= declared.minimum
    if declared.maximum is not None:
        settled &= values <= declared.maximum
    if declared.positive:
        settled &= values > 0
    return values, settled
