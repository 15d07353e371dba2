"""Where the formulas' Python starts on Windows: xlwings' COM server, which lives as long as Excel."""

import os
import sys
from importlib import import_module

from peajes import process
from peajes.addin.excel import load_xlwings
from peajes.addin.waiting import give_up_after

# Excel is itself waiting for the formula, so neither would ever go on.
_PATIENCE_SECONDS = 5


def serve(clsid: str) -> None:
    process.claim()
    give_up_after(_PATIENCE_SECONDS)
    os.chdir(sys.prefix)  # Excel's folder is a workbook's, which could then not be moved
    # A broken package is then a failure to start, which the add-in does not repeat at every edit.
    import_module("peajes.addin.udfs")
    load_xlwings().serve(clsid)
