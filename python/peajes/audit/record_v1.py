"""The parameters of a run by release 0.1.0, which listed those that it used and not where they came from."""

import math
import re
from contextlib import suppress

from peajes.model.fields import Field, Kind, declared_in
from peajes.model.settings import Settings
from peajes.reports.pages.summary import shown_value
from peajes.workbook.cells.grid import Cell, Grid, is_blank
from peajes.workbook.reading.parameters import Parameters
from peajes.workbook.schema.catalogue import ALL_SETTINGS
from peajes.workbook.schema.spec import as_cell
from peajes.workbook.storage.xlsx.workbook import Workbook

_EQUALS = "\u00a0=\u00a0"
_LIST_END = ". Los demás tienen su valor predeterminado."
# Any program that saves a workbook writes its sheets' XML again, in a way of its own.
_AS_WRITTEN = re.compile(
    rb'<pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="[A-Z0-9:]+"/><sheetViews>'
    rb'<sheetView showGridLines="0" workbookViewId="0"/></sheetViews><sheetFormatPr defaultRowHeight="15"/>'
)


def differing_parameters(page: Grid, parameters: Parameters) -> dict[str, Cell]:
    """The parameters that the page lists with another value than the workbook's, as the page has them."""
    declared = {
        field.name: (field, getattr(parameters.settings(settings), attribute))
        for settings in ALL_SETTINGS
        for attribute, field in declared_in(settings).items()
    }
    differing: dict[str, Cell] = {}
    for row in page:
        label, value = [*(cell for cell in row if not is_blank(cell)), None, None][:2]
        if isinstance(label, str) and label.endswith(_LIST_END):
            listed = dict(item.partition(_EQUALS)[::2] for item in label.removesuffix(_LIST_END).split("; "))
            for field in declared_in(Settings).values():
                text = listed.get(field.name, shown_value(field, field.default))
                if text != shown_value(*declared[field.name]):
                    differing[field.name] = _parsed(field, text) if field.name in listed else None
        elif isinstance(label, str) and label in declared:  # a study lists one in each row
            field, current = declared[label]
            value = None if value == "en blanco" else value
            if not _same(value, None if current is None else as_cell(field, current)):
                differing[label] = value
    return differing


def is_as_written(workbook: Workbook, sheet: str) -> bool:
    """Whether no other program has saved the workbook since peajes wrote this page."""
    part = workbook.sheet_parts().get(sheet)
    return bool(part and _AS_WRITTEN.search(workbook.package.read(part, 1024)))


def _parsed(field: Field, text: str) -> Cell:
    """A bare 1.234 would be ambiguous if read again as text."""
    if field.kind is Kind.NUMBER:
        with suppress(ValueError):
            return float(text.replace("\u00a0", ""))
    return text


def _same(listed: Cell, current: Cell) -> bool:
    if isinstance(listed, int | float) and isinstance(current, int | float):
        return math.isclose(listed, current, rel_tol=1e-12)
    return listed == current
