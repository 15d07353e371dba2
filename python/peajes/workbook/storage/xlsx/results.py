"""Putting result sheets into a package without reading the old ones or touching any other."""

from collections.abc import Mapping, Sequence

from peajes.model.notices import Notices, Place
from peajes.workbook.cells.grid import quoted_sheet
from peajes.workbook.layout.page import Sheet
from peajes.workbook.layout.printing import SAMPLE_ROWS, Printed, printed
from peajes.workbook.storage.xlsx.attachments import Attachments
from peajes.workbook.storage.xlsx.calculation import recalculate_on_opening
from peajes.workbook.storage.xlsx.drawing import replace_charts
from peajes.workbook.storage.xlsx.styles import Styles
from peajes.workbook.storage.xlsx.workbook import PRINT_AREA, PRINT_TITLES, Workbook
from peajes.workbook.storage.xlsx.worksheet import filter_area, sheet_xml


def replace_sheets(workbook: Workbook, sheets: Sequence[Sheet]) -> None:
    package = workbook.package
    workbook.require_window()
    existing = {name.casefold(): name for name in workbook.all_sheet_names()}
    names = [existing.get(sheet.name.casefold(), sheet.name) for sheet in sheets]
    parts = workbook.worksheets()
    old = {name: Attachments(package, parts[name]) for name in names if parts.get(name)}
    _refuse_losses(old, [name for name in names if name.casefold() in existing and name not in parts])
    styles = Styles(workbook, [part for name, part in workbook.sheet_parts().items() if name not in names])
    for name, sheet in zip(names, sheets, strict=True):
        part = parts.get(name) or workbook.add_sheet(name)
        attachments = old.get(name) or Attachments(package, part)
        attachments.drop_stale()
        replace_charts(package, part, sheet)
        package.write(part, sheet_xml(sheet, styles, attachments.code_name(), attachments.closing_xml()))
        workbook.set_filter(name, filter_area(sheet))
        _set_printing(workbook, name, printed(sheet))
    workbook.require_shared_strings()
    recalculate_on_opening(workbook)


def _set_printing(workbook: Workbook, sheet: str, wanted: Printed) -> None:
    """A print area that a user chose stays, unless the sheet has one of its own."""
    if wanted.area or (workbook.definition(PRINT_AREA, sheet) or "").endswith(f"${SAMPLE_ROWS}"):
        workbook.define(PRINT_AREA, wanted.area and wanted.area.fixed(sheet), sheet)
    if wanted.title_rows:
        workbook.define(PRINT_TITLES, f"{quoted_sheet(sheet)}!$1:${wanted.title_rows}", sheet)


def _refuse_losses(old: Mapping[str, Attachments], chart_sheets: Sequence[str]) -> None:
    notices = Notices()
    for name in chart_sheets:
        notices.error(
            Place(name), "una hoja de gráfico ocupa el nombre de esta hoja de resultados. Cámbiele el nombre."
        )
    for name, attachments in old.items():
        for noun in attachments.losses():
            notices.error(
                Place(name),
                f"esta hoja se reescribe en cada ejecución y contiene {noun}, que se perdería. "
                "Mueva ese elemento a una hoja suya.",
            )
    notices.raise_errors()
