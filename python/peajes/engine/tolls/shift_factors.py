"""Use of lines measured by shift factors, a block of lines at a time: the whole matrix is never held."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from scipy import sparse

from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.line_use import Amounts, Measure
from peajes.engine.tracing.pairs import Pairs
from peajes.model.arrays import Floats, Indices, batches, ratio, sum_by
from peajes.model.case import Case
from peajes.model.network import Network
from peajes.model.parts import Side
from peajes.model.states import States, UserLocations

_MOST_FACTORS = 2_000_000
_NEGLIGIBLE = 1e-9
# So many factors stay in the processor's cache from one scenario to the next.
_CACHED_FACTORS = 100_000


@dataclass(frozen=True)
class FactorBlock:
    """Shift factors of some lines at the nodes that have users. As a UseModel, counterflows pay nothing."""

    factors: Floats  # [line, site]
    locations: UserLocations  # of users among the sites
    line_island: Indices
    site_island: Indices
    generalised: bool
    most_vertices: ClassVar[int] = 1_000_000  # each batch of scenarios pays for a copy of the factors

    def __call__(self, states: States, side: Side) -> "FactorUse":
        return FactorUse(SideFactors(self, states, side))


class SideFactors:
    """One side's factors along each line's flow, in a batch of scenarios, at the sites where it has users.

    A scenario's factor is the plain one, plus an offset for the line if generalised, times the flow's sign.
    """

    def __init__(self, block: FactorBlock, states: States, side: Side) -> None:
        self.power = block.locations.network_power(states, side)
        at_sites = block.locations.by_node(self.power)
        sites = np.flatnonzero(at_sites.any(axis=0))
        self.megawatts, self.signs = at_sites.take(sites, axis=1), np.sign(states.flows)
        self.site_of_user = np.minimum(np.searchsorted(sites, block.locations.node), max(len(sites) - 1, 0))
        self.plain = block.factors.take(sites, axis=1)
        if side is Side.DEMAND:
            np.negative(self.plain, out=self.plain)
        self._line_island, self._site_island = block.line_island, block.site_island[sites]
        self.offsets = None
        if block.generalised:
            islands = int(max(block.line_island.max(), block.site_island.max())) + 1
            totals = sum_by(self.megawatts, self._site_island, islands)[:, block.line_island]
            self.offsets = ratio(states.flows - self.megawatts @ self.plain.T, totals)

    def by_user(self, per_megawatt: Floats) -> Floats:
        """[scenario, user, column] from [scenario, site, column]."""
        if not per_megawatt.shape[1]:
            return np.zeros((*self.power.shape, per_megawatt.shape[2]))
        return per_megawatt[:, self.site_of_user] * self.power[:, :, None]

    def each(self, clipped: bool) -> Iterator[tuple[int, slice, Floats]]:
        """A scenario, some lines, and their factors before the flow's sign is applied.

        `clipped` makes counterflows 0. The array is reused, and is good only until the next one.
        """
        size = max(_CACHED_FACTORS // max(self.plain.shape[1], 1), 1)
        offsets = np.zeros_like(self.signs) if self.offsets is None else self.offsets
        floor, ceiling = np.where(self.signs > 0, 0, -np.inf), np.where(self.signs > 0, np.inf, 0)
        for lines in batches(len(self.plain), size):
            plain = self.plain[lines]
            reach = self._line_island[lines, None] == self._site_island
            is_one_island, factors = reach.all(), np.empty_like(plain)
            for scenario in range(len(self.signs)):
                offset = offsets[scenario, lines, None]
                np.add(plain, offset if is_one_island else offset * reach, out=factors)
                if clipped:
                    np.clip(
                        factors, floor[scenario, lines, None], ceiling[scenario, lines, None], out=factors
                    )
                yield scenario, lines, factors


class FactorUse:
    """A user's use of a line is its MW times its factor along the flow, where that is positive."""

    def __init__(self, factors: SideFactors) -> None:
        self._factors, self._used = factors, np.zeros_like(factors.signs)

    def charge(self, cost: Floats) -> Floats:
        factors = self._factors
        if factors.offsets is None:
            return factors.by_user(self._plain_rates(cost))
        rates = np.zeros((*factors.megawatts.shape, cost.shape[2]))
        for scenario, lines, along in factors.each(clipped=True):
            used = self._used[scenario, lines] = (along @ factors.megawatts[scenario]) * np.abs(
                factors.signs[scenario, lines]
            )
            rates[scenario] += (ratio(cost[scenario, lines], used[:, None]).T @ along).T
        return factors.by_user(rates)

    def covered(self) -> Floats:
        return (self._used != 0).astype(np.float64)

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        factors = self._factors
        users = np.flatnonzero(factors.power.any(axis=0))
        by_user, per_use = np.zeros((cost.shape[1], len(users))), ratio(cost, self._used)
        for scenario, lines, along in factors.each(clipped=True):
            by_user[lines] += (
                per_use[scenario, lines, None]
                * along[:, factors.site_of_user[users]]
                * factors.power[scenario, users]
            )
        return sparse.csr_array(sum_by(by_user, group[users], group_count))

    def of_pairs(self, pairs: Pairs, flows: Floats) -> tuple[Floats, Floats]:
        """Counterflows are left out, so all the users together may load a line by more than its flow."""
        factors, own = self._factors, np.zeros((len(flows), len(pairs.line)))
        sites = factors.plain.shape[1]
        slot = pairs.of_user * sites + factors.site_of_user
        for scenario, lines, along in factors.each(clipped=True) if sites else ():
            by_group = sum_by(factors.power[scenario], slot, pairs.group_count * sites).reshape(-1, sites)
            chosen = np.flatnonzero((pairs.line >= lines.start) & (pairs.line < lines.stop))
            loaded = along[pairs.line[chosen] - lines.start] * by_group[pairs.group[chosen]]
            own[scenario, chosen] = loaded.sum(axis=1)
        return np.abs(own * factors.signs[:, pairs.line]), np.abs(self._used[:, pairs.line])

    def _plain_rates(self, cost: Floats) -> Floats:
        """With no offsets, a line's clipped factors are one of two sets, whatever the scenario."""
        factors = self._factors
        rates = np.zeros((len(cost) * cost.shape[2], factors.plain.shape[1]))
        self._used[:] = 0
        for sign, clip in ((1, np.maximum), (-1, np.minimum)):
            along = clip(factors.plain, 0)
            used = (factors.megawatts @ along.T) * (factors.signs == sign)
            self._used += used
            rates += ratio(cost, used[:, :, None]).transpose(0, 2, 1).reshape(len(rates), -1) @ along
        return rates.reshape(len(cost), cost.shape[2], -1).transpose(0, 2, 1)


