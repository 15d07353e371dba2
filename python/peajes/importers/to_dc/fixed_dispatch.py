"""A solved AC dispatch, made feasible for the lossless model."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from peajes.importers.ac.areas import AreaPowers, equivalent_areas
from peajes.importers.findings import Named
from peajes.importers.grid.elements import Bus, BusKind, Load, Unit
from peajes.importers.grid.system import System, bus_of
from peajes.importers.to_dc.fixed_flows import check_flows, dc_network
from peajes.model.notices import InputError
from peajes.model.text import figure, percent

# Outside this range of demand over supply, the gap between them is more than losses.
_PLAUSIBLE = (0.9, 1.001)
# The most of its output that an area gives up for its own losses, so that small units keep their size.
_LARGEST_CUT = 0.25
_NEGLIGIBLE_MW = 0.01
_CHECK_SOLVED = "Las pérdidas no lo explican: compruebe que el caso está resuelto."


@dataclass
class _Island:
    first: Bus
    units: list[Unit] = field(default_factory=list)
    consumers: list[Bus | Load] = field(default_factory=list)
    losses: AreaPowers = field(default_factory=lambda: defaultdict(float))

    @property
    def producers(self) -> list[Unit]:
        return [unit for unit in self.units if unit.maximum > 0]

    @property
    def supply(self) -> float:
        return math.fsum(unit.maximum for unit in self.producers)

    @property
    def demand(self) -> float:
        """Net of negative demands, and with the units that consume."""
        pumping = (-min(unit.maximum, 0) for unit in self.units)
        return math.fsum([*(item.demand for item in self.consumers), *pumping])


def fix_dispatch(system: System, losses: Mapping[str, float]) -> set[str]:
    """Fix each unit of a linearised system near its solved output, and give the buses left with no supply.

    `losses` are the AC ones, by bus.
    """
    position = system.positions
    network = dc_network(system)
    buses = list(system.buses.values())
    islands = [_Island(buses[reference]) for reference in network.references.tolist()]
    island_of = {
        name: islands[number] for name, number in zip(position, network.island.tolist(), strict=True)
    }
    equivalents = equivalent_areas(system)
    for unit in system.units:
        unit.minimum = unit.maximum = unit.output
        if unit.in_service:
            unit.more["PG_original"] = unit.output
            island_of[unit.bus].units.append(unit)
    for consumer in system.consumers:
        island_of[bus_of(consumer)].consumers.append(consumer)
    for name, lost in losses.items():
        island_of[name].losses[system.buses[name].area] += lost
    for island in islands:
        _settle_swing(system, island)
    if not any(unit.maximum for island in islands for unit in island.units):
        raise InputError.at(system.place, "ningún generador produce. Resuelva el caso y guárdelo de nuevo.")

    injections, unsupplied = np.zeros(len(position)), set[str]()
    for island in islands:
        if _balance(system, island, equivalents):
            for unit in island.units:
                injections[position[unit.bus]] += unit.maximum
            for consumer in island.consumers:
                injections[position[bus_of(consumer)]] -= consumer.demand
        else:
            unsupplied.update(map(bus_of, island.consumers))
    check_flows(system, network, injections)
    system.parameters["Descontar_ingreso"] = "no"
    system.findings.note(
        system.place,
        "el despacho es fijo: GMIN = GMAX y CVa = 0. Sin costes, los precios de nudo no significan nada, así "
        "que Descontar_ingreso queda en «no». Para cambiar la demanda o despachar por coste, escriba antes "
        "CVa, GMIN y GMAX.",
    )
    return unsupplied


def _settle_swing(system: System, island: _Island) -> None:
    """A case that was never solved leaves it to the swing bus to give what is missing.

    It also takes what negative demands leave over, where no unit produces.
    """
    supply, demand = island.supply, island.demand
    swing = [unit for unit in island.units if system.buses[unit.bus].kind is BusKind.SWING]
    has_excess = not supply and demand < 0 and not any(unit.maximum for unit in swing)
    if not swing or not (has_excess or demand > supply * _PLAUSIBLE[1]):
        return
    for unit in swing:
        unit.minimum = unit.maximum = unit.maximum + (demand - supply) / len(swing)
    system.findings.warn(
        swing[0].place,
        f"en la isla del nudo {island.first.name} se generan {figure(supply)} MW para {figure(demand)} MW de "
        f"demanda. El nudo oscilante {swing[0].bus} cubre la diferencia, como en un flujo de potencia. "
        f"{_CHECK_SOLVED}",
    )


def _balance(system: System, island: _Island, equivalents: Collection[int | None]) -> bool:
    """Scale an island's supply to its demand, and say whether it has any supply."""
    first, supply, demand = island.first, island.supply, island.demand
    # Where units cannot do it alone, as behind a DC link, the negative demands are scaled with them.
    importers = [item for item in island.consumers if item.demand < 0] if demand < 0 or not supply else []
    imported = -math.fsum(item.demand for item in importers)
    supply, demand = supply + imported, max(demand + imported, 0)
    if not supply:
        for unit in island.units:
            unit.minimum = unit.maximum = 0.0
        if demand:
            system.findings.warn_of(
                Named(f"la del nudo {first.name} ({figure(demand)} MW)", first.place),
                "islas sin generación, cuya demanda quedará sin servir",
            )
        return False
    factor = demand / supply
    is_plausible = _PLAUSIBLE[0] <= factor <= _PLAUSIBLE[1]
    by_area = _area_factors(system, island, equivalents) if is_plausible and not importers else {}
    for unit in island.producers:
        unit.minimum = unit.maximum = unit.maximum * by_area.get(system.buses[unit.bus].area, factor)
    for item in importers:
        item.more["Demanda_original"] = item.demand
        item.demand *= factor
    scaled = (
        "los generadores de cada área ceden las de esa área, y así se conserva su intercambio. La potencia "
        "de cada uno queda en PG_original."
        if by_area
        else f"cada generador{' y cada demanda negativa' * bool(importers)} queda en el {percent(factor)} "
        "de su potencia, que se conserva en su columna «original»."
    )
    stated = (
        f"en la isla del nudo {first.name} se inyectan {figure(supply)} MW para {figure(demand)} MW "
        f"de demanda. Como el modelo no tiene pérdidas, {scaled}"
    )
    if supply - demand > _NEGLIGIBLE_MW and _exceeds_losses(island, supply - demand):
        lost = figure(sum(island.losses.values()), 1)
        stated += f" Sus tramos pierden unos {lost} MW."
        is_plausible = False
    if not is_plausible and abs(supply - demand) > _NEGLIGIBLE_MW:
        system.findings.warn(first.place, f"{stated} {_CHECK_SOLVED}")
    elif not math.isclose(factor, 1):
        system.findings.note(first.place, stated)
    return True


