"""xlwings' real UDF code, which is written for Windows, with stand-ins for pywin32."""

import importlib
import sys
from contextlib import contextmanager
from types import SimpleNamespace
from unittest import mock

import xlwings as xw

_PYWIN32 = (
    "pythoncom pywintypes win32api win32event win32com win32com.client win32com.server "
    "win32com.server.dispatcher "
    "win32com.server.policy win32com.server.util"
)


@contextmanager
def udf_server():
    """Gives xlwings.udfs, and our module of functions as declared with its decorators."""
    windows = SimpleNamespace(
        is_range_instance=lambda _: False,
        Range=lambda xl: SimpleNamespace(),
        Book=lambda _: SimpleNamespace(sheets=[]),
    )
    stand_ins = {name: mock.MagicMock() for name in _PYWIN32.split()}
    sys.modules.update(stand_ins)
    try:
        udfs, server = map(importlib.import_module, ("xlwings.udfs", "xlwings.com_server"))
        decorators = {"func": udfs.xlfunc, "arg": udfs.xlarg, "ret": udfs.xlret}
        with (
            mock.patch.multiple(xw, create=True, _xlwindows=windows, **decorators),
            mock.patch.object(server, "FromVariant", lambda value: value),
        ):
            module = importlib.reload(importlib.import_module("peajes.addin.udfs"))
            yield SimpleNamespace(udfs=udfs, module=module, CallUDF=server.XLPython().CallUDF)
    finally:
        for name in stand_ins:
            del sys.modules[name]
