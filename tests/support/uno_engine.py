"""An xlwings engine over UNO, so that real xlwings objects drive a live LibreOffice as they would Excel.

Values come as Excel for Windows gives them, and text is read as if typed, as Excel reads it.
"""

import datetime
import re
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace

import xlwings as xw

from peajes.workbook.cells.grid import MAX_COLUMNS, MAX_ROWS, position
from tests.support.uno_charts import Charts, Members, mapped, packed
from tests.support.vba import UntrappedError, run_macro

COM_ERRORS = {
    "#DIV/0!": -2146826281,
    "#N/A": -2146826246,
    "#NAME?": -2146826259,
    "#REF!": -2146826265,
    "#VALUE!": -2146826273,
}
NAME_ERROR = 525
_ERRORS = {532: "#DIV/0!", 32767: "#N/A", 524: "#REF!"}
_CONTENTS, _FORMATS, _DATE_FORMAT, ERROR_RESULT = 1 | 2 | 4 | 16, 32 | 64, 2, 4
_POINT = 2540 / 72
# Excel's grid for an .xls. LibreOffice gives it the usual one.
_OLD_ROWS, _OLD_COLUMNS = 65_536, 256


class Engine:
    name, type = "excel", "desktop"

    @staticmethod
    def prepare_xl_data_element(value, _):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(rows, *_):
        """As on Mac, the one place where the product uses the converter: an error is a blank."""
        return [[None if cell == "" or isinstance(cell, int) else cell for cell in row] for row in rows]


class App:
    """`log` records what a user would see, and how much was sent at a time.

    `dialogs` has the VBA errors that Excel would show in a dialog of its own, without telling Python.
    """

    engine, pid, display_alerts = Engine(), 0, True

    def __init__(self, office, addin, formula_cells):
        self.office, self.addin, self.formula_cells, self.log = office, addin, formula_cells, []
        self.screen_updating, self.status_bar, self.active_name = True, False, ""
        self.dialogs = []
        if "excel" not in xw.engines.engines_by_name:
            xw.engines.add(xw.Engine(impl=self.engine))

    def __setattr__(self, name, value):
        if name in ("screen_updating", "status_bar"):
            self.log.append((name, value))
        super().__setattr__(name, value)

    @property
    def books(self):
        books = Members(Book(self, document) for document in self.office.documents().values())
        books.app, books.open = self, lambda path, *_: self.open(Path(path))
        return books

    def open(self, path):
        self.active_name = path.name
        return Book(self, self.office.open(path))

    @property
    def calculation(self):
        automatic = self.office.documents()[self.active_name].isAutomaticCalculationEnabled()
        return "automatic" if automatic else "manual"

    @calculation.setter
    def calculation(self, mode):
        self.log.append(("calculation", mode))
        self.office.documents()[self.active_name].enableAutomaticCalculation(mode == "automatic")

    def calculate(self):
        self.office.documents()[self.active_name].calculate()

    def alert(self, prompt, *_):
        self.log.append(("alert", prompt))

    def run(self, macro, arguments):
        addin, _, name = macro.partition("!")
        assert addin == "'peajes.xlam'"
        try:
            return run_macro(self.office, self.addin, name, *arguments)
        except UntrappedError as error:
            self.dialogs.append(str(error))
            return None

    def logged(self, kind):
        return [value for name, value in self.log if name == kind]


class Book:
    def __init__(self, app, document):
        self.app, self.api, self.name = app, document, document.Title

    @cached_property
    def uno_sheets(self):
        return self.api.Sheets

    @property
    def sheets(self):
        return Sheets(self)

    @property
    def names(self):
        return Names(self.api.NamedRanges, self.app.office.uno)

    def require_unprotected(self):
        """LibreOffice lets a program change the tabs of a protected workbook, and Excel does not."""
        assert not self.api.isProtected(), "Excel would refuse: the workbook's structure is protected"

    @property
    def path(self):
        return Path(self.app.office.uno.fileUrlToSystemPath(self.api.URL))

    @property
    def fullname(self):
        return str(self.path)

    def save(self, *_, **__):
        self.api.store()

    def close(self):
        self.api.close(True)
        if self.app.active_name == self.name:
            self.app.active_name = next(reversed(self.app.office.documents()))


