"""The cells of an OpenDocument spreadsheet."""

import datetime
import re
from collections.abc import Sequence

from lxml import etree

from peajes.workbook.cells import limits
from peajes.workbook.cells.grid import (
    EPOCH_1900,
    MAX_CHARACTERS,
    MAX_COLUMNS,
    BrokenCell,
    Cell,
    Grid,
    MarkedGrid,
    Merge,
    Percent,
)
from peajes.workbook.storage.formats.xlsx_sheet import release
from peajes.workbook.storage.xlsx.markup import Element, whole
from peajes.workbook.storage.xlsx.package import Package

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_MANIFEST = "META-INF/manifest.xml"
_SPACING = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


class OdsBook:
    """All the sheets share one part, so all are read at once."""

    def __init__(self, package: Package) -> None:
        if _MANIFEST in package and b"encryption-data" in package.read(_MANIFEST, limits.MEGABYTE):
            raise limits.protected()
        self._sheets: dict[str, MarkedGrid] = {}
        self._epoch = EPOCH_1900
        self._builder, self._row, self._cells = limits.GridBuilder(), 0, 0
        parser = etree.XMLPullParser(
            tag=[_TABLE + name for name in ("table", "table-row", "null-date")],
            resolve_entities=False,
            no_network=True,
        )
        held = 0
        with package.open("content.xml") as stream:
            while chunk := stream.read(limits.MEGABYTE):
                parser.feed(chunk)
                held += len(chunk)
                for _, element in parser.read_events():
                    self._take(element)
                    held = 0
                if held > limits.TREE_BYTES:
                    raise limits.too_large("una fila o el formato de una hoja ocupa", limits.TREE_BYTES)
        parser.close()

    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets)

    def cells(self, sheet: str) -> Grid:
        return self._sheets[sheet]

    def _take(self, element: Element) -> None:
        if next(element.iterancestors(f"{_TABLE}shapes", f"{_TABLE}table-cell"), None) is not None:
            return  # a table drawn on the sheet
        if element.tag == f"{_TABLE}null-date":
            self._epoch = datetime.datetime.fromisoformat(element.get(f"{_TABLE}date-value", "1899-12-30"))
        elif element.tag == f"{_TABLE}table":
            self._builder.grid.epoch = self._epoch
            if name := element.get(f"{_TABLE}name"):
                self._sheets[name] = self._builder.grid
            self._builder, self._row = limits.GridBuilder(), 0
        else:
            self._take_row(element)
        release(element)

    def _take_row(self, element: Element) -> None:
        cells: list[Cell] = []
        column = 0
        for cell in element.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            repeats = _count(cell, "columns-repeated")
            if (value := _value(cell)) is not None:
                if column + repeats > MAX_COLUMNS:
                    raise ValueError("a cell outside the sheet")
                cells += [None] * (column - len(cells)) + [value] * repeats
                height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if height * width > 1:
                    merge = Merge(self._row, column, self._row + height - 1, column + width - 1)
                    self._builder.grid.merges.append(merge)
            column += repeats
        repeats = _count(element, "rows-repeated")
        # A few bytes can repeat a value over every cell of every sheet.
        self._cells += repeats * len(cells)
        if self._cells > limits.SHEET_CELLS:
            raise limits.too_many_cells()
        for row in range(self._row, self._row + repeats) if cells else ():
            self._builder.put(row, cells)
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                self._builder.grid.hidden_rows.add(row)
        self._row += repeats


def _count(element: Element, name: str) -> int:
    count = int(element.get(f"{_TABLE}number-{name}", 1))
    if count < 1:
        raise ValueError("a count below 1")
    return count


def _value(cell: Element) -> Cell:
    if cell.get(_CALC_TYPE) == "error":
        return BrokenCell(_text(cell) or "#N/A")
    if cell.get(f"{_TABLE}formula", "").startswith("of:=#"):
        return BrokenCell(cell.get(f"{_TABLE}formula").removeprefix("of:="))  # saved with the value 0
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "currency":
            return float(cell.get(f"{_OFFICE}value", ""))
        case "percentage":
            return Percent(cell.get(f"{_OFFICE}value", ""))
        case "boolean":
            return bool(cell.get(f"{_OFFICE}boolean-value") == "true")
        case "date":
            return datetime.datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")).replace(tzinfo=None)
        case "time":
            return _duration(cell.get(f"{_OFFICE}time-value", ""))
        case None if cell.get(f"{_TABLE}formula") and cell.find(f"{_TEXT}p") is None:
            return BrokenCell()
    return cell.get(f"{_OFFICE}string-value") or _text(cell) or None


def _text(cell: Element) -> str:
    return "\n".join(map(_spelled, cell.iterchildren(f"{_TEXT}p")))


def _spelled(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        # A few bytes could ask for any number of spaces.
        return " " * min(whole(element.get(f"{_TEXT}c"), 1), MAX_CHARACTERS + 1)
    if element.tag == f"{_OFFICE}annotation" or not isinstance(element.tag, str):
        return ""
    inner = "".join(_spelled(child) + (child.tail or "") for child in element)
    return _SPACING.get(element.tag) or (element.text or "") + inner


def _duration(stored: str) -> Cell:
    match = _DURATION.fullmatch(stored)
    if not match:
        raise ValueError("not a duration")
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    return datetime.timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if match[1] else 1)
