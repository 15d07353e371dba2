"""The rows of a pandapower network's tables, each with its results."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from peajes.model.notices import Place
from peajes.model.text import plain
from peajes.workbook.cells.grid import Cell


@dataclass(frozen=True)
class Row:
    table: str
    index: int
    place: Place
    data: dict[str, Any]
    results: dict[str, Any]  # empty if it has none

    @property
    def name(self) -> str:
        """pandapower's own names may be blank or repeated, and its results go by index."""
        return f"{self.table} {self.index}"

    @property
    def in_service(self) -> bool:
        return bool(self.number("in_service", 1))

    @property
    def more(self) -> dict[str, Cell]:
        return {"Nombre_pandapower": self.text("name")}

    def text(self, column: str) -> str:
        value = self.data.get(column)
        return "" if value is None else plain(str(value))

    def number(self, column: str, blank: float = 0.0) -> float:
        return _number(self.data.get(column), blank)

    def bus(self, column: str = "bus") -> str:
        return f"{self.number(column, math.nan):.0f}"

    def result(self, column: str, blank: float = 0.0) -> float:
        return _number(self.results.get(column), blank)

    def power(self, side: str = "") -> complex:
        """The result in MW + j·Mvar, at that side of a branch."""
        infix = f"_{side}" if side else ""
        return complex(self.result(f"p{infix}_mw"), self.result(f"q{infix}_mvar"))


@dataclass(frozen=True)
class Tables:
    net: Any
    origin: str

    def rows(self, table: str) -> Iterator[Row]:
        results = _records(self.net.get(f"res_{table}"))
        for index, data in _records(self.net.get(table)).items():
            yield Row(table, index, Place(f"{self.origin}, {table} {index}"), data, results.get(index, {}))


def _records(frame: Any) -> dict[int, dict[str, Any]]:
    if frame is None or frame.empty:
        return {}
    return dict(frame.astype(object).where(frame.notna(), None).to_dict("index"))


def _number(value: Any, blank: float) -> float:
    return blank if value is None else float(value)
