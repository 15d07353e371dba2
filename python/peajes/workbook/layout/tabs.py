"""Which result sheets are in sight: those that hold something, in a workbook that leaves it to us."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from peajes.results import names
from peajes.results.tables import Table
from peajes.workbook.layout.page import Sheet

# A defined name, which every spreadsheet keeps. Earlier releases' workbooks lack it, and so keep their tabs.
HIDES_EMPTY = "Peajes_oculta_vacias"
# An empty result sheet has no more than a title and headers.
EMPTY_ROWS = 2


class TabChanges(NamedTuple):
    shown: list[str]
    hidden: list[str]
    needs_name: bool  # whether HIDES_EMPTY is to be defined


def tab_changes(
    sheets: Sequence[Sheet], existing: Collection[str], has_name: bool, is_put_away: Callable[[str], bool]
) -> TabChanges:
    """For writing `sheets`. `is_put_away` says whether a sheet is now both hidden and empty.

    One that is hidden and holds results was hidden by its user, and stays so.
    """
    present = {name.casefold() for name in existing}
    is_first_run = present.isdisjoint(map(str.casefold, names.EVERY_SHEET))
    changes = TabChanges([], [], is_first_run and not has_name)
    for sheet in sheets:
        exists = sheet.name.casefold() in present
        if sheet.name == names.LOOKUP_DATA:
            changes.hidden.extend([sheet.name] * (not exists))
        elif not (has_name or is_first_run):
            continue
        elif isinstance(sheet, Table) and not len(sheet):
            changes.hidden.append(sheet.name)
        elif exists and is_put_away(sheet.name):
            changes.shown.append(sheet.name)
    return changes
