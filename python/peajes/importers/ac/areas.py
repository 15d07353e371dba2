"""A system's areas: their losses, those that stand for a whole neighbour, and those marked as external."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from peajes.importers.ac.angles import balancing_voltages
from peajes.importers.ac.flows import ac_flows
from peajes.importers.grid.elements import BusKind, Element, Load, Unit
from peajes.importers.grid.system import System, bus_of
from peajes.model.assumptions import equivalents
from peajes.model.notices import InputError, Place
from peajes.model.text import figure, fold, listing, named, percent, quoted, suggestion, typed_identifier

AreaPowers = dict[int | None, float]
# The home area has this part of the buses, and this many at least. A neighbour has no more than the last.
_HOME_SHARE, _HOME_BUSES, _BORDER_BUSES = 0.8, 20, 3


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


def warn_of_neighbours(system: System) -> None:
    """A planner draws a neighbour as a bus or two, beside the one area that has nearly all the grid."""
    sizes = Counter(bus.area for bus in system.buses.values() if not bus.is_star)
    home = max(sizes.values(), default=0)
    is_lopsided = home >= max(_HOME_SHARE * sizes.total(), _HOME_BUSES)
    if not (is_lopsided or system.external):
        return
    known = system.external | equivalent_areas(system).keys()
    small = [
        area
        for area in system.areas
        if area not in known and sizes[area] <= (_BORDER_BUSES if is_lopsided else 1)
    ]
    described = {area: users for area in small if (users := _users_of(system, area))}
    if not described:
        return
    areas = [f"{system.zone(area)} ({users})" for area, users in described.items()]
    options = " ".join(
        f"--external {system.zone(area) if system.zone(area).isalnum() else area}" for area in described
    )
    (system.findings.warn if is_lopsided else system.findings.note)(
        Place("Zonas"),
        f"hay áreas de muy pocos nudos, que parecen sistemas vecinos: {listing(areas)}. Así sus usuarios "
        "pagan como los demás. Si lo son, escriba «si» en la columna Externa de Zonas, o importe con "
        f"«{options}», y cada una pagará a su nombre por lo que intercambia.",
    )


def _users_of(system: System, area: int) -> str:
    """Who would be billed in the area. Empty if it has no users."""
    placed: list[Load | Unit] = [*system.loads, *system.units]
    users: list[Element] = [user for user in placed if system.buses[user.bus].area == area]
    users += [bus for bus in system.buses.values() if bus.area == area and bus.demand]
    payers = list(dict.fromkeys(user.owners[0].name if user.owners else user.name for user in users))
    return f"a nombre de {listing(payers, 3)}" if payers else ""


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
