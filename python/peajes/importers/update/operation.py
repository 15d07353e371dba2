"""Changes of flows, outputs and prices. Any other change brings hundreds, so they are counted, not listed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from peajes.importers.update.merge import Change, Sides, What
from peajes.importers.update.tables import Element, number_of
from peajes.model.text import figure, listing


class _Quantity(NamedTuple):
    subject: str
    singular: str
    plural: str
    unit: str


_FLOWS, _OUTPUTS = "Flujos", "Generaciones"
_QUANTITIES = {
    _FLOWS: _Quantity("el flujo", "tramo", "tramos", "MW"),
    _OUTPUTS: _Quantity("la generación", "grupo", "grupos", "MW"),
    "Precios_nudo": _Quantity("el precio", "nudo", "nudos", "por MWh"),
}
_VOLTAGES = ("V_pu", "Angulo", "Q_generacion")
# Up to this many units may only be making up for the other changes, as a swing bus does.
_BALANCING_UNITS = 2


class OperationChanges:
    def __init__(self, sides: Sides) -> None:
        self._sides = sides
        self._sizes: dict[str, dict[Element, float]] = defaultdict(dict)

    def __bool__(self) -> bool:
        return bool(self._sizes)

    def takes(self, change: Change) -> bool:
        """Counts the change, if it is one of these."""
        is_fixed = (
            change.column in ("GMIN", "GMAX") and "PG_original" in self._sides.theirs[change.sheet].columns
        )
        sheet = _OUTPUTS if is_fixed or change.column == "Generacion" else change.sheet
        if sheet in _QUANTITIES:
            sizes = self._sizes[sheet]
            sizes[change.element] = max(sizes.get(change.element, 0), self._size(change))
        return sheet in _QUANTITIES or change.column in _VOLTAGES

    def remark(self, has_other_causes: bool) -> str:
        parts = []
        for sheet, (subject, singular, plural, unit) in _QUANTITIES.items():
            if sizes := self._sizes.get(sheet):
                largest = sorted(sizes, key=lambda element: -sizes[element])
                is_news = sheet == _OUTPUTS and (len(sizes) > _BALANCING_UNITS or not has_other_causes)
                who = f", sobre todo {listing([element.name for element in largest[:3]])}" if is_news else ""
                count = f"{len(sizes)} {singular if len(sizes) == 1 else plural}"
                parts.append(f"{subject} de {count} (hasta en {figure(sizes[largest[0]])} {unit}{who})")
        return f"con los archivos nuevos cambia {listing(parts)}. La lista está en Importacion_detalle."

    def details(self) -> Iterator[Sequence[str]]:
        for sheet, sizes in self._sizes.items():
            subject, _, _, unit = _QUANTITIES[sheet]
            for element, size in sizes.items():
                yield element.name, sheet, f"Cambia {subject}", f"Hasta en {figure(size, 6)} {unit}"

    def _size(self, change: Change) -> float:
        if change.column:
            is_measure = change.sheet != _FLOWS or change.column == "Flujo"
            return abs(number_of(change.theirs) - number_of(change.base)) * is_measure
        table = (self._sides.theirs if change.what is What.NEW else self._sides.base)[change.sheet]
        row, columns = table.rows[change.key], ["Flujo"] if change.sheet == _FLOWS else table.values
        return max((abs(number_of(row.get(column))) for column in columns), default=0.0)
