"""Finding error cells and formulas with no stored value, both of which calamine reads as blank."""

import io
import re

from lxml import etree

from peajes.cells import BrokenCell, position

_HINT = re.compile(rb"""\bt=["']e["']|[<:]f[ >/]""")


def broken_cells(sheet_xml: bytes) -> dict[tuple[int, int], BrokenCell]:
    if not _HINT.search(sheet_xml):
        return {}
    found = {}
    row = -1
    for _, element in etree.iterparse(io.BytesIO(sheet_xml), tag="{*}row", resolve_entities=False):
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element.iterfind("{*}c"):
            column = position(cell.get("r"))[1] if cell.get("r") else column + 1
            value = cell.findtext("{*}v")
            if cell.get("t") == "e":
                found[row, column] = BrokenCell(value or "#N/A")
            elif (
                cell.find("{*}f") is not None
                and cell.find("{*}is") is None
                and (value is None or (not value and cell.get("t") != "str"))
            ):
                found[row, column] = BrokenCell()
        element.clear()
    return found
