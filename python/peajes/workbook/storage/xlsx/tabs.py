"""Showing and hiding a file's sheets as they fill and empty."""

import re
from collections.abc import Sequence

from peajes.workbook.layout.page import Sheet
from peajes.workbook.layout.tabs import EMPTY_ROWS, HIDES_EMPTY, TabChanges, tab_changes
from peajes.workbook.storage.xlsx.workbook import Workbook

# The row of each cell that is more than a format.
_FILLED = re.compile(rb"""<(?:\w+:)?c\b[^>]*?\br=["'][A-Z]+([0-9]+)["'][^>]*(?<!/)>""")
_HEAD_BYTES = 1 << 16


def hides_empty(workbook: Workbook) -> bool:
    return workbook.definition(HIDES_EMPTY) is not None


def planned_tabs(workbook: Workbook, sheets: Sequence[Sheet]) -> TabChanges:
    """Before the sheets are written."""
    parts = {name.casefold(): part for name, part in workbook.sheet_parts().items()}

    def is_put_away(name: str) -> bool:
        if not workbook.is_hidden(name):
            return False
        part = parts.get(name.casefold())
        head = workbook.package.read(part, _HEAD_BYTES) if part else b""
        return all(int(row) <= EMPTY_ROWS for row in _FILLED.findall(head))

    return tab_changes(sheets, workbook.all_sheet_names(), hides_empty(workbook), is_put_away)


def change_tabs(workbook: Workbook, changes: TabChanges) -> None:
    for name in changes.shown:
        workbook.show(name)
    for name in changes.hidden:
        workbook.hide(name)
    if changes.needs_name:
        workbook.define(HIDES_EMPTY, "1")
