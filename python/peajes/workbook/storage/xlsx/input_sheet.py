"""A new input sheet in a workbook that exists."""

from collections.abc import Sequence

from peajes.model.fields import Field
from peajes.results.tables import Format
from peajes.workbook.cells.grid import MAX_ROWS, address
from peajes.workbook.layout.page import HEADER, Area, Style
from peajes.workbook.schema.spec import drop_down, is_typed_as_text, tip
from peajes.workbook.storage.xlsx.markup import MAIN, escape
from peajes.workbook.storage.xlsx.rows import cell_xml
from peajes.workbook.storage.xlsx.styles import Styles
from peajes.workbook.storage.xlsx.workbook import Workbook
from peajes.workbook.storage.xlsx.worksheet import frozen_pane


def add_input_sheet(workbook: Workbook, name: str, columns: Sequence[Field] = ()) -> None:
    """With these headers, their tips and their drop-downs. With none, its first cell has a header's style."""
    styles = Styles(workbook, list(workbook.sheet_parts().values()))
    headers = "".join(
        cell_xml(header, styles.index(HEADER), address(0, column))
        for column, header in enumerate([field.name for field in columns] or [None])
    )
    texts, rules = [], []
    for column, field in enumerate(columns):
        title, text = map(escape, tip(field))
        rules.append(
            f'<dataValidation showInputMessage="1" promptTitle="{title}" prompt="{text}" '
            f'sqref="{address(0, column)}"/>'
        )
        if choices := drop_down(field):
            rules.append(
                f'<dataValidation type="list" allowBlank="1" sqref="{Area(1, column, MAX_ROWS - 1, column)}">'
                f"<formula1>{escape(choices)}</formula1></dataValidation>"
            )
        if is_typed_as_text(field):
            style = styles.index(Style(Format.TEXT))
            texts.append(f'<col min="{column + 1}" max="{column + 1}" width="20" style="{style}"/>')
    workbook.require_window()
    workbook.package.edit(
        workbook.add_sheet(name),
        f'<worksheet xmlns="{MAIN}"><sheetViews><sheetView workbookViewId="0">{frozen_pane(1)}</sheetView>'
        '</sheetViews><sheetFormatPr defaultColWidth="20" defaultRowHeight="15"/>'
        + f"<cols>{''.join(texts)}</cols>" * bool(texts)
        + f'<sheetData><row r="1">{headers}</row></sheetData>'
        + f"<dataValidations>{''.join(rules)}</dataValidations>" * bool(rules)
        + "</worksheet>",
    )
