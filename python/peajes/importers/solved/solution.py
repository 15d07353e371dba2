"""A case's own AC solution, set down on its elements."""

from collections import defaultdict

import numpy as np

from peajes.importers.ac.angles import balancing_voltages
from peajes.importers.ac.flows import AcFlows, ac_flows, require_solved
from peajes.importers.grid.elements import Load
from peajes.importers.grid.links import link_branches
from peajes.importers.grid.system import System
from peajes.importers.solved.balancing import balance_flows
from peajes.model.text import figure

_NOTICEABLE_MW = 1.0


def take_solution(system: System) -> None:
    """Give each branch the flows of the source's voltages. Raises InputError unless they solve the case."""
    flows = _solved_flows(system)
    for branch, at_start, at_end in zip(
        system.branches, flows.at_start.tolist(), flows.at_end.tolist(), strict=True
    ):
        branch.entering = at_start, at_end
    for unit, output in zip(system.units, flows.outputs.tolist(), strict=True):
        if unit.in_service and abs(output.real - unit.output) > _NOTICEABLE_MW:
            system.findings.warn(
                unit.place,
                f"el generador oscilante {unit.name} figura con {figure(unit.output)} MW, pero las tensiones "
                f"del caso le dan {figure(output.real)} MW, que son los que se toman.",
            )
        unit.output, unit.reactive = output.real, output.imag
    for bus, voltage in zip(system.buses.values(), flows.voltage.tolist(), strict=True):
        if bus.shunt.real:
            bus.demand += bus.shunt.real * bus.magnitude**2
            system.findings.note_of(bus, "nudos cuya demanda incluye el consumo de su conductancia, GS")
        if voltage:
            bus.magnitude, bus.angle = abs(voltage), float(np.degrees(np.angle(voltage)))
    _add_links(system, flows)
    _move_demands(system)
    balance_flows(system)
    system.findings.note(
        system.place,
        "los flujos y las pérdidas son los de las tensiones del archivo, con un pequeño ajuste para que "
        "cuadre cada nudo. Flujo es lo que entra al tramo por i.",
    )
    if any(unit.curve for unit in system.units):
        system.findings.note(
            system.place, "con los flujos dados no hay despacho, así que no se importan los costes."
        )


def _solved_flows(system: System) -> AcFlows:
    """Where a format rounds its angles, they are recalculated, and must round to those that it gives."""
    flows = ac_flows(system)
    voltage = balancing_voltages(system) if system.angle_step and not flows.is_solved else None
    if voltage is not None and system.has_angles:
        moved = np.degrees(np.angle(voltage * flows.voltage.conj()))
        if np.abs(moved).max() <= system.angle_step and (exact := ac_flows(system, voltage)).is_solved:
            system.findings.note(
                system.place,
                "el archivo redondea los ángulos, así que se recalculan con sus potencias y los módulos de "
                f"sus tensiones. Ninguno cambia más de {figure(np.abs(moved).max(), 2)}°.",
            )
            return exact
    require_solved(system, flows)
    return flows


def _add_links(system: System, flows: AcFlows) -> None:
    """The converters at a bus share, by their power, what they draw beyond their set-points."""
    unstated = dict(zip(system.buses, flows.unstated.real.tolist(), strict=True))
    converted: dict[str, float] = defaultdict(float)
    for link in system.links:
        for terminal in link.terminals:
            converted[terminal.bus] += abs(terminal.withdrawn) * link.in_service
    for link in system.links:
        branches = link_branches(system, link)
        system.branches += branches
        if not link.in_service:
            continue
        drawn = [
            end.withdrawn + end.losses + unstated[end.bus] * abs(end.withdrawn) / (converted[end.bus] or 1)
            for end in link.terminals
        ]
        if len(branches) == 1:
            branches[0].entering = complex(drawn[0]), complex(drawn[1])
            continue
        for branch, terminal, power in zip(branches, link.terminals, drawn, strict=True):
            branch.entering = complex(power), complex(-terminal.withdrawn)
    system.links = []
    system.tell_apart(system.branches)


def _move_demands(system: System) -> None:
    """Demandas lists one kind of consumer, so a bus's own demand becomes a load with its name."""
    for bus in system.buses.values():
        if bus.demand:
            system.loads.append(Load(bus.name, bus.place, bus.name, bus.demand, owners=bus.owners))
            bus.demand = 0.0
