"""A solved AC dispatch, made feasible for the lossless model."""

import math
from collections import defaultdict

import numpy as np

from peajes.arrays import Floats
from peajes.importers.findings import Named
from peajes.importers.system import Bus, Load, System, Unit
from peajes.network import Network
from peajes.notices import InputError
from peajes.text import figure, percent

# Outside this range of scale factors, the gap between generation and demand is more than losses.
_PLAUSIBLE = (0.9, 1.001)
_MARGIN_MW = 1e-3


def fix_dispatch(system: System, base_power: float) -> None:
    """Each unit arrives with its solved output as both its minimum and its maximum."""
    position = {name: index for index, name in enumerate(system.buses)}
    network = _network(system, position, base_power)
    running = [unit for unit in system.units if unit.in_service]
    if not any(unit.maximum > 0 for unit in running):
        raise InputError.at(system.place, "ningún generador produce. Resuelva el caso y guárdelo de nuevo.")
    islands: dict[int, tuple[list[Unit], list[Bus | Load]]] = defaultdict(lambda: ([], []))
    island_of = dict(zip(position, network.island.tolist(), strict=True))
    for unit in running:
        unit.more["PG_original"] = unit.maximum
        islands[island_of[unit.bus]][0].append(unit)
    for consumer in system.consumers:
        islands[island_of[_bus_of(consumer)]][1].append(consumer)

    buses, injections = list(system.buses.values()), np.zeros(len(position))
    for island, (units, consumers) in sorted(islands.items()):
        if _balance(system, buses[network.references[island]], units, consumers):
            for unit in units:
                injections[position[unit.bus]] += unit.maximum
            for consumer in consumers:
                injections[position[_bus_of(consumer)]] -= consumer.demand
    _make_room(system, network.on_lines(network.flows(injections[None]))[0])
    system.parameters["Descontar_ingreso"] = "no"
    system.findings.note(
        system.place,
        "el despacho es fijo: GMIN = GMAX y CVa = 0. Sin costes, los precios de nudo no significan nada, así "
        "que Descontar_ingreso queda en «no». Para cambiar la demanda o despachar por coste, escriba antes "
        "CVa, GMIN y GMAX.",
    )


def _bus_of(consumer: Bus | Load) -> str:
    return consumer.bus if isinstance(consumer, Load) else consumer.name


def _network(system: System, position: dict[str, int], base_power: float) -> Network:
    lines = [index for index, branch in enumerate(system.branches) if branch.in_service]
    branches = [system.branches[line] for line in lines]
    return Network(
        node_count=len(position),
        line_count=len(system.branches),
        lines=np.array(lines, dtype=np.intp),
        start=np.array([position[branch.start] for branch in branches], dtype=np.intp),
        end=np.array([position[branch.end] for branch in branches], dtype=np.intp),
        reactance=np.array([branch.reactance for branch in branches]),
        shift=np.radians([branch.shift for branch in branches]),
        limit=np.full(len(branches), np.inf),
        base_power=base_power,
    )


def _balance(system: System, first: Bus, units: list[Unit], consumers: list[Bus | Load]) -> bool:
    """Scale an island's supply to its demand, and say whether it has any supply."""
    producers = [unit for unit in units if unit.maximum > 0]
    supply = math.fsum(unit.maximum for unit in producers)
    demand = math.fsum([*(item.demand for item in consumers), *(-min(unit.maximum, 0) for unit in units)])
    # Where units cannot do it alone, as behind a DC link, the negative demands are scaled with them.
    importers = [item for item in consumers if item.demand < 0] if demand < 0 or not supply else []
    imported = -math.fsum(item.demand for item in importers)
    supply, demand = supply + imported, max(demand + imported, 0)
    if not supply:
        for unit in units:
            unit.minimum = unit.maximum = 0.0
        if demand:
            system.findings.warn_of(
                Named(f"la del nudo {first.name} ({figure(demand)} MW)", first.place),
                "islas sin generación, cuya demanda quedará sin servir",
            )
        return False
    factor = demand / supply
    for unit in producers:
        unit.minimum = unit.maximum = unit.maximum * factor
    for item in importers:
        item.more["Demanda_original"] = item.demand
        item.demand *= factor
    stated = (
        f"en la isla del nudo {first.name} se inyectan {figure(supply)} MW para {figure(demand)} MW "
        "de demanda. "
        f"Como el modelo no tiene pérdidas, cada generador{' y cada demanda negativa' * bool(importers)} "
        f"queda en el {percent(factor)} de su potencia, que se conserva en su columna «original»."
    )
    if not _PLAUSIBLE[0] <= factor <= _PLAUSIBLE[1]:
        system.findings.warn(
            first.place, f"{stated} Las pérdidas no lo explican: compruebe que el caso está resuelto."
        )
    elif factor != 1:
        system.findings.note(first.place, stated)
    return True


def _make_room(system: System, flows: Floats) -> None:
    if not np.isfinite(flows).all():
        raise InputError.at(
            system.place, "no se pueden calcular los flujos. Revise las reactancias extremas."
        )
    for branch, flow in zip(system.branches, np.abs(flows).tolist(), strict=True):
        if branch.limit and flow and flow + _MARGIN_MW > branch.limit:
            branch.replace_limit(math.ceil(flow + _MARGIN_MW))
            system.findings.warn_of(
                branch,
                "tramos que el despacho fijo lleva a su límite o más allá",
                "Su FMAX sube al MW entero siguiente al flujo; el del origen queda en FMAX_original.",
            )