def line_factors(network: Network, sites: Indices) -> Iterator[tuple[slice, Floats]]:
    """Consecutive blocks of lines, each with its [line, site] shift factors. A line out of service has 0."""
    for lines in batches(network.line_count, _MOST_FACTORS // network.node_count):
        branches = network.branch_of_line[lines]
        factors = network.shift_factors_at(branches[branches >= 0], sites)
        if len(factors) < len(branches):
            factors, in_service = np.zeros((len(branches), len(sites))), factors
            factors[branches >= 0] = in_service
        # Rounding must not make somebody the only user of a line.
        yield lines, np.multiply(factors, np.abs(factors) > _NEGLIGIBLE, out=factors)


def factor_blocks(case: Case, network: Network, generalised: bool) -> Iterator[tuple[slice, FactorBlock]]:
    sites, site_of_user = np.unique(case.users.node, return_inverse=True)
    locations = replace(UserLocations.of(case), node=site_of_user, node_count=len(sites))
    for lines, factors in line_factors(network, sites):
        islands = network.island[case.lines.start[lines]], network.island[sites]
        yield lines, FactorBlock(factors, locations, *islands, generalised)


def measure_by_factors(billing: Billing, amounts: Amounts, generalised: bool) -> Measure:
    return Measure.by_topology(
        billing, amounts, lambda network: factor_blocks(billing.case, network, generalised)
    )
