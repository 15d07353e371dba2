"""Cells that call our functions in a user's workbook, calculated by the rules that Excel documents.

LibreOffice finds a cell's function only in the cell's own document, so these cells, and those that depend on
them, show #NAME? there. Their values are worked out through the add-in when they are read.
"""

import re

from peajes.workbook.cells.grid import position
from peajes.workbook.formulas.functions import FUNCTIONS
from tests.support.uno_engine import COM_ERRORS, ERROR_RESULT, NAME_ERROR

_CALL = re.compile(rf"=({'|'.join(FUNCTIONS)})\(", re.IGNORECASE)


class FormulaCells:
    """`circular` lists what was touched in the middle of a calculation that it depends on."""

    def __init__(self, desk):
        self._desk = desk
        self.reset()

    def reset(self):
        self.is_calculating, self.circular, self.spills = False, [], []

    def value(self, sheet, cell):
        """Of a cell that shows #NAME? in LibreOffice."""
        call = _CALL.match(cell.Formula)
        if not call or (self.is_calculating and call[1].upper() != "ANUALIDAD"):
            return COM_ERRORS["#NAME?"]
        arguments = re.sub(
            r"\b[A-Z]\d+\b",
            lambda name: sheet.api.getCellRangeByName(name[0]).String,
            cell.Formula[call.end() :],
        )
        if self.is_calculating:  # LibreOffice cannot nest them, so it is worked out here
            value, rate, years = map(float, arguments.rstrip(")").split(";"))
            return value * rate / (1 - (1 + rate) ** -years)
        self._desk.system.CallerName = sheet.book.name
        [value] = self._desk.calculate(f"={call[1].upper()}({arguments}")
        self._desk.vba("RecalculationEnded")
        return COM_ERRORS.get(value, value)

    def touch(self, cells):
        """Note that the values of a UNO range are being used."""
        if not self.is_calculating:
            return
        errors = cells.queryFormulaCells(ERROR_RESULT)
        self.circular += [
            cell.AbsoluteName
            for cell in (errors.Cells if errors.Count else ())
            if cell.getError() == NAME_ERROR and "anualidad" not in cell.Formula.lower()
        ]
        self.circular += [cells.AbsoluteName] * bool(self.spilt(cells))

    def spilt(self, cells):
        """For each spill that a UNO range meets, its address and how many cells they share."""
        area, found = cells.RangeAddress, {}
        for sheet, spill in self.spills:
            (top, left), (bottom, right) = map(position, spill.split(":"))
            rows = min(bottom, area.EndRow) - max(top, area.StartRow) + 1
            columns = min(right, area.EndColumn) - max(left, area.StartColumn) + 1
            if sheet == cells.Spreadsheet.Name and rows > 0 and columns > 0:
                found[spill] = rows * columns
        return found
