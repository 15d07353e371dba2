"""Writing a new workbook. The same content always gives the same bytes."""

import io
import zipfile
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from peajes.results import names
from peajes.workbook.layout.page import NAVY, TITLE
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.meters import REGISTER
from peajes.workbook.schema.sheets import PARAMETERS
from peajes.workbook.storage.safe_io import file_error, replacing
from peajes.workbook.template.cells import put
from peajes.workbook.template.content import Content
from peajes.workbook.template.finishing import finished
from peajes.workbook.template.guidance import fill_help, fill_menu
from peajes.workbook.template.inputs import fill_input, fill_parameters

_FIXED_DATE = datetime(2026, 1, 1)


class _WriterInMemory(ExcelWriter):
    """openpyxl's own passes each sheet through a temporary file, and cannot say when that disk is full."""

    def write_worksheet(self, sheet: Any) -> None:
        sheet._drawing, writer = SpreadsheetDrawing(), WorksheetWriter(sheet, io.BytesIO())
        writer.write()
        sheet._rels = writer._rels
        self._archive.writestr(sheet.path[1:], writer.read())
        self.manifest.append(sheet)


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
    results = _add_results(book, names.SHEETS, "Ejecutar todo", "run")
    for study in content.studies:
        results = _add_results(book, names.STUDY_SHEETS[study], study, f"study {study.lower()}") | results
    if REGISTER.name in book.sheetnames:
        results = _add_results(book, names.SETTLEMENT_SHEETS, "Liquidar mes", "settle") | results
    fill_menu(
        menu,
        {spec.name: spec.help for spec in specs} | {name: content.summaries.get(name, "") for name in extra},
        results,
        content,
    )
    for name, rows in content.hidden.items():
        fill_input(sheet := book.create_sheet(name), None, rows)
        sheet.sheet_state = "veryHidden"

    book.properties.creator = "peajes"
    book.properties.created = book.properties.modified = _FIXED_DATE
    written = io.BytesIO()
    _WriterInMemory(book, zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED, compresslevel=1)).save()
    return finished(written.getvalue())


def _add_results(book: Workbook, sheets: Mapping[str, str], button: str, command: str) -> dict[str, str]:
    for name in sheets:
        if name not in book.sheetnames:
            sheet = book.create_sheet(name)
            sheet.sheet_properties.tabColor = NAVY
            text = (
                f"Todavía no hay resultados. Pulse «{button}» en la pestaña Peajes, o use «peajes {command}»."
            )
            put(sheet, 1, 1, text, TITLE)
    return dict(sheets)
