"""What each section carries at its peak, and whose flow runs the same way."""

from dataclasses import dataclass, replace

import numpy as np

from peajes.engine.tolls.data_checks import need_reactances
from peajes.model.arrays import Floats, Mask
from peajes.model.notices import Notices
from peajes.model.states import States
from peajes.studies.macsted.inputs import System
from peajes.studies.macsted.payers import Payers
from peajes.workbook.schema.studies.macsted import MacstedSettings

_NO_USE = 1e-6  # MW on a section per MW of a user


@dataclass(frozen=True)
class Loading:
    """By section, in the scenario that gives it the most MVA."""

    active: Floats  # MW, signed
    reactive: Floats  # Mvar, signed
    along: Mask  # [section, payer]

    @property
    def apparent(self) -> Floats:
        return np.hypot(self.active, self.reactive)


def peak_loading(
    system: System, payers: Payers, states: States, settings: MacstedSettings, notices: Notices
) -> Loading:
    """Reactive power follows the paths of the MW. Flow that is no payer's has the general power factor."""
    caused = _shift_factors(system, notices)[:, payers.node] * np.where(payers.injects, 1, -1)
    active, general = states.flows[:, system.line], _mvar_per_mw(np.array(settings.power_factor))
    reactive = active * general + (payers.power * (_mvar_per_mw(payers.power_factor) - general)) @ caused.T
    counted = system.case.scenarios.with_hours
    peak = counted[np.hypot(active, reactive)[counted].argmax(axis=0)], np.arange(len(system.line))
    return Loading(active[peak], reactive[peak], caused * np.sign(active[peak])[:, None] > _NO_USE)


def _mvar_per_mw(power_factor: Floats) -> Floats:
    return np.sqrt(1 - power_factor**2) / power_factor


def _shift_factors(system: System, notices: Notices) -> Floats:
    """[section, node]: the flow per MW injected at the node and taken in the main system."""
    network = system.case.network
    if len(network.lines) == network.node_count - len(network.references):
        # Without rings the reactances do not matter, so given flows need none.
        network = replace(network, reactance=np.ones(len(network.lines)))
    else:
        need_reactances(
            system.case, system.case.lines.active, "el estudio MACSTED, en una red con anillos,", notices
        )
        notices.raise_errors()
    factors, active = np.zeros((len(system.line), network.node_count)), system.case.lines.active[system.line]
    if active.any():
        factors[active] = network.shift_factors(np.searchsorted(network.lines, system.line[active]))
    return factors