def _exceeds_losses(island: _Island, surplus: float) -> bool:
    """Whether the losses are known, and fall far short of the surplus."""
    lost = sum(island.losses.values())
    return lost > 0 and surplus > 1.5 * lost + 0.02 * island.supply


def _area_factors(system: System, island: _Island, equivalents: Collection[int | None]) -> AreaPowers:
    """The part of its output that each area keeps once it gives up its losses. Empty for one factor."""
    output: AreaPowers = defaultdict(float)
    for unit in island.producers:
        output[system.buses[unit.bus].area] += unit.maximum
    surplus = island.supply - island.demand
    if len(output) < 2 or abs(surplus) < _NEGLIGIBLE_MW:
        return {}
    lost = {area: island.losses.get(area, 0) for area in output}
    if cuts := _share_surplus(surplus, lost, output):
        _note_unborne(system, island, output)
    elif not output.keys().isdisjoint(equivalents):
        others = {area: power for area, power in output.items() if area not in equivalents}
        if cuts := _share_surplus(surplus, others, output):
            system.findings.note(
                island.first.place,
                "no se sabe cuánto pierde cada área, así que todas ceden por igual, salvo los equivalentes.",
            )
    return {area: 1 - cuts.get(area, 0) / output[area] for area in output} if cuts else {}


def _share_surplus(surplus: float, weights: AreaPowers, output: AreaPowers) -> AreaPowers:
    """The MW that each area gives up, by weight and up to the largest cut. Empty if they cannot give it."""
    cuts: AreaPowers = {}
    sharing = {area: weight for area, weight in weights.items() if weight > 0}
    while (total := math.fsum(sharing.values())) > _NEGLIGIBLE_MW:
        rate = (surplus - math.fsum(cuts.values())) / total
        full = [area for area, weight in sharing.items() if rate * weight > _LARGEST_CUT * output[area]]
        if not full:
            return cuts | {area: rate * weight for area, weight in sharing.items()}
        for area in full:
            cuts[area] = _LARGEST_CUT * output[area]
            del sharing[area]
    return {}


def _note_unborne(system: System, island: _Island, output: AreaPowers) -> None:
    for area, lost in island.losses.items():
        if (rest := lost - _LARGEST_CUT * output.get(area, 0)) > 0.05:
            system.findings.note_of(
                Named(f"{system.zone(area)} ({figure(rest, 1)} MW)", system.place),
                "áreas sin generación bastante para ceder todas sus pérdidas",
                "Su intercambio cambia en lo indicado, que ceden las demás según sus propias pérdidas.",
            )
