"""What calamine leaves out of .xls and .xlsb sheets: errors, percentages, merges and hidden rows.

The record numbers and layouts are those of [MS-XLS] and [MS-XLSB].
"""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from struct import iter_unpack, unpack_from

from peajes.workbook.cells import limits
from peajes.workbook.cells.grid import EPOCH_1900, EPOCH_1904, Merge, address
from peajes.workbook.storage.formats.number_formats import Shown, shown_as
from peajes.workbook.storage.xlsx.package import Package

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class _Xls(IntEnum):
    FORMULA, EOF, DATE_1904, PASSWORD, SHEET, MULTIPLE_RK, STYLE, MERGES = 6, 10, 34, 47, 133, 189, 224, 229
    NUMBER, FLAG_OR_ERROR, ROW, RK, FORMAT, BOF = 515, 517, 520, 638, 1054, 2057


class _Xlsb(IntEnum):
    ROW, BLANK, RK, ERROR, REAL, NUMBER_FORMULA, ERROR_FORMULA = 0, 1, 2, 3, 5, 9, 11
    FORMAT, STYLE, PROPERTIES, SHEET, MERGE, CELL_STYLES = 44, 47, 153, 156, 176, 617


@dataclass
class Marks:
    epoch: datetime.datetime
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)


class XlsMarks:
    def __init__(self, stream: bytes) -> None:
        self._stream, self._epoch = stream, EPOCH_1900
        self.sheets: dict[str, int] = {}  # where each worksheet starts
        is_unicode = unpack_from("<H", stream, 4)[0] >= 0x600
        codes, formats = {}, []
        for kind, body in self._records(0):
            if kind == _Xls.PASSWORD:
                raise limits.protected()
            if kind == _Xls.DATE_1904 and body[0]:
                self._epoch = EPOCH_1904
            elif kind == _Xls.FORMAT:
                codes[unpack_from("<H", body)[0]] = _xls_text(body[4 if is_unicode else 3 :], is_unicode)
            elif kind == _Xls.STYLE:
                formats.append(unpack_from("<H", body, 2)[0])
            elif kind == _Xls.SHEET and body[5] == 0:
                self.sheets[_xls_text(body[7:], is_unicode)[: body[6]]] = unpack_from("<I", body)[0]
        self._percent_styles = _percent_styles(formats, codes)

    def of(self, sheet: str) -> Marks:
        marks = Marks(self._epoch)
        for kind, body in self._records(self.sheets[sheet]):
            if kind in (_Xls.NUMBER, _Xls.RK, _Xls.FORMULA, _Xls.FLAG_OR_ERROR):
                row, column, style = unpack_from("<HHH", body)
                if kind == _Xls.FLAG_OR_ERROR and body[7]:
                    marks.errors[row, column] = _ERRORS.get(body[6], "#N/A")
                elif kind == _Xls.FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
                    marks.errors[row, column] = _ERRORS.get(body[8], "#N/A")
                elif style in self._percent_styles:
                    marks.percentages.append((row, column))
            elif kind == _Xls.MULTIPLE_RK:
                row, first = unpack_from("<HH", body)
                styles = enumerate(iter_unpack("<H4x", body[4:-2]), first)
                marks.percentages += [
                    (row, column) for column, (style,) in styles if style in self._percent_styles
                ]
            elif kind == _Xls.ROW and body[12] & 0x20:
                marks.hidden_rows.add(unpack_from("<H", body)[0])
            elif kind == _Xls.MERGES:
                blocks = iter_unpack("<4H", body[2:])
                marks.merges += [Merge(top, left, bottom, right) for top, bottom, left, right in blocks]
        return marks

    def _records(self, at: int) -> Iterator[tuple[int, bytes]]:
        """Those of the substream that starts at `at`, without the charts inside it."""
        depth = 0
        while True:
            kind, size = unpack_from("<HH", self._stream, at)
            depth += (kind == _Xls.BOF) - (kind == _Xls.EOF)
            if depth <= 0:
                if kind != _Xls.EOF:
                    raise ValueError("no sheet starts here")
                return
            if depth == 1:
                yield kind, self._stream[at + 4 : at + 4 + size]
            at += 4 + size


