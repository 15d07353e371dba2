"""The Excel that called Python, and the add-in's VBA inside it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from peajes.workbook.cells.grid import quoted_sheet
from peajes.workbook.live.macros import MacroError, MissingMacro

# What the add-in's PeajesAttempt answers in place of a macro's result.
_FAILED, _MISSING = "#PEAJES-FAILED ", "#PEAJES-MISSING"
# All that may be asked of an add-in from before PeajesAttempt.
_EARLIER_MACROS = {
    *("PeajesRequest", "PeajesExtent", "PeajesMarks", "PeajesNames", "PeajesSpills", "PeajesObstacle"),
    *("PeajesShow", "PeajesUnfilter", "PeajesFormat", "PeajesNumberFormat", "PeajesIndent"),
    *("PeajesFinishTable", "PeajesFinishPage", "CleanUp"),
}


@dataclass(frozen=True)
class Session:
    app: Any
    addin: str  # its file name
    answers: Mapping[str, str] = field(default_factory=dict)  # requests that VBA is not asked for

    def run_macro(self, name: str, *arguments: Any) -> Any:
        """Raises MacroError or MissingMacro. A macro on a sheet takes the workbook's name, then its own."""
        if not self._has_gateway:
            if name not in _EARLIER_MACROS:
                raise MissingMacro(name)
            return self._call(name, *arguments)
        answer = self._call("PeajesAttempt", name, *arguments)
        if answer == _MISSING:
            raise MissingMacro(name)
        if isinstance(answer, str) and answer.startswith(_FAILED):
            where = f" en la hoja {arguments[1]}" if len(arguments) > 1 else ""
            cause = answer.removeprefix(_FAILED).rstrip(". \r\n")
            raise MacroError(f"Excel ha rechazado una operación{where} (error {cause}).")
        return answer

    def request(self, item: str) -> str:
        """An item that the VBA of the last button stored for Python, such as a file's name."""
        return self.answers.get(item) or str(self.run_macro("PeajesRequest", item) or "")

    def progress(self, label: str, done: int, total: int) -> None:
        self.app.status_bar = f"Peajes: {label}" + (f", {100 * done // total} %" if done and total else "…")

    @cached_property
    def _has_gateway(self) -> bool:
        return bool(self._call("PeajesRequest", "gateway"))

    def _call(self, name: str, *arguments: Any) -> Any:
        # A bare name would find a macro of the user's workbook first.
        return self.app.macro(f"{quoted_sheet(self.addin)}!{name}")(*arguments)
