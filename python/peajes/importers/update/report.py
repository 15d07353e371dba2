"""What an update did, element by element, in the words of the sheet Importacion."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from peajes.importers.findings import written_place
from peajes.importers.update.merge import Change, Merged, What
from peajes.importers.update.placing import Written
from peajes.importers.update.sides import Prepared
from peajes.importers.update.tables import (
    Calculated,
    Element,
    Key,
    Kind,
    Row,
    Value,
    name_of,
    number_of,
    same,
)
from peajes.model.notices import Level, Notice, Place
from peajes.model.text import figure, listing, quoted
from peajes.workbook.cells.grid import Cell

NEW, GONE, RENAMED, CHANGED, CONFLICT = "nuevo", "retirado", "renombrado", "cambiado", "conflicto"
_PLURALS = {
    NEW: "nuevos",
    GONE: "retirados",
    RENAMED: "renombrados",
    CHANGED: "cambiados",
    CONFLICT: "conflictos",
}
# These follow from any other change, so they are counted and not listed.
_OPERATION_SHEETS = {
    "Flujos": "los flujos de",
    "Generaciones": "la generación de",
    "Precios_nudo": "los precios de",
}
_OPERATION_COLUMNS = ("V_pu", "Angulo", "Q_generacion")
_FIXED_OUTPUT = ("GMIN", "GMAX")
_COUNTED = {Kind.LINE: ("tramo", "tramos"), Kind.UNIT: ("grupo", "grupos"), Kind.NODE: ("nudo", "nudos")}
_PAYEES = ("Agente", "Propietario")
_MOST_OF_A_KIND, _MOST_CELLS = 100, 6


class Line(NamedTuple):
    heading: str
    notice: Notice


class Report:
    def __init__(self, prepared: Prepared, merged: Merged, written: Mapping[str, Written]) -> None:
        self._prepared, self._merged, self._written = prepared, merged, written
        self._new, self._gone = (
            {
                change.element: change
                for change in merged.changes
                if change.what is what and self._lists(change)
            }
            for what in (What.NEW, What.GONE)
        )
        self._by_element: dict[What, dict[Element, list[Change]]] = defaultdict(lambda: defaultdict(list))
        self._operation: dict[str, dict[Element, float]] = defaultdict(dict)
        for change in merged.changes:
            self._sort(change)
        self._habits = cache(self._find_habits)
        self.listed = [
            *self._conflicts(),
            *self._added(),
            *self._removed(),
            *self._renamed(),
            *self._changed(),
        ]

    def counts(self) -> str:
        counts = Counter(line.heading for line in self.listed)
        said = [
            f"{counts[word]} {word if counts[word] == 1 else many}"
            for word, many in _PLURALS.items()
            if counts[word]
        ]
        return listing(said) if said else "ningún elemento cambia" if self._operation else "nada cambia"

    def lines(self) -> Iterator[Line]:
        """Only the first of each kind, since the detail has them all."""
        for heading, many in _PLURALS.items():
            lines = [line for line in self.listed if line.heading == heading]
            lines.sort(key=lambda line: line.notice.level is Level.NOTE)
            yield from lines[:_MOST_OF_A_KIND]
            if rest := lines[_MOST_OF_A_KIND:]:
                message = f"hay {len(rest)} {many} más, que están en Importacion_detalle."
                yield Line(heading, Notice.at(rest[0].notice.level, Place(), message))
        yield from (Line(notice.level.value, notice) for notice in self._remarks())

    def details(self) -> Iterator[Sequence[Cell]]:
        """Every element, and then every cell that was not merely the operation's."""
        for heading, notice in self.listed:
            yield [
                None,
                written_place(Place(notice.sheet, notice.cell)),
                notice.message[:1].upper() + notice.message[1:],
                heading,
            ]
        subjects = {
            What.CHANGED: "Celda que cambian los archivos",
            What.CONFLICT: "Celda en conflicto, que queda como usted la escribió",
            What.DROPPED: "Celda que usted escribió, y que se va con lo retirado",
        }
        for what, subject in subjects.items():
            for element, changes in self._by_element[what].items():
                yield from (
                    [element.name, self._written_place(each), subject, _told(each)] for each in changes
                )
        for sheet, sizes in self._operation.items():
            subject = f"Cambian {_OPERATION_SHEETS[sheet]} este elemento, como mucho en".replace(
                "Cambian la", "Cambia la"
            )
            yield from ([element.name, sheet, subject, _size(sheet, size)] for element, size in sizes.items())
        for sheet, key, column in self._prepared.presumed_cells:
            _, mine, theirs = (
                tables[sheet].rows.get(key, Row({})).get(column) for tables in self._prepared.sides
            )
            place = written_place(self._place(sheet, key, column))
            yield [
                key[0],
                place,
                f"{column} se toma por suyo",
                f"{_value(mine)}, y en los archivos, {_value(theirs)}",
            ]

    def _lists(self, change: Change) -> bool:
        return change.sheet == change.element.kind.sheet

    def _sort(self, change: Change) -> None:
        what, table = change.what, self._merged.tables[change.sheet]
        if what in (What.NEW, What.GONE, What.CHANGED):
            about = [
                *table.elements(change.key),
                Element(Kind.SCENARIO, change.column if table.spec.open_ended else ""),
            ]
            if change.element.kind is Kind.LEVEL or any(
                each in self._new or each in self._gone for each in about
            ):
                return
            if sheet := self._operation_of(change):
                sizes = self._operation[sheet]
                sizes[change.element] = max(sizes.get(change.element, 0), self._megawatts(change))
                return
            if change.column in _OPERATION_COLUMNS:
                return
        if what is What.KEPT and change.element.kind is Kind.LEVEL:
            return  # a cost that no line uses harms nothing
        self._by_element[What.CHANGED if what in (What.NEW, What.GONE) else what][change.element].append(
            change
        )

    def _operation_of(self, change: Change) -> str:
        if change.sheet in _OPERATION_SHEETS:
            return change.sheet
        is_fixed = (
            "PG_original" in self._prepared.sides.theirs[change.sheet].columns
            and change.column in _FIXED_OUTPUT
        )
        return "Generaciones" if is_fixed or change.column == "Generacion" else ""

    def _megawatts(self, change: Change) -> float:
        if change.column:
            is_power = change.sheet != "Flujos" or change.column == "Flujo"
            return abs(number_of(change.theirs) - number_of(change.base)) * is_power
        tables = self._prepared.sides.theirs if change.what is What.NEW else self._prepared.sides.base
        return abs(number_of(tables[change.sheet].rows[change.key].get("Flujo")))

    def _conflicts(self) -> Iterator[Line]:
        messages = {
            What.STILL_DELETED: "usted borró de {0.sheet} {0.element}, y los archivos cambian sus datos. "
            "Sigue sin estar.",
            What.STILL_EMPTY: "usted vació la hoja {0.sheet}, y los archivos cambian sus datos. Sigue vacía.",
            What.KEPT: "los archivos ya no traen la fila de {0.sheet} que tiene {0.element}. "
            "Se conserva, porque usted la cambió; bórrela si sobra.",
        }
        for element, changes in self._by_element[What.CONFLICT].items():
            message = (
                f"los archivos cambian {element} donde usted escribió otra cosa, que se conserva: "
                f"{_cells(changes)}."
            )
            yield self._line(CONFLICT, changes[0], message, Level.WARNING)
        for what, message in messages.items():
            for changes in self._by_element[what].values():
                yield self._line(CONFLICT, changes[0], message.format(changes[0]), Level.WARNING)

    def _added(self) -> Iterator[Line]:
        for element, change in self._new.items():
            if element.kind is Kind.LEVEL:
                continue
            row = self._merged.tables[change.sheet].rows[change.key]
            usual, replaced = self._habits(change.sheet)
            hints = []
            if lacking := [column for column in usual if row.get(column) is None]:
                hints.append(f"Complete {listing(lacking, 4)}, que usted escribió en las demás filas.")
            for column in _PAYEES:
                if others := replaced.get((column, row.name(column))):
                    names = listing([quoted(name) for name in others], 3)
                    hints.append(
                        f"Revise su {column}: en otras filas usted cambió {quoted(row.name(column))} por "
                        f"{names}."
                    )
            owner = next(
                (f", de {quoted(row.name(column))}" for column in _PAYEES if row.get(column) is not None), ""
            )
            message = " ".join([f"se añade {element}{owner}.", *hints])
            yield self._line(NEW, change, message, Level.WARNING if hints else Level.NOTE)

    def _find_habits(self, sheet: str) -> tuple[list[str], dict[tuple[str, str], list[str]]]:
        """The columns that the user has filled in most rows, and the payees put in place of the files'."""
        base, mine, _ = (tables[sheet] for tables in self._prepared.sides)
        typed, replaced = Counter[str](), defaultdict[tuple[str, str], list[str]](list)
        shared = [(row, mine.rows[key]) for key, row in base.rows.items() if key in mine.rows]
        for old, row in shared:
            for column in [column for column, value in row.cells.items() if not same(value, old.get(column))]:
                typed[column] += 1
                if (
                    column in _PAYEES
                    and old.name(column)
                    and row.name(column) not in replaced[column, old.name(column)]
                ):
                    replaced[column, old.name(column)].append(row.name(column))
        return [column for column, count in typed.items() if 2 * count >= len(shared)], replaced

    def _removed(self) -> Iterator[Line]:
        dropped = self._by_element[What.DROPPED]
        for element, change in self._gone.items():
            if element.kind is Kind.LEVEL:
                continue
            typed = dropped.get(element, [])
            if element.kind is Kind.SCENARIO:
                typed = [
                    *typed,
                    *(
                        each
                        for changes in dropped.values()
                        for each in changes
                        if each.column == element.name
                    ),
                ]
            lost = f" Usted había escrito {_cells(typed)}." if typed else ""
            message = f"se retira {element}, que ya no está en los archivos.{lost}{self._suggestion(element)}"
            yield self._line(GONE, change, message, Level.WARNING if typed else Level.NOTE)

    def _suggestion(self, gone: Element) -> str:
        if gone.kind not in (Kind.LOAD, Kind.UNIT):
            return ""
        base, _, theirs = (tables[gone.kind.sheet].rows for tables in self._prepared.sides)
        node = base[self._gone[gone].key].name("Nudo")
        beside = [
            new.name
            for new, change in self._new.items()
            if new.kind is gone.kind and theirs[change.key].name("Nudo") == node
        ]
        return f" Quizá solo cambia de nombre: en su nudo se añade {listing(beside, 3)}." if beside else ""

    def _renamed(self) -> Iterator[Line]:
        reasons = {
            Kind.SCENARIO: "es el archivo que más se le parece",
            Kind.LINE: "es el mismo circuito, escrito desde el otro extremo",
        }
        for kind, names in self._prepared.renames.items():
            for old, new in names.items():
                if (new,) in self._merged.tables[kind.sheet].rows:
                    message = (
                        f"{Element(kind, old)} parece llamarse ahora {new}: "
                        f"{reasons.get(kind, 'es lo que le corresponde por su nudo y sus MW')}. Conserva lo "
                        "que usted escribió; si no es así, corrija su fila."
                    )
                    yield Line(RENAMED, Notice.at(Level.WARNING, self._place(kind.sheet, (new,)), message))

    def _changed(self) -> Iterator[Line]:
        for element, changes in self._by_element[What.CHANGED].items():
            yield self._line(CHANGED, changes[0], f"cambia {element}: {_cells(changes)}.")

    def _remarks(self) -> Iterator[Notice]:
        for element, change in self._new.items():
            if element.kind is Kind.LEVEL:
                yield Notice.at(
                    Level.WARNING,
                    self._place(change.sheet, change.key),
                    f"escriba el coste de {element.name}, que es un nivel nuevo.",
                )
        if parts := [part for sheet in _OPERATION_SHEETS if (part := self._operation_part(sheet))]:
            message = f"con los archivos nuevos cambian {listing(parts)}. Están en Importacion_detalle."
            yield Notice.at(Level.NOTE, Place(), message)
        if count := len(self._prepared.presumed_cells):
            yield Notice.at(
                Level.NOTE,
                Place(),
                f"{count} {'celda difiere' if count == 1 else 'celdas difieren'} de los archivos entre los "
                "agentes, los propietarios, los costes, las horas y los parámetros. Lo que dice el libro se "
                "conserva, y la lista está en Importacion_detalle.",
            )
        if own := self._prepared.presumed_rows:
            names = listing([str(element) for element in own], 8)
            yield Notice.at(
                Level.WARNING,
                Place(),
                f"no está en los archivos, y se conserva como suyo, lo siguiente: {names}.",
            )

    def _operation_part(self, sheet: str) -> str:
        if not (sizes := self._operation.get(sheet)):
            return ""
        singular, plural = _COUNTED[next(iter(sizes)).kind]
        part = f"{_OPERATION_SHEETS[sheet]} {len(sizes)} {singular if len(sizes) == 1 else plural}"
        largest = sorted(sizes, key=lambda element: -sizes[element])
        # A redispatch is the operator's own news, but a swing bus only makes up for the other changes.
        is_news = sheet == "Generaciones" and not self.listed
        who = f", como {listing([element.name for element in largest[:3]])}" if is_news else ""
        return f"{part} (hasta en {_size(sheet, sizes[largest[0]])}{who})"

    def _line(self, heading: str, change: Change, message: str, level: Level = Level.NOTE) -> Line:
        return Line(heading, Notice.at(level, self._place(change.sheet, change.key, change.column), message))

    def _place(self, sheet: str, key: Key, column: str = "") -> Place:
        return self._written[sheet].place(key, column) if sheet in self._written else Place(sheet)

    def _written_place(self, change: Change) -> str:
        return written_place(self._place(change.sheet, change.key, change.column))


