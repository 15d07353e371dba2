"""Workbooks with formulas on the triangle, whose flows are 10, 80 and 70, and its prices 10, 30 and 50."""

import re
import zipfile

import openpyxl
import xlsxwriter

import peajes
from tests.support import cases
from tests.support.libreoffice import convert
from tests.support.ooxml import parts, validation_errors

OWN, OWN_PART, OLD = "Mi hoja", "xl/worksheets/sheet1.xml", 999
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def book_with(folder, cells, *, sheets=None, more=None, by_excel=False):
    """A formula stores OLD, or comes with its stored value. `more` takes the workbook and the user's sheet.

    With `by_excel`, the file no longer asks to be recalculated, as when Excel has saved it.
    """
    path = folder / "libro.xlsx"
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        own = book.add_worksheet(OWN)
        for name, rows in (sheets or cases.triangle(30e6)).items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        for cell, content in cells.items():
            name, _, cell = cell.rpartition("!")
            sheet = book.get_worksheet_by_name(name or OWN)
            content, stored = content if isinstance(content, tuple) else (content, OLD)
            if str(content).startswith("{="):
                sheet.write_array_formula(cell, content, None, stored)
            elif str(content).startswith("#="):
                sheet.write_dynamic_array_formula(cell, content[1:], None, stored)
            elif str(content).startswith("="):
                sheet.write_formula(cell, content, None, stored)
            else:
                sheet.write(cell, content)
        if more:
            more(book, own)
    if by_excel:
        rewrite(path, "xl/workbook.xml", 'calcId="124519" fullCalcOnLoad="1"', 'calcId="191029"')
    return path


def rewrite(path, part, old, new, added=None):
    content = parts(path) | (added or {})
    assert old.encode() in content[part]
    content[part] = content[part].replace(old.encode(), new.encode())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in content.items():
            archive.writestr(name, data)


def link(path, *files):
    """Give the workbook links to these files, numbered from 1."""
    for number, file in enumerate(files, 1):
        part = f"externalLinks/externalLink{number}.xml"
        added = {
            f"xl/{part}": '<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
            f'<externalBook xmlns:r="{_RELATIONS}" r:id="rId1"><sheetNames><sheetName val="Hoja"/>'
            "</sheetNames></externalBook></externalLink>",
            f"xl/externalLinks/_rels/externalLink{number}.xml.rels": "<Relationships "
            'xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="rId1" '
            f'Type="{_RELATIONS}/externalLinkPath" Target="{file}" TargetMode="External"/></Relationships>',
        }
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"
        declared = f'<Override PartName="/xl/{part}" ContentType="{kind}"/></Types>'
        rewrite(path, "[Content_Types].xml", "</Types>", declared, added)
        related = f'<Relationship Id="v{number}" Type="{_RELATIONS}/externalLink" Target="{part}"/>'
        rewrite(path, "xl/_rels/workbook.xml.rels", "</Relationships>", f"{related}</Relationships>")
    listed = "".join(f'<externalReference r:id="v{number + 1}"/>' for number in range(len(files)))
    rewrite(
        path, "xl/workbook.xml", "</sheets>", f"</sheets><externalReferences>{listed}</externalReferences>"
    )


def frozen(path):
    """The copy and its notices, once the original is seen to be intact and the copy valid."""
    before = path.read_bytes()
    report = peajes.freeze(path, path.with_stem("copia"))
    assert path.read_bytes() == before
    assert set(validation_errors(report.path)) <= set(validation_errors(path))
    return report.path, [str(notice) for notice in report.notices]


def values(path, sheet=OWN, data_only=True):
    rows = openpyxl.load_workbook(path, data_only=data_only)[sheet]
    return {cell.coordinate: cell.value for row in rows for cell in row if cell.value is not None}


def formulas(path, sheet=OWN):
    found = {cell: getattr(each, "text", each) for cell, each in values(path, sheet, False).items()}
    return {cell: text for cell, text in found.items() if str(text).startswith("=")}


def recalculated(path):
    """By LibreOffice, which is left no stored value of a formula to show instead."""
    bare = path.with_stem("sin_valores")
    with zipfile.ZipFile(bare, "w") as archive:
        for name, data in parts(path).items():
            archive.writestr(name, re.sub(rb"(</f>|<f [^>]*/>)<v>[^<]*</v>", rb"\1", data))
    return convert(bare, "xlsx", path.parent / "recalculado")


def error_cells(path):
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    found = [
        f"{sheet.title}!{cell.coordinate}"
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "e"
    ]
    book.close()
    return found
