"""The merge of three: the earlier import, the workbook as its user left it, and the new files."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from peajes.importers.update.tables import KEYS, Element, Key, Kind, Row, Table, Tables, Value, same


class Sides(NamedTuple):
    base: Tables  # the earlier import
    mine: Tables  # the workbook
    theirs: Tables  # the new files


class What(Enum):
    NEW = auto()  # a row
    GONE = auto()  # a row
    CHANGED = auto()  # a cell that only the files changed
    CONFLICT = auto()  # a cell that both changed, and that stays as the user left it
    DROPPED = auto()  # a cell of the user's that goes with an element that is gone
    STILL_DELETED = auto()  # a row that the user deleted and the files changed
    STILL_EMPTY = auto()  # the same, of a whole sheet
    KEPT = auto()  # a row that the user changed and the files no longer have


@dataclass(frozen=True)
class Change:
    what: What
    sheet: str
    key: Key
    element: Element
    column: str = ""
    base: Value = None
    mine: Value = None
    theirs: Value = None


@dataclass
class Merged:
    tables: Tables = field(default_factory=Tables)
    changes: list[Change] = field(default_factory=list)


# The rows of the other sheets depend on these, and go when they do.
_OWNERS = (Kind.SCENARIO, Kind.NODE, Kind.LINE, Kind.UNIT, Kind.LOAD, Kind.ZONE)


def merge(sides: Sides) -> Merged:
    """The three sides give each element one name."""
    base, mine, theirs = (
        {Element(kind, name) for kind in _OWNERS for name in tables.named(kind)} for tables in sides
    )
    merged = Merged()
    for sheet in KEYS:
        if any(sheet in tables for tables in sides):
            merger = _Merger(sides, sheet, base - theirs, (base & theirs) - mine)
            merged.tables[sheet] = merger.table()
            merged.changes += merger.changes
    return merged


class _Merger:
    def __init__(self, sides: Sides, sheet: str, gone: set[Element], deleted: set[Element]) -> None:
        """`gone` are the elements that the files no longer have, and `deleted` those the user took out."""
        base, mine, theirs = (tables[sheet] for tables in sides)
        self._base, self._mine, self._theirs, self._gone, self._deleted = base, mine, theirs, gone, deleted
        self._sheet, self._is_by_scenario = mine.spec.name, mine.spec.open_ended
        self.changes: list[Change] = []
        imported = dict.fromkeys((*base.values, *theirs.values))
        self._gone_columns = {name for name in base.values if self._is_scenario_in(name, gone)}
        self._columns = [
            name
            for name in imported
            if name not in self._gone_columns and not self._is_scenario_in(name, deleted)
        ]
        filled = {name for row in base.rows.values() for name in row.cells}
        self._deleted_columns = filled - mine.columns.keys() - set(base.keys)

    def table(self) -> Table:
        base, mine, theirs = self._base, self._mine, self._theirs
        if base.rows and not mine.rows:
            return self._left_empty()
        lead = mine if mine.rows or not theirs.rows else theirs
        merged = Table(
            mine.spec,
            lead.keys,
            {name: at for name, at in mine.columns.items() if name not in self._gone_columns},
        )
        if self._is_by_scenario and lead.keys != mine.keys:  # the blank template's first header is another
            merged.columns = {lead.keys[0]: mine.columns[mine.keys[0]] if mine.keys else None} | {
                name: at for name, at in merged.columns.items() if name not in mine.keys
            }
        for key, row in mine.rows.items():
            if (kept := self._existing(key, row)) is not None:
                merged.rows[key] = kept
        for key, row in theirs.rows.items():
            if key not in mine.rows and (added := self._absent(key, row)) is not None:
                merged.rows[key] = added
        filled = {name for row in merged.rows.values() for name in row.cells}
        # A new sheet has all the import's columns, for the user to fill the blank ones.
        wanted = (name for name in (*theirs.columns, *base.columns) if name in filled or not mine.columns)
        merged.columns |= {name: None for name in wanted if name not in merged.columns}
        return merged

    def _is_scenario_in(self, column: str, elements: set[Element]) -> bool:
        return self._is_by_scenario and Element(Kind.SCENARIO, column) in elements

    def _left_empty(self) -> Table:
        """A sheet that the user emptied stays so, since its mere rows can change how the workbook runs."""
        for key, row in self._theirs.rows.items():
            if self._differs(self._base.rows.get(key, Row({})), row):
                self._log(What.STILL_EMPTY, self._theirs, key)
                break
        return self._mine

    def _existing(self, key: Key, row: Row) -> Row | None:
        old, new = self._base.rows.get(key), self._theirs.rows.get(key)
        if old is not None and new is None:
            typed = [name for name in self._mine.values if not same(row.get(name), old.get(name))]
            if self._gone.intersection(self._mine.elements(key)):
                self._drop(key, row, typed)
                self._log(What.GONE, self._mine, key)
                return None
            if not self._is_by_scenario:
                self._log(What.KEPT if typed else What.GONE, self._mine, key)
                return row if typed else None
        old, cells = old or Row({}), dict(row.cells)
        self._drop(key, row, [name for name in self._gone_columns if not same(row.get(name), old.get(name))])
        for name in self._gone_columns:
            cells.pop(name, None)
        for name in self._columns:
            before, typed_now, after = old.get(name), row.get(name), new.get(name) if new else None
            if same(before, after) or same(typed_now, after):
                continue
            is_users = not same(before, typed_now) or name in self._deleted_columns
            self._log(
                What.CONFLICT if is_users else What.CHANGED, self._mine, key, name, before, typed_now, after
            )
            if not is_users:
                cells[name] = after
        cells = {name: value for name, value in cells.items() if value is not None}
        is_emptied = new is None and old.cells and cells.keys() <= set(self._mine.keys)
        return None if is_emptied else Row(cells, row.at)

    def _absent(self, key: Key, row: Row) -> Row | None:
        """A row of the files that the workbook lacks."""
        if self._deleted.intersection(self._theirs.elements(key)) and not self._theirs.lists_elements:
            return None
        if old := self._base.rows.get(key):
            if self._differs(old, row):
                self._log(What.STILL_DELETED, self._theirs, key)
            return None
        self._log(What.NEW, self._theirs, key)
        kept = {*self._theirs.keys, *self._columns} - self._deleted_columns
        return Row({name: value for name, value in row.cells.items() if name in kept})

    def _differs(self, old: Row, new: Row) -> bool:
        return not all(same(old.get(name), new.get(name)) for name in self._columns)

    def _drop(self, key: Key, row: Row, columns: list[str]) -> None:
        for name in columns:
            if row.get(name) is not None:
                self._log(What.DROPPED, self._mine, key, name, None, row.get(name))

    def _log(self, what: What, table: Table, key: Key, column: str = "", *values: Value) -> None:
        self.changes.append(Change(what, self._sheet, key, table.element(key), column, *values))
