"""A power system as every network importer gathers it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from peajes.importers.findings import Findings, Item, Size
from peajes.importers.grid.elements import Branch, Bus, BusKind, Element, Link, Load, Unit
from peajes.model.notices import InputError, Place
from peajes.model.text import figure, fold
from peajes.workbook.cells.grid import Cell


@dataclass
class System:
    place: Place
    findings: Findings
    base_power: float = 100.0
    buses: dict[str, Bus] = field(default_factory=dict)
    loads: list[Load] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    area_names: dict[int, str] = field(default_factory=dict)  # as `distinct_names` gives them
    external: set[int] = field(default_factory=set)  # areas
    parameters: dict[str, Cell] = field(default_factory=dict)
    base_place: Place | None = None  # where the source states `base_power`
    length_unit: str | None = None  # if the format fixes one
    angle_step: float = 0.0  # the degrees to which the format rounds its angles, where that spoils the flows
    has_flows: bool = False  # the source states its branches' flows, so they need no voltages
    has_reactive: bool = True

    @property
    def consumers(self) -> list[Bus | Load]:
        return [*self.buses.values(), *self.loads]

    @property
    def positions(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.buses)}

    @property
    def areas(self) -> list[int]:
        return sorted({bus.area for bus in self.buses.values() if bus.area is not None})

    @property
    def has_angles(self) -> bool:
        """False for a flat start, where all are equal."""
        return len({bus.angle for bus in self.buses.values() if not bus.is_star}) > 1

    @property
    def total_power(self) -> float:
        """The sum of all the finite powers of the case, which no flow or output needs to pass."""
        powers = [item.demand for item in self.consumers]
        powers += [limit for unit in self.units for limit in (unit.minimum, unit.maximum)]
        return sum(abs(power) for power in powers if math.isfinite(power))

    def zone(self, area: int | None) -> str:
        """An area's name or, if it has none, its number."""
        return "" if area is None else self.area_names.get(area) or str(area)

    def is_external(self, *buses: str) -> bool:
        return all(self.buses[bus].area in self.external for bus in buses)

    def add_bus(self, bus: Bus) -> None:
        if self.buses.setdefault(bus.name, bus) is not bus:
            self.findings.error(bus.place, f"el nudo {bus.name} está repetido. Deje uno solo.")
        if bus.kilovolts and bus.kilovolts < 0:
            self.findings.error(bus.place, "la tensión nominal es negativa. Corrija el valor.")

    def find_bus(self, name: str, place: Place) -> Bus:
        """Raises InputError."""
        if name not in self.buses:
            self._report_unknown(name, place)
            self.findings.raise_errors()
        return self.buses[name]

    def omit_idle(self, item: Item) -> None:
        self.findings.note_of(item, "cargas y equipos fuera de servicio, que se omiten")

    def omit_reactive(self, item: Item) -> None:
        self.findings.note_of(item, "equipos que solo dan potencia reactiva, que se omiten")

    def tidy(self) -> None:
        """Check every reference, and drop what cannot carry power. Raises InputError."""
        demand = {name: bus.demand for name, bus in self.buses.items()}
        for load in self.loads:
            demand[load.bus] = demand.get(load.bus, 0) + load.demand
        self.loads = [load for load in self.loads if self._is_connected(load, load.bus, size=load.demand)]
        self.units = [unit for unit in self.units if self._is_connected(unit, unit.bus, size=_supply(unit))]
        self.branches = [line for line in self.branches if self._joins_two_buses(line)]
        self.links = [link for link in self.links if self._is_usable(link)]
        for branch in self.branches:
            self._check_figures(branch)
        self.findings.raise_errors()
        for bus in self.buses.values():
            if bus.kind is BusKind.ISOLATED:
                self.findings.warn_of(
                    bus, "nudos aislados o desconectados, que se omiten con su demanda", size=demand[bus.name]
                )
        self.buses = {name: bus for name, bus in self.buses.items() if bus.kind is not BusKind.ISOLATED}
        if not self.units:
            raise InputError.at(self.place, "el caso no tiene generadores conectados. Añada al menos uno.")
        if not self.branches and not self.links and len(self.buses) > 1:
            raise InputError.at(self.place, "el caso no tiene tramos. Compruebe que está completo.")
        for elements in (self.loads, self.units, self.branches, self.links):
            self.tell_apart(elements)

    def tell_apart(self, elements: Iterable[Element]) -> None:
        """Give a number to each repeated name."""
        copies: dict[str, int] = {}
        for element in elements:
            copy = copies[element.name] = copies.get(element.name, 0) + 1
            if copy > 1:
                element.name += f"#{copy}"
                self.findings.warn_of(
                    element,
                    "elementos con un identificador repetido, que se conservan",
                    "Borre los duplicados.",
                )

    def _report_unknown(self, bus: str, place: Place) -> None:
        self.findings.error(place, f"el nudo {bus} no está en la lista de nudos. Corríjalo o añádalo allí.")

    def _is_connected(self, element: Element, *buses: str, size: Size = "") -> bool:
        if unknown := [bus for bus in buses if bus not in self.buses]:
            self._report_unknown(unknown[0], element.place)
        elif any(self.buses[bus].kind is BusKind.ISOLATED for bus in buses):
            self.findings.warn_of(element, "elementos unidos a un nudo aislado, que se omiten", size=size)
        else:
            return True
        return False

    def _joins_two_buses(self, branch: Branch) -> bool:
        if not self._is_connected(branch, branch.start, branch.end):
            return False
        if branch.start == branch.end:
            self.findings.warn_of(branch, "tramos que empiezan y terminan en el mismo nudo, que se omiten")
        return branch.start != branch.end

    def _is_usable(self, link: Link) -> bool:
        buses = [terminal.bus for terminal in link.terminals]
        if not link.in_service and not (buses and self.buses.keys() >= set(buses)):
            self.omit_idle(link)
            return False
        carried = max(abs(terminal.withdrawn) for terminal in link.terminals) if link.in_service else 0
        return self._is_connected(link, *buses, size=f"lleva {figure(carried)} MW" if carried else "")

    def _check_figures(self, branch: Branch) -> None:
        if branch.ratio <= 0:
            self.findings.error(
                branch.place, "la relación de transformación debe ser positiva. Corrija el valor."
            )
        if branch.limit is not None and branch.limit < 0:
            self.findings.error(
                branch.place, "el límite del tramo es negativo. Corríjalo, o escriba 0 si no tiene."
            )


def _supply(unit: Unit) -> Size:
    """In words, so that it is not added to the demands beside it."""
    power, verb = (unit.maximum, "puede dar") if unit.curve else (unit.output, "genera")
    return f"{verb} {figure(power)} MW" if unit.in_service and power and math.isfinite(power) else ""


def distinct_names(names: Mapping[int, str]) -> dict[int, str]:
    """Names of areas or owners, with the number in front of those that are repeated or could be a number."""
    uses = Counter(map(fold, names.values()))
    return {
        number: name if uses[fold(name)] == 1 and not name[0].isdecimal() else f"{number} {name}"
        for number, name in names.items()
        if any(map(str.isalnum, name)) and name != str(number)
    }


def bus_of(consumer: Bus | Load) -> str:
    return consumer.bus if isinstance(consumer, Load) else consumer.name
