"""Finding the elements that only changed their name, and giving each one name on every side."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from difflib import SequenceMatcher

from peajes.importers.update.tables import KIND_OF_COLUMN, Kind, Row, Table, Tables, number_of
from peajes.model.text import typed_identifier

Renames = dict[Kind, dict[str, str]]
Signature = Callable[[str], Hashable]
# MATPOWER's units go by their row, so one that is inserted moves the names of all that follow.
_BY_POSITION = re.compile(r"(G[0-9]+)(\.[0-9]+)?")
_POWERS = {Kind.LOAD: ("Demandas", ("Demanda",)), Kind.UNIT: ("Generaciones", ("GMAX", "CVa"))}
_MOST_SCENARIOS = 50  # comparing each with each takes too long beyond these
_ALIKE_NAMES, _ALIKE_POWERS = 0.6, 0.2
_DECIMALS = 3


def renames_between(old: Tables, new: Tables, are_files: bool) -> Renames:
    """Each old name with its new one. Between two sets of files, a line may only have been turned round."""
    scenarios = _scenarios(old, new, are_files)
    old = renamed(old, {Kind.SCENARIO: scenarios})
    columns = sorted(old.named(Kind.SCENARIO).keys() & new.named(Kind.SCENARIO).keys())
    found = {Kind.SCENARIO: scenarios, Kind.LINE: _turned_lines(old, new) if are_files else _lines(old, new)}
    for kind in _POWERS:
        before, after = (_powers(tables, kind, columns) for tables in (old, new))
        gone, added = _unmatched(old.named(kind), new.named(kind))
        moved = (
            _moved_units(old.named(kind), new.named(kind), before, after)
            if are_files and kind is Kind.UNIT
            else {}
        )
        found[kind] = _paired(*_unpaired(gone, added, moved), before, after) | moved
    return found


def renamed(tables: Tables, renames: Renames) -> Tables:
    if not any(renames.values()):
        return tables
    return Tables({sheet: _renamed(table, renames) for sheet, table in tables.items()})


def _renamed(table: Table, renames: Renames) -> Table:
    scenarios = renames.get(Kind.SCENARIO, {}) if table.spec.open_ended else {}
    by_column = {name: renames.get(KIND_OF_COLUMN[name], {}) for name in table.keys if name in KIND_OF_COLUMN}
    if Kind.UNIT.column in by_column:  # a table by scenario may name a unit whose segments moved
        by_column[Kind.UNIT.column] = _wholes(by_column[Kind.UNIT.column]) | by_column[Kind.UNIT.column]
    result = Table(
        table.spec, table.keys, {scenarios.get(name, name): at for name, at in table.columns.items()}
    )
    for row in table.rows.values():
        cells = {scenarios.get(name, name): value for name, value in row.cells.items()}
        for column, names in by_column.items():
            if name := names.get(row.name(column)):
                cells[column] = name if column == Kind.SCENARIO.column else typed_identifier(name)
        result.add(Row(cells, row.at))
    return result


def _wholes(units: Mapping[str, str]) -> dict[str, str]:
    pairs = ((_BY_POSITION.fullmatch(old), _BY_POSITION.match(new)) for old, new in units.items())
    return {old[1]: new[1] + new.string[new.end() :] for old, new in pairs if old and new and old[2]}


def _unmatched(old: Collection[str], new: Collection[str]) -> tuple[list[str], list[str]]:
    return [name for name in old if name not in new], [name for name in new if name not in old]


def _unpaired(old: list[str], new: list[str], pairs: Mapping[str, str]) -> tuple[list[str], list[str]]:
    taken = set(pairs.values())
    return [name for name in old if name not in pairs], [name for name in new if name not in taken]


def _paired(
    gone: Iterable[str], added: Iterable[str], before: Signature, after: Signature, in_order: bool = False
) -> dict[str, str]:
    """The names that share a signature with no others or, `in_order`, with as many on each side."""
    groups: dict[Hashable, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, (names, signature) in enumerate(((gone, before), (added, after))):
        for name in names:
            groups[signature(name)][side].append(name)
    return {
        old: new
        for signature, (olds, news) in groups.items()
        if signature is not None and len(olds) == len(news) and (in_order or len(olds) == 1)
        for old, new in zip(olds, news, strict=True)
    }


def _powers(tables: Tables, kind: Kind, scenarios: list[str]) -> Signature:
    """A user's node and its MW. With no MW it has no signature, since any two would match."""
    sheet, columns = _POWERS[kind]
    rows, series = tables.named(kind), tables[sheet].rows

    def signature(name: str) -> Hashable:
        row, by_scenario = rows[name], series.get((name,), Row({}))
        # A fixed dispatch moves GMAX whenever any demand changes.
        own = ("PG_original",) if row.get("PG_original") is not None else columns
        powers = (*map(row.get, own), *map(by_scenario.get, scenarios))
        rounded = tuple(round(number_of(power), _DECIMALS) for power in powers)
        return (row.name("Nudo"), rounded) if any(rounded) else None

    return signature


