"""DC links and other devices that control their power, as rows of Tramos of the kind dc."""

import math
from collections.abc import Mapping
from dataclasses import replace

from peajes.importers.grid.elements import Branch, Bus, Link, Load, Terminal
from peajes.importers.grid.system import System
from peajes.model.text import figure

_NEGLIGIBLE_MW = 1e-9


def link_branches(system: System, link: Link) -> list[Branch]:
    """One branch for two terminals. More meet at an added bus, with a branch from each terminal to it."""
    name = link.name.replace(";", ",")  # which would split the name in Cortes_red
    buses = [terminal.bus for terminal in link.terminals]
    rating = max(map(abs, link.flow_range))
    branch = Branch(
        name,
        link.place,
        buses[0],
        buses[-1],
        0.0,
        None,
        0.0,
        link.in_service,
        owners=link.owners,
        is_link=True,
    )
    if len(buses) == 2 and buses[0] != buses[1]:
        return [replace(branch, limit=rating if 0 < rating < math.inf else None, flow_range=link.flow_range)]
    first = system.buses[buses[0]]
    hub = Bus(name, link.place, area=first.area, kilovolts=first.kilovolts)
    while hub.name in system.buses:
        hub.name += "'"
    system.add_bus(hub)
    system.findings.note_of(hub, "nudos añadidos como centro de un enlace de varios terminales")
    return [
        replace(branch, name=f"{name}/{number}", start=bus, end=hub.name, more={})
        for number, bus in enumerate(buses, 1)
    ]


def terminal_loads(link: Link) -> list[Load]:
    return [Load(f"{link.name} en {end.bus}", link.place, end.bus, end.withdrawn) for end in link.terminals]


def add_links(system: System, withdrawn: Mapping[str, list[float]]) -> None:
    """Add each link to the branches of a lossless system.

    `withdrawn` holds, by link, what its terminals must withdraw where that is not what they state.
    """
    for link in system.links:
        stated = [terminal.withdrawn for terminal in link.terminals]
        branches = link_branches(system, link)
        # The first terminal of two says the flow; with more, the last one takes what the others leave.
        carried = [*stated[:-1], -math.fsum(stated[:-1])]
        for branch, flow in zip(branches, carried, strict=False):
            if link.is_dispatched:
                _bound(system, branch)
            else:
                _hold(system, branch, flow)
        if link.in_service:
            for terminal, needed, flow in zip(
                link.terminals, withdrawn.get(link.name, stated), carried, strict=True
            ):
                _add_remainder(system, link, terminal, needed - flow)
        system.branches += branches
    system.links = []
    system.tell_apart(system.branches)
    system.tell_apart(system.loads)


def _hold(system: System, branch: Branch, flow: float) -> None:
    if not branch.limit or abs(flow) > branch.limit:
        branch.replace_limit(max(math.ceil(abs(flow)), 1))
        system.findings.note_of(
            branch,
            "enlaces sin límite, o con uno menor que su consigna",
            "Su FMAX es la consigna, redondeada hacia arriba; escriba la potencia nominal si la conoce.",
        )
    branch.flow_range = flow, flow
    if branch.in_service:
        system.findings.note_of(
            branch,
            "enlaces de potencia controlada, que son tramos «dc» con su flujo fijado en Cortes_red",
            "Para que lo elija el despacho, borre allí su fila.",
        )


def _bound(system: System, branch: Branch) -> None:
    least, most = branch.flow_range
    if least > most:
        system.findings.error(branch.place, "el mínimo del enlace es mayor que su máximo. Corrija uno.")
    if branch.limit:
        return
    if least == most == 0:
        branch.limit = 1.0  # a workbook has no limit of 0; Cortes_red holds the link there
        return
    branch.replace_limit(max(math.ceil(system.total_power), 1))
    system.findings.warn_of(
        branch,
        "enlaces sin límite de potencia",
        f"Su FMAX queda en {figure(branch.limit or 0, 0)} MW, la suma de las demás potencias del caso.",
    )


def _add_remainder(system: System, link: Link, terminal: Terminal, power: float) -> None:
    if abs(power) > _NEGLIGIBLE_MW:
        load = Load(f"Pérdidas de {link.name} en {terminal.bus}", link.place, terminal.bus, power)
        system.loads.append(load)
        system.findings.warn_of(
            load,
            "pérdidas de un enlace, o de la isla que alimenta, que pasan a Cargas como una demanda fija",
            "Son las de su consigna, y pagan peaje como cualquier usuario.",
            size=power,
        )
