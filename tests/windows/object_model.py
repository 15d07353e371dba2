"""Excel's object model, as far as xlwings uses it for us, over the workbooks that LibreOffice has open.

Names, arguments and types of value are those of Excel's VBA reference. Macros are the add-in's own VBA.
"""

import datetime
from decimal import Decimal

from tests.windows.chart_model import ChartObjects
from tests.windows.guest.channel import CellError
from tests.windows.members import Collection, Exposed, Settings, forwarded, refusal

_CALCULATION = {"automatic": -4105, "manual": -4135}
_ALIGNMENTS = {-4131: "left", -4108: "center", -4152: "right"}
_CURRENCY_FORMAT, _EDGE_TOP = 8, 8
_DAY_ZERO = datetime.datetime(1899, 12, 30, tzinfo=datetime.UTC)


def _rgb(color):
    return color & 255, color >> 8 & 255, color >> 16


class Window(Exposed):
    def __init__(self, application):
        self._application = application

    Application = property(lambda self: self._application)


class Application(Exposed):
    Hwnd, DisplayAlerts, Version = 0, True, "16.0"
    StatusBar, ScreenUpdating = forwarded("status_bar"), forwarded("screen_updating")

    def __init__(self, inner):
        self.inner, self.charts = inner, {}

    @property
    def Calculation(self):
        return _CALCULATION[self.inner.calculation]

    @Calculation.setter
    def Calculation(self, code):
        [self.inner.calculation] = (name for name, known in _CALCULATION.items() if known == code)

    Workbooks = property(lambda self: Workbooks(self))

    def Calculate(self):
        self.inner.calculate()

    def Run(self, Macro, Arg1=None, Arg2=None, Arg3=None, Arg4=None, Arg5=None, Arg6=None, Arg7=None):
        given = [each for each in (Arg1, Arg2, Arg3, Arg4, Arg5, Arg6, Arg7) if each is not None]
        return self.inner.run(Macro, given)


class Workbooks(Collection):
    def __init__(self, application):
        self._application = application

    def members(self):
        return [Workbook(self._application, book) for book in self._application.inner.books]

    def Open(
        self, Filename, UpdateLinks, ReadOnly, Format, Password, WriteResPassword, IgnoreReadOnlyRecommended,
        Origin, Delimiter, Editable, Notify, Converter, AddToMru, Local, CorruptLoad,
    ):  # fmt: skip
        return Workbook(self._application, self._application.inner.open(self._application.local(Filename)))


class Workbook(Exposed):
    Name, FileFormat = forwarded("name"), 51

    def __init__(self, application, inner):
        self._application, self.inner = application, inner

    Application = property(lambda self: self._application)
    FullName = property(lambda self: self._application.remote(self.inner.path))
    Path = property(lambda self: self._application.remote(self.inner.path.parent))
    Worksheets = property(lambda self: Sheets(self))
    Names = property(lambda self: Names(self.inner.names))
    ActiveSheet = property(lambda self: Worksheet(self, self.inner.sheets.active))

    def Save(self):
        self.inner.save()

    def Close(self, SaveChanges):
        self.inner.close()


class Names(Settings):
    def Item(self, Index):
        if not self.inner.contains(Index):
            raise refusal("no such name")
        return Name(Index)

    _Default = Item

    def Add(self, Name, RefersTo):
        self.inner.add(Name, RefersTo)
        return self.Item(Name)


class Name(Settings):
    Name = property(lambda self: self.inner)


class Sheets(Collection):
    def __init__(self, book):
        self._book = book

    Parent = property(lambda self: self._book)

    def members(self):
        return [Worksheet(self._book, sheet) for sheet in self._book.inner.sheets]

    def Add(self, Before=None, After=None):
        sheets = self._book.inner.uno_sheets
        name = f"Hoja{sheets.Count + 1}"
        sheets.insertNewByName(name, Before.Index - 1 if Before else After.Index)
        return self.Item(name)


class Worksheet(Exposed):
    def __init__(self, book, inner):
        self._book, self.inner = book, inner

    Name, Parent = forwarded("name"), property(lambda self: self._book)
    Index = property(lambda self: self.inner.api.RangeAddress.Sheet + 1)
    Cells = property(lambda self: Range(self, self.inner.cells))
    Visible = forwarded("visible")

    def Range(self, Cell1, Cell2=None):
        corners = (Cell1,) if isinstance(Cell1, str) else (Cell1.inner, Cell2.inner)
        return Range(self, self.inner.range(*corners))

    def ChartObjects(self):
        return ChartObjects(self._book.Application.charts.setdefault((self._book.Name, self.Name), []))

    def Move(self, Before):
        self._book.inner.uno_sheets.moveByName(self.Name, Before.Index - 1)

    def Activate(self):
        self._book.inner.api.CurrentController.setActiveSheet(self.inner.api)


