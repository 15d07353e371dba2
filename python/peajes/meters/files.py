"""Opening a file of readings or of prices, whatever its format."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from peajes.engine.workers import Workers
from peajes.meters.blocks import SheetBlock
from peajes.meters.layout import EXPECTED, Layout, dated_table, layout_of
from peajes.meters.rows import RowReader, Rows
from peajes.model.notices import InputError, Notices, Place
from peajes.model.periods import Month
from peajes.model.text import Spellings, figure, named
from peajes.workbook.cells.grid import Grid, marks_of
from peajes.workbook.cells.limits import Unreadable
from peajes.workbook.storage.formats.compound_file import SIGNATURE
from peajes.workbook.storage.safe_io import file_error, require_readable
from peajes.workbook.storage.workbook_file import WorkbookFile

# A year of 5,000 quarter-hourly meters is 175 million readings, and some 6 to 10 GB of text.
MOST_BYTES, MOST_READINGS = 50 * 10**9, 10**9
_ROWS_A_BLOCK = 1_000_000
_NO_HEADER = f"no se encuentra el encabezado. {EXPECTED}"


@dataclass(frozen=True)
class MeterFiles:
    months: Sequence[Month]
    meters: Spellings
    workers: Workers
    notices: Notices

    def read(self, path: Path) -> list[Rows]:
        """One for each table, since a workbook may have several. Bad rows are left in the notices."""
        require_readable(path, MOST_BYTES, "Divídalo por meses.")
        self.workers.tell(f"Lectura de {path.name}", 0, 100)
        with _as_input_error(path):
            with path.open("rb") as file:
                start = file.read(len(SIGNATURE))
            if start.startswith((b"PK\x03\x04", SIGNATURE)):
                return self._workbook(path)
            return [self._parquet(path) if start.startswith(b"PAR1") else self._text(path)]

    def sheet(self, name: str, grid: Grid) -> Rows | None:
        """None unless it has a header with Fecha."""
        table = dated_table(name, grid, self.meters.has, self.notices)
        if table is None:
            return None
        layout = layout_of(table, list(grid[table.origin.header_row]), self.meters.has)
        reader = RowReader(name, layout, self.months, self.meters, marks_of(grid).epoch)
        reader.add(SheetBlock(table))
        return reader.finish(marks_of(grid).separator, self.notices)

    def _workbook(self, path: Path) -> list[Rows]:
        book = WorkbookFile(path, Notices())
        grids = {name: grid for name in book.sheet_names() if any(grid := book.cells(name))}
        found = {
            name: self.sheet(path.name if len(grids) == 1 else f"[{path.name}]{name}", grid)
            for name, grid in grids.items()
        }
        if not any(found.values()):
            raise file_error(path, _NO_HEADER)
        if others := [name for name, rows in found.items() if not rows]:
            self.notices.warn(
                Place(path.name),
                f"no se lee {named('la hoja', 'las hojas', others)}, por no tener la columna Fecha.",
            )
        return [rows for rows in found.values() if rows]

    def _text(self, path: Path) -> Rows:
        from peajes.meters.text_file import TextFile

        file, size = TextFile(path, self.notices), path.stat().st_size
        layout, first_row = self._layout(path, file.head)
        reader = RowReader(path.name, layout, self.months, self.meters)
        width = max(len(layout.header), *(column + 1 for column in layout.values))
        for block in file.blocks(first_row, width, reader.faults):
            reader.add(block)
            self.workers.tell(f"Lectura de {path.name}", max(100 * file.done // size, 1), 100)
        return reader.finish(file.separator, self.notices)

    def _parquet(self, path: Path) -> Rows:
        import pyarrow as pa
        from pyarrow import parquet

        from peajes.meters.arrow_block import ArrowBlock

        try:
            with path.open("rb") as stream, parquet.ParquetFile(stream) as file:
                names, total = file.schema_arrow.names, file.metadata.num_rows
                # pandas stores a frame's unnamed index under such a name.
                names = [name for name in names if not name.startswith("__index_level_")]
                batch = next(file.iter_batches(100, columns=names), None)
                sample = (
                    [ArrowBlock(batch.columns, np.zeros(0, np.intp)).labels(at) for at in range(len(names))]
                    if batch
                    else []
                )
                head = [
                    names,
                    *zip(*([cells[code] for code in codes] for cells, codes in sample), strict=True),
                ]
                layout, _ = self._layout(path, head)
                if total * len(layout.values) > MOST_READINGS:
                    raise Unreadable(
                        f"tiene más de {figure(MOST_READINGS)} lecturas, que es el límite. Divídalo por "
                        "meses."
                    )
                reader, row = RowReader(path.name, layout, self.months, self.meters), 1
                for batch in file.iter_batches(max(_ROWS_A_BLOCK // len(layout.values), 1), columns=names):
                    reader.add(ArrowBlock(batch.columns, row + np.arange(len(batch))))
                    row += len(batch)
                    self.workers.tell(f"Lectura de {path.name}", max(100 * (row - 1) // total, 1), 100)
        except (pa.ArrowException, OSError) as damage:
            raise Unreadable(
                "está dañado o incompleto, o sus columnas no son cifras, fechas y textos. Vuelva a "
                "exportarlo."
            ) from damage
        return reader.finish("", self.notices)

    def _layout(self, path: Path, head: Grid) -> tuple[Layout, int]:
        """From the first rows, with the row at which the readings start."""
        table = dated_table(path.name, head, self.meters.has, self.notices)
        if table is None:
            raise InputError.at(Place(path.name, "A1"), _NO_HEADER)
        header_row = table.origin.header_row
        return layout_of(table, list(head[header_row]), self.meters.has), min(
            table.origin.rows, default=len(head)
        )


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except Unreadable as problem:
        raise file_error(path, str(problem)) from None
    except UnicodeError:
        raise file_error(path, "no está todo en la misma codificación. Guárdelo como «CSV UTF-8».") from None
    except OSError:
        raise file_error(
            path, "no se puede leer. Compruebe que tiene permiso y que nadie lo bloquea."
        ) from None
