"""Every branch's AC flows and losses at a case's own voltages, and whether those voltages solve it."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import splu

from peajes.importers.ac.network import (
    LEAST_IMPEDANCE,
    AcNetwork,
    stated_injections,
    stated_voltages,
)
from peajes.importers.grid.elements import BusKind
from peajes.importers.grid.system import System
from peajes.model.arrays import Complexes, Floats, Indices, Mask, ratio
from peajes.model.notices import InputError
from peajes.model.text import figure, listing

# A solved case may miss the balance of a bus by this many MW, and by this part of what crosses the bus.
_BUS_TOLERANCE_MW, _BUS_TOLERANCE = 1.0, 0.01
# The same, for all the buses together, as a part of the generation.
_CASE_TOLERANCE = 0.01
# How far a converter may be from its stated power. The losses of a link with two terminals are estimated,
# and those of a larger one are not.
_CONVERTER_TOLERANCE, _MULTI_TERMINAL_TOLERANCE = 0.03, 0.15


@dataclass(frozen=True)
class AcFlows:
    """MW + j·Mvar, in the order of the system's branches, buses and units. Those out of service have 0."""

    at_start: Complexes  # entering the branch
    at_end: Complexes  # entering too, so its real part is negative where power arrives
    voltage: Complexes  # per unit
    # Each unit's. A power flow finds the swing bus's power and every generator bus's Mvar, so these come
    # from the balance, in case the source's are stale.
    outputs: Complexes
    # What converters and STATCOMs take at each bus beyond what the source states, found by its balance.
    unstated: Complexes
    mismatch: Complexes  # injected at each bus and carried by nothing
    unbalanced: Indices  # the buses that show that the case is not solved, worst first

    @property
    def losses(self) -> Floats:
        return np.asarray((self.at_start + self.at_end).real)

    @property
    def is_solved(self) -> bool:
        return not len(self.unbalanced)


def ac_flows(system: System, voltage: Complexes | None = None) -> AcFlows:
    """`system` is as it was read, before `linearise`. `voltage` replaces the source's own."""
    with np.errstate(all="ignore"):
        network = AcNetwork.of(system)
        voltage = stated_voltages(system, network) if voltage is None else voltage
        at_start, at_end = (power * system.base_power for power in network.entering(voltage))
        injected = stated_injections(system)
        leeway = _converter_leeway(system)
        is_open = (leeway > 0) | np.array([bus.has_unstated_reactive for bus in system.buses.values()])
        # Where ties join several buses, what is left over stays at a converter, a swing or a large user.
        is_swing = np.array([bus.kind is BusKind.SWING for bus in system.buses.values()])
        preference = np.where(is_open | is_swing, np.inf, np.abs(injected))
        through = carrying_flows(
            network, network.is_tie, injected - network.by_bus(at_start, at_end), preference
        )
        at_start, at_end = at_start + through, at_end - through

        left = injected - network.by_bus(at_start, at_end)
        unstated = np.clip(left.real, -leeway, leeway) + 1j * np.where(is_open, left.imag, 0)
        outputs, mismatch = _unit_outputs(system, left - unstated)
        crossing = network.by_bus(np.abs(at_start.real) + 0j, np.abs(at_end.real) + 0j).real / 2
        unbalanced = _unbalanced(mismatch.real, crossing, injected.real)
    by_row = np.zeros((2, len(system.branches)), dtype=complex)
    by_row[:, network.rows] = at_start, at_end
    return AcFlows(by_row[0], by_row[1], voltage, outputs, unstated, mismatch, unbalanced)


def require_solved(system: System, flows: AcFlows) -> None:
    """Raises InputError, at the line of the worst bus, unless the case is solved."""
    if flows.is_solved:
        return
    buses, excess = list(system.buses.values()), flows.mismatch.real
    worst = [
        f"{buses[bus].name} ({'sobran' if excess[bus] > 0 else 'faltan'} {figure(abs(excess[bus]))} MW)"
        for bus in flows.unbalanced.tolist()
    ]
    cause = (
        "sus tensiones y sus ángulos no corresponden a sus potencias, o tienen pocos decimales"
        if system.has_angles
        else "todos sus ángulos son iguales"
    )
    raise InputError.at(
        buses[flows.unbalanced[0]].place,
        f"el caso no está resuelto: {cause}. Nudos que no cuadran: {listing(worst, 5)}. "
        "Resuelva el flujo de potencia y guarde el caso de nuevo, o impórtelo aparte y sin --solved.",
    )


def _converter_leeway(system: System) -> Floats:
    """The MW by which the links at each bus may differ from what they state."""
    position, leeway = system.positions, np.zeros(len(system.buses))
    for link in system.links:
        tolerance = _CONVERTER_TOLERANCE if len(link.terminals) == 2 else _MULTI_TERMINAL_TOLERANCE
        for terminal in link.terminals:
            leeway[position[terminal.bus]] += tolerance * abs(terminal.withdrawn) * link.in_service
    return leeway


def _unit_outputs(system: System, left: Complexes) -> tuple[Complexes, Complexes]:
    """The outputs, once the units of each bus share what they control of `left`, and what is still left."""
    position, kinds = system.positions, np.array([bus.kind for bus in system.buses.values()])
    at = np.array([position[unit.bus] for unit in system.units], dtype=np.intp)
    running = np.array([unit.in_service for unit in system.units], dtype=bool)
    count = np.bincount(at[running], minlength=len(left))
    active = np.where((count > 0) & (kinds == BusKind.SWING), left.real, 0)
    taken = active + 1j * np.where((count > 0) & (kinds != BusKind.LOAD), left.imag, 0)
    stated = np.array([complex(unit.output, unit.reactive) for unit in system.units])
    return (stated - (taken / np.maximum(count, 1))[at]) * running, left - taken


def carrying_flows(network: AcNetwork, joining: Mask, excess: Complexes, preference: Floats) -> Complexes:
    """What each `joining` branch must carry besides for its buses to balance. A ring shares it by impedance.

    The most preferred bus of each group that they connect is left with the group's whole excess.
    """
    weight = joining / np.maximum(np.abs(network.impedance), LEAST_IMPEDANCE)
    free = network.free_buses(joining, preference)
    level = np.zeros(network.bus_count, dtype=complex)
    if len(free):
        factors = splu(network.laplacian(weight, weight, free))
        level[free] = factors.solve(excess[free].real) + 1j * factors.solve(excess[free].imag)
    return np.asarray(weight * (level[network.start] - level[network.end]))


def _unbalanced(mismatch: Floats, crossing: Floats, injected: Floats) -> Indices:
    size = np.nan_to_num(np.abs(mismatch), nan=np.inf)
    is_off = ~(size <= _BUS_TOLERANCE_MW + _BUS_TOLERANCE * crossing) | np.isinf(size)
    # A small feeder can be far from solved without any bus being a MW off.
    scale = max(np.maximum(injected, 0).sum(), np.maximum(-injected, 0).sum())
    if not is_off.any() and size.sum() > _CASE_TOLERANCE * scale + 1e-9:
        is_off = ratio(size, size.mean()) >= 1 - 1e-9
    worst_first = np.argsort(-size, kind="stable")
    return worst_first[is_off[worst_first]]
