"""The XML of cells and of a table's rows: the hot path of writing. Text is stored inline."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import orjson

from peajes.model.arrays import Floats, Indices, batches
from peajes.results.tables import Labels, Table, Value
from peajes.workbook.cells.grid import column_letters, fitted
from peajes.workbook.layout.page import text_height
from peajes.workbook.storage.xlsx.markup import escape

_ROWS_AT_A_TIME = 5_000


def cell_xml(value: Value, style: int, reference: str, formula: str = "") -> str:
    """The standard lets a cell leave out its address, but some readers need it."""
    if not formula:
        return f'<c r="{reference}{_after_address(value, style)}'
    if isinstance(value, int | float):
        return f'<c r="{reference}" s="{style}"><f>{escape(formula)}</f><v>{value!r}</v></c>'
    text = escape(fitted(value or ""))
    return f'<c r="{reference}" s="{style}" t="str"><f>{escape(formula)}</f><v>{text}</v></c>'


def _after_address(value: Value, style: int) -> str:
    opening = f'" s="{style}"' if style else '"'
    if value is None:
        return f"{opening}/>"
    if not isinstance(value, str):
        return f"{opening}><v>{value!r}</v></c>"
    spaces = ' xml:space="preserve"' if value != value.strip() or "\n" in value else ""
    return f'{opening} t="inlineStr"><is><t{spaces}>{escape(fitted(value))}</t></is></c>'


def table_rows(table: Table, styles: list[int], link_style: int) -> Iterator[bytes]:
    """The data rows, a batch ahead of the caller, whose compression of the last one frees the interpreter."""
    # What follows each cell is joined to it beforehand, since every piece of a row takes time.
    following = [f'<c r="{column_letters(index)}' for index in range(1, len(table.columns))] + ["</row>"]

    def ending(value: Value, index: int, style: int) -> bytes:
        return (_after_address(value, style) + following[index]).encode()

    labels = {
        index: np.array([ending(name, index, styles[index]) for name in column.values.names], dtype=object)
        for index, column in enumerate(table.columns)
        if isinstance(column.values, Labels)
    }

    def render(part: slice) -> bytes:
        numbers = _numerals(np.arange(part.start + 3, part.stop + 3))
        # Each item is the same bytes for every row, or one for each row.
        pieces: list[bytes | list[bytes]] = [b'<row r="', numbers, _row_endings(table, part)]
        for index, (column, style) in enumerate(zip(table.columns, styles, strict=True)):
            values = column.values[part]
            pieces.append(numbers)
            if isinstance(values, Labels):
                pieces.append(labels[index][values.codes].tolist())
            elif isinstance(values, np.ndarray):
                closing = f"</v></c>{following[index]}".encode()
                opening = b'" s="%d">%s<v>'
                formulas = [f"<f>{escape(text)}</f>".encode() * bool(text) for text in column.formulas[part]]
                pieces.append([opening % (style, each) for each in formulas] or opening % (style, b""))
                pieces += [_numerals(values + 0.0), closing]
            else:
                cells = enumerate(column.cells(part), part.start)
                pieces.append(
                    [
                        ending(value, index, link_style if (row, index) in table.links else style)
                        for row, value in cells
                    ]
                )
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


def _row_endings(table: Table, part: slice) -> bytes | list[bytes]:
    """LibreOffice does not fit a row to its prose if it also has a link."""
    prose = next((column for column in table.columns if column.wrapped_width), None)
    if prose is None:
        return b'"><c r="A'
    heights = (text_height(str(text), prose.wrapped_width) for text in prose.cells(part))
    return [b'" customHeight="1" ht="%d"><c r="A' % height for height in heights]


def _numerals(values: Floats | Indices) -> list[bytes]:
    """The shortest digits that read back exactly, as repr gives them but many times faster."""
    return orjson.dumps(values, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].split(b",")
