"""A sheet's formulas, and the values stored beside them."""

import io
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from lxml import etree

from peajes.workbook.cells.grid import BrokenCell, address, position
from peajes.workbook.layout.page import Area
from peajes.workbook.storage.xlsx.addresses import Cursor, is_sheet_row
from peajes.workbook.storage.xlsx.markup import Element, child_in_order, children, whole
from peajes.workbook.storage.xlsx.workbook import Workbook

_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class FormulaCell:
    area: Area  # more than one cell for an array formula
    text: str  # without the = sign
    stored: float | str | BrokenCell


def has_formulas(sheet: IO[bytes]) -> bool:
    """Quick, never wrongly false, and with little of a large sheet in memory."""
    text = b""
    while chunk := sheet.read(_CHUNK_BYTES):
        text = text[-3:] + chunk
        if b"</f>" in text or b":f>" in text:
            return True
    return False


def formula_cells(sheet_xml: bytes) -> Iterator[FormulaCell]:
    """A filled-down formula is stored once; each of its cells gets its own text."""
    shared: dict[str, tuple[str, str]] = {}
    rows = (row for _, row in etree.iterparse(io.BytesIO(sheet_xml), tag="{*}row", resolve_entities=False))
    for (row, column), cell in _cells(rows, forget=True):
        formula = cell.find("{*}f")
        if formula is None:
            continue
        text, last = formula.text or "", (row, column)
        if formula.get("t") == "shared":
            first_text, first_cell = shared.setdefault(formula.get("si"), (text, address(row, column)))
            text = text or _moved(first_text, first_cell, address(row, column))
        elif formula.get("ref"):
            last = position(formula.get("ref").rpartition(":")[2])
        yield FormulaCell(Area(row, column, *last), text, _stored(cell))


def defined_names(workbook: Workbook) -> Iterator[tuple[str, str | None, str]]:
    """Each name, the sheet that it is local to, if any, and its formula."""
    sheets = workbook.all_sheet_names()
    for name in children(workbook.package.view(workbook.part), "definedNames", "definedName"):
        scope = dict(enumerate(sheets)).get(whole(name.get("localSheetId"), -1))
        yield name.get("name", ""), scope, name.text or ""


def store_values(sheet: Element, values: Mapping[tuple[int, int], float | BrokenCell | None]) -> None:
    """Change what these formula cells show, and nothing else. None leaves one to be calculated."""
    for where, cell in _cells(sheet.iter("{*}row")):
        if where not in values or cell.find("{*}f") is None:
            continue
        value = values[where]
        for stored in cell.iterchildren("{*}is", "{*}v"):
            cell.remove(stored)
        # Value metadata describes the old value, such as the detail of a #SPILL! error.
        for attribute in ("t", "vm"):
            cell.attrib.pop(attribute, None)
        if value is None:
            continue
        if isinstance(value, BrokenCell):
            cell.set("t", "e")
        child_in_order(cell, "v", ("f",)).text = value.error if isinstance(value, BrokenCell) else repr(value)


def unshare_formulas(sheet: Element) -> None:
    """Give each cell of a filled-down formula its own text, so that any of them can go."""
    first: dict[str, tuple[str, str]] = {}
    for where, cell in _cells(sheet.iter("{*}row")):
        formula = cell.find("{*}f")
        if formula is not None and formula.get("t") == "shared":
            text, origin = first.setdefault(formula.get("si"), (formula.text or "", address(*where)))
            formula.text = formula.text or _moved(text, origin, address(*where))
            for attribute in ("t", "si", "ref"):
                formula.attrib.pop(attribute, None)


def _cells(rows: Iterator[Element], forget: bool = False) -> Iterator[tuple[tuple[int, int], Element]]:
    cursor = Cursor()
    for element in filter(is_sheet_row, rows):
        for row, column, cell in cursor.cells(element):
            yield (row, column), cell
        if forget:
            element.clear()


def _stored(cell: Element) -> float | str | BrokenCell:
    value, kind = cell.findtext("{*}v") or "", cell.get("t") or "n"
    if kind == "e" or not value:
        return BrokenCell(value)
    with suppress(ValueError):
        return float(value) if kind == "n" else value
    return value


def _moved(text: str, origin: str, destination: str) -> str:
    from openpyxl.formula.tokenizer import TokenizerError
    from openpyxl.formula.translate import Translator, TranslatorError

    try:
        return str(Translator(f"={text}", origin).translate_formula(destination))[1:]
    except (TokenizerError, TranslatorError, IndexError):
        return f"({text})"  # no longer a plain call, so never evaluated with the wrong cells
