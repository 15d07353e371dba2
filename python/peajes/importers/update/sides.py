"""Getting the three sides ready to merge."""

from dataclasses import dataclass, field, replace

from peajes.importers.update.merge import Sides
from peajes.importers.update.renaming import Renames, renamed, renames_between
from peajes.importers.update.tables import Element, Key, Kind, Row, Tables, same
from peajes.model.assumptions import ASSUMED_HOURS


@dataclass
class Prepared:
    sides: Sides
    renames: Renames  # by the files, from the workbook's names to its new ones
    files: dict[str, str]  # the scenario that each file of another name is taken for, with that name
    is_presumed: bool = False
    # With no record, what is taken for the user's: the cells that differ from the files, and whole elements.
    presumed_cells: list[tuple[str, Key, str]] = field(default_factory=list)
    presumed_rows: list[Element] = field(default_factory=list)


def prepared(base: Tables, mine: Tables, theirs: Tables) -> Prepared:
    """An element that the user renamed keeps the user's name, whatever the files call it now."""
    by_user, by_files = renames_between(base, mine, False), renames_between(base, theirs, True)
    in_base: Renames = {}
    in_workbook: Renames = {}
    in_files: Renames = {}
    for kind, own in by_user.items():
        in_workbook[kind] = {old: new for old, new in by_files[kind].items() if old not in own}
        in_files[kind] = {by_files[kind].get(old, old): new for old, new in own.items()}
        in_base[kind] = in_workbook[kind] | own
    sides = Sides(renamed(base, in_base), renamed(mine, in_workbook), renamed(theirs, in_files))
    return Prepared(keeping_hours(sides), in_workbook, in_workbook[Kind.SCENARIO])


def keeping_hours(sides: Sides) -> Sides:
    """The equal hours that an import assumes are no news, once the user has typed the real ones."""
    base, mine, theirs = (tables[Kind.SCENARIO.sheet] for tables in sides)
    is_assumed = any(row.get("Observaciones") == ASSUMED_HOURS for row in theirs.rows.values())
    is_typed = any(
        not same(row.get("Horas"), mine.rows[key].get("Horas"))
        for key, row in base.rows.items()
        if key in mine.rows
    )
    if not (is_assumed and is_typed):
        return sides
    rows = {
        key: base.rows.get(key) or Row({name: row.cells[name] for name in theirs.keys})
        for key, row in theirs.rows.items()
    }
    return sides._replace(theirs=Tables(sides.theirs | {Kind.SCENARIO.sheet: replace(theirs, rows=rows)}))
