"""Showing and hiding an open workbook's sheets as they fill and empty."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from peajes.workbook.layout.page import Sheet
from peajes.workbook.layout.tabs import EMPTY_ROWS, HIDES_EMPTY, TabChanges, tab_changes
from peajes.workbook.live.macros import RunMacro

# Windows answers -1 for a sheet in sight, and 2 for a very hidden one.
_IN_SIGHT = (True, -1)


class Tabs:
    """For one writing of results. It uses no macro that an earlier release's add-in lacks."""

    def __init__(self, book: Any, worksheets: Mapping[str, Any], run_macro: RunMacro) -> None:
        self._book, self._name, self._run_macro = book, book.name, run_macro
        self._worksheets = {name.casefold(): sheet for name, sheet in worksheets.items()}
        self._in_sight: dict[str, bool] = {}

    @cached_property
    def are_locked(self) -> bool:
        """Whether the workbook's structure is protected, which is what stops a sheet with a free name."""
        return bool(self._run_macro("PeajesObstacle", self._name, "?") == "structure")

    def planned(self, sheets: Sequence[Sheet]) -> TabChanges:
        return tab_changes(sheets, self._worksheets, HIDES_EMPTY in self._book.names, self._is_put_away)

    def named(self, name: str) -> Any:
        return self._worksheets.get(name.casefold())

    def add(self, name: str) -> Any:
        """After the last sheet in sight. xlwings would move a hidden last one, which Excel may refuse."""
        last = next(filter(self._is_in_sight, reversed(self._worksheets)), None)
        # Named afterwards, or xlwings would ask Excel again for the name of every sheet.
        worksheet = self._book.sheets.add(after=last and self._worksheets[last])
        worksheet.name = name
        self._worksheets[name.casefold()], self._in_sight[name.casefold()] = worksheet, True
        return worksheet

    def prepare(self, changes: TabChanges) -> None:
        """Before the sheets are written, since only one in sight can have its headers frozen."""
        if changes.needs_name:
            self._book.names.add(HIDES_EMPTY, "=1")
        for name in changes.shown:
            self.named(name).visible = self._in_sight[name.casefold()] = True

    def hide(self, name: str) -> None:
        """The last sheet in sight stays, and so does any of a protected workbook."""
        others = (other for other in self._worksheets if other != name.casefold())
        if self._is_in_sight(name) and not self.are_locked and any(map(self._is_in_sight, others)):
            self.named(name).visible = self._in_sight[name.casefold()] = False

    def _is_in_sight(self, name: str) -> bool:
        if name.casefold() not in self._in_sight:
            self._in_sight[name.casefold()] = self.named(name).visible in _IN_SIGHT
        return self._in_sight[name.casefold()]

    def _is_put_away(self, name: str) -> bool:
        if self._is_in_sight(name):
            return False
        return int(self._run_macro("PeajesExtent", self._name, name).split()[0]) <= EMPTY_ROWS
