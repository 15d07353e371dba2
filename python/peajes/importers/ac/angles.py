"""The angles that go with a case's powers and voltage magnitudes, for sources that round theirs."""

from dataclasses import replace

import numpy as np
from scipy.sparse.linalg import splu

from peajes.importers.ac.network import AcNetwork, stated_injections, stated_voltages
from peajes.importers.grid.elements import BusKind
from peajes.importers.grid.system import System
from peajes.model.arrays import Complexes, rotation

_MOST_STEPS = 15
_TOLERANCE = 1e-6  # per unit
_LEAST_REACTANCE = 1e-6


def balancing_voltages(system: System) -> Complexes | None:
    """Newton's method on the active powers alone, with each island's swing bus taking what is left.

    None if it does not converge.
    """
    with np.errstate(all="ignore"):
        stated = AcNetwork.of(system)
        voltage = stated_voltages(system, stated)
        # Across a tie's resistance, the rounding of two magnitudes would drive a large false flow.
        is_tie = stated.is_tie | (stated.impedance.imag == 0)
        lossless = 1j * np.maximum(np.abs(stated.impedance), _LEAST_REACTANCE)
        network = replace(stated, impedance=np.where(is_tie, lossless, stated.impedance))
        injected = stated_injections(system).real / system.base_power
        is_swing = np.array([bus.kind is BusKind.SWING for bus in system.buses.values()])
        free = network.free_buses(np.ones_like(is_tie), np.where(is_swing, np.inf, injected))
        for _ in range(_MOST_STEPS):
            excess = (injected - network.by_bus(*network.entering(voltage)).real)[free]
            if not np.isfinite(excess).all():
                break
            if np.abs(excess).max(initial=0) < _TOLERANCE:
                return voltage
            across = voltage[network.start] / network.turns * voltage[network.end].conj()
            slopes = (across / network.impedance.conj()).imag, (across.conj() / network.impedance.conj()).imag
            try:
                voltage[free] *= rotation(splu(network.laplacian(*slopes, free)).solve(excess))
            except RuntimeError:  # singular, as where a magnitude is 0
                break
    return None
