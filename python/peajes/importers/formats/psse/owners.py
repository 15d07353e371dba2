"""Who owns each device, and in what shares."""

from collections import defaultdict

from peajes.importers.formats.psse.records import Record, Sections
from peajes.importers.grid.elements import Owner
from peajes.importers.grid.system import distinct_names


class Owners:
    def __init__(self, sections: Sections) -> None:
        self._names = distinct_names({record.whole("I"): record.text("NAME") for record in sections["owner"]})
        self._of_bus = {record.bus("I"): record.whole("OWNER", 1) for record in sections["bus"]}
        self._is_recorded = bool(self._names) or set(self._of_bus.values()) != {1}

    def of(self, record: Record, bus: str) -> tuple[Owner, ...]:
        """A device that names no owner is its bus's."""
        first = "OWNER" if "OWNER" in record.fields else "O1"
        fractions: dict[int, float] = defaultdict(float)
        for index, name in enumerate((first, "O2", "O3", "O4"), 1):
            if record.fields.get(name, "").startswith("'"):  # a transformer's vector group, written early
                break
            number = record.whole(name, self._of_bus.get(bus, 0) if name == first else 0)
            if (fraction := record.number(f"F{index}", 1) if number > 0 else 0) > 0:
                fractions[number] += fraction
        if (
            list(fractions) == [1] and not self._is_recorded
        ):  # the default of a case that records no ownership
            return ()
        total = sum(fractions.values())
        return tuple(
            Owner(self._names.get(number, f"Propietario {number}"), fraction / total)
            for number, fraction in fractions.items()
        )
