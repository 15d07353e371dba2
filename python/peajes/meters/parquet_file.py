"""A Parquet file of readings, a block at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from peajes.meters.arrow_block import ArrowBlock, coded
from peajes.model.text import figure
from peajes.workbook.cells.grid import Grid
from peajes.workbook.cells.limits import Unreadable

MOST_READINGS = 10**9
_READINGS_A_BLOCK, _HEAD_ROWS = 1_000_000, 100


class ParquetFile:
    """Its rows are numbered as in a sheet, with the names of the columns in the first."""

    def __init__(self, path: Path) -> None:
        self._path, self.done = path, 0.0
        with self._opened() as file:
            # pandas stores a frame's unnamed index under such a name.
            self._names = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
            self._count, first = (
                file.metadata.num_rows,
                next(file.iter_batches(_HEAD_ROWS, columns=self._names), None),
            )
            columns = [
                [cells[code] for code in codes] for cells, codes in map(coded, first.columns if first else ())
            ]
        self.head: Grid = [self._names, *zip(*columns, strict=True)]

    def blocks(self, readings_a_row: int) -> Iterator[ArrowBlock]:
        if self._count * readings_a_row > MOST_READINGS:
            raise Unreadable(
                f"tiene más de {figure(MOST_READINGS)} lecturas, que es el límite. Divídalo por meses."
            )
        row = 0
        with self._opened() as file:
            for batch in file.iter_batches(max(_READINGS_A_BLOCK // readings_a_row, 1), columns=self._names):
                lines, row = row + 1 + np.arange(len(batch)), row + len(batch)
                self.done = row / self._count
                yield ArrowBlock(batch.columns, lines)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        with self._path.open("rb") as stream:
            try:
                yield parquet.ParquetFile(stream)
            except (pa.ArrowException, OSError) as damage:
                raise Unreadable(
                    "está dañado o incompleto, o sus columnas no son cifras, fechas y textos. Vuelva a "
                    "exportarlo."
                ) from damage
