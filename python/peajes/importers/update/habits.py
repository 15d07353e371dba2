"""What the user did to a sheet's other rows, which a new row is likely to need too."""

from collections import Counter, defaultdict

from peajes.importers.update.tables import Row, Table, same
from peajes.model.text import listing, quoted

_GROUPINGS = ("Agente", "Propietario", "Zona")


class Habits:
    def __init__(self, base: Table, mine: Table) -> None:
        shared = [(row, mine.rows[key]) for key, row in base.rows.items() if key in mine.rows]
        typed = Counter[str]()
        # The names that the user put in place of one of the files', by its column and that name.
        self._replaced: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        for old, row in shared:
            for column, value in row.cells.items():
                if not same(value, old.get(column)):
                    typed[column] += 1
                    if column in _GROUPINGS and old.name(column):
                        self._replaced[column, old.name(column)][row.name(column)] = None
        self._usual = [column for column, count in typed.items() if 2 * count >= len(shared)]

    def hints(self, row: Row) -> list[str]:
        hints = []
        if lacking := [column for column in self._usual if row.get(column) is None]:
            hints.append(f"Complete {listing(lacking, 4)}, que usted escribió en las demás filas.")
        for column in _GROUPINGS:
            if others := self._replaced.get((column, row.name(column))):
                names = listing([quoted(name) for name in others], 3)
                hints.append(
                    f"Revise su {column}: en otras filas usted cambió {quoted(row.name(column))} por {names}."
                )
        return hints
