"""The XML of cells and of a table's rows: the hot path of writing. Text is stored inline."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import orjson

from peajes.arrays import Floats, Indices, batches
from peajes.report.layout import Labels, Table, Value
from peajes.xlsx.markup import escape

_ROWS_AT_A_TIME = 5_000


def cell_xml(value: Value, style: int, reference: str = "") -> str:
    """Without a reference, a cell follows the one before it."""
    opening = "<c" + (f' r="{reference}"' if reference else "") + (f' s="{style}"' if style else "")
    if value is None:
        return f"{opening}/>"
    if not isinstance(value, str):
        return f"{opening}><v>{value!r}</v></c>"
    spaces = ' xml:space="preserve"' if value != value.strip() or "\n" in value else ""
    return f'{opening} t="inlineStr"><is><t{spaces}>{escape(value)}</t></is></c>'


def table_rows(table: Table, styles: list[int], link_style: int) -> Iterator[bytes]:
    """The data rows, a batch ahead of the caller, whose compression of the last one frees the interpreter."""
    labels = {
        index: np.array(
            [cell_xml(name, styles[index]).encode() for name in column.values.names], dtype=object
        )
        for index, column in enumerate(table.columns)
        if isinstance(column.values, Labels)
    }

    def render(part: slice) -> bytes:
        # Each item is the same bytes for every row, or one for each row.
        pieces: list[bytes | list[bytes]] = [
            b'<row r="',
            _numerals(np.arange(part.start + 3, part.stop + 3)),
            b'">',
        ]
        for index, (column, style) in enumerate(zip(table.columns, styles, strict=True)):
            values = column.values[part]
            if isinstance(values, Labels):
                pieces.append(labels[index][values.codes].tolist())
            elif isinstance(values, np.ndarray):
                pieces += [b'<c s="%d"><v>' % style, _numerals(values + 0.0), b"</v></c>"]
            else:
                cells = enumerate(column.cells(part), part.start)
                pieces.append(
                    [
                        cell_xml(value, link_style if (row, index) in table.links else style).encode()
                        for row, value in cells
                    ]
                )
        pieces.append(b"</row>")
        count = part.stop - part.start
        flat = [b""] * (count * len(pieces))
        for offset, piece in enumerate(pieces):
            flat[offset :: len(pieces)] = [piece] * count if isinstance(piece, bytes) else piece
        return b"".join(flat).replace(b"<v>null</v>", b"")  # NaN and infinities are blank

    with ThreadPoolExecutor(1) as thread:
        ready = None
        for part in batches(len(table), _ROWS_AT_A_TIME):
            ready, previous = thread.submit(render, part), ready
            if previous:
                yield previous.result()
        if ready:
            yield ready.result()


def _numerals(values: Floats | Indices) -> list[bytes]:
    """The shortest digits that read back exactly, as repr gives them but many times faster."""
    return orjson.dumps(values, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].split(b",")