class Names:
    def __init__(self, api, uno):
        self.api, self._origin = api, uno.createUnoStruct("com.sun.star.table.CellAddress")

    def contains(self, name):
        return self.api.hasByName(name)

    def add(self, name, refers_to):
        self.api.addNewByName(name, refers_to.removeprefix("="), self._origin, 0)


class Sheets(Members):
    def __init__(self, book):
        self._book = book
        super().__init__(Sheet(book, name) for name in book.uno_sheets.ElementNames)

    @property
    def active(self):
        return self(self._book.api.CurrentController.ActiveSheet.Name)

    def add(self, before, after, name):
        self._book.require_unprotected()
        name = name or f"Hoja{len(self) + 1}"
        self._book.uno_sheets.insertNewByName(name, after.api.RangeAddress.Sheet + 1)
        return Sheet(self._book, name)


class Sheet:
    def __init__(self, book, name):
        self.book, self._name = book, name

    @property
    def name(self):
        return self._name

    @name.setter
    def name(self, name):
        self.api.Name = self._name = name

    @cached_property
    def api(self):
        return self.book.uno_sheets.getByName(self.name)

    @property
    def visible(self):
        return -1 if self.api.IsVisible else 0

    @visible.setter
    def visible(self, state):
        self.book.require_unprotected()
        self.api.IsVisible = bool(state)
        assert self.api.IsVisible == bool(state), "Excel would refuse to hide the last sheet in sight"

    @property
    def used_range(self):
        cursor = self.api.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        used = cursor.RangeAddress
        return Range(self, (used.StartRow + 1, used.StartColumn + 1), (used.EndRow + 1, used.EndColumn + 1))

    @property
    def cells(self):
        rows = _OLD_ROWS if self.book.name.endswith(".xls") else MAX_ROWS
        return Range(self, (1, 1), (rows, _OLD_COLUMNS if rows == _OLD_ROWS else MAX_COLUMNS))

    @property
    def charts(self):
        return Charts(self)

    def range(self, first, last=None):
        if isinstance(first, str):
            ends = [tuple(index + 1 for index in position(end)) for end in first.split(":")]
            first, last = ends[0], ends[-1]
        corners = [(end.row, end.column) if isinstance(end, Range) else end for end in (first, last or first)]
        return Range(self, *corners)

    def clear_contents(self):
        self.api.clearContents(_CONTENTS)

    def clear_formats(self):
        self.api.clearContents(_FORMATS)


class Font:
    bold = mapped("CharWeight", lambda bold: 150.0 if bold else 100.0)
    size = mapped("CharHeight", float)
    color = mapped("CharColor", packed)

    def __init__(self, api):
        self.api = api


