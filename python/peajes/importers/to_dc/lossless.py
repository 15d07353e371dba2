"""An AC system made ready for the lossless DC model to dispatch."""

from peajes.importers.ac.areas import bus_losses
from peajes.importers.grid.links import add_links, terminal_loads
from peajes.importers.grid.ownership import split_shared_units
from peajes.importers.grid.system import System
from peajes.importers.to_dc.conventions import limit_angles, linearise
from peajes.importers.to_dc.cost_segments import price_units
from peajes.importers.to_dc.fixed_dispatch import fix_dispatch
from peajes.importers.to_dc.link_optimum import report_link_terms


def make_lossless(system: System, dc: str) -> None:
    """Changes `system`, which keeps no AC meaning afterwards."""
    has_costs = any(unit.curve for unit in system.units)
    has_areas = len({bus.area for bus in system.buses.values()}) > 1
    losses = bus_losses(system) if has_areas and not has_costs else {}
    linearise(system, dc)
    limit_angles(system)
    _add_conductances(system)
    split_shared_units(system)
    if has_costs:
        links = system.links
        add_links(system, {})
        price_units(system)
        report_link_terms(system, links)
    else:
        _fix_dispatch_and_links(system, losses)


def _add_conductances(system: System) -> None:
    for bus in system.buses.values():
        if bus.shunt.real:
            bus.demand += bus.shunt.real
            system.findings.note_of(bus, "nudos cuya Demanda incluye el consumo de su conductancia, GS")


def _fix_dispatch_and_links(system: System, losses: dict[str, float]) -> None:
    """While each island is balanced, the terminals of its links stand as loads."""
    terminals = {link.name: terminal_loads(link) for link in system.links if link.in_service}
    loads = system.loads
    system.loads = [*loads, *(load for ends in terminals.values() for load in ends)]
    unsupplied = fix_dispatch(system, losses)
    system.loads = loads
    for link in list(system.links):
        if link.in_service and any(end.withdrawn and end.bus in unsupplied for end in link.terminals):
            system.links.remove(link)
            system.loads += terminals[link.name]
            system.findings.warn_of(
                link,
                "enlaces que salen de una isla sin generación, y pasan a Cargas como retiros e inyecciones",
                "El trazado no los atraviesa, y sus extremos pagan peaje como cualquier usuario.",
                size=max(abs(end.withdrawn) for end in link.terminals),
            )
    add_links(system, {name: [load.demand for load in ends] for name, ends in terminals.items()})
