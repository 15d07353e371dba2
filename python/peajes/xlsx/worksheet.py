"""A result sheet's XML. Text is stored inline, so the user's shared strings are never touched."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby

import numpy as np

from peajes.arrays import batches
from peajes.cells import address, quoted_sheet
from peajes.report.layout import HEADER, LINK, NAVY, TITLE, Area, Labels, Page, Sheet, Table, Value
from peajes.xlsx.markup import DECLARATION, MAIN, RELATIONS, escape
from peajes.xlsx.styles import Styles

_ROWS_AT_A_TIME = 10_000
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
    opening = (
        f'{DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONS}">'
        f'<sheetPr{code}><tabColor rgb="FF{NAVY}"/><pageSetUpPr fitToPage="1"/></sheetPr>'
    )
    body = _table(sheet, styles) if isinstance(sheet, Table) else _page(sheet, styles)
    return (piece.encode() for piece in chain([opening], body, [attachments, "</worksheet>"]))


def _table(table: Table, styles: Styles) -> Iterator[str]:
    column_styles = [styles.index(column.style) for column in table.columns]
    title = _cell(table.title, styles.index(TITLE), "A1")
    headers = "".join(
        _cell(header, styles.index(replace(HEADER, align="left")), address(1, index))
        for index, header in enumerate(table.headers)
    )
    head = (
        f'<dimension ref="{Area(0, 0, len(table) + 1, max(len(table.columns) - 1, 0))}"/>'
        '<sheetViews><sheetView workbookViewId="0"><pane ySplit="2" topLeftCell="A3" '
        'activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        "<sheetFormatPr "
        f'defaultRowHeight="15"/>{_columns([column.width for column in table.columns])}<sheetData>'
        f'<row r="1" ht="24" customHeight="1">{title}</row><row r="2" ht="20" '
        f'customHeight="1">{headers}</row>'
    )
    area = filter_area(table)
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
    )
    return chain([head], _table_rows(table, column_styles, styles.index(LINK) if links else 0), [tail])


def _table_rows(table: Table, styles: list[int], link_style: int) -> Iterator[str]:
    """The hot path: cells carry no address, and each label is rendered once."""
    rendered = {
        index: np.array([_cell(name, styles[index]) for name in column.values.names], dtype=object)
        for index, column in enumerate(table.columns)
        if isinstance(column.values, Labels)
    }
    for part in batches(len(table), _ROWS_AT_A_TIME):
        template = '<row r="%d">'
        grid = np.empty((part.stop - part.start, len(table.columns) + 1), dtype=object)
        grid[:, 0] = range(part.start + 3, part.stop + 3)
        for index, (column, style) in enumerate(zip(table.columns, styles, strict=True)):
            values = column.values[part]
            if isinstance(values, np.ndarray) and np.isfinite(values).all():
                template += f'<c s="{style}"><v>%r</v></c>'
                grid[:, index + 1] = values + 0.0
                continue
            template += "%s"
            if isinstance(values, Labels):
                grid[:, index + 1] = rendered[index][values.codes]
            else:
                cells = enumerate(column.cells(part), part.start)
                grid[:, index + 1] = [
                    _cell(value, link_style if (row, index) in table.links else style) for row, value in cells
                ]
        yield (template + "</row>") * len(grid) % tuple(grid.ravel().tolist())


def _page(page: Page, styles: Styles) -> Iterator[str]:
    rows = []
    for row, entries in groupby(sorted(page.entries.items()), key=lambda item: item[0][0]):
        cells = "".join(
            _cell(entry.value, styles.index(entry.style), address(*where)) for where, entry in entries
        )
        height = f' ht="{page.heights[row]}" customHeight="1"' if row in page.heights else ""
        rows.append(f'<row r="{row + 1}"{height}>{cells}</row>')
    merged = "".join(f'<mergeCell ref="{area}"/>' for area in page.merged)
    breaks = "".join(f'<brk id="{row}" max="16383" man="1"/>' for row in page.breaks)
    pieces = [
        f'<dimension ref="{Area(0, 0, max(page.row - 1, 0), len(page.widths) - 1)}"/>',
        '<sheetViews><sheetView showGridLines="0" workbookViewId="0"/></sheetViews><sheetFormatPr '
        'defaultRowHeight="15"/>',
        f"{_columns(page.widths)}<sheetData>{''.join(rows)}</sheetData>",
        f"<mergeCells>{merged}</mergeCells>" if merged else "",
        f'<printOptions horizontalCentered="1"/>{_MARGINS}',
        f'<pageSetup orientation="{"landscape" if page.landscape else "portrait"}" '
        f'fitToHeight="{int(page.one_page)}"/>',
        f'<rowBreaks count="{len(page.breaks)}" manualBreakCount="{len(page.breaks)}">{breaks}</rowBreaks>'
        if breaks
        else "",
    ]
    return iter(pieces)


def _columns(widths: Sequence[float]) -> str:
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{width:.1f}" customWidth="1"/>'
        for number, width in enumerate(widths, 1)
    )
    return f"<cols>{columns}</cols>" if columns else ""


def _cell(value: Value, style: int, reference: str = "") -> str:
    opening = f'<c r="{reference}" s="{style}"' if reference else f'<c s="{style}"'
    if value is None:
        return f"{opening}/>"
    if not isinstance(value, str):
        return f"{opening}><v>{value!r}</v></c>"
    spaces = ' xml:space="preserve"' if value != value.strip() or "\n" in value else ""
    return f'{opening} t="inlineStr"><is><t{spaces}>{escape(value)}</t></is></c>'
