"""Writing a new workbook. The same content always gives the same bytes."""

import io
import zipfile
from collections.abc import Collection
from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from peajes.results import names
from peajes.workbook.layout.page import NAVY, TITLE
from peajes.workbook.layout.tabs import HIDES_EMPTY
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.schema.meters import REGISTER
from peajes.workbook.schema.sheets import LINES, NODES, PARAMETERS, UNITS
from peajes.workbook.storage.safe_io import file_error, replacing
from peajes.workbook.template.cells import put
from peajes.workbook.template.content import Content
from peajes.workbook.template.finishing import finished
from peajes.workbook.template.guidance import fill_help
from peajes.workbook.template.inputs import fill_input, fill_parameters
from peajes.workbook.template.menu import HELP, fill_menu

_FIXED_DATE = datetime(2026, 1, 1)
_TO_FILL_IN = [NODES.name, UNITS.name, LINES.name]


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
    # A blank workbook shows where to start. Any other shows only the sheets that hold something.
    in_use = [name for name, rows in content.sheets.items() if len(rows) > 1] or _TO_FILL_IN
    inputs = [name for name in book.sheetnames[1:] if name in in_use or name == PARAMETERS.name]
    fill_help(book.create_sheet(HELP))
    # Present from the start, so that the menu's links and users' formulas have somewhere to point.
    results = _add_results(book, [names.SUMMARY, names.LOOKUP, *names.SHEETS], "Ejecutar todo", "run")
    for study in content.studies:
        results += _add_results(book, names.STUDY_SHEETS[study], study, f"study {study.lower()}")
    if REGISTER.name in book.sheetnames:
        results += _add_results(book, names.SETTLEMENT_SHEETS, "Liquidar mes", "settle")
    fill_menu(menu, content, inputs, results)
    for sheet in book.worksheets[1:]:
        if sheet.title not in (*inputs, HELP):
            sheet.sheet_state = "hidden"
    book.defined_names[HIDES_EMPTY] = DefinedName(HIDES_EMPTY, attr_text="1")
    for name, rows in content.hidden.items():
        fill_input(sheet := book.create_sheet(name), None, rows)
        sheet.sheet_state = "veryHidden"

    book.properties.creator = "peajes"
    book.properties.created = book.properties.modified = _FIXED_DATE
    written = io.BytesIO()
    _WriterInMemory(book, zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED, compresslevel=1)).save()
    return finished(written.getvalue())


def _add_results(book: Workbook, sheets: Collection[str], button: str, command: str) -> list[str]:
    text = f"Todavía no hay resultados. Pulse «{button}» en la pestaña Peajes, o use «peajes {command}»."
    for name in sheets:
        if name not in book.sheetnames:
            sheet = book.create_sheet(name)
            sheet.sheet_properties.tabColor = NAVY
            for row, line in enumerate([names.LOOKUP_TITLE, text] if name == names.LOOKUP else [text], 1):
                put(sheet, row, 1, line, TITLE)
    return list(sheets)
