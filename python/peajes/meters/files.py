"""Opening a file of readings or of prices, whatever its format."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from peajes.engine.workers import Workers
from peajes.meters.blocks import SheetBlock
from peajes.meters.layout import EXPECTED, Layout, dated_table, layout_of
from peajes.meters.rows import RowReader, Rows
from peajes.model.notices import InputError, Notices, Place
from peajes.model.periods import Month
from peajes.model.text import Spellings, named
from peajes.workbook.cells.grid import Grid, marks_of
from peajes.workbook.cells.limits import Unreadable
from peajes.workbook.storage.formats.compound_file import SIGNATURE
from peajes.workbook.storage.safe_io import file_error, require_readable
from peajes.workbook.storage.workbook_file import WorkbookFile

# A year of 5,000 quarter-hourly meters is 175 million readings, and some 6 to 10 GB of text.
MOST_BYTES = 50 * 10**9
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
        self._tell(path, 0)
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
        from peajes.meters.text_file import TextFile  # pyarrow is slow to load

        file = TextFile(path, self.notices)
        layout, first_row = self._layout(path, file.head)
        reader = RowReader(path.name, layout, self.months, self.meters)
        width = max(len(layout.header), *(column + 1 for column in layout.values))
        for block in file.blocks(first_row, width, reader.faults):
            reader.add(block)
            self._tell(path, file.done)
        return reader.finish(file.separator, self.notices)

    def _parquet(self, path: Path) -> Rows:
        from peajes.meters.parquet_file import ParquetFile

        file = ParquetFile(path)
        layout, _ = self._layout(path, file.head)
        reader = RowReader(path.name, layout, self.months, self.meters)
        for block in file.blocks(len(layout.values)):
            reader.add(block)
            self._tell(path, file.done)
        return reader.finish("", self.notices)

    def _layout(self, path: Path, head: Grid) -> tuple[Layout, int]:
        """From the first rows, with the row at which the readings start."""
        table = dated_table(path.name, head, self.meters.has, self.notices)
        if table is None:
            raise InputError.at(Place(path.name, "A1"), _NO_HEADER)
        layout = layout_of(table, list(head[table.origin.header_row]), self.meters.has)
        return layout, min(table.origin.rows, default=len(head))

    def _tell(self, path: Path, done: float) -> None:
        self.workers.tell(f"Lectura de {path.name}", math.ceil(100 * done), 100)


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
