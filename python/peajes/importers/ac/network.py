"""The branches in service as admittances, and the powers that a system states at its buses."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from peajes.importers.grid.system import System
from peajes.model.arrays import Complexes, Floats, Indices, Mask, rotation
from peajes.model.graphs import components

# Up to this impedance, the last digit of a voltage is worth more than a tenth of a MW.
TIE_IMPEDANCE = 1e-3
# What stands for no impedance where one must be divided by.
LEAST_IMPEDANCE = 1e-8


@dataclass(frozen=True)
class AcNetwork:
    """Per unit. Here a "branch" is one in service; `rows` gives its position among the system's."""

    bus_count: int
    rows: Indices
    start: Indices
    end: Indices
    impedance: Complexes
    turns: Complexes
    charging: Floats
    start_shunt: Complexes
    end_shunt: Complexes

    @classmethod
    def of(cls, system: System) -> Self:
        position = system.positions
        rows = [row for row, branch in enumerate(system.branches) if branch.in_service]
        branches = [system.branches[row] for row in rows]
        shift = np.radians([branch.shift for branch in branches])
        return cls(
            len(position),
            np.array(rows, dtype=np.intp),
            np.array([position[branch.start] for branch in branches], dtype=np.intp),
            np.array([position[branch.end] for branch in branches], dtype=np.intp),
            np.array([complex(branch.resistance, branch.reactance) for branch in branches], dtype=complex),
            np.array([branch.ratio for branch in branches]) * rotation(shift),
            np.array([branch.charging for branch in branches]),
            np.array([branch.start_shunt for branch in branches], dtype=complex),
            np.array([branch.end_shunt for branch in branches], dtype=complex),
        )

    @property
    def is_tie(self) -> Mask:
        return np.abs(self.impedance) <= TIE_IMPEDANCE

    def entering(self, voltage: Complexes) -> tuple[Complexes, Complexes]:
        """The power that enters each branch at its start and at its end. None crosses a zero impedance."""
        inner, far = voltage[self.start] / self.turns, voltage[self.end]
        current = np.zeros(len(self.rows), dtype=complex)
        np.divide(inner - far, self.impedance, out=current, where=np.abs(self.impedance) > LEAST_IMPEDANCE)
        half = 0.5j * self.charging
        return (
            inner * np.conj(current + half * inner)
            + np.abs(voltage[self.start]) ** 2 * self.start_shunt.conj(),
            far * np.conj((half + self.end_shunt) * far - current),
        )

    def by_bus(self, at_start: Complexes, at_end: Complexes) -> Complexes:
        total = np.zeros(self.bus_count, dtype=complex)
        np.add.at(total, self.start, at_start)
        np.add.at(total, self.end, at_end)
        return total

    def free_buses(self, joining: Mask, preference: Floats) -> Indices:
        """All buses but the most preferred of each group that the `joining` branches connect."""
        size = self.bus_count
        group = components(self.start[joining], self.end[joining], size)
        preferred = np.argsort(-preference, kind="stable")
        return np.setdiff1d(np.arange(size), preferred[np.unique(group[preferred], return_index=True)[1]])

    def laplacian(self, at_start: Floats, at_end: Floats, buses: Indices) -> sparse.csc_array:
        """How the power that leaves each of `buses` grows with their angles, from each branch end's slope."""
        rows = np.concatenate([self.start, self.start, self.end, self.end])
        columns = np.concatenate([self.start, self.end, self.end, self.start])
        values = np.concatenate([at_start, -at_start, at_end, -at_end])
        whole = sparse.csc_array((values, (rows, columns)), shape=(self.bus_count, self.bus_count))
        whole.eliminate_zeros()
        return sparse.csc_array(whole[buses][:, buses])


def stated_voltages(system: System, network: AcNetwork) -> Complexes:
    """The source's voltages. A star's is often stale there, so it is the one that its windings imply."""
    buses = system.buses.values()
    angle = np.radians([bus.angle for bus in buses])
    voltage = np.array([bus.magnitude for bus in buses]) * rotation(angle)
    is_star = np.array([bus.is_star for bus in buses])
    has_impedance = np.abs(network.impedance) > LEAST_IMPEDANCE
    admittance = np.reciprocal(np.where(has_impedance, network.impedance, 1j * LEAST_IMPEDANCE))
    nothing = np.zeros_like(admittance)
    # Every winding ends at its star.
    pull = network.by_bus(nothing, admittance * voltage[network.start] / network.turns)
    total = network.by_bus(nothing, admittance + network.end_shunt)
    return np.divide(pull, total, out=voltage, where=is_star & (total != 0))


def stated_injections(system: System) -> Complexes:
    """Each bus's generation less what its loads, shunts and links take, in MW and Mvar."""
    position = system.positions
    injected = np.array(
        [
            -complex(bus.demand, bus.reactive) - bus.shunt.conjugate() * bus.magnitude**2
            for bus in system.buses.values()
        ]
    )
    for load in system.loads:
        injected[position[load.bus]] -= complex(load.demand, load.reactive)
    for unit in system.units:
        injected[position[unit.bus]] += complex(unit.output, unit.reactive) * unit.in_service
    for link in system.links:
        for terminal in link.terminals:
            injected[position[terminal.bus]] -= (terminal.withdrawn + terminal.losses) * link.in_service
    return injected
