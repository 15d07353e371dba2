"""The cells that an update changes, keeps or drops, in Spanish."""

from collections.abc import Sequence

from peajes.importers.update.merge import Change, What
from peajes.importers.update.tables import Calculated, Value, name_of
from peajes.model.text import figure, quoted

_MOST_CELLS = 6


def cells_in_words(changes: Sequence[Change]) -> str:
    more = len(changes) - _MOST_CELLS
    return "; ".join(map(cell_in_words, changes[:_MOST_CELLS])) + (f"; y {more} más" if more > 0 else "")


def cell_in_words(change: Change) -> str:
    where = change.column
    if change.sheet != change.element.kind.sheet:
        within = ", ".join(filter(None, (*change.key[1:2], change.column)))
        where = f"{change.sheet} ({within})" if within else change.sheet
    moved = f"de {value_in_words(change.base)} a {value_in_words(change.theirs)}"
    match change.what:
        case What.CHANGED:
            return f"{where}, {moved}"
        case What.CONFLICT:
            return f"{where}, {value_in_words(change.mine)} (en los archivos pasa {moved})"
        case What.DROPPED:
            return f"{value_in_words(change.mine)} en {where}"
    return f"{'gana' if change.what is What.NEW else 'pierde'} una fila en {where}"


def value_in_words(value: Value) -> str:
    if isinstance(value, Calculated):
        has_value = isinstance(value.shown, str | int | float)
        return f"una fórmula que da {value_in_words(value.shown)}" if has_value else "una fórmula"
    if isinstance(value, int | float):
        return figure(value, 9 if abs(value) < 1 else 6)
    return "nada" if value is None else quoted(name_of(value))