class Range:
    max_cells_per_read = max_cells_per_write = None
    color = mapped("CellBackColor", packed)
    wrap_text = mapped("IsTextWrapped")
    horizontal_alignment = mapped("HoriJustify", {"left": 1, "center": 2, "right": 3}.get)
    vertical_alignment = mapped("VertJustify", {"center": 2}.get)
    row_height = mapped("Rows.Height", lambda points: round(points * _POINT))
    left, top = mapped("Position.X"), mapped("Position.Y")
    width, height = mapped("Size.Width"), mapped("Size.Height")

    def __init__(self, sheet, first, last):
        self.sheet, (self.row, self.column) = sheet, first
        self.shape = (last[0] - first[0] + 1, last[1] - first[1] + 1)
        self.borders = SimpleNamespace(set=self._set_borders)

    @cached_property
    def api(self):
        top, left = self.row - 1, self.column - 1
        return self.sheet.api.getCellRangeByPosition(
            left, top, left + self.shape[1] - 1, top + self.shape[0] - 1
        )

    def _set_width(self, characters):
        """A character of Calibri 11 is 5.25 points wide."""
        self.api.Columns.IsVisible = bool(characters)
        if characters:
            self.api.Columns.Width = round(characters * 5.25 * _POINT)

    column_width = property(fset=_set_width)

    @property
    def data_validation(self):
        return SimpleNamespace(set_list=self._set_list)

    def _set_list(self, source, _):
        rule = self.api.Validation
        rule.Type = self.sheet.book.app.office.uno.Enum("com.sun.star.sheet.ValidationType", "LIST")
        rule.Formula1, rule.ShowErrorMessage = source.api.AbsoluteName, True
        self.api.Validation = rule

    @property
    def font(self):
        return Font(self.api)

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def raw_value(self):
        rows = [[None if value == "" else value for value in row] for row in self.api.getDataArray()]
        ours = self.sheet.book.app.formula_cells
        ours.touch(self.api)
        for row, column, cell in list(self._cells(self.api.queryFormulaCells(ERROR_RESULT))):
            error = COM_ERRORS[_ERRORS.get(cell.getError(), "#VALUE!")]
            rows[row][column] = ours.value(self.sheet, cell) if cell.getError() == NAME_ERROR else error
        for row, column, cell in self._cells(self.api.queryContentCells(_DATE_FORMAT)):
            day_zero = datetime.datetime(1899, 12, 30, tzinfo=datetime.UTC)
            rows[row][column] = day_zero + datetime.timedelta(cell.Value)
        self.sheet.book.app.log.append(("read", self.sheet.name))
        return rows[0][0] if self.shape == (1, 1) else tuple(map(tuple, rows))

    @raw_value.setter
    def raw_value(self, rows):
        rows = rows if isinstance(rows, list) else [[rows]]
        self.sheet.book.app.log.append(("write", (self.sheet.name, len(rows))))
        self.api.setDataArray([[cell[1:] if isinstance(cell, str) else cell for cell in row] for row in rows])
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, str) and cell and not cell.startswith("'"):
                    self.api.getCellByPosition(column, row).FormulaLocal = cell

    @property
    def formula(self):
        def as_in_excel(text):
            return re.sub(r"\$?('[^']+'|\w+)\.(?=\$?[A-Z])", r"\1!", text).replace(";", ",")

        rows = tuple(tuple(map(as_in_excel, row)) for row in self.api.getFormulaArray())
        return rows[0][0] if self.shape == (1, 1) else rows

    @formula.setter
    def formula(self, typed):
        rows = [[typed]] if isinstance(typed, str) else typed
        self.raw_value = [["" if str(cell).startswith("=") else cell for cell in row] for row in rows]
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if str(cell).startswith("="):
                    self.api.getCellByPosition(column, row).Formula = _as_in_libreoffice(cell)

    def merge(self, across):
        self.api.merge(True)

    def autofit(self, axis):
        self.api.Rows.OptimalHeight = True

    def add_hyperlink(self, address, text, _):
        link = self.sheet.book.api.createInstance("com.sun.star.text.TextField.URL")
        link.URL, link.Representation = address, text
        cell = self.api.getCellByPosition(0, 0)
        cell.String = ""
        cell.insertTextContent(cell.createTextCursor(), link, False)

    def _set_borders(self, sides, color, **_):
        assert list(sides) == ["edge_top"]
        line = self.api.TopBorder
        line.Color, line.OuterLineWidth, line.LineWidth, line.LineStyle = packed(color), 26, 26, 0
        self.api.TopBorder = line

    def _cells(self, ranges):
        for cell in ranges.Cells if ranges.Count else ():
            where = cell.CellAddress
            yield where.Row - self.row + 1, where.Column - self.column + 1, cell


def _as_in_libreoffice(formula):
    """Its separators, with the texts in quotes left as they are."""
    return re.sub(r'"[^"]*"|[,!]', lambda found: {",": ";", "!": "."}.get(found[0], found[0]), formula)
