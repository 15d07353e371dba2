"""The earlier import of a workbook that has no record of it, as those of release 0.2.0 have none.

It is taken to be the workbook itself, so that the files prevail, except in what users usually type. There
it is taken to be the new files, so that the workbook prevails.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from peajes.importers.update.merge import Sides
from peajes.importers.update.renaming import Renames, renamed, renames_between
from peajes.importers.update.sides import Prepared, keeping_hours
from peajes.importers.update.tables import Calculated, Element, Key, Kind, Row, Table, Tables, Value, same

_USERS_COLUMNS = {
    *("Agente", "Propietario", "Cuota", "Externa", "Horas", "Valor"),
    *("Anualidad", "VNR", "Coste_km", "Coste_MVA", "CVa"),
}
_USERS_SHEETS = ("Costes", "Copropietarios")
# A row of these that the files lack is the user's.
_OPEN_LISTS = (Kind.PARAMETER.sheet, Kind.LEVEL.sheet, Kind.INTERFACE.sheet)
# A blank here is a 0 that the files state, and not something that they leave for the user.
_BLANK_IS_ZERO = ("Demanda", "Generacion", "Desfase")
_MEANT_BY_BLANK: dict[str, Value] = {**dict.fromkeys((*_BLANK_IS_ZERO, "GMIN"), 0), "En_servicio": "sí"}
_NUMBERED = 0.8  # of the names, since a link or two may have one in words
_BASE_POWER = ("SBASE",)  # the one parameter that the reactances depend on


def presumed(mine: Tables, theirs: Tables) -> Prepared:
    shapes = {kind: _shapes(theirs.named(kind)) for kind in Kind}
    by_user: Renames = {}
    by_files: Renames = {}
    for kind, names in renames_between(mine, theirs, True).items():
        typed = {old for old in names if kind is Kind.SCENARIO or not _looks_imported(old, shapes[kind])}
        by_user[kind] = {new: old for old, new in names.items() if old in typed}
        by_files[kind] = {old: new for old, new in names.items() if old not in typed}
    mine, theirs = renamed(mine, by_files), renamed(theirs, by_user)
    files = {old: new for new, old in by_user[Kind.SCENARIO].items()}
    own = sorted(_own_elements(mine, theirs, shapes), key=str)
    return _Presumer(Prepared(Sides(Tables(), mine, theirs), by_files, files, True, [], own)).prepared()


class _Presumer:
    def __init__(self, result: Prepared) -> None:
        """Its base is still empty."""
        self._result, self._own = result, set(result.presumed_rows)
        _, self._mine, self._theirs = result.sides

    def prepared(self) -> Prepared:
        for sheet in dict.fromkeys((*self._theirs, *self._mine)):
            self._result.sides.base[sheet] = self._table(self._mine[sheet], self._theirs[sheet])
        self._result.sides = keeping_hours(self._result.sides)
        return self._result

    def _table(self, mine: Table, theirs: Table) -> Table:
        sheet, scenarios = mine.spec.name, self._mine.named(Kind.SCENARIO)
        base = Table(mine.spec, theirs.keys or mine.keys, dict.fromkeys(theirs.columns))
        if mine.spec.open_ended:
            base.columns = {name: None for name in mine.columns if name in scenarios and theirs.rows}
            base.columns = {
                name: None for name in base.columns if Element(Kind.SCENARIO, name) not in self._own
            }
        elif theirs.rows:
            base.columns |= {name: None for name in _BLANK_IS_ZERO if name in mine.columns}
        is_users = sheet in _USERS_SHEETS or not theirs.rows
        if is_users or sheet == Kind.PARAMETER.sheet:  # what the workbook leaves out, it leaves out by choice
            base.rows = {
                key: Row(
                    {name: value for name, value in row.cells.items() if name in (*base.keys, *base.columns)}
                )
                for key, row in theirs.rows.items()
                if sheet == Kind.PARAMETER.sheet or _has(self._mine, theirs.element(key))
            }
        for key, row in mine.rows.items():
            if self._own.intersection(mine.elements(key)) or (
                sheet in _OPEN_LISTS and key not in theirs.rows
            ):
                continue
            element = mine.element(key)
            is_gone = (
                not mine.lists_elements and _has(self._mine, element) and not _has(self._theirs, element)
            )
            if is_gone or not is_users:
                base.rows[key] = self._row(base, key, row, theirs.rows.get(key))
        return base

    def _row(self, base: Table, key: Key, row: Row, new: Row | None) -> Row:
        sheet, cells = base.spec.name, {name: row.get(name) for name in base.keys}
        for name in base.values:
            typed, stated = row.get(name), new.get(name) if new else None
            blank = _MEANT_BY_BLANK.get(name)
            if new and same(*(blank if value is None else value for value in (typed, stated))):
                cells[name] = stated
                continue
            is_left_blank = stated is None and name not in _BLANK_IS_ZERO
            is_users = (
                (name in _USERS_COLUMNS and key != _BASE_POWER)
                or isinstance(typed, Calculated)
                or name not in self._mine[sheet].columns
                or (new is not None and is_left_blank and not base.spec.open_ended)
            )
            cells[name] = stated if is_users else typed
            if is_users and stated is not None and not same(typed, stated):
                self._result.presumed_cells.append((sheet, key, name))
        return Row.of(cells)


def _has(tables: Tables, element: Element) -> bool:
    return (element.name,) in tables[element.kind.sheet].rows


def _own_elements(mine: Tables, theirs: Tables, shapes: Mapping[Kind, Counter[str]]) -> set[Element]:
    """Of those that the files lack, the ones that no import would have written."""

    def lacking(kind: Kind) -> dict[str, Row]:
        return {name: row for name, row in mine.named(kind).items() if not _has(theirs, Element(kind, name))}

    # With given flows, an import gives some to every scenario, and to every line in service.
    carrying, flowing = ({key[at] for key in mine["Flujos"].rows} for at in (0, 1))
    own = {
        Element(Kind.SCENARIO, name)
        for name in lacking(Kind.SCENARIO)
        if name not in flowing and (flowing or "Escenarios" not in theirs)
    }
    nodes_in_use = set()
    for kind in (Kind.LINE, Kind.UNIT, Kind.LOAD, Kind.NODE):
        for name, row in lacking(kind).items():
            is_idle = (
                kind is Kind.LINE and carrying and name not in carrying and row.name("En_servicio") != "no"
            )
            is_used = kind is Kind.NODE and name in nodes_in_use
            if is_idle or is_used or row.get("Estado") is not None or not _looks_imported(name, shapes[kind]):
                own.add(Element(kind, name))
                nodes_in_use |= set(map(row.name, ("Nudo", "i", "j")))
    # Where the files have no zones, all are the user's.
    return own | {Element(Kind.ZONE, name) for name in lacking(Kind.ZONE) if "Zonas" not in theirs}


def _shapes(names: Iterable[str]) -> Counter[str]:
    return Counter(re.sub(r"[0-9].*", "#", name) for name in names)


def _looks_imported(name: str, shapes: Counter[str]) -> bool:
    """Most formats number their elements, as in C101-1. Where names are free, any could be the import's."""
    numbered = sum(count for shape, count in shapes.items() if shape.endswith("#"))
    return _shapes([name]).keys() <= shapes.keys() or numbered < _NUMBERED * shapes.total()
