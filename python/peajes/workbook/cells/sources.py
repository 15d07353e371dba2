"""Where cells come from: a file on disk or a live workbook, behind one interface."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from peajes.workbook.cells.grid import Grid


class Source(Protocol):
    def sheet_names(self) -> Sequence[str]: ...

    def cells(self, sheet: str) -> Grid: ...


class MemorySource:
    """Sheets held as lists of rows."""

    def __init__(self, sheets: Mapping[str, Grid]) -> None:
        self._sheets = sheets

    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets)

    def cells(self, sheet: str) -> Grid:
        return self._sheets[sheet]


def stored_sheet(source: Source, name: str) -> Grid:
    """Whatever its capitals, as a spreadsheet finds it. Empty if there is none."""
    found = (each for each in source.sheet_names() if each.casefold() == name.casefold())
    return next(map(source.cells, found), [])