class XlsbMarks:
    def __init__(self, package: Package, part: str) -> None:
        self._package, self._epoch = package, EPOCH_1900
        self.sheets: dict[str, str] = {}  # each worksheet's part
        parts = {link.id: link.target for link in package.relations(part) if link.kind == "worksheet"}
        for kind, body in self._records(part):
            if kind == _Xlsb.PROPERTIES and body[0] & 1:
                self._epoch = EPOCH_1904
            elif kind == _Xlsb.SHEET and (link := _xlsb_text(body[8:])) in parts:
                self.sheets[_xlsb_text(body[12 + 2 * len(link) :])] = parts[link]
        codes: dict[int, str] = {}
        formats: list[int] = []
        styles = package.related(part, "styles")
        for kind, body in self._records(styles.target) if styles else ():
            if kind == _Xlsb.FORMAT:
                codes[unpack_from("<H", body)[0]] = _xlsb_text(body[2:])
            elif kind == _Xlsb.CELL_STYLES:
                formats.clear()  # those so far were the named styles
            elif kind == _Xlsb.STYLE:
                formats.append(unpack_from("<H", body, 2)[0])
        self._percent_styles = _percent_styles(formats, codes)

    def of(self, sheet: str) -> Marks:
        marks = Marks(self._epoch)
        row = last_row = last_column = 0
        for kind, body in self._records(self.sheets[sheet]):
            if kind == _Xlsb.ROW:
                row = unpack_from("<I", body)[0]
                if body[11] & 0x10:
                    marks.hidden_rows.add(row)
            elif _Xlsb.BLANK < kind <= _Xlsb.ERROR_FORMULA:
                column, style = unpack_from("<II", body)
                last_row, last_column = max(last_row, row), max(last_column, column)
                if kind in (_Xlsb.ERROR, _Xlsb.ERROR_FORMULA):
                    marks.errors[row, column] = _ERRORS.get(body[8], "#N/A")
                elif style & 0xFFFFFF in self._percent_styles:
                    marks.percentages.append((row, column))
            elif kind == _Xlsb.MERGE:
                top, bottom, left, right = unpack_from("<4I", body)
                marks.merges.append(Merge(top, left, bottom, right))
        if (last_row + 1) * (last_column + 1) > limits.SHEET_CELLS:
            raise limits.Unreadable(
                f"los datos de la hoja {sheet} llegan hasta {address(last_row, last_column)}, "
                "demasiado lejos "
                "para un .xlsb. Borre las celdas sueltas, o guarde el libro como .xlsx."
            )
        return marks

    def _records(self, part: str) -> Iterator[tuple[int, bytes]]:
        content, at = self._package.read(part), 0
        while at < len(content):
            kind, at = _varint(content, at)
            size, at = _varint(content, at)
            yield kind, content[at : at + size]
            at += size


def _varint(content: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(4):
        value |= (content[at + place] & 0x7F) << 7 * place
        if content[at + place] < 0x80:
            return value, at + place + 1
    raise ValueError("a record header is too long")


def _xlsb_text(body: bytes) -> str:
    return body[4 : 4 + 2 * unpack_from("<I", body)[0]].decode("utf-16-le", "replace")


def _xls_text(body: bytes, is_unicode: bool) -> str:
    if not is_unicode:
        return body.decode("cp1252", "replace")
    return body[1:].decode("utf-16-le" if body[:1] == b"\1" else "latin-1", "replace")


def _percent_styles(formats: Sequence[int], codes: Mapping[int, str]) -> set[int]:
    return {style for style, used in enumerate(formats) if shown_as(used, codes.get(used)) is Shown.PERCENT}
