"""A user's desk: LibreOffice with the add-in loaded, and the test standing in for Windows or macOS."""

from contextlib import contextmanager
from types import SimpleNamespace

import xlwings as xw
from pytest import approx

from peajes.addin import buttons
from peajes.addin.bridge import APPLESCRIPT
from peajes.addin.build import source_folder
from peajes.workbook.storage.xlsx.markup import parse
from tests.support import uno_engine
from tests.support.books import read_sheet
from tests.support.formula_cells import FormulaCells
from tests.support.vba import NoSuchMacro, as_uno_object, run_macro, runnable_addin

WINDOWS_PYTHON = r"C:\Usuarios\José Peña\peajes\Scripts\python.exe"
_FORMULA_SHEET = "Formulas"


def ribbon():
    return parse((source_folder() / "ribbon.xml").read_bytes())


def ribbon_buttons():
    return list(ribbon().iter("{*}button"))


_YES, _NO = 6, 7
_AUTOMATIC, _MANUAL = -4105, -4135
# All that an add-in installed by release 0.1.0 answers to.
_RELEASED_MACROS = "Request Extent Marks Obstacle Unfilter NumberFormat Indent Show FinishTable FinishPage"


def _of_excel(name):
    return property(
        lambda self: getattr(self._app, name), lambda self, value: setattr(self._app, name, value)
    )


