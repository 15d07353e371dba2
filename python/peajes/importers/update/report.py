"""What an update did, element by element, as the sheets Importacion and Importacion_detalle tell it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from peajes.importers.findings import written_place
from peajes.importers.update.habits import Habits
from peajes.importers.update.merge import Change, Merged, What
from peajes.importers.update.operation import OperationChanges
from peajes.importers.update.placing import Written
from peajes.importers.update.sides import Prepared
from peajes.importers.update.tables import Element, Key, Kind, Row
from peajes.importers.update.wording import cell_in_words, cells_in_words, value_in_words
from peajes.model.notices import NOWHERE, Level, Notice, Place
from peajes.model.text import capitalised, listing, quoted
from peajes.workbook.cells.grid import Cell

_CONFLICT, _NEW, _GONE, _RENAMED, _CHANGED = "conflicto", "nuevo", "retirado", "renombrado", "cambiado"
_HEADINGS = (_CONFLICT, _NEW, _GONE, _RENAMED, _CHANGED)
_MOST_OF_A_KIND = 100
_WHOLE_ROWS = {
    What.STILL_DELETED: "usted borró de {0.sheet} {0.element}, y los archivos cambian sus datos. "
    "Sigue sin estar.",
    What.STILL_EMPTY: "usted vació la hoja {0.sheet}, y los archivos cambian sus datos. Sigue vacía.",
    What.KEPT: "los archivos ya no traen la fila de {0.sheet} que tiene {0.element}. "
    "Se conserva, porque usted la cambió; bórrela si sobra.",
}
_CELLS = {
    What.CONFLICT: "Celda en conflicto, que queda como usted la escribió",
    What.DROPPED: "Celda que se va con lo retirado",
    What.CHANGED: "Celda que cambian los archivos",
}


class _Entry(NamedTuple):
    heading: str
    name: str
    notice: Notice


class Report:
    def __init__(self, prepared: Prepared, merged: Merged, written: Mapping[str, Written]) -> None:
        self._prepared, self._merged, self._written = prepared, merged, written
        # The rows of unit costs follow from the lines, and only a new one needs the user.
        self._levels = [
            each for each in merged.changes if each.element.kind is Kind.LEVEL and each.what is What.NEW
        ]
        changes = [each for each in merged.changes if each.element.kind is not Kind.LEVEL]
        self._new, self._gone = (
            {
                each.element: each
                for each in changes
                if each.what is what and each.sheet == each.element.kind.sheet
            }
            for what in (What.NEW, What.GONE)
        )
        self._operation = OperationChanges(prepared.sides)
        self._by_element: dict[What, dict[Element, list[Change]]] = defaultdict(lambda: defaultdict(list))
        for change in changes:
            self._sort(change)
        self._entries = [
            *self._conflicts(),
            *self._added(),
            *self._removed(),
            *self._renamed(),
            *self._changed(),
        ]

    def counts(self) -> str:
        counts = Counter(entry.heading for entry in self._entries)
        said = [f"{counts[word]} {word}{'s' * (counts[word] > 1)}" for word in _HEADINGS if counts[word]]
        return listing(said) or ("solo cambia la operación" if self._operation else "nada cambia")

    def lines(self) -> Iterator[tuple[str, Notice]]:
        """Each with its heading. Only the first of a kind are here, since the detail has them all."""
        for heading in _HEADINGS:
            notices = [entry.notice for entry in self._entries if entry.heading == heading]
            notices.sort(key=lambda notice: notice.level is Level.NOTE)
            yield from ((heading, notice) for notice in notices[:_MOST_OF_A_KIND])
            if rest := notices[_MOST_OF_A_KIND:]:
                yield (
                    heading,
                    Notice.at(rest[0].level, NOWHERE, f"hay {len(rest)} más, en Importacion_detalle."),
                )
        yield from ((notice.level.value, notice) for notice in self._remarks())

    def details(self) -> Iterator[Sequence[Cell]]:
        for heading, name, notice in self._entries:
            yield (
                name,
                written_place(Place(notice.sheet, notice.cell)),
                capitalised(heading),
                capitalised(notice.message),
            )
        for what, subject in _CELLS.items():
            for element, changes in self._by_element[what].items():
                for each in changes:
                    yield (
                        element.name,
                        written_place(self._place(each.sheet, each.key, each.column)),
                        subject,
                        cell_in_words(each),
                    )
        for sheet, key, column in self._prepared.presumed_cells:
            mine, theirs = (
                value_in_words(tables[sheet].rows.get(key, Row({})).get(column))
                for tables in self._prepared.sides[1:]
            )
            yield (
                key[0],
                written_place(self._place(sheet, key, column)),
                "Celda que se toma por suya",
                f"{column}, {mine} (en los archivos, {theirs})",
            )
        yield from self._operation.details()

    def _sort(self, change: Change) -> None:
        what, table = change.what, self._merged.tables[change.sheet]
        if what in (What.NEW, What.GONE, What.CHANGED):
            scenario = Element(Kind.SCENARIO, change.column if table.spec.open_ended else "")
            is_told = any(
                each in self._new or each in self._gone for each in (*table.elements(change.key), scenario)
            )
            if is_told or self._operation.takes(change):
                return
            what = What.CHANGED
        self._by_element[what][change.element].append(change)

    def _conflicts(self) -> Iterator[_Entry]:
        for element, changes in self._by_element[What.CONFLICT].items():
            message = f"los archivos cambian {element} donde usted escribió otra cosa, que se conserva: "
            yield self._entry(_CONFLICT, changes[0], f"{message}{cells_in_words(changes)}.", True)
        for what, message in _WHOLE_ROWS.items():
            for changes in self._by_element[what].values():
                yield self._entry(_CONFLICT, changes[0], message.format(changes[0]), True)

    def _added(self) -> Iterator[_Entry]:
        base, mine, _ = self._prepared.sides
        habits_in = cache(lambda sheet: Habits(base[sheet], mine[sheet]))
        for element, change in self._new.items():
            row = self._merged.tables[change.sheet].rows[change.key]
            owner, hints = row.name("Agente") or row.name("Propietario"), habits_in(change.sheet).hints(row)
            message = f"se añade {element}{f', de {quoted(owner)}' if owner else ''}."
            yield self._entry(_NEW, change, " ".join([message, *hints]), bool(hints))

    def _removed(self) -> Iterator[_Entry]:
        dropped = self._by_element[What.DROPPED]
        in_column: dict[str, list[Change]] = defaultdict(list)
        for each in (each for changes in dropped.values() for each in changes):
            in_column[each.column].append(each)
        verb = "Tenía" if self._prepared.is_presumed else "Usted había escrito"
        for element, change in self._gone.items():
            typed = dropped.get(element, []) + in_column[element.name] * (element.kind is Kind.SCENARIO)
            lost = f" {verb} {cells_in_words(typed)}." if typed else ""
            message = f"se retira {element}, que ya no está en los archivos.{lost}{self._suggestion(change)}"
            yield self._entry(_GONE, change, message, bool(typed))

    def _suggestion(self, gone: Change) -> str:
        if gone.element.kind not in (Kind.LOAD, Kind.UNIT):
            return ""
        base, _, theirs = (tables[gone.sheet].rows for tables in self._prepared.sides)
        node = base[gone.key].name("Nudo")
        beside = [
            new.name
            for new, change in self._new.items()
            if change.sheet == gone.sheet and theirs[change.key].name("Nudo") == node
        ]
        return f" Quizá solo cambia de nombre: en su nudo se añade {listing(beside, 3)}." if beside else ""

    def _renamed(self) -> Iterator[_Entry]:
        for kind in (Kind.LINE, Kind.UNIT, Kind.LOAD):
            why = (
                "es el mismo circuito, escrito al revés"
                if kind is Kind.LINE
                else "coinciden su nudo y sus MW"
            )
            for old, new in self._prepared.renames[kind].items():
                if (new,) in self._merged.tables[kind.sheet].rows:
                    message = (
                        f"{Element(kind, old)} parece llamarse ahora {new}: {why}. Conserva lo que usted "
                        "escribió; si no es así, corrija su fila."
                    )
                    yield _Entry(
                        _RENAMED, new, Notice.at(Level.WARNING, self._place(kind.sheet, (new,)), message)
                    )

    def _changed(self) -> Iterator[_Entry]:
        for element, changes in self._by_element[What.CHANGED].items():
            yield self._entry(_CHANGED, changes[0], f"cambia {element}: {cells_in_words(changes)}.", False)

    def _remarks(self) -> Iterator[Notice]:
        prepared = self._prepared
        if prepared.files:
            is_only = len(prepared.sides.theirs.named(Kind.SCENARIO)) == 1
            pairs = listing([f"{new} por {old}" for old, new in prepared.files.items()], len(prepared.files))
            message = (
                "hay archivos con otro nombre, y cada uno se toma por el escenario que más se le parece, con "
                f"sus horas: {pairs}."
            )
            yield Notice.at(Level.NOTE if is_only else Level.WARNING, Place(Kind.SCENARIO.sheet), message)
        for level in self._levels:
            message = f"escriba el coste del nivel «{level.element.name}», que es nuevo."
            yield Notice.at(Level.WARNING, self._place(level.sheet, level.key), message)
        if own := listing([str(element) for element in prepared.presumed_rows], 8):
            yield Notice.at(
                Level.WARNING, NOWHERE, f"se conserva como suyo lo que no parece importado: {own}."
            )
        if self._operation:
            yield Notice.at(Level.NOTE, NOWHERE, self._operation.remark(bool(self._entries)))
        if prepared.is_presumed:
            yield Notice.at(
                Level.NOTE,
                NOWHERE,
                "el libro anterior no guarda lo que se importó, así que cuentan como suyos los agentes, los "
                "propietarios, los costes, las horas y los parámetros, y en lo demás mandan los archivos. "
                f"Las celdas suyas que difieren de los archivos son {len(prepared.presumed_cells)}, y están "
                "en Importacion_detalle.",
            )

    def _entry(self, heading: str, change: Change, message: str, is_warning: bool) -> _Entry:
        place = self._place(change.sheet, change.key, change.column)
        return _Entry(
            heading,
            change.element.name,
            Notice.at(Level.WARNING if is_warning else Level.NOTE, place, message),
        )

    def _place(self, sheet: str, key: Key, column: str = "") -> Place:
        return self._written[sheet].place(key, column) if sheet in self._written else Place(sheet)