class Range(Exposed):
    Row, Column, Formula = forwarded("row"), forwarded("column"), forwarded("formula")
    Left, Top, Width, Height = map(forwarded, ("left", "top", "width", "height"))
    ColumnWidth, RowHeight, WrapText = map(forwarded, ("column_width", "row_height", "wrap_text"))
    HorizontalAlignment = forwarded("horizontal_alignment", _ALIGNMENTS.__getitem__)
    VerticalAlignment = forwarded("vertical_alignment", _ALIGNMENTS.__getitem__)

    def __init__(self, sheet, inner):
        self._sheet, self.inner = sheet, inner

    Worksheet = property(lambda self: self._sheet)
    Rows = property(lambda self: Lines(self.inner, 0))
    Columns = property(lambda self: Lines(self.inner, 1))
    Font = property(lambda self: Font(self.inner.font))
    Interior = property(lambda self: Interior(self.inner))
    Hyperlinks = property(lambda self: Hyperlinks())

    @property
    def Value(self):
        """A cell in a currency format comes as VT_CY, with four decimals."""
        rows, formats = self._rows(), self._sheet.Parent.inner.api.NumberFormats
        for block in self.inner.api.CellFormatRanges:
            if formats.getByKey(block.NumberFormat).Type & _CURRENCY_FORMAT:
                area = block.RangeAddress
                left, top = area.StartColumn - self.Column + 1, area.StartRow - self.Row + 1
                for row in rows[top : top + block.Rows.Count]:
                    for column in range(left, left + block.Columns.Count):
                        if isinstance(row[column], float):
                            row[column] = round(Decimal(row[column]), 4)
        return self._shaped(rows)

    @Value.setter
    def Value(self, value):
        rows = [list(row) for row in value] if isinstance(value, tuple) else [[value]]
        if (len(rows), len(rows[0])) != self.inner.shape:
            raise refusal("Excel would repeat or cut these values to fit the range")
        self.inner.raw_value = [["" if cell is None else cell for cell in row] for row in rows]

    @property
    def Value2(self):
        def serial(cell):
            return (cell - _DAY_ZERO) / datetime.timedelta(1) if isinstance(cell, datetime.datetime) else cell

        return self._shaped([list(map(serial, row)) for row in self._rows()])

    def _Default(self, RowIndex, ColumnIndex):
        return Range(self._sheet, self.inner(RowIndex, ColumnIndex))

    def Borders(self, Index):
        assert Index == _EDGE_TOP
        return Border(self.inner)

    def ClearContents(self):
        assert self.inner.shape == self._sheet.inner.cells.shape
        self._sheet.inner.clear_contents()

    def ClearFormats(self):
        assert self.inner.shape == self._sheet.inner.cells.shape
        self._sheet.inner.clear_formats()

    def Merge(self, Across):
        self.inner.merge(Across)

    def _rows(self):
        raw = self.inner.raw_value
        rows = raw if isinstance(raw, tuple) else [[raw]]
        return [[CellError(cell) if type(cell) is int else cell for cell in row] for row in rows]

    def _shaped(self, rows):
        """One cell comes bare; anything more, even one row, in two dimensions."""
        return rows[0][0] if self.inner.shape == (1, 1) else rows


class Lines(Exposed):
    """A range's rows or columns."""

    def __init__(self, cells, axis):
        self._cells, self._axis = cells, axis

    Count = property(lambda self: self._cells.shape[self._axis])

    def AutoFit(self):
        self._cells.autofit("rows")


class Font(Settings):
    Bold, Size, Color = forwarded("bold"), forwarded("size"), forwarded("color", _rgb)


class Interior(Settings):
    Color = forwarded("color", _rgb)


class Border(Settings):
    LineStyle = None
    Color = property(fset=lambda self, color: self.inner.borders.set(["edge_top"], color=_rgb(color)))


class Hyperlinks(Exposed):
    def Add(self, Anchor, Address):
        return Hyperlink(Anchor.inner, Address)


class Hyperlink(Exposed):
    ScreenTip = None

    def __init__(self, cell, address):
        self._cell, self._address = cell, address

    TextToDisplay = property(fset=lambda self, text: self._cell.add_hyperlink(self._address, text, ""))