def _moved_units(
    old: Mapping[str, Row], new: Mapping[str, Row], before: Signature, after: Signature
) -> dict[str, str]:
    """A unit that lost its name to another is given a name of its own, to be found gone."""

    def place(rows: Mapping[str, Row]) -> Signature:
        return lambda name: (rows[name].name("Nudo"), name.partition(".")[2])

    names = [[name for name in rows if _BY_POSITION.fullmatch(name)] for rows in (old, new)]
    nodes = [
        [rows[name].name("Nudo") for name in listed] for rows, listed in zip((old, new), names, strict=True)
    ]
    if names[0] == names[1] and nodes[0] == nodes[1]:
        return {}
    found = _paired(names[0], names[1], before, after, in_order=True)
    found |= _paired(*_unpaired(names[0], names[1], found), place(old), place(new), in_order=True)
    taken = set(found.values())
    found |= {name: f"{name} (anterior)" for name in names[0] if name in taken and name not in found}
    return {name: other for name, other in found.items() if name != other}


def _turned_lines(old: Tables, new: Tables) -> dict[str, str]:
    rows, (gone, added) = old.named(Kind.LINE), _unmatched(old.named(Kind.LINE), new.named(Kind.LINE))
    turned = {
        name: name.replace(f"{start}-{end}", f"{end}-{start}", 1)
        for name in gone
        for start, end in [(rows[name].name("i"), rows[name].name("j"))]
    }
    wanted = set(added)
    return {name: other for name, other in turned.items() if other in wanted}


def _lines(old: Tables, new: Tables) -> dict[str, str]:
    def signature(rows: Mapping[str, Row]) -> Signature:
        return lambda name: (
            rows[name].name("i"),
            rows[name].name("j"),
            round(number_of(rows[name].get("X")), 9),
        )

    before, after = old.named(Kind.LINE), new.named(Kind.LINE)
    return _paired(*_unmatched(before, after), signature(before), signature(after), in_order=True)


def _scenarios(old: Tables, new: Tables, by_name: bool) -> dict[str, str]:
    """A revised file often has another name, and the hours that were typed for it must not be lost."""
    before, after = old.named(Kind.SCENARIO), new.named(Kind.SCENARIO)
    gone, added = _unmatched(before, after)
    if len(before) == len(after) == 1:
        return dict(zip(gone, added, strict=True))
    is_dated = any("Fecha" in row.cells for row in (*before.values(), *after.values()))
    if is_dated or max(len(gone), len(added)) > _MOST_SCENARIOS:
        return {}
    found = _nearest(gone, added, lambda *names: _distance(old, new, *names), 0)
    for distance, most in (
        (lambda *names: 1 - SequenceMatcher(None, *names).ratio(), (1 - _ALIKE_NAMES) * by_name),
        (lambda *names: _distance(old, new, *names), _ALIKE_POWERS),
    ):
        found |= _nearest(*_unpaired(gone, added, found), distance, most)
    return found


def _nearest(
    gone: list[str], added: list[str], distance: Callable[[str, str], float], most: float
) -> dict[str, str]:
    """The pairs that are nearer each other than either is to any other."""
    between = {(old, new): distance(old, new) for old in gone for new in added}
    return {
        old: new
        for (old, new), length in between.items()
        if length <= most
        and all(between[old, other] > length for other in added if other != new)
        and all(between[other, new] > length for other in gone if other != old)
    }


def _distance(old: Tables, new: Tables, before: str, after: str) -> float:
    """How far two scenarios' powers are, as the mean of each user's relative difference."""
    pairs = [
        (number_of(row.get(before)), number_of(new[sheet].rows[key].get(after)))
        for sheet in ("Demandas", "Generaciones")
        for key, row in old[sheet].rows.items()
        if key in new[sheet].rows
    ]
    gaps = [abs(one - other) / (abs(one) + abs(other)) for one, other in pairs if one or other]
    return sum(gaps) / len(gaps) if gaps else 1.0