def _size(sheet: str, size: float) -> str:
    return f"{figure(size)} {'por MWh' if sheet == 'Precios_nudo' else 'MW'}"


def _cells(changes: Sequence[Change]) -> str:
    more = len(changes) - _MOST_CELLS
    return "; ".join(map(_told, changes[:_MOST_CELLS])) + (f"; y {more} más" if more > 0 else "")


def _told(change: Change) -> str:
    others = " ".join(filter(None, change.key[1:2]))
    column = (
        change.column
        if change.sheet == change.element.kind.sheet
        else f"{change.sheet} ({', '.join(filter(None, (others, change.column)))})".removesuffix(" ()")
    )
    match change.what:
        case What.CHANGED:
            return f"{column}, de {_value(change.base)} a {_value(change.theirs)}"
        case What.CONFLICT:
            moved = f"de {_value(change.base)} a {_value(change.theirs)}"
            return f"{column}, {_value(change.mine)} (en los archivos pasa {moved})"
        case What.DROPPED:
            return f"{_value(change.mine)} en {column}"
    return f"{'gana' if change.what is What.NEW else 'pierde'} una fila en {column}"


def _value(value: Value) -> str:
    if isinstance(value, Calculated):
        return (
            f"una fórmula que da {_value(value.shown)}"
            if isinstance(value.shown, str | int | float)
            else "una fórmula"
        )
    if isinstance(value, int | float):
        return figure(value, 9) if abs(value) < 1 else figure(value, 6)
    return "nada" if value is None else quoted(name_of(value))
