"""The new .xlsx that takes the results, and a copy of the inputs, when the input cannot hold them."""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from peajes.workbook.cells.grid import (
    EPOCH_1900,
    EPOCH_1904,
    BrokenCell,
    Cell,
    Grid,
    MarkedGrid,
    Percent,
    address,
    column_letters,
    fitted,
    marks_of,
)
from peajes.workbook.storage.xlsx.markup import DECLARATION, MAIN, RELATIONS, escape
from peajes.workbook.storage.xlsx.package import Package
from peajes.workbook.storage.xlsx.workbook import Workbook

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_OFFICE = "application/vnd.openxmlformats-officedocument"
_PROPERTIES = "docProps/app.xml"
# Any program that saves the workbook puts its own name here, and so makes it the user's.
_SIGNED = "<Application>peajes</Application>"
# The built-in number format of each style after the first, by the type of cell that takes it.
_FORMATS = {Percent: 10, datetime.datetime: 22, datetime.time: 21, datetime.timedelta: 46}
_STYLES = {kind: f' s="{style}"' for style, kind in enumerate(_FORMATS, 1)}
_STORED_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_LONGEST_NAME = 31


def default_output(path: Path) -> Path:
    path = path if path.name not in ("", "..") else path.resolve()
    return path.with_name(f"{path.name if path.is_dir() else path.stem}_resultados.xlsx")


def is_untouched_output(path: Path) -> bool:
    """Whether the file is an earlier output that nobody has saved since."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open(_PROPERTIES) as properties:
            return _SIGNED.encode() in properties.read(4096)
    except Exception:  # whatever it is, it is not ours
        return False


def empty_workbook() -> Workbook:
    """A workbook with no sheets yet."""
    styles = "".join(
        f'<xf numFmtId="{number}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
        for number in (0, *_FORMATS.values())
    )
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_OFFICE}.spreadsheetml.sheet.main+xml"/>'
        f'<Override PartName="/xl/styles.xml" ContentType="{_OFFICE}.spreadsheetml.styles+xml"/>'
        f'<Override PartName="/{_PROPERTIES}" ContentType="{_OFFICE}.extended-properties+xml"/></Types>',
        _PROPERTIES: '<Properties xmlns="http://schemas.openxmlformats.org/officeDocument/2006/'
        f'extended-properties">{_SIGNED}</Properties>',
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}"><workbookPr/>'
        "<bookViews><workbookView/></bookViews><sheets/></workbook>",
        "xl/styles.xml": f'<styleSheet xmlns="{MAIN}"><cellXfs count="{len(_FORMATS) + 1}">{styles}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, DECLARATION + xml)
    package = Package(content.getvalue())
    package.relate("", "officeDocument", "xl/workbook.xml")
    package.relate("", "extended-properties", _PROPERTIES)
    package.relate("xl/workbook.xml", "styles", "xl/styles.xml")
    return Workbook(package)


def copy_inputs(workbook: Workbook, sheets: Mapping[str, Grid]) -> None:
    """Each value in the cell where it was, so that the notices' addresses hold."""
    add_theme(workbook)
    workbook.require_shared_strings()
    if any(marks_of(grid).epoch == EPOCH_1904 for grid in sheets.values()):
        workbook.package.edit(workbook.part).find("{*}workbookPr").set("date1904", "1")
    for name, grid in sheets.items():
        legal = re.sub(r"[\[\]:*?/\\\x00-\x1f]|^'|'$", "_", name[:_LONGEST_NAME])
        if legal.casefold() not in map(str.casefold, workbook.all_sheet_names()):
            workbook.package.write(workbook.add_sheet(legal), map(str.encode, _sheet(grid, marks_of(grid))))


def add_theme(workbook: Workbook) -> None:
    """The standard does not require one, but strict validators do."""
    from openpyxl.writer.theme import theme_xml

    if not workbook.package.related(workbook.part, "theme"):
        part = workbook.package.new_part("xl/theme/theme{}.xml", "theme")
        workbook.package.write(part, theme_xml.encode())
        workbook.package.relate(workbook.part, "theme", part)


def _sheet(grid: Grid, marks: MarkedGrid) -> Iterator[str]:
    yield (
        f'{DECLARATION}<worksheet xmlns="{MAIN}"><sheetFormatPr defaultColWidth="17" defaultRowHeight="15"/>'
    )
    yield "<sheetData>"
    epoch = EPOCH_1904 if marks.epoch == EPOCH_1904 else EPOCH_1900
    letters = list(map(column_letters, range(max(map(len, grid), default=0))))
    for index, row in enumerate(grid):
        if row:
            number = str(index + 1)
            cells = "".join(
                f'<c r="{column}{number}"><v>{cell!r}</v></c>'
                if _is_plain(cell)
                else f'<c r="{column}{number}"{_after_address(cell, epoch)}</c>'
                for column, cell in zip(letters, row, strict=False)
                if cell is not None
            )
            hidden = ' hidden="1"' if index in marks.hidden_rows else ""
            yield f'<row r="{number}"{hidden}>{cells}</row>'
    yield "</sheetData>"
    if marks.merges:
        areas = (
            f"{address(top, left)}:{address(bottom, right)}" for top, left, bottom, right in marks.merges
        )
        yield "<mergeCells>" + "".join(f'<mergeCell ref="{area}"/>' for area in areas) + "</mergeCells>"
    yield "</worksheet>"


def _is_plain(cell: Cell) -> bool:
    return type(cell) is int or (type(cell) is float and math.isfinite(cell))


def _after_address(cell: Cell, epoch: datetime.datetime) -> str:
    if isinstance(cell, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(fitted(cell))}</t></is>'
    if isinstance(cell, bool):
        return f' t="b"><v>{cell:d}</v>'
    if isinstance(cell, Percent) and math.isfinite(cell):
        return f"{_STYLES[Percent]}><v>{float(cell)!r}</v>"
    if isinstance(cell, BrokenCell | int | float | None):
        error = cell.error if isinstance(cell, BrokenCell) else "#NUM!"
        return f' t="e"><v>{error if error in _STORED_ERRORS else "#N/A"}</v>'
    if isinstance(cell, datetime.time):
        elapsed = datetime.datetime.combine(epoch, cell) - epoch
    elif isinstance(cell, datetime.date):
        elapsed = datetime.datetime(*cell.timetuple()[:6]) - epoch
    else:
        elapsed = cell
    style = _STYLES.get(type(cell), _STYLES[datetime.datetime])
    return f"{style}><v>{elapsed / datetime.timedelta(days=1)!r}</v>"
