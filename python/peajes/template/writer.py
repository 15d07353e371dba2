"""Writing a new workbook. The same content always gives the same bytes."""

import io
import zipfile
from datetime import datetime
from pathlib import Path

from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from peajes.files import file_error, replacing
from peajes.report import names
from peajes.report.layout import NAVY, TITLE
from peajes.schema.catalogue import ALL_SHEETS
from peajes.schema.sheets import PARAMETERS
from peajes.template.cells import put
from peajes.template.content import Content
from peajes.template.finishing import finished
from peajes.template.guidance import fill_help, fill_menu
from peajes.template.inputs import fill_input, fill_parameters

_FIXED_DATE = datetime(2026, 1, 1)


def write_workbook(path: Path, content: Content) -> None:
    if path.suffix.lower() != ".xlsx":
        raise file_error(path, "el nombre de un libro nuevo debe terminar en .xlsx.")
    with replacing(path) as file:
        file.write(workbook_bytes(content))


def workbook_bytes(content: Content) -> bytes:
    book = Workbook()
    menu = book.active
    menu.title = "Menu"
    specs = [spec for spec in ALL_SHEETS if spec.common or spec.name in content.sheets]
    for spec in specs:
        if spec is PARAMETERS:
            fill_parameters(book.create_sheet(spec.name), content.parameters)
        else:
            fill_input(book.create_sheet(spec.name), spec, content.sheets.get(spec.name, ()))
    extra = [name for name in content.sheets if name not in book.sheetnames]
    for name in extra:
        fill_input(book.create_sheet(name), None, content.sheets[name])
    fill_help(book.create_sheet("Ayuda"))
    # Present from the start, so that the menu's links and users' formulas have somewhere to point.
    for name in names.MAIN:
        sheet = book.create_sheet(name)
        sheet.sheet_properties.tabColor = NAVY
        put(
            sheet,
            1,
            1,
            "Todavía no hay resultados. Pulse «Ejecutar todo» en la pestaña Peajes, o use «peajes run».",
            TITLE,
        )
    fill_menu(
        menu,
        {spec.name: spec.help for spec in specs} | {name: content.summaries.get(name, "") for name in extra},
        content.description,
    )

    book.properties.creator = "peajes"
    book.properties.created = book.properties.modified = _FIXED_DATE
    written = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED, compresslevel=1)).save()
    return finished(written.getvalue())