class System:
    """What the add-in's VBA asks of the operating system, of dialogs and of xlwings' DLL."""

    Hwnd, Path = 77, "/Applications/Microsoft Excel.app"
    StatusBar, ScreenUpdating = _of_excel("status_bar"), _of_excel("screen_updating")

    def __init__(self, app):
        self._app, self.server = app, None
        self.reset()

    def reset(self):
        self.Timer, self.CallerName, self.CallerRow, self.has_python = 0.0, "", 1, True
        self.commands, self.messages, self.described, self.calls = [], [], [], []
        self.to_open = self.to_save = False
        self.questions, self.answers = [], []
        self.start_failure = self.ErrorDescription = self.ChartSheet = ""
        self.RunError, self.IsShared = 0, False
        self.Saved, self.can_save = True, True
        self.EnableEvents, self.recalculations, self.failures = True, 0, []
        self.HasAutoSave, self.AutoSaveOn = True, False
        self.IsAddin, self.hides_addin_macros = True, False
        self.refused = set()  # the members for which Excel raises 1004; in Page Layout view, FreezePanes
        self.python_is_alive, self.has_script = False, True  # on Mac
        self.while_waiting = lambda: None  # what happens on Windows before Python ends

    @property
    def Calculation(self):
        is_open = self._app.active_name in self._app.office.documents()
        return _MANUAL if is_open and self._app.calculation == "manual" else _AUTOMATIC

    @Calculation.setter
    def Calculation(self, code):
        self._app.calculation = "manual" if code == _MANUAL else "automatic"

    def Refuses(self, member):
        return member in self.refused

    def SetTitleRows(self, book, title, rows):
        sheet = self._app.books(book).sheets(title)
        first, last = rows.replace("$", "").split(":")
        sheet.api.setTitleRows(sheet.range(f"A{first}:A{last}").api.RangeAddress)
        sheet.api.setPrintTitleRows(True)

    def SwitchAutoSave(self, state):
        self.AutoSaveOn = state
        self._app.log.append(("autosave", state))

    @property
    def ActiveName(self):
        return self._app.active_name

    def Save(self):
        if not self.can_save:
            raise self.error("de solo lectura")
        self.Saved = True

    def AddWorkbook(self):
        office = self._app.office
        self._app.active_name = office.desktop.loadComponentFromURL(
            "private:factory/scalc", "_blank", 0, ()
        ).Title

    def Run(self, command, *_):
        self.commands.append(command)
        self.while_waiting()
        return 0

    def LoadLibrary(self, path):
        return 1

    def StartServer(self, command):
        self.commands.append(command)
        if self.start_failure:
            raise self.error(self.start_failure)

    def Popup(self, message, *_):
        self.messages.append(message)

    def error(self, description):
        """What VBA gets as a run-time error."""
        self.ErrorDescription = description
        return self._app.office.uno.getClass("com.sun.star.uno.RuntimeException")(description, None)

    def AppleScriptTask(self, script, handler, parameters):
        """It returns at once, and leaves Python running."""
        if script != APPLESCRIPT or not self.has_script:
            raise self.error("no se encuentra el script")
        if handler == "PythonIsAlive":
            return "yes" if self.python_is_alive else "no"
        self.commands.append((script, handler, parameters))
        self.python_is_alive = self.has_python
        return ""

    def CallUDF(self, module, function, arguments, workbook, caller):
        self.calls.append((function, workbook))
        self.CallerRow += 1
        if self.server is None:
            raise self.error("no hay servidor")
        try:
            result = self.server.CallUDF(module, function, arguments, workbook, caller)
        except Exception as failure:
            self.failures.append(failure)  # VBA would show it only as #VALUE!
            raise
        return tuple(result) if isinstance(result, list) else result

    def Calculate(self):
        self.recalculations += 1

    CalculateFull = Calculate

    def Touch(self, cells):
        self._app.formula_cells.touch(cells)

    def SpiltCells(self, cells):
        return sum(self._app.formula_cells.spilt(cells).values())

    def SpillAt(self, cell):
        [spill] = self._app.formula_cells.spilt(cell)
        return spill

    def MsgBox(self, message, *_):
        """Yes, while there are files left to choose."""
        self.messages.append(message)
        return _YES if self.to_open else _NO

    def MacroOptions(self, *named):
        if "MacroOptions" in self.refused or (self.hides_addin_macros and self.IsAddin):
            raise self.error("No se puede modificar una macro que se encuentra en un libro oculto")
        self.described.append({argument.Name: argument.Value for argument in named})

    def GetSaveAsFilename(self, suggested, *_):
        self.suggested = suggested
        return self.to_save and str(self.to_save)

    def GetOpenFilename(self, *options):
        """Asked for several files, Excel gives an array even for one."""
        if self.to_open and options[4:] == (True,):
            return tuple(map(str, self.to_open if isinstance(self.to_open, list) else [self.to_open]))
        if isinstance(self.to_open, list):
            return str(self.to_open.pop(0))
        return self.to_open and str(self.to_open)

    def InputBox(self, question, title, default=""):
        self.questions.append(question)
        return self.answers.pop(0) if self.answers else default

    def GetAttr(self, path):
        return 0 if self.has_python else 16  # a file, or a folder

    def Environ(self, name):
        return {"SystemRoot": r"C:\Windows"}.get(name, "/nonexistent")

    def MacScript(self, script):
        return "/nonexistent"


