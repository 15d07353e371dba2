"""Use of lines measured by shift factors, a block of lines at a time: the whole matrix is never held."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from peajes.arrays import Floats, Indices, Mask, batches, ratio, sum_by
from peajes.case import Side
from peajes.states import Siting, States
from peajes.tolls.billing import Billing

_MOST_FACTORS = 2_000_000
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class FactorBlock:
    """Shift factors of some lines at the nodes that have users. As a UseModel, counterflows pay nothing."""

    factors: Floats  # [line, site]
    siting: Siting  # of users among the sites
    line_island: Indices
    site_island: Indices
    generalised: bool

    def __call__(self, states: States, side: Side) -> "FactorUse":
        return FactorUse(self, states, side)

    def along(self, flows: Floats, power: Floats, side: Side, sites: Mask) -> Iterator[Floats]:
        """For each scenario, [line, chosen site]: the flow along the line's direction per MW of the side."""
        plain = self.factors[:, sites] * (1 if side is Side.GENERATION else -1)
        power, site_island = power[:, sites], self.site_island[sites]
        same_island = self.line_island[:, None] == site_island
        offsets = np.zeros_like(flows)
        if self.generalised:
            islands = int(max(self.line_island.max(), self.site_island.max())) + 1
            totals = sum_by(power, site_island, islands)[:, self.line_island]
            offsets = ratio(flows - power @ plain.T, totals)
        for direction, offset in zip(np.sign(flows), offsets, strict=True):
            factors = plain + offset[:, None] * same_island if self.generalised else plain.copy()
            factors *= direction[:, None]
            yield factors


class FactorUse:
    """A user's use of a line is its MW times its factor along the flow, where that is positive."""

    def __init__(self, block: FactorBlock, states: States, side: Side) -> None:
        self._block, self._flows, self._side = block, states.flows, side
        self._power = block.siting.network_power(states, side)
        self._at_sites = block.siting.by_node(self._power)
        self._sites = np.asarray(self._at_sites.any(axis=0))
        self._used = np.zeros_like(self._flows)
        for scenario, factors in self._positive():
            self._used[scenario] = factors @ self._at_sites[scenario, self._sites]

    def covered(self) -> Floats:
        return (self._used > 0).astype(np.float64)

    def charge(self, cost: Floats) -> Floats:
        per_megawatt = np.zeros((*self._at_sites.shape, cost.shape[2]))
        for scenario, factors in self._positive():
            per_megawatt[scenario, self._sites] = factors.T @ ratio(
                cost[scenario], self._used[scenario, :, None]
            )
        return per_megawatt[:, self._block.siting.node] * self._power[:, :, None]

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        users = np.flatnonzero(self._power.any(axis=0))
        column = (np.cumsum(self._sites) - 1)[self._block.siting.node[users]]
        by_user = np.zeros((cost.shape[1], len(users)))
        for scenario, factors in self._positive():
            by_user += (
                ratio(cost[scenario], self._used[scenario])[:, None]
                * factors[:, column]
                * self._power[scenario, users]
            )
        return sparse.csr_array(sum_by(by_user, group[users], group_count))

    def _positive(self) -> Iterator[tuple[int, Floats]]:
        for scenario, factors in enumerate(
            self._block.along(self._flows, self._at_sites, self._side, self._sites)
        ):
            # Rounding must not make somebody the only user of a line.
            factors *= factors > _NEGLIGIBLE
            yield scenario, factors


def factor_blocks(billing: Billing, generalised: bool) -> Iterator[tuple[slice, FactorBlock]]:
    case, network = billing.case, billing.case.network
    sites, site_of_user = np.unique(case.users.node, return_inverse=True)
    siting = replace(Siting.of(case), node=site_of_user, node_count=len(sites))
    branch_of_line = np.cumsum(case.lines.active) - 1
    for lines in batches(network.line_count, _MOST_FACTORS // network.node_count):
        active = case.lines.active[lines]
        factors = np.zeros((len(active), len(sites)))
        factors[active] = network.shift_factors(branch_of_line[lines][active])[:, sites]
        yield (
            lines,
            FactorBlock(
                factors, siting, network.island[case.lines.start[lines]], network.island[sites], generalised
            ),
        )
