"""A CSV file of readings, a block at a time, so that its size does not matter."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from peajes.meters.arrow_block import ArrowBlock
from peajes.meters.faults import Faults
from peajes.model.notices import Notices, Place
from peajes.workbook.cells.grid import MarkedGrid, is_blank
from peajes.workbook.cells.limits import MEGABYTE, Unreadable
from peajes.workbook.storage.formats.csv_folder import csv_rows, note_code_page, separator_of
from peajes.workbook.storage.formats.text_encoding import decode, marked_encoding

BLOCK_CHARACTERS = 8 * MEGABYTE
_HEAD_CHARACTERS, _HEAD_ROWS = MEGABYTE, 200


class TextFile:
    def __init__(self, path: Path, notices: Notices) -> None:
        self._path, self._notices, self.done = path, notices, 0.0
        with path.open("rb") as file:
            marked = marked_encoding(file.read(4))
        # Latin-1 passes the bytes through, until each block's own encoding is found.
        self._encoding = marked if marked.startswith(("utf-16", "utf-32")) else "latin-1"
        text = next(self._texts(_HEAD_CHARACTERS), (0, b""))[1].decode()
        self.separator = separator_of(text)
        self.head = MarkedGrid(csv_rows(text, self.separator)[:_HEAD_ROWS])

    def blocks(self, first_row: int, width: int, faults: Faults) -> Iterator[ArrowBlock]:
        """From this row on. `width` is that of the header."""
        row = 0
        for line, content in self._texts(BLOCK_CHARACTERS):
            columns = self._regular(content, width, first_row - row) or self._irregular(
                content, width, line, row, first_row, faults
            )
            row = max(row, first_row)
            yield ArrowBlock(columns, row + np.arange(len(columns[0])))
            row += len(columns[0])

    def _texts(self, size: int) -> Iterator[tuple[int, bytes]]:
        """Whole rows in UTF-8, with the number of their first line."""
        line = 1
        with self._path.open("rb") as raw, io.TextIOWrapper(raw, self._encoding) as file:
            while text := self._whole_rows(file, size):
                content = text.encode("latin-1" if self._encoding == "latin-1" else "utf-8")
                if not content.isascii() or b"\0" in content or content.endswith(b"\x1a"):
                    text, code_page = decode(content, line)
                    note_code_page(code_page, Place(self._path.name), self._notices)
                    content = text.encode()
                self.done = raw.tell() / self._path.stat().st_size
                yield line, content
                line += content.count(b"\n")

    @staticmethod
    def _whole_rows(file: io.TextIOWrapper, size: int) -> str:
        text = file.read(size) + (rest := file.readline(BLOCK_CHARACTERS))
        if len(rest) >= BLOCK_CHARACTERS:
            raise Unreadable("no está dividido en filas. Compruebe que es un archivo CSV.")
        # A quoted text may go on in the next lines.
        for _ in range(_HEAD_ROWS if text.count('"') % 2 else 0):
            text += (rest := file.readline(MEGABYTE))
            if rest.count('"') % 2:
                break
        return text

    def _regular(self, content: bytes, width: int, skipped: int) -> list[pa.Array] | None:
        """None unless every row has the header's fields, quoted in the standard way."""
        if b' "' in content and re.search(rb'(?m)(^|[,;|\t]) +"', content):
            return None
        names = list(map(str, range(width)))
        with suppress(pa.ArrowInvalid):
            table = csv.read_csv(
                pa.BufferReader(content),
                csv.ReadOptions(column_names=names, skip_rows=max(skipped, 0), block_size=4 * MEGABYTE),
                csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()), null_values=[""], strings_can_be_null=True
                ),
            )
            # An unclosed quote would swallow the rows that follow it.
            if len(table) + max(skipped, 0) == content.count(b"\n") + (not content.endswith(b"\n")):
                return [column.combine_chunks() for column in table.columns]
        return None

    def _irregular(
        self, content: bytes, width: int, line: int, row: int, first_row: int, faults: Faults
    ) -> list[pa.Array]:
        rows = csv_rows(content.decode(), self.separator, line)[max(first_row - row, 0) :]
        overlong = [index for index, fields in enumerate(rows) if not all(map(is_blank, fields[width:]))]
        faults.add(
            "fields",
            "la fila tiene más campos que el encabezado. Ponga entre comillas los valores que contengan el "
            'separador, como "12,5", o complete el encabezado.',
            max(row, first_row) + np.array(overlong, dtype=np.intp),
            width,
        )
        columns = list(zip_longest(*([""] * width, *(fields[:width] for fields in rows))))
        return [pa.array([field or None for field in column[1:]], pa.string()) for column in columns]