class Desk:
    def __init__(self, office, folder, mac, interpreter=WINDOWS_PYTHON, system=System):
        path = folder / "peajes.xlam"
        path.write_bytes(runnable_addin(str(interpreter), mac))
        self.office, self.addin = office, office.open(path)
        self.excel = uno_engine.App(office, self.addin, FormulaCells(self))
        self.app, self.system = xw.App(impl=self.excel), system(self.excel)
        office.script(self.addin, "Doubles.SetProbe").invoke((as_uno_object(self.system),), (), ())
        # LibreOffice finds a cell's function only in the cell's own document.
        self.addin.Sheets.insertNewByName(_FORMULA_SHEET, 1)
        self.addin.enableAutomaticCalculation(False)
        self._formulas = self.addin.Sheets.getByName(_FORMULA_SHEET)

    def vba(self, name, *arguments):
        return run_macro(self.office, self.addin, name, *arguments)

    def open(self, path):
        return self.app.books.open(path)

    def click(self, label):
        """Only the VBA. Returns the commands that it would have started."""
        button = next(button for button in ribbon_buttons() if button.get("label") == label)
        self.system.commands.clear()
        self.vba(button.get("onAction"), button.get("tag", ""))
        return self.system.commands

    def press(self, label):
        """The VBA, and then its Python in this process. Returns the messages shown."""
        self.excel.log.clear()
        assert len(self.click(label)) == 1, self.system.messages
        return self.run_python()

    def run_python(self):
        """What a click has started, to its end. Returns the messages shown."""
        buttons.press(self.app, "peajes.xlam")
        if self.system.python_is_alive:
            buttons.finish_on_mac(SimpleNamespace(active=self.app), "peajes.xlam")
            self.system.python_is_alive = False
        self.expect_no_dialog()
        return self.excel.logged("alert")

    def expect_no_dialog(self):
        shown, self.excel.dialogs = self.excel.dialogs, []
        assert shown == [], "Excel would show its own dialog for a run-time error"

    def calculate(self, *formulas, cells=()):
        """One recalculation of cells that hold these formulas, with `cells` in column C."""
        self._formulas.clearContents(0xFF)
        self.addin.enableAutomaticCalculation(False)
        for row, value in enumerate(cells):
            self._formulas.getCellByPosition(2, row).Value = value
        column = self._formulas.getCellRangeByPosition(0, 0, 0, len(formulas) - 1)
        self.system.CallerRow = 1
        self.excel.formula_cells.is_calculating = True
        column.setFormulaArray([[formula] for formula in formulas])
        self.addin.calculate()
        values = [_ERRORS.get(value, value) for (value,) in column.getDataArray()]
        self.excel.formula_cells.is_calculating = False
        self.expect_no_dialog()
        if self.system.failures:
            raise self.system.failures[0]
        assert self.excel.formula_cells.circular == [], "Excel would report a circular reference"
        self._formulas.clearContents(0xFF)
        return values

    def tidy(self):
        for name, document in self.office.documents().items():
            if name != "peajes.xlam":
                document.close(True)
        self.excel.active_name = ""
        self.excel.log.clear()
        self.excel.formula_cells.reset()
        self.system.reset()
        self.vba("Restart")
        self.vba("RecalculationEnded")
        self.expect_no_dialog()


# How LibreOffice shows what CVErr returns.
_ERRORS = {"Error 2042": "#N/A", "Error 2015": "#VALUE!", "Error 2007": "#DIV/0!"}


@contextmanager
def as_caller(desk):
    """xlwings' caller is the add-in, as in Excel."""
    desk.app.books["peajes.xlam"].set_mock_caller()
    try:
        yield
    finally:
        del xw.Book._mock_caller


def as_first_released(desk, monkeypatch):
    """Leave Python only what the add-in of release 0.1.0 had."""
    run = desk.excel.run

    def released(macro, arguments):
        name = macro.partition("!")[2]
        if name.removeprefix("Peajes") not in _RELEASED_MACROS.split():
            raise NoSuchMacro(name)
        answer = "" if tuple(arguments) in (("batches",), ("gateway",)) else run(macro, arguments)
        return answer.rpartition(" ")[0] if name == "PeajesExtent" else answer

    monkeypatch.setattr(desk.excel, "run", released)


def in_sight(book):
    return [sheet.name for sheet in book.sheets if sheet.visible]


def saved(desk, book, tmp_path):
    return desk.office.save_copy(book.api, tmp_path / "guardado.xlsx")


def differences(one, other, sheet):
    """The cells in which two files differ."""
    found, expected = (
        {
            (row, column): cell
            for row, cells in enumerate(read_sheet(path, sheet))
            for column, cell in enumerate(cells)
        }
        for path in (one, other)
    )
    pairs = {where: (found.get(where, ""), expected.get(where, "")) for where in found | expected}
    return {
        where: (cell, wanted)
        for where, (cell, wanted) in pairs.items()
        if cell != (approx(wanted, rel=1e-12, abs=1e-9) if isinstance(wanted, float) else wanted)
    }
