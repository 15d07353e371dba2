"""From the four states to the tariffs, keeping every step. Tariffs are by kW-month."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.notices import Notices, Subject
from peajes.studies.tust.states import State, four_states
from peajes.studies.tust.system import GENERATION, KILOWATT_MONTHS, PEAK, System


class Levelled(NamedTuple):
    """Tariffs that one constant has moved until they collect a revenue, none of them below a floor."""

    before: Floats  # [tariff, node]
    constants: Floats  # [tariff]
    floors: Floats

    @classmethod
    def of(cls, before: Floats, megawatts: Floats, revenues: Floats, floors: Floats) -> Self:
        constants = list(map(_constant, before, megawatts, revenues / KILOWATT_MONTHS, floors))
        return cls(before, np.array(constants), floors)

    @property
    def unfloored(self) -> Floats:
        return self.before + self.constants[:, None]

    @property
    def after(self) -> Floats:
        return np.maximum(self.unfloored, self.floors[:, None])


def _constant(values: Floats, megawatts: Floats, total: float, floor: float) -> float:
    """The k for which Σ MW × max(value + k, floor) is the total.

    That sum is the largest of those in which the n highest are above the floor, so k is the least of theirs.
    """
    payers = np.flatnonzero(megawatts)
    order = payers[np.argsort(-values[payers])]
    above, collected = np.cumsum(megawatts[order]), np.cumsum((megawatts * values)[order])
    return float(((total - floor * (above[-1] - above) - collected) / above).min())


@dataclass(frozen=True)
class Tariffs:
    system: System
    states: list[State]
    weights: Floats  # [state, line]: its price, as far as it is loaded, with the sign of its flow
    signals: Floats  # [state, node]; NaN where it is not connected
    by_dispatch: tuple[Levelled, ...]  # regional, then national
    blended: Levelled

    @classmethod
    def of(cls, system: System, notices: Notices) -> Self:
        settings, network = system.settings, system.case.network
        first_revenues = system.halves - [settings.discount, 0, 0]
        revenues = first_revenues + settings.transfer * system.parts * [0, 1, 1]
        floors = settings.floor * system.flat_tariffs
        _require_room(system, revenues, notices)
        states = four_states(system, notices)
        loading = np.array([state.flows for state in states]) / system.case.lines.limit
        weights = np.clip(loading, -1, 1) * system.capacity_prices
        signals = network.weighted_shift_factors(weights[:, network.lines])
        signals = np.where(system.is_connected, signals - (signals @ system.withdrawal)[:, None], np.nan)
        regional, national = (
            Levelled.of(
                np.array([peak, peak, off_peak]) * system.signal_factors[:, None],
                system.billed,
                first_revenues,
                np.zeros(3),
            )
            for peak, off_peak in (signals[:2], signals[2:])
        )
        blend = settings.regional_weight * regional.after + (1 - settings.regional_weight) * national.after
        blended = Levelled.of(blend, system.billed, revenues, floors)
        return cls(system, states, weights, signals, (regional, national), blended)

    @cached_property
    def free(self) -> Floats:
        """[tariff, node] before the envelope."""
        return self.blended.after

    @cached_property
    def envelope(self) -> Floats:
        """[least, centre or most, node] for the generators' tariff; NaN where it had none last cycle."""
        weight, band = self.system.settings.previous_weight, self.system.settings.band
        centre = weight * self.system.previous + (1 - weight) * self.free[GENERATION]
        return np.outer([1 - band, 1, 1 + band], centre)

    @cached_property
    def paid(self) -> Floats:
        """[tariff, node] with the generators' kept within the envelope."""
        least, _, most = self.envelope
        controlled = np.fmin(np.fmax(self.free[GENERATION], least), most)
        return np.array([controlled, *self.free[PEAK:]])

    def charges(self, tariffs: Floats) -> Floats:
        """[tariff, user] a year, at these [tariff, node] tariffs."""
        contracts = self.system.contracts
        return KILOWATT_MONTHS * contracts.billed * np.nan_to_num(tariffs[:, contracts.node])


def _require_room(system: System, revenues: Floats, notices: Notices) -> None:
    """With everyone at the floor, a side pays that part of its half."""
    money = system.case.settings.money
    least = system.settings.floor * system.revenue / 2
    for side, revenue, parameter in (
        ("generación", revenues[GENERATION], "TUST_descuento"),
        ("demanda", revenues[PEAK:].sum(), "TUST_traspaso"),
    ):
        if revenue < least * (1 - 1e-12):
            notices.error(
                Subject.parameter(parameter),
                f"con este importe, la {side} debe pagar "
                f"{money(revenue)}, y solo con el piso ya paga {money(least)}. Corríjalo, o baje TUST_piso.",
            )
    notices.raise_errors()
