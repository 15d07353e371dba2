"""The Excel that called Python, and the add-in's VBA inside it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from peajes.workbook.cells.grid import quoted_sheet


@dataclass(frozen=True)
class Session:
    app: Any
    addin: str  # its file name
    answers: Mapping[str, str] = field(default_factory=dict)  # requests that VBA is not asked for

    def run_macro(self, name: str, *arguments: Any) -> Any:
        # A bare name would find a macro of the user's workbook first.
        return self.app.macro(f"{quoted_sheet(self.addin)}!{name}")(*arguments)

    def request(self, item: str) -> str:
        """An item that the VBA of the last button stored for Python, such as a file's name."""
        return self.answers.get(item) or str(self.run_macro("PeajesRequest", item) or "")

    def progress(self, label: str, done: int, total: int) -> None:
        self.app.status_bar = f"Peajes: {label}" + (f", {100 * done // total} %" if done and total else "…")
