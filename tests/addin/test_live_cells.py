"""What Excel sends that LibreOffice does not, as xlwings' engines document it."""

import datetime
from decimal import Decimal
from types import SimpleNamespace as Stub

from peajes.workbook.cells.grid import BrokenCell
from peajes.workbook.live import cells as live_cells


def cells_read(shape, **attributes):
    block = Stub(**attributes)
    book = Stub(name="a.xlsx", sheets=[Stub(name="Hoja", range=lambda *_: block)])
    macros = {"PeajesExtent": f"{shape[0]} {shape[1]}", "PeajesMarks": ""}
    return live_cells.LiveSource(book, lambda name, *_: macros[name]).cells("Hoja")


def test_windows_errors_currency_and_times(monkeypatch):
    monkeypatch.setattr(live_cells, "sys", Stub(platform="win32"))
    noon = datetime.datetime(1899, 12, 30, 12, tzinfo=datetime.UTC)
    raw = ((-2146826246, -2146826243, "#N/A", Decimal("0.1235"), noon, noon.replace(year=2024), True),)
    exact = ((-2146826246, -2146826243, "#N/A", 0.123456, 0.5, 45656.5, True),)
    errors = [BrokenCell("#N/A"), BrokenCell("#SPILL!")]
    assert cells_read((1, 7), raw_value=raw, api=Stub(Value2=exact)) == [
        [*errors, "#N/A", 0.123456, datetime.time(12), datetime.datetime(2024, 12, 30, 12), True]
    ]


def test_mac_errors_are_told_from_blanks_and_from_narrow_columns(monkeypatch):
    monkeypatch.setattr(live_cells, "sys", Stub(platform="darwin"))
    found = cells_read(
        (2, 2),
        options=lambda ndim: Stub(value=[[None, None], [1e9, "#2"]]),
        api=Stub(string_value=Stub(get=lambda: [["#¡DIV/0!", ""], ["####", "#2"]])),
    )
    assert found == [[BrokenCell("#¡DIV/0!"), None], [1e9, "#2"]]
