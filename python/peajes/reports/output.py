"""What a calculation or a study gives: its tables, and the sheets that show them."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from peajes.model.notices import Notices
from peajes.results import names
from peajes.results.notices import notices_table
from peajes.results.tables import Table
from peajes.workbook.layout.overflow import emptied
from peajes.workbook.layout.page import Sheet


@dataclass(frozen=True)
class Output:
    tables: Mapping[str, Table]  # whole, however long
    sheets: Sequence[Sheet]  # as a workbook holds them, the summary first; without Resp_Avisos
    owned: Collection[str]  # the sheets that are emptied when this output lacks them
    family: Collection[str]  # the name of every table that this kind of output can have
    unabridged: Mapping[str, Callable[[], Iterator[Table]]] = field(default_factory=dict)
    precision: float = 1e-10  # the part of a study's figures that may differ between machines

    def with_notices(self, notices: Notices) -> Mapping[str, Table]:
        """The tables, and Resp_Avisos if it belongs to this output."""
        if names.NOTICES not in self.family:
            return self.tables
        return {**self.tables, names.NOTICES: notices_table(notices, ())}

    def for_workbook(self, existing: Sequence[str], notices: Notices) -> list[Sheet]:
        """The sheets to write, with the notices so far and blanks for those of an earlier run."""
        filled = list(self.sheets)
        if names.NOTICES in self.family:
            filled.append(notices_table(notices, existing))
        return filled + emptied(existing, self.owned, filled)
