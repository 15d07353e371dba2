"""The cells of an .xlsx or .xlsm workbook."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import cached_property

from lxml import etree

from peajes.cells import EPOCH_1900, EPOCH_1904, BrokenCell, Cell, Grid, Percent
from peajes.hosts.formats import limits
from peajes.hosts.formats.number_formats import Shown, as_shown, shown_as
from peajes.hosts.formats.xlsx_sheet import SheetParser, release, rich_text, unescaped
from peajes.xlsx.workbook import Workbook

# XlsxWriter marks its files so, and stores 0 as the value of every formula.
_UNCALCULATED = {"calcId": "124519", "fullCalcOnLoad": "1"}


class XlsxBook:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook, self._package = workbook, workbook.package
        self._parts = workbook.sheet_parts()
        root = self._package.view(workbook.part)
        is_1904 = any(found.get("date1904") in ("1", "true") for found in root.iterfind("{*}workbookPr"))
        self._epoch = EPOCH_1904 if is_1904 else EPOCH_1900
        self._has_placeholders = any(
            dict(found.attrib) == _UNCALCULATED for found in root.iterfind("{*}calcPr")
        )

    def sheet_names(self) -> Sequence[str]:
        return list(self._parts)

    def cells(self, sheet: str) -> Grid:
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
                return lambda stored: stored.strip() in (b"1", b"true")
            case "e":
                return lambda stored: BrokenCell(stored.decode())
            case "d":
                return _iso_moment
        raise ValueError(f"unknown cell type {kind!r}")

    @cached_property
    def _styles(self) -> list[Shown]:
        link = self._package.related(self._workbook.part, "styles")
        if not link or link.target not in self._package:
            return []
        root = self._package.view(link.target)
        codes = {
            int(found.get("numFmtId", 0)): found.get("formatCode")
            for found in root.iterfind("{*}numFmts/{*}numFmt")
        }
        used = (int(style.get("numFmtId", 0)) for style in root.iterfind("{*}cellXfs/{*}xf"))
        return [shown_as(identifier, codes.get(identifier)) for identifier in used]

    @cached_property
    def _strings(self) -> dict[int, str]:
        link = self._package.related(self._workbook.part, "sharedStrings")
        parser = etree.XMLPullParser(tag="{*}si", resolve_entities=False, no_network=True)
        strings: list[str] = []
        held = 0
        with self._package.open(link.target if link else "xl/sharedStrings.xml") as stream:
            while chunk := stream.read(limits.MEGABYTE):
                parser.feed(chunk)
                held += len(chunk)
                for _, item in parser.read_events():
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
