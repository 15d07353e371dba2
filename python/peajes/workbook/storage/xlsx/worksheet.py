"""A result sheet's XML. Text is stored inline, so the user's shared strings are never touched."""

from collections.abc import Iterator, Sequence
from itertools import chain, groupby

from peajes.results.tables import Table
from peajes.workbook.cells.grid import address, quoted_sheet
from peajes.workbook.layout.page import (
    LINK,
    NAVY,
    TITLE,
    Area,
    Page,
    Sheet,
    column_style,
    column_width,
    header_style,
)
from peajes.workbook.layout.printing import printed
from peajes.workbook.storage.xlsx.markup import DECLARATION, MAIN, RELATIONS, escape
from peajes.workbook.storage.xlsx.rows import cell_xml, table_rows
from peajes.workbook.storage.xlsx.styles import Styles

# Any other program drops comments when it saves.
COPY_MARK = "<!-- peajes: copia -->"
_HIDDEN = ' hidden="1"'
_MARGINS = '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.5" header="0.3" footer="0.3"/>'


def filter_area(sheet: Sheet) -> Area | None:
    return (
        Area(1, 0, len(sheet) + 1, len(sheet.columns) - 1)
        if isinstance(sheet, Table) and len(sheet)
        else None
    )


def sheet_xml(sheet: Sheet, styles: Styles, code_name: str, attachments: str) -> Iterator[bytes]:
    """Styles are registered at once; rows are made as they are drawn. `attachments` is the closing XML."""
    code = f' codeName="{code_name}"' if code_name else ""
    mark = COPY_MARK if not isinstance(sheet, Table) and sheet.marks_a_copy else ""
    opening = (
        f'{DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONS}">{mark}'
        f'<sheetPr{code}><tabColor rgb="FF{NAVY}"/><pageSetUpPr fitToPage="1"/></sheetPr>'
    )
    body = _table(sheet, styles) if isinstance(sheet, Table) else _page(sheet, styles)
    return chain([opening.encode()], body, [f"{attachments}</worksheet>".encode()])


def _table(table: Table, styles: Styles) -> Iterator[bytes]:
    column_styles = [styles.index(column_style(column)) for column in table.columns]
    title = cell_xml(table.title, styles.index(TITLE), "A1")
    headers = "".join(
        cell_xml(column.header, styles.index(header_style(column)), address(1, index))
        for index, column in enumerate(table.columns)
    )
    head = (
        f'<dimension ref="{Area(0, 0, len(table) + 1, max(len(table.columns) - 1, 0))}"/>'
        f'<sheetViews><sheetView workbookViewId="0">{frozen_pane(2)}</sheetView></sheetViews>'
        "<sheetFormatPr "
        f'defaultRowHeight="15"/>{_columns([column_width(column) for column in table.columns])}<sheetData>'
        f'<row r="1" ht="24" customHeight="1">{title}</row><row r="2" ht="20" '
        f'customHeight="1">{headers}</row>'
    )
    area, header = filter_area(table), printed(table).header
    links = "".join(
        f'<hyperlink ref="{address(row + 2, column)}" '
        f'location="{escape(quoted_sheet(place.sheet))}!{place.cell}"/>'
        for (row, column), place in table.links.items()
    )
    tail = (
        "</sheetData>"
        + (f'<autoFilter ref="{area}"/>' if area else "")
        + (f"<hyperlinks>{links}</hyperlinks>" if links else "")
        + f'{_MARGINS}<pageSetup orientation="landscape" fitToHeight="0"/>'
        + (f"<headerFooter><oddHeader>&amp;C{escape(header)}</oddHeader></headerFooter>" if header else "")
    )
    return chain(
        [head.encode()], table_rows(table, column_styles, styles.index(LINK) if links else 0), [tail.encode()]
    )


def _page(page: Page, styles: Styles) -> Iterator[bytes]:
    rows = []
    for row, entries in groupby(sorted(page.entries.items()), key=lambda item: item[0][0]):
        cells = "".join(
            cell_xml(entry.value, styles.index(entry.style), address(*where), entry.formula)
            for where, entry in entries
        )
        height = f' ht="{page.heights[row]}" customHeight="1"' if row in page.heights else ""
        rows.append(f'<row r="{row + 1}"{height}>{cells}</row>')
    merged = "".join(f'<mergeCell ref="{area}"/>' for area in page.merged)
    breaks = "".join(f'<brk id="{row}" max="16383" man="1"/>' for row in page.breaks)
    # A name that is not in the list is let through, for the page's own formulas to say so.
    choices = "".join(
        f'<dataValidation type="list" allowBlank="1" sqref="{address(*cell)}">'
        f"<formula1>{escape(source)}</formula1></dataValidation>"
        for cell, source in page.choices.items()
    )
    pieces = [
        f'<dimension ref="{Area(0, 0, max(page.row - 1, 0), len(page.widths) - 1)}"/>',
        f'<sheetViews><sheetView showGridLines="0" workbookViewId="0">{frozen_pane(page.frozen_rows)}'
        '</sheetView></sheetViews><sheetFormatPr defaultRowHeight="15"/>',
        f"{_columns(page.widths)}<sheetData>{''.join(rows)}</sheetData>",
        f"<mergeCells>{merged}</mergeCells>" if merged else "",
        f'<dataValidations count="{len(page.choices)}">{choices}</dataValidations>' if choices else "",
        f'<printOptions horizontalCentered="1"/>{_MARGINS}',
        f'<pageSetup orientation="{"landscape" if page.landscape else "portrait"}" '
        f'fitToHeight="{int(page.one_page)}"/>',
        f'<rowBreaks count="{len(page.breaks)}" manualBreakCount="{len(page.breaks)}">{breaks}</rowBreaks>'
        if breaks
        else "",
    ]
    return map(str.encode, pieces)


def frozen_pane(rows: int) -> str:
    pane = f'<pane ySplit="{rows}" topLeftCell="A{rows + 1}" activePane="bottomLeft" state="frozen"/>'
    return pane if rows else ""


def _columns(widths: Sequence[float]) -> str:
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{width:.1f}" customWidth="1"{_HIDDEN * (not width)}/>'
        for number, width in enumerate(widths, 1)
    )
    return f"<cols>{columns}</cols>" if columns else ""
