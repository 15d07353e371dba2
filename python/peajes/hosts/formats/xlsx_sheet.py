"""One worksheet's XML to its cells, as a stream.

lxml reads everything but the rows of plain cells, which one regular expression splits several times faster.
A library that gives only values would not do: it reads errors as blanks, cannot tell 1.5 from 150 %, and
allocates the whole rectangle up to a stray cell.
"""

import re
from collections.abc import Callable
from functools import cache
from operator import call
from typing import IO

from lxml import etree

from peajes.cells import MAX_COLUMNS, BrokenCell, Cell, MarkedGrid, Merge, column_letters, position
from peajes.hosts.formats import limits
from peajes.xlsx.markup import Element

Converter = Callable[[bytes], Cell]

_ROW_END = b"</row>"
_ROW = re.compile(rb'\s*<row r="([0-9]+)"((?: [\w:]+="[^"<>]*")*+) ?>')
_FORMULA = rb"(?:<f(?: [^<>]*)?(?:/>|(?<!/)>[^<]*</f>))?"
_CELL = (
    rb'<c(?: r="([A-Z]{1,3})[0-9]+")?((?: [st]="\w+")*+)'
    rb"(?: ?/>|>(?:%s<v>|<is><t>)([^<&\r]++)(?:</v>|</t></is>)</c>)"
)
_CELLS, _CELLS_WITHOUT_FORMULAS = re.compile(_CELL % _FORMULA), re.compile(_CELL % b"")
# Formatting can reach down to the last row, a million of them.
_EMPTY_ROWS = re.compile(rb'<row r="[^<>]*+(?:(?<=/)>|>(?:<c [^<>]*+(?<=/)>)*+</row>)')
_HIDDEN = ("1", "true")
_ESCAPED = re.compile(r"_x((?![dD][89a-fA-F])[0-9A-Fa-f]{4})_")


def unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def rich_text(item: Element) -> str:
    """Without its phonetic guides."""
    runs = (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t"))
    return "".join(text for run in runs for text in run.itertext())


def release(element: Element) -> None:
    """Free an element that has been read, and those before it."""
    element.clear()
    while element.getprevious() is not None and element.getparent() is not None:
        del element.getparent()[0]


class _Converters(dict[bytes, Converter]):
    """By the attributes of a plain cell."""

    def __init__(self, make: Callable[[str, int], Converter]) -> None:
        self._make = make

    def __missing__(self, attributes: bytes) -> Converter:
        found = dict(re.findall(r'([st])="(\w+)"', attributes.decode()))
        return self.setdefault(attributes, self._make(found.get("t", "n"), int(found.get("s", 0))))


class SheetParser:
    def __init__(self, converter: Callable[[str, int], Converter], has_placeholders: bool) -> None:
        self._converter, self._converters = converter, _Converters(converter)
        self._has_placeholders = has_placeholders
        self._pattern = _CELLS_WITHOUT_FORMULAS if has_placeholders else _CELLS
        self._parser = etree.XMLPullParser(
            tag=("{*}row", "{*}mergeCell"), resolve_entities=False, no_network=True
        )
        self._builder = limits.GridBuilder()
        self._letters: list[bytes] = []
        self._zero_formulas: list[tuple[list[Cell], int]] = []
        self._row = -1
        self._held = 0
        self._between_rows = False
        self._is_plain = True

    def read(self, stream: IO[bytes]) -> MarkedGrid:
        rest = b""
        while chunk := stream.read(4 * limits.MEGABYTE):
            chunk = rest + chunk
            # A comment, or another encoding, could hide or fake the end of a row.
            declared = re.match(rb"""[^>]*encoding=["'](?!utf-8)""", chunk[:200], re.IGNORECASE)
            self._is_plain = self._is_plain and not declared and b"<!" not in chunk
            *rows, rest = (_EMPTY_ROWS.sub(b"", chunk) if self._is_plain else chunk).split(_ROW_END)
            for row in rows:
                if not (self._between_rows and self._is_plain and self._take_plain_row(row)):
                    self._feed(row + _ROW_END)
                    self._between_rows = True
            if len(rest) > 4 * limits.MEGABYTE:
                self._feed(rest)
                rest, self._between_rows = b"", False
        self._feed(rest)
        if etree.QName(self._parser.close()).localname != "worksheet":
            raise ValueError("not a worksheet")
        if self._has_placeholders:
            for cells, column in self._zero_formulas:
                cells[column] = BrokenCell()
        return self._builder.grid

    def _take_plain_row(self, xml: bytes) -> bool:
        opening = _ROW.match(xml)
        if not opening or b"hidden=" in opening[2].replace(b'hidden="false"', b""):
            return False
        pieces = self._pattern.split(xml[opening.end() :])
        if any(pieces[::4]):
            return False
        letters, stored = pieces[1::4], pieces[3::4]
        converters = map(self._converters.__getitem__, pieces[2::4])
        if all(stored):
            cells = list(map(call, converters, stored))
        else:
            cells = [
                convert(value) if value else None for convert, value in zip(converters, stored, strict=True)
            ]
        while len(self._letters) < min(len(letters), MAX_COLUMNS):
            self._letters.append(column_letters(len(self._letters)).encode())
        if any(letters) and letters != self._letters[: len(letters)]:
            packed, cells, column = cells, [], -1
            for name, cell in zip(letters, packed, strict=True):
                column = _column(name) if name else column + 1
                _place(cells, column, cell)
        self._row = int(opening[1]) - 1
        self._builder.put(self._row, cells)
        return True

    def _feed(self, xml: bytes) -> None:
        self._held += len(xml)
        if self._held > limits.TREE_BYTES:
            raise limits.too_large("una fila o el formato de una hoja ocupa", limits.TREE_BYTES)
        self._parser.feed(xml)
        for _, element in self._parser.read_events():
            if element.tag.endswith("row"):
                if element.getparent() is None or not element.getparent().tag.endswith("sheetData"):
                    continue  # the anchor of a button or a picture
                self._take_row(element)
            else:
                first, _, last = element.get("ref", "").partition(":")
                self._builder.grid.merges.append(Merge(*position(first), *position(last or first)))
            release(element)
            self._held = 0

    def _take_row(self, element: Element) -> None:
        self._row = int(element.get("r", self._row + 2)) - 1
        cells: list[Cell] = []
        column = -1
        for cell in element.iterchildren("{*}c"):
            column = position(cell.get("r"))[1] if cell.get("r") else column + 1
            value, is_formula = self._value(cell)
            _place(cells, column, value)
            if is_formula and self._has_placeholders:
                if cell.findtext("{*}v") == "0" and cell.get("t", "n") == "n":
                    self._zero_formulas.append((cells, column))
                elif value and not isinstance(value, BrokenCell):
                    self._has_placeholders = False  # whoever wrote the sheet gave real values
        if cells and element.get("hidden") in _HIDDEN:
            self._builder.grid.hidden_rows.add(self._row)
        self._builder.put(self._row, cells)

    def _value(self, cell: Element) -> tuple[Cell, bool]:
        kind, stored, is_formula = cell.get("t", "n"), None, False
        for child in cell.iterchildren("{*}v", "{*}f", "{*}is"):
            if child.tag.endswith("is"):
                return unescaped(rich_text(child)), False
            if child.tag.endswith("v"):
                stored = "".join(child.itertext())
            else:
                is_formula = True
        if stored:
            return self._converter(kind, int(cell.get("s", 0)))(stored.encode()), is_formula
        if kind == "e":
            return BrokenCell("#N/A"), is_formula
        if is_formula:
            return "" if kind == "str" and stored is not None else BrokenCell(), True
        return None, False


@cache
def _column(letters: bytes) -> int:
    return position(f"{letters.decode()}1")[1]


def _place(cells: list[Cell], column: int, value: Cell) -> None:
    if value is None:
        return
    if column >= len(cells):
        cells.extend([None] * (column - len(cells)))
        cells.append(value)
    elif cells[column] is None:
        cells[column] = value
    else:
        raise ValueError("a cell stored twice")
