"""The Excel that called Python, and the add-in's VBA inside it."""

from dataclasses import dataclass
from typing import Any

from peajes.cells import quoted_sheet


@dataclass(frozen=True)
class Session:
    app: Any
    addin: str  # its file name

    def run_macro(self, name: str, *arguments: Any) -> Any:
        # A bare name would find a macro of the user's workbook first.
        return self.app.macro(f"{quoted_sheet(self.addin)}!{name}")(*arguments)

    def request(self, item: str) -> str:
        """What the last button gathered."""
        return str(self.run_macro("PeajesRequest", item) or "")

    def progress(self, label: str, done: int, total: int) -> None:
        self.app.status_bar = f"Peajes: {label}" + (f", {100 * done // total} %" if done and total else "…")
