"""A power system as the network importers gather it, and the sheets that it becomes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import cast

from peajes.cells import Cell, Grid, identifier_cell
from peajes.importers.findings import Findings, Item
from peajes.notices import InputError, Place
from peajes.template.content import Content
from peajes.text import figure


@dataclass
class Element:
    name: str
    place: Place
    # Further cells of its row, by header.
    more: dict[str, Cell] = field(default_factory=dict, kw_only=True)


@dataclass
class Bus(Element):
    demand: float = 0.0
    isolated: bool = False


@dataclass
class Load(Element):
    bus: str
    demand: float


@dataclass
class Unit(Element):
    bus: str
    cost: float
    minimum: float
    maximum: float
    in_service: bool = True


@dataclass
class Branch(Element):
    start: str
    end: str
    reactance: float
    limit: float | None
    shift: float = 0.0  # degrees
    in_service: bool = True

    def replace_limit(self, limit: float) -> None:
        self.more.setdefault("FMAX_original", self.limit or "sin límite")
        self.limit = limit


@dataclass
class System:
    place: Place
    findings: Findings
    buses: dict[str, Bus] = field(default_factory=dict)
    loads: list[Load] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    parameters: dict[str, Cell] = field(default_factory=dict)

    @property
    def consumers(self) -> list[Bus | Load]:
        return [*self.buses.values(), *self.loads]

    def add_bus(self, bus: Bus) -> None:
        if self.buses.setdefault(bus.name, bus) is not bus:
            self.findings.error(bus.place, f"el nudo {bus.name} está repetido. Deje uno solo.")
        if isinstance(voltage := bus.more.get("kV"), float) and voltage < 0:
            self.findings.error(bus.place, "la tensión nominal es negativa. Corrija el valor.")

    def add_terminals(self, name: str, place: Place, withdrawn: Iterable[tuple[str, float]]) -> None:
        """A link whose power is set by its controls, as the MW that it takes from each of its buses."""
        terminals = [Load(f"{name} en {bus}", place, bus, power) for bus, power in withdrawn]
        self.loads += terminals
        if terminals:
            self.findings.warn_of(
                Element(name, place),
                "enlaces de potencia controlada que pasan a Cargas como retiros e inyecciones fijos",
                "El trazado no los atraviesa, y sus extremos pagan peaje como cualquier usuario.",
            )

    def omit_idle(self, item: Item) -> None:
        self.findings.note_of(item, "cargas y equipos fuera de servicio, que se omiten")

    def omit_reactive(self, item: Item) -> None:
        self.findings.note_of(item, "equipos que solo dan potencia reactiva, que se omiten")

    def report_unknown(self, bus: str, place: Place) -> None:
        self.findings.error(place, f"el nudo {bus} no está en la lista de nudos. Corríjalo o añádalo allí.")

    def tidy(self) -> None:
        """Check every reference, and drop what cannot carry power. Raises InputError."""
        self.loads = [load for load in self.loads if self._is_connected(load, load.bus)]
        self.units = [unit for unit in self.units if self._is_connected(unit, unit.bus)]
        self.branches = [line for line in self.branches if self._is_connected(line, line.start, line.end)]
        self.findings.raise_errors()
        for bus in self.buses.values():
            if bus.isolated:
                self.findings.warn_of(bus, "nudos aislados (tipo 4), que se omiten con su demanda")
        self.buses = {name: bus for name, bus in self.buses.items() if not bus.isolated}
        if not self.units:
            raise InputError.at(self.place, "el caso no tiene generadores conectados. Añada al menos uno.")
        if not self.branches and len(self.buses) > 1:
            raise InputError.at(self.place, "el caso no tiene tramos. Compruebe que está completo.")
        for elements in (self.loads, self.units, self.branches):
            self._tell_apart(elements)

    def content(self) -> Content:
        demand = sum(item.demand for item in self.consumers)
        self.findings.note(
            self.place,
            f"nudos importados: {len(self.buses)}; tramos: {len(self.branches)}; "
            f"demanda neta: {figure(demand)} MW. El origen no trae el coste de los tramos: para calcular "
            "peajes, escriba en Tramos su Anualidad o su VNR.",
        )
        node = identifier_cell
        nodes = (
            {"Nudo": node(bus.name), "Demanda": bus.demand or None} | bus.more for bus in self.buses.values()
        )
        loads = (
            {"Carga": load.name, "Nudo": node(load.bus), "Demanda": load.demand} | load.more
            for load in self.loads
        )
        units = (
            {"Grupo": node(unit.name), "Nudo": node(unit.bus), "CVa": unit.cost, "GMAX": unit.maximum}
            | {"GMIN": unit.minimum, "En_servicio": "si" if unit.in_service else "no"}
            | unit.more
            for unit in self.units
        )
        lines = (
            {"Tramo": line.name, "i": node(line.start), "j": node(line.end), "X": line.reactance}
            | {"FMAX": line.limit, "Desfase": line.shift or None}
            | {"En_servicio": "si" if line.in_service else "no"}
            | line.more
            for line in self.branches
        )
        tables = {"Nudos": nodes, "Grupos": units, "Tramos": lines, "Cargas": loads}
        return Content(
            {name: as_grid(rows, kept=("Demanda", "FMAX")) for name, rows in tables.items()}, self.parameters
        )

    def _is_connected(self, element: Element, *buses: str) -> bool:
        if unknown := [bus for bus in buses if bus not in self.buses]:
            self.report_unknown(unknown[0], element.place)
        elif any(self.buses[bus].isolated for bus in buses):
            self.findings.warn_of(element, "elementos unidos a un nudo aislado, que se omiten")
        elif len(set(buses)) < len(buses):
            self.findings.warn_of(element, "tramos que empiezan y terminan en el mismo nudo, que se omiten")
        else:
            return True
        return False

    def _tell_apart(self, elements: Iterable[Element]) -> None:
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


def as_grid(records: Iterable[Mapping[str, object]], kept: Iterable[str] = ()) -> Grid:
    """Headers and rows, without the columns that are blank throughout, unless `kept`."""
    rows = list(records)
    filled = {header for row in rows for header, cell in row.items() if cell not in (None, "")}.union(kept)
    headers = [
        header for header in dict.fromkeys(header for row in rows for header in row) if header in filled
    ]
    return cast(Grid, [headers, *([row.get(header) for header in headers] for row in rows)])
