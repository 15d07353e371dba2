"""Input files made by hand, in the formats and forms that no library here writes."""

import io
import struct
import zipfile

import pytest

from peajes.model.notices import InputError, Level, Notices
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.storage.workbook_file import WorkbookFile

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"


def cells(path, sheet):
    return [list(row) for row in WorkbookFile(path, Notices()).cells(sheet)]


def read(path):
    notices = Notices()
    case = read_case(Inputs(WorkbookFile(path, notices), notices))
    return case, [str(notice) for notice in notices if notice.level is Level.WARNING]


def refusal(path):
    with pytest.raises(InputError) as refused:
        read(path)
    return str(refused.value)


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method, compresslevel=6) as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, method)
    return content.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edit_part(path, name, change):
    parts = parts_of(path.read_bytes())
    path.write_bytes(zipped(parts | {name: change(parts[name])}))
    return path


def write_csv_folder(folder, sheets, separator=",", decimal=".", encoding="utf-8", end="\n"):
    def field(cell):
        text = (
            "" if cell is None else str(cell).replace(".", decimal) if isinstance(cell, float) else str(cell)
        )
        return f'"{text}"' if separator in text else text

    folder.mkdir(exist_ok=True)
    for name, rows in sheets.items():
        text = "".join(separator.join(map(field, row)) + end for row in rows)
        (folder / f"{name}.csv").write_bytes(text.encode(encoding))
    return folder


def compound_file(streams):
    """[MS-CFB] with one table sector; each stream is padded to 4,096 bytes so as to need no mini stream."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    table, body = [0xFFFFFFFD, end], b""

    def entry(name, kind, child, first, size):
        encoded = name.encode("utf-16-le") + b"\0\0"
        return struct.pack("<64sHBB3I36xIQ", encoded, len(encoded), kind, 1, free, free, child, first, size)

    entries = entry("Root Entry", 5, 1, end, 0)
    for name, content in streams.items():
        entries += entry(name, 2, free, len(table), 4096)
        table += [*range(len(table) + 1, len(table) + 8), end]
        body += content.ljust(4096, b"\0")
    head = bytes.fromhex("D0CF11E0A1B11AE1") + struct.pack(
        "<16x5H6x9I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0
    )
    sectors = struct.pack(f"<{len(table)}I", *table).ljust(512, b"\xff") + entries.ljust(512, b"\0")
    return (head + bytes(4)).ljust(512, b"\xff") + sectors + body


def _record(kind, body=b""):
    def varint(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)

    return varint(kind) + varint(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _links(targets):
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{links}</Relationships>'


def xlsb(sheets, hidden=(), merges=()):
    """[MS-XLSB]. Sheets are {(row, column): value}; "#DIV/0!" is that error and "150%" a formatted number."""

    def cell(column, value):
        if value == "#DIV/0!":
            return _record(3, struct.pack("<IIB", column, 0, 7))
        if isinstance(value, str) and value.endswith("%"):
            return _record(5, struct.pack("<IId", column, 1, float(value[:-1]) / 100))
        if isinstance(value, str):
            return _record(6, struct.pack("<II", column, 0) + _wide(value))
        return _record(5, struct.pack("<IId", column, 0, value))

    def sheet(values):
        rows = sorted({row for row, _ in values})
        body = b"".join(
            _record(0, struct.pack("<IIH3BI", row, 0, 300, 0, 0x10 * (row in hidden), 0, 0))
            + b"".join(cell(column, value) for (at, column), value in sorted(values.items()) if at == row)
            for row in rows
        )
        size = _record(148, struct.pack("<4I", 0, rows[-1], 0, max(column for _, column in values)))
        blocks = b"".join(
            _record(176, struct.pack("<4I", top, bottom, left, right)) for top, left, bottom, right in merges
        )
        merged = _record(177, struct.pack("<I", len(merges))) + blocks + _record(178) if merges else b""
        return _record(129) + size + _record(145) + body + _record(146) + merged + _record(130)

    def style(parent, number_format):
        return _record(47, struct.pack("<5H4BH", parent, number_format, 0, 0, 0, 0, 0, 0x10, 0x10, 1))

    names = b"".join(
        _record(156, struct.pack("<II", 0, number) + _wide(f"rId{number}") + _wide(name))
        for number, name in enumerate(sheets, 1)
    )
    targets = [("worksheet", f"worksheets/sheet{number}.bin") for number in range(1, len(sheets) + 1)]
    styles = [(278,), (626, struct.pack("<I", 1)), style(0xFFFF, 0), (627,)]
    styles += [(617, struct.pack("<I", 2)), style(0, 0), style(0, 9), (618,), (279,)]
    return zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types"><Default Extension="bin" '
            'ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/><Default '
            'Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>',
            "_rels/.rels": _links([("officeDocument", "xl/workbook.bin")]),
            "xl/_rels/workbook.bin.rels": _links([*targets, ("styles", "styles.bin")]),
            "xl/workbook.bin": _record(131)
            + _record(143)
            + names
            + _record(144)
            + _record(157, bytes(26))
            + _record(132),
            "xl/styles.bin": b"".join(item if isinstance(item, bytes) else _record(*item) for item in styles),
            **{
                f"xl/{target}": sheet(values)
                for (_, target), values in zip(targets, sheets.values(), strict=True)
            },
        }
    )


def by_position(rows):
    return {
        (row, column): cell
        for row, line in enumerate(rows)
        for column, cell in enumerate(line)
        if cell is not None
    }
