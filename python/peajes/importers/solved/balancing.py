"""Making a solution's flows add up at every bus, which the rounding of its voltages keeps them from doing.

Otherwise the last digit of an angle would give an idle line a flow, and someone would pay for the line.
"""

import numpy as np

from peajes.importers.ac.flows import carrying_flows
from peajes.importers.ac.network import AcNetwork
from peajes.importers.grid.elements import BusKind
from peajes.importers.grid.system import System
from peajes.model.arrays import Complexes, Floats, Mask
from peajes.model.graphs import distances

# A correction is reported from these MW on or, in a small system, from this part of its generation.
_NOTICEABLE_MW, _NOTICEABLE_SHARE = 0.5, 0.01
_NO_FLOW = 1e-6
_CAUSE = "El caso tiene pocos decimales, no convergió del todo o cambió después de resolverlo."


def balance_flows(system: System) -> None:
    """Spread what each bus has left over as a small change of angles would.

    What a whole island has left over goes to its swing bus or, if that has no unit, to its largest station.
    """
    network = AcNetwork.of(system)
    is_ac = np.array([not system.branches[row].is_link for row in network.rows], dtype=bool)
    through = _carry_excess(system, network, is_ac, reactive=False)
    running = sorted((unit for unit in system.units if unit.in_service), key=lambda unit: -abs(unit.output))
    generation = sum(max(unit.output, 0) for unit in running)
    noticeable = min(_NOTICEABLE_MW, _NOTICEABLE_SHARE * generation + _NO_FLOW)
    left = dict(zip(system.buses, left_over(system).tolist(), strict=True))
    for unit in running:
        excess = left.pop(unit.bus, 0.0)
        unit.output -= excess
        if abs(excess) > noticeable:
            system.findings.warn_of(
                unit,
                "generadores cuya potencia hay que corregir de forma apreciable para que cuadre su isla",
                _CAUSE,
            )
    for row in network.rows[np.abs(through) * ~network.is_tie > noticeable].tolist():
        system.findings.warn_of(
            system.branches[row],
            "tramos cuyo flujo hay que corregir de forma apreciable para que cuadren sus nudos",
            _CAUSE,
        )


def carry_through_couplers(system: System) -> None:
    """Give the branches with no impedance what their buses need, for sources that report no flow there."""
    network = AcNetwork.of(system)
    is_link = np.array([system.branches[row].is_link for row in network.rows], dtype=bool)
    _carry_excess(system, network, (network.impedance == 0) & ~is_link, reactive=True)


def idle_branches(system: System) -> set[str]:
    """The branches in service whose power reaches no consumer: all that enters them is lost on the way."""
    network, position = AcNetwork.of(system), system.positions
    at_start, at_end = _entering(system, network).real
    forward, backward = at_end < -_NO_FLOW, at_start < -_NO_FLOW
    senders = np.where(forward, network.start, network.end)
    receivers = np.where(forward, network.end, network.start)
    consumers = [position[load.bus] for load in system.loads if load.demand > 0]
    consumers += [position[unit.bus] for unit in system.units if unit.in_service and unit.output < 0]
    delivers = forward | backward
    is_served = np.zeros(len(position), dtype=bool)
    if consumers:
        upstream = receivers[delivers], senders[delivers], np.ones(delivers.sum())
        is_served = np.isfinite(distances(*upstream, len(position), np.unique(consumers), directed=True))
    # A flow that goes round a ring is no loss, though it may reach nobody.
    lost = np.abs(at_start + at_end)[~(delivers & is_served[receivers])].sum()
    is_idle = ~(delivers & is_served[receivers]) & (np.abs(at_start) <= lost + _NO_FLOW)
    return {system.branches[row].name for row in network.rows[is_idle].tolist()}


def left_over(system: System) -> Floats:
    """The MW that each bus injects and no branch carries."""
    return np.asarray(_excess(system, AcNetwork.of(system)).real)


def _entering(system: System, network: AcNetwork) -> Complexes:
    ends = [system.branches[row].entering for row in network.rows]
    return np.array(ends, dtype=complex).reshape(-1, 2).T


def _excess(system: System, network: AcNetwork) -> Complexes:
    position, excess = system.positions, -network.by_bus(*_entering(system, network))
    for load in system.loads:
        excess[position[load.bus]] -= complex(load.demand, load.reactive)
    for unit in system.units:
        excess[position[unit.bus]] += complex(unit.output, unit.reactive) * unit.in_service
    return excess


def _carry_excess(system: System, network: AcNetwork, joining: Mask, reactive: bool) -> Complexes:
    position, preference = system.positions, np.zeros(len(system.buses))
    for unit in system.units:
        if unit.in_service:
            is_swing = system.buses[unit.bus].kind is BusKind.SWING
            preference[position[unit.bus]] += np.inf if is_swing else abs(unit.output) + _NO_FLOW
    excess = _excess(system, network)
    if not reactive:
        excess.imag = 0
    through = carrying_flows(network, joining, excess, preference)
    for row, power in zip(network.rows.tolist(), through.tolist(), strict=True):
        at_start, at_end = system.branches[row].entering
        system.branches[row].entering = at_start + power, at_end - power
    return through
