"""The public functions, by the module that holds each.

A module is loaded on first use, so that `peajes --version` does not wait for SciPy, nor a run for the map.
"""

from importlib import import_module
from typing import Any

_MODULES = {
    "calculating": ("calculate", "check", "run", "study"),
    "explaining": ("compare", "explain", "map_network"),
    "extending": ("register_method",),
    "freezing": ("freeze",),
    "importing": ("from_pandapower", "from_pypsa", "import_case"),
    "returned": ("Report",),
    "reviewing": ("quote", "report", "sweep"),
    "settling": ("settle",),
    "verifying": ("verify",),
    "workbooks": ("new_workbook", "read", "reduce", "write"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
