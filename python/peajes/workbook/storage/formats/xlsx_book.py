"""The cells of an .xlsx or .xlsm workbook."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import cached_property

from lxml import etree

from peajes.workbook.cells import limits
from peajes.workbook.cells.grid import EPOCH_1900, EPOCH_1904, BrokenCell, Cell, Grid, Percent
from peajes.workbook.storage.formats.number_formats import Shown, as_shown, shown_as
from peajes.workbook.storage.formats.xlsx_sheet import SheetParser, release, rich_text
from peajes.workbook.storage.xlsx.calculation import may_hold_placeholders
from peajes.workbook.storage.xlsx.markup import children, is_in_effect, is_true, unescaped, whole
from peajes.workbook.storage.xlsx.styles import NO_STYLES, number_formats
from peajes.workbook.storage.xlsx.workbook import Workbook

_TRUTHS = {b"1": True, b"-1": True, b"true": True, b"0": False, b"false": False}


class XlsxBook:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook, self._package = workbook, workbook.package
        self._parts, self._listed = workbook.worksheets(), workbook.all_sheet_names()
        self._held = workbook.sheet_parts()
        root = self._package.view(workbook.part)
        is_1904 = any(is_true(found.get("date1904")) for found in children(root, "workbookPr"))
        self._epoch = EPOCH_1904 if is_1904 else EPOCH_1900
        self._has_placeholders = may_hold_placeholders(workbook)

    def sheet_names(self) -> Sequence[str]:
        return list(self._parts)

    def cells(self, sheet: str) -> Grid:
        if sheet not in self._held:
            raise limits.UnreadableSheet("el libro nombra esta hoja, pero no la contiene")
        if self._listed.count(sheet) > 1:
            raise limits.UnreadableSheet("el libro tiene dos hojas con este nombre")
        with self._package.open(self._parts[sheet]) as stream:
            grid = SheetParser(self._converter, self._has_placeholders).read(stream)
        grid.epoch = self._epoch
        return grid

    def _converter(self, kind: str, style: int) -> Callable[[bytes], Cell]:
        """From the stored value of a cell of this type and style."""
        match kind:
            case "n":
                shown = self._styles[style] if style < len(self._styles) else Shown.NUMBER
                if shown in (Shown.NUMBER, Shown.PERCENT):
                    return float if shown is Shown.NUMBER else Percent
                return lambda stored: as_shown(float(stored), shown, self._epoch)
            case "s":
                strings = self._strings
                return lambda stored: strings[int(stored)]
            case "str" | "inlineStr":
                return lambda stored: unescaped(stored.decode())
            case "b":
                return lambda stored: _TRUTHS[stored.strip().lower()]
            case "e":
                return lambda stored: BrokenCell(stored.decode())
            case "d":
                return _iso_moment
        raise ValueError(f"unknown cell type {kind!r}")

    @cached_property
    def _styles(self) -> list[Shown]:
        root = self._package.view(self._workbook.shared_part("styles"), NO_STYLES)
        codes = number_formats(root)
        used = (whole(style.get("numFmtId")) for style in children(root, "cellXfs", "xf"))
        return [shown_as(identifier, codes.get(identifier)) for identifier in used]

    @cached_property
    def _strings(self) -> dict[int, str]:
        parser = etree.XMLPullParser(tag="{*}si", resolve_entities=False, no_network=True)
        strings: list[str] = []
        held = 0
        with self._package.open(self._workbook.shared_part("sharedStrings")) as stream:
            while chunk := stream.read(limits.MEGABYTE):
                parser.feed(chunk)
                held += len(chunk)
                for _, item in parser.read_events():
                    if is_in_effect(item):
                        strings.append(unescaped(rich_text(item)))
                    release(item)
                    held = 0
                if len(strings) > limits.SHEET_CELLS:
                    raise limits.too_many_cells()
                if held > limits.TREE_BYTES:
                    raise limits.too_large("uno de sus textos ocupa", limits.TREE_BYTES)
        parser.close()
        return dict(enumerate(strings))


def _iso_moment(stored: bytes) -> Cell:
    text = stored.decode().strip()
    if re.match(r"T?[0-9]{2}:", text):
        return datetime.time.fromisoformat(text).replace(tzinfo=None)
    return datetime.datetime.fromisoformat(text).replace(tzinfo=None)
