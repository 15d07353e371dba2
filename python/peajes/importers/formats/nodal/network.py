"""The buses and circuits of the .DC file, with the capacities and costs of the .tra file."""

from dataclasses import dataclass

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.anarede.blocks import Record
from peajes.importers.formats.anarede.branches import series_figures
from peajes.importers.formats.anarede.layout import block
from peajes.importers.formats.nodal.files import line_of, records
from peajes.importers.parsing.text_file import TextFile
from peajes.model.notices import Place
from peajes.model.text import figure

_COSTS = ("Custo_Eq", "Custo_VD", "Custo_VP")
_COSTED = block(
    "",
    **{"De": (1, 5), "Pa": (20, 24), "Nc": (39, 40), "Cap": (41, 47)},
    **{"Custo_Eq": (48, 58), "Custo_VD": (59, 68), "Custo_VP": (69, 78), "beyond": (79, 79)},
)
_MISALIGNED = "filas con alguna cifra fuera de sus columnas"
_AS_OFFICIAL = "Se leen como en el Programa Nodal, que corta por columnas y junta las cifras"
_Key = tuple[frozenset[str], int]


@dataclass
class Bus:
    name: str
    place: Place
    label: str
    submarket: int | None
    peak: float
    off_peak: float
    is_on: bool
    is_reference: bool


@dataclass
class Circuit:
    name: str
    start: str
    end: str
    resistance: float
    reactance: float
    shift: float
    is_on: bool
    capacity: float | None = None
    cost: float = 0.0


def warn_if_misaligned(record: Record, name: str, findings: Findings) -> None:
    if record.is_misaligned:
        findings.warn_of(Named(f"{name} ({line_of(record)})", record.place), _MISALIGNED, f"{_AS_OFFICIAL}.")


def read_buses(rows: list[Record], findings: Findings) -> dict[str, Bus]:
    buses: dict[str, Bus] = {}
    for record in rows:
        name = record.bus("Num")
        if name in buses:
            findings.error(record.place, f"el nudo {name} ya aparece en {buses[name].place.sheet}. Deje uno.")
            continue
        bus = buses[name] = Bus(
            name,
            record.place,
            record.text("Nome"),
            record.whole("SS") if record.text("SS") else None,
            record.number("Mtp", 0),
            record.number("Mtf", 0),
            record.is_on(),
            record.text("T") == "2",
        )
        warn_if_misaligned(record, name, findings)
        if bus.submarket is None:
            findings.warn_of(bus, "nudos sin submercado", "Escríbalo en la columna Zona de Nudos.")
        if not bus.is_on:
            _switch_off(bus, findings)
    return buses


def _switch_off(bus: Bus, findings: Findings) -> None:
    findings.note_of(
        bus, "nudos desconectados, que quedan sin usuarios y con un solo tramo, para tener tarifa"
    )
    if bus.peak or bus.off_peak:
        findings.warn_of(
            Named(f"{bus.name} ({figure(bus.peak)} MW en punta y {figure(bus.off_peak)} fuera)", bus.place),
            "nudos desconectados con potencia contratada, que no se importa",
        )
        bus.peak = bus.off_peak = 0.0


def read_circuits(rows: list[Record], buses: dict[str, Bus], findings: Findings) -> dict[_Key, Circuit]:
    """By their ends and their number. A blank number is the first that is free, as in ANAREDE."""
    circuits: dict[_Key, Circuit] = {}
    for record in sorted(rows, key=lambda record: not record.whole("Nc", 0)):
        start, end, number = record.bus("De"), record.bus("Pa"), record.whole("Nc", 0)
        if lacking := [bus for bus in (start, end) if bus not in buses]:
            findings.error(record.place, f"el nudo {lacking[0]} no está en DBAR. Corrija el número.")
            continue
        if start == end:
            findings.error(record.place, "el circuito empieza y termina en el mismo nudo. Corríjalo.")
            continue
        ends, typed = frozenset((start, end)), number
        while not number or (ends, number) in circuits:
            number += 1
        name = f"{start}-{end}-{number}"
        if typed and typed != number:
            findings.warn_of(
                Named(name, record.place), "circuitos con el número de otro, que toman el siguiente libre"
            )
        warn_if_misaligned(record, name, findings)
        circuits[ends, number] = Circuit(
            name,
            start,
            end,
            *series_figures(record),
            all(map(record.is_on, ("E", "dDe", "dPa"))),
        )
    _open_paths_through_off_buses(list(circuits.values()), buses)
    return circuits


def _open_paths_through_off_buses(circuits: list[Circuit], buses: dict[str, Bus]) -> None:
    """The official run gives such a bus its neighbour's tariff, so it keeps a circuit that closes no loop."""
    from scipy.cluster.hierarchy import DisjointSet  # no other format needs it

    joined = DisjointSet(buses)
    closed = [circuit for circuit in circuits if circuit.is_on]
    touches = {each.name: not (buses[each.start].is_on and buses[each.end].is_on) for each in closed}
    for circuit in sorted(closed, key=lambda each: touches[each.name]):
        circuit.is_on = joined.merge(circuit.start, circuit.end) or not touches[circuit.name]


def add_costs(file: TextFile, circuits: dict[_Key, Circuit], network: str, findings: Findings) -> None:
    seen: set[_Key] = set()
    for record in records(file, _COSTED):
        start, end, number = record.bus("De"), record.bus("Pa"), record.whole("Nc", 0) or 1
        capacity, cost = record.number("Cap", 0), round(sum(record.number(name, 0) for name in _COSTS), 6)
        if not (circuit := circuits.get(key := (frozenset((start, end)), number))):
            findings.error(
                record.place,
                f"el circuito {start}-{end}-{number} no está en {network}. Corrija sus nudos o su número, o "
                "anule la línea con un «(» delante.",
            )
            continue
        if cost < 0 or capacity < 0 or (cost and not capacity):
            findings.error(
                record.place,
                f"el circuito {circuit.name} tiene capacidad {figure(capacity)} y coste {figure(cost)}. La "
                "capacidad debe ser mayor que 0, y el coste no puede ser negativo. Corríjalos.",
            )
        item = Named(f"{circuit.name} ({line_of(record)}, coste {figure(cost)})", record.place)
        if record.is_misaligned or record.text("beyond").isdecimal():
            findings.warn_of(
                item,
                "circuitos con alguna cifra fuera de sus columnas",
                f"{_AS_OFFICIAL}, así que su coste puede ser muy distinto del que se quiso escribir. Si lo "
                "corrige en Tramos, las tarifas se apartan de las oficiales.",
            )
        if not all(map(record.text, _COSTS)):
            findings.warn_of(item, "circuitos a los que falta alguno de sus tres costes", "Se toma como 0.")
        if key in seen:
            findings.warn_of(item, "circuitos repetidos", "Sus costes se suman, y vale la última capacidad.")
        if cost and not circuit.is_on:
            findings.warn_of(item, "circuitos con coste que están desconectados, y no dan señal")
        seen.add(key)
        circuit.capacity, circuit.cost = capacity or None, circuit.cost + cost
    if not findings.has_errors and not any(circuit.cost for circuit in circuits.values()):
        findings.error(Place(file.name), "ningún circuito tiene coste. Consiga una copia completa.")
