"""The one place that imports xlwings, so that it neither harms the user's Excel nor gives up on it."""

import atexit
import sys
from functools import cache
from importlib import import_module
from typing import Any

from peajes.addin.waiting import lift_timeouts, wait_while_busy

_ENGINES = {"win32": "xlwings._xlwindows", "darwin": "xlwings._xlmac"}


@cache
def load_xlwings() -> Any:
    try:
        xlwings = import_module("xlwings")
        # xlwings hides why an engine failed to load.
        engine = import_module(_ENGINES.get(sys.platform, "xlwings"))
    finally:
        # At exit, on Windows it would kill each Excel that shows no workbook, such as one in Protected View.
        # On Mac it would run any open workbook's macro called CleanUp.
        for name in _ENGINES.values() & sys.modules.keys():
            atexit.unregister(sys.modules[name].cleanup)
    if sys.platform == "win32":
        wait_while_busy(engine)
    elif sys.platform == "darwin":
        lift_timeouts(engine)
    return xlwings


def calling_addin() -> Any:
    """For the formulas' server, to which xlwings gives an object that would fail at Excel's first refusal."""
    addin = load_xlwings().Book.caller()
    if sys.platform == "win32":
        addin.impl.xl = import_module(_ENGINES["win32"]).COMRetryObjectWrapper(addin.impl.xl)
    return addin
