"""Who pays for a transmission grid. `__all__` is the whole public API; every submodule is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from peajes.model.notices import InputError, Notice
from peajes.version import __version__

if TYPE_CHECKING:
    from peajes.api.calculating import calculate, check, run, study
    from peajes.api.explaining import compare, explain, map_network
    from peajes.api.extending import register_method
    from peajes.api.freezing import freeze
    from peajes.api.importing import from_pandapower, from_pypsa, import_case
    from peajes.api.returned import Report
    from peajes.api.reviewing import quote, report, sweep
    from peajes.api.settling import settle
    from peajes.api.verifying import verify
    from peajes.api.workbooks import new_workbook, read, reduce, write

__all__ = [
    "InputError",
    "Notice",
    "Report",
    "__version__",
    "calculate",
    "check",
    "compare",
    "explain",
    "freeze",
    "from_pandapower",
    "from_pypsa",
    "import_case",
    "map_network",
    "new_workbook",
    "quote",
    "read",
    "reduce",
    "register_method",
    "report",
    "run",
    "settle",
    "study",
    "sweep",
    "verify",
    "write",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("peajes.api"), name)
    raise AttributeError(f"module 'peajes' has no attribute {name!r}")
