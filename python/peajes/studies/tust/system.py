"""What the tariffs are calculated from: the contracts, and the circuits' costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask, shares_of, sum_by
from peajes.model.case import Case
from peajes.workbook.schema.studies.tust import TustSettings

# The first axis of an array by tariff. The last two are the hours in which consumers contract.
GENERATION, PEAK, OFF_PEAK = range(3)
TARIFF_NAMES = ("Generación", "Demanda en punta", "Demanda fuera de punta")
KILOWATT_MONTHS = 12_000  # in a MW-year
WHO = "el estudio TUST"


@dataclass(frozen=True)
class Contracts:
    """The plants, then the consumers."""

    ids: tuple[str, ...]
    agents: tuple[str, ...]
    node: Indices
    is_plant: Mask
    megawatts: Floats  # [tariff, user] that take part in the dispatch
    pays: Mask

    @cached_property
    def billed(self) -> Floats:
        """[tariff, user] MW. A negative demand is an injection, which pays nothing."""
        return np.maximum(self.megawatts, 0) * self.pays


@dataclass(frozen=True)
class System:
    case: Case
    settings: TustSettings
    revenue: float
    contracts: Contracts
    costs: Floats  # [line] a year, which add up to the revenue
    previous: Floats  # [node] last cycle's generator tariff; NaN where it had none
    is_connected: Mask  # [node] to the network that the users are on
    has_own_operation: bool  # whether the workbook also has variable costs, scenarios or other data of a run

    @property
    def submarkets(self) -> tuple[str, ...]:
        return tuple(zone.name for zone in self.case.zones) or ("Toda la red",)

    def by_submarket(self, by_node: Floats) -> Floats:
        return sum_by(by_node, self.case.nodes.zone, len(self.submarkets))

    @cached_property
    def dispatched(self) -> Floats:
        """[tariff, node] MW."""
        return sum_by(self.contracts.megawatts, self.contracts.node, len(self.previous))

    @cached_property
    def billed(self) -> Floats:
        """[tariff, node] MW."""
        return sum_by(self.contracts.billed, self.contracts.node, len(self.previous))

    @cached_property
    def parts(self) -> Floats:
        """[tariff] the part of its side's half that it collects."""
        peak, off_peak = self.billed[PEAK:].sum(axis=1)
        return np.array([1, peak / (peak + off_peak), off_peak / (peak + off_peak)])

    @property
    def signal_factors(self) -> Floats:
        """[tariff] what its signal is multiplied by."""
        return self.parts * [1, -1, -1]

    @property
    def withdrawal(self) -> Floats:
        """[node] where a signal's MW is taken out. Unlike one node, this singles out none of the lines."""
        return shares_of(self.billed[PEAK])

    @property
    def halves(self) -> Floats:
        """[tariff] its part of the revenue."""
        return self.parts * self.revenue / 2

    @property
    def flat_tariffs(self) -> Floats:
        return self.halves / self.billed.sum(axis=1) / KILOWATT_MONTHS

    @cached_property
    def capacity_prices(self) -> Floats:
        """[line] its cost for each kW-month of its capacity."""
        return self.costs / self.case.lines.limit / KILOWATT_MONTHS
