"""One worksheet's XML to its cells, as a stream.

lxml reads everything but the rows of plain cells, which one regular expression splits several times faster.
A library that gives only values would not do: it reads errors as blanks, cannot tell 1.5 from 150 %, and
allocates the whole rectangle up to a stray cell.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from operator import call
from typing import IO, cast

from lxml import etree

from peajes.workbook.cells import limits
from peajes.workbook.cells.grid import (
    MAX_COLUMNS,
    BrokenCell,
    Cell,
    MarkedGrid,
    Merge,
    address,
    column_letters,
    position,
)
from peajes.workbook.storage.xlsx.addresses import Cursor, is_sheet_row
from peajes.workbook.storage.xlsx.markup import Element, children, is_in_effect, is_true, unescaped, whole

Converter = Callable[[bytes], Cell]

_ROW_END = b"</row>"
_ROW = re.compile(rb'\s*<row r="([1-9][0-9]*)"((?: [\w:]+="[^"<>]*")*+) ?>')
_FORMULA = rb"(?:<f(?: [^<>]*)?(?:/>|(?<!/)>[^<]*</f>))?"
_CELL = (
    rb'<c(?: r="([A-Z]{1,3})([0-9]+)")?((?: [st]="\w+")*+)'
    rb"(?: ?/>|>(?:%s<v>|<is><t>)([^<&\r]++)(?:</v>|</t></is>)</c>)"
)
_CELLS, _CELLS_WITHOUT_FORMULAS = re.compile(_CELL % _FORMULA), re.compile(_CELL % b"")
# Formatting can reach down to the last row, a million of them. A row with no address needs the one before.
_EMPTY_ROWS = re.compile(
    rb'<row r="[^<>]*+(?:(?<=/)>|>(?:<c [^<>]*+(?<=/)>)*+</row>)(?=\s*(?:<row r="[1-9]|</sheetData))'
)
_PLACEHOLDERS = ("0", "0.0")


def rich_text(item: Element) -> str:
    """Without its phonetic guides."""
    runs = (*children(item, "t"), *children(item, "r", "t"))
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
        return self.setdefault(attributes, self._make(found.get("t", "n"), whole(found.get("s"))))


class SheetParser:
    def __init__(self, converter: Callable[[str, int], Converter], has_placeholders: bool) -> None:
        self._converter, self._converters = converter, _Converters(converter)
        self._has_placeholders, self._has_calculated_formulas = has_placeholders, False
        self._pattern = _CELLS_WITHOUT_FORMULAS if has_placeholders else _CELLS
        self._parser = etree.XMLPullParser(
            tag=("{*}row", "{*}mergeCell"), resolve_entities=False, no_network=True
        )
        self._builder = limits.GridBuilder()
        self._letters: list[bytes] = []
        self._zero_formulas: list[Merge] = []
        self._cursor = Cursor()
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
                    self._between_rows = False
                    self._feed(row + _ROW_END)
            if len(rest) > 4 * limits.MEGABYTE:
                self._feed(rest)
                rest, self._between_rows = b"", False
        self._feed(rest)
        if etree.QName(self._parser.close()).localname != "worksheet":
            raise ValueError("not a worksheet")
        if self._has_calculated_formulas:
            self._builder.grid.doubtful_zeros = self._zero_formulas
        else:
            self._mark_uncalculated()
        return self._builder.grid

    def _mark_uncalculated(self) -> None:
        for top, left, bottom, right in self._zero_formulas:
            for cells in self._builder.grid[top : bottom + 1]:
                for column in range(left, min(right + 1, len(cells))):
                    cast(list[Cell], cells)[column] = BrokenCell()

    def _take_plain_row(self, xml: bytes) -> bool:
        opening = _ROW.match(xml)
        if not opening or b"hidden=" in opening[2].replace(b'hidden="false"', b""):
            return False
        pieces = self._pattern.split(xml[opening.end() :])
        letters, rows, stored = pieces[1::5], pieces[2::5], pieces[4::5]
        if any(pieces[::5]) or not {opening[1], None}.issuperset(rows):
            return False
        converters = map(self._converters.__getitem__, pieces[3::5])
        try:
            if all(stored):
                cells = list(map(call, converters, stored))
            else:
                pairs = zip(converters, stored, strict=True)
                cells = [convert(value) if value else None for convert, value in pairs]
        except (ValueError, LookupError):
            return False  # the slow way knows the cell's address
        self._cursor.row = row = int(opening[1]) - 1
        while len(self._letters) < min(len(letters), MAX_COLUMNS):
            self._letters.append(column_letters(len(self._letters)).encode())
        if any(letters) and letters != self._letters[: len(letters)]:
            packed, cells, column = cells, [], -1
            for name, cell in zip(letters, packed, strict=True):
                column = _column(name) if name else column + 1
                limits.place(cells, row, column, cell)
        self._builder.put(row, cells)
        return True

    def _feed(self, xml: bytes) -> None:
        self._held += len(xml)
        if self._held > limits.TREE_BYTES:
            raise limits.too_large("una fila o el formato de una hoja ocupa", limits.TREE_BYTES)
        self._parser.feed(xml)
        for _, element in self._parser.read_events():
            if element.tag.endswith("row"):
                self._between_rows = element.getparent() is not None and element.getparent().tag.endswith(
                    "sheetData"
                )
                if not self._between_rows and not is_sheet_row(element):
                    continue
                self._take_row(element)
            elif is_in_effect(element) and (block := _block(element.get("ref", ""))):
                self._builder.grid.merges.append(block)
            release(element)
            self._held = 0

    def _take_row(self, element: Element) -> None:
        rows: dict[int, list[Cell]] = defaultdict(list)
        for row, column, cell in self._cursor.cells(element):
            try:
                value, formula = self._value(cell)
            except (ValueError, LookupError):
                raise limits.UnreadableSheet(
                    "el valor que el archivo guarda para esta celda está dañado", address(row, column)
                ) from None
            limits.place(rows[row], row, column, value)
            if formula is not None and self._has_placeholders:
                if cell.findtext("{*}v") in _PLACEHOLDERS and cell.get("t", "n") == "n":
                    # Only the first cell of an array holds its formula.
                    array = _block(formula.get("ref", "")) if formula.get("t") == "array" else None
                    self._zero_formulas.append(array or Merge(row, column, row, column))
                elif value and not isinstance(value, BrokenCell):
                    self._has_calculated_formulas = True
        for row, cells in rows.items():
            if cells and is_true(element.get("hidden")):
                self._builder.grid.hidden_rows.add(row)
            self._builder.put(row, cells)

    def _value(self, cell: Element) -> tuple[Cell, Element | None]:
        """The cell's value and its formula."""
        kind, stored, formula = cell.get("t") or "n", None, None
        for child in children(cell, "*"):
            match child.tag.rpartition("}")[2]:
                case "is" if (text := rich_text(child)) or kind == "inlineStr":
                    return unescaped(text), None
                case "v":
                    stored = "".join(child.itertext())
                case "f":
                    formula = child
        if stored and (stored.strip() or kind in ("str", "inlineStr")):
            try:
                return self._converter(kind, whole(cell.get("s")))(stored.encode()), formula
            except ValueError:
                if kind not in ("n", "d") or "&" in stored:
                    raise
                return stored, formula  # such as 12,5, which is then judged as if it had been typed
        if kind == "e":
            return BrokenCell("#N/A"), formula
        if formula is not None:
            return "" if kind == "str" and stored is not None else BrokenCell(), formula
        return None, None


def _block(reference: str) -> Merge | None:
    """None unless the reference is a cell, or two corners."""
    first, _, last = reference.partition(":")
    with suppress(ValueError):
        rows, columns = zip(position(first), position(last or first), strict=True)
        return Merge(min(rows), min(columns), max(rows), max(columns))
    return None


@cache
def _column(letters: bytes) -> int:
    return position(f"{letters.decode()}1")[1]
