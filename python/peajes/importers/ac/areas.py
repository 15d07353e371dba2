"""A system's areas: their losses, those that stand for a whole neighbour, and those marked as external."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from peajes.importers.ac.angles import balancing_voltages
from peajes.importers.ac.flows import ac_flows
from peajes.importers.grid.elements import BusKind
from peajes.importers.grid.system import System, bus_of
from peajes.model.assumptions import equivalents
from peajes.model.notices import InputError, Place
from peajes.model.text import figure, fold, listing, named, percent, quoted, suggestion, typed_identifier

AreaPowers = dict[int | None, float]


def bus_losses(system: System) -> dict[str, float]:
    """The AC losses in MW, with half of each branch's at either end. Empty if they cannot be found."""
    flows = ac_flows(system)
    if not flows.is_solved:
        if (voltage := balancing_voltages(system)) is None:
            return {}
        flows = ac_flows(system, voltage)
    if not np.isfinite(flows.losses).all():
        return {}
    losses = dict(zip(system.buses, flows.unstated.real.tolist(), strict=True))
    for branch, lost in zip(system.branches, flows.losses.tolist(), strict=True):
        losses[branch.start] += lost / 2
        losses[branch.end] += lost / 2
    for link in system.links:
        for terminal in link.terminals:
            losses[terminal.bus] += terminal.losses * link.in_service
    return losses


def equivalent_areas(system: System) -> dict[int | None, float]:
    """The areas that look like the equivalent of a larger system, with their demand."""
    sizes = Counter(bus.area for bus in system.buses.values() if not bus.is_star)
    generation: AreaPowers = defaultdict(float)
    demand: AreaPowers = defaultdict(float)
    for unit in system.units:
        power = unit.maximum if unit.curve else unit.output
        generation[system.buses[unit.bus].area] += max(power, 0) * unit.in_service
    for consumer in system.consumers:
        demand[system.buses[bus_of(consumer)].area] += max(consumer.demand, 0)
    return {area: demand[area] for area in equivalents(sizes, generation, demand)}


def warn_of_equivalents(system: System) -> None:
    total = sum(max(consumer.demand, 0) for consumer in system.consumers)
    for area, demand in equivalent_areas(system).items():
        if area in system.external:
            continue
        buses = [bus for bus in system.buses.values() if bus.area == area and not bus.is_star]
        system.findings.warn(
            buses[0].place,
            f"el área «{system.zone(area)}» parece el equivalente de un sistema vecino: tiene "
            f"{figure(demand, 0)} MW de demanda, el {percent(demand / total)} del caso, en "
            f"{named('el nudo', 'los nudos', [bus.name for bus in buses], 5)}. Así pagará peaje como "
            "cualquier usuario. Para que pague solo por lo que intercambia, importe con "
            f"«--external {area}», o escriba «si» en la columna Externa de Zonas.",
        )


def number_areas(system: System, zones: Mapping[str, str]) -> None:
    """Put each bus in an area, for sources that only give the name of its zone, if any."""
    names = list(dict.fromkeys(filter(None, zones.values())))
    are_numbers = all(isinstance(typed_identifier(name), int) for name in names)
    numbers = {name: int(name) if are_numbers else number for number, name in enumerate(names, 1)}
    system.area_names = {number: name for name, number in numbers.items()}
    for bus, zone in zones.items():
        system.buses[bus].area = numbers.get(zone)


def place_buses(system: System, points: Mapping[str, tuple[float, float]]) -> None:
    """Give the buses their x and y as coordinates, if all can be degrees and are not just the origin."""
    if all(abs(east) <= 180 and abs(north) <= 90 for east, north in points.values()):
        for bus, (east, north) in points.items() if any(map(any, points.values())) else ():
            system.buses[bus].more |= {"Latitud": north, "Longitud": east}
    else:
        system.findings.note(system.place, "las coordenadas de los nudos no son grados, y no se importan.")


def mark_external(system: System, wanted: Iterable[str]) -> None:
    """Raises InputError for an area that the system does not have."""
    areas = system.areas
    system.external = chosen_areas({area: system.zone(area) for area in areas}, wanted, system.place)
    sizes = Counter(bus.area for bus in system.buses.values())
    if system.external and (
        single := [area for area in areas if sizes[area] == 1 and area not in system.external]
    ):
        system.findings.note(
            Place("Zonas"),
            f"hay otras áreas de un solo nudo, cuyos usuarios pagan como los demás: "
            f"{listing(list(map(system.zone, single)))}. Si son sistemas vecinos, escriba «si» en Externa.",
        )


def chosen_areas(names: Mapping[int, str], wanted: Iterable[str], place: Place) -> set[int]:
    """The areas that --external gives, each by its number or its name."""
    chosen = set()
    known = {fold(f"{area} {name}"): area for area, name in names.items()}
    known |= {str(area): area for area in names} | {fold(name): area for area, name in names.items()}
    for typed in wanted:
        if (area := known.get(fold(typed))) is None:
            shown = [name if name.startswith(str(area)) else f"{area} {name}" for area, name in names.items()]
            offer = f"Elija entre {listing(shown, 30)}." if shown else "El caso no tiene áreas."
            raise InputError.at(
                place,
                f"no existe el área {quoted(typed)}, que pide --external. {offer}"
                f"{suggestion(typed, names.values())}",
            )
        chosen.add(area)
    if chosen and len(chosen) == len(names):
        raise InputError.at(
            place, "--external incluye todas las áreas, y no queda red que cobrar. Quite alguna."
        )
    return chosen


def reference_bus(system: System) -> str | None:
    """The first swing bus that is billed or, if all are external, the billed bus with the largest unit."""
    swings = [bus.name for bus in system.buses.values() if bus.kind is BusKind.SWING]
    billed = [bus for bus in swings if not system.is_external(bus)]
    if billed or not swings:
        return next(iter(billed), None)
    units = sorted(system.units, key=lambda unit: -unit.output * unit.in_service)
    chosen = next(
        bus for bus in (*(unit.bus for unit in units), *system.buses) if not system.is_external(bus)
    )
    system.findings.note(
        system.buses[swings[0]].place,
        f"el nudo oscilante es de un área externa, así que Nudo_referencia es el {chosen}.",
    )
    return chosen
