"""What every coalition of one side's agents costs: Σ over lines of annuity/FMAX × its largest flow.

A coalition is a number whose bits are its players, so a game is an array of 2ⁿ costs.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from peajes.engine.tolls.billing import Billing
from peajes.model.arrays import Floats, Indices, Mask, batches, ratio, sum_by
from peajes.model.case import Case
from peajes.model.network import Network
from peajes.model.parts import Side
from peajes.model.states import States, UserLocations

_MOST_VALUES = 4_000_000


def players(case: Case, side: Side) -> Indices:
    """The agents that can be on this side, in the order of their names, which no sorting of rows changes."""
    agents = np.unique(case.users.agent[case.may_be_on(side)]).tolist()
    return np.array(sorted(agents, key=case.users.agents.__getitem__), dtype=np.intp)


def members(count: int) -> Mask:
    """[coalition, player]."""
    return (np.arange(2**count)[:, None] >> np.arange(count)) & 1 == 1


def subset_sums(values: Floats) -> Floats:
    """[coalition, …] from [player, …]."""
    sums = np.empty((2 ** len(values), *values.shape[1:]))
    sums[0] = 0
    for player, value in enumerate(values):
        np.add(sums[: 2**player], value, out=sums[2**player : 2 ** (player + 1)])
    return sums


def period_groups(case: Case) -> Iterator[tuple[Indices, Mask]]:
    """The periods that have hours in the same scenarios, with those scenarios."""
    patterns, pattern = np.unique(case.scenarios.hours.T > 0, axis=0, return_inverse=True)
    return ((np.flatnonzero(pattern.ravel() == number), has) for number, has in enumerate(patterns))


def coalition_costs(billing: Billing, side: Side, agents: Indices) -> Floats:
    """[period, coalition], for a year of that period."""
    case = billing.case
    unit_costs = billing.capacity_prices * case.lines.existence.T
    priced, costs = np.flatnonzero(unit_costs.any(axis=0)), np.zeros((len(unit_costs), 2 ** len(agents)))
    flows = _PlayerFlows(case, billing.by_days, side, agents)
    tasks = [
        (periods, scenarios, priced[block])
        for periods, scenarios in period_groups(case)
        for block in batches(len(priced), _MOST_VALUES // costs.shape[1])
    ]
    billing.workers.tell(billing.label, 0, len(tasks))
    for done, (periods, scenarios, lines) in enumerate(tasks, 1):
        largest = np.zeros((costs.shape[1], len(lines)))
        for by_player in flows.each(scenarios):
            together = subset_sums(by_player[:, lines])
            np.maximum(largest, np.abs(together, out=together), out=largest)
        costs[periods] += unit_costs[periods][:, lines] @ largest.T
        billing.workers.tell(billing.label, done, len(tasks))
    return costs


@dataclass(frozen=True)
class _PlayerFlows:
    """Flows by generalised factors, with which a side's players add up to the whole flow of every line."""

    case: Case
    states: States
    side: Side
    agents: Indices

    def each(self, chosen: Mask) -> Iterator[Floats]:
        """[player, line] in each of the chosen scenarios, with its own topology."""
        for network, scenarios, _ in self.case.topologies:
            scenarios = scenarios[chosen[scenarios]]
            size = len(self.agents) * (network.node_count + network.line_count + len(self.case.users.ids))
            for part in batches(len(scenarios), _MOST_VALUES // size):
                yield from self._flows(network, self.states.select(scenarios[part]))

    def _flows(self, network: Network, states: States) -> Floats:
        """[scenario, player, line]."""
        locations, owns = UserLocations.of(self.case), self.case.users.agent == self.agents[:, None]
        megawatts = locations.by_node(locations.network_power(states, self.side)[:, None] * owns)
        injected = megawatts.reshape(-1, network.node_count) * (1 if self.side is Side.GENERATION else -1)
        caused = network.on_lines(network.flow_changes(injected)).reshape(len(states), len(self.agents), -1)
        in_island = sum_by(megawatts, network.island, len(network.references))
        shares = ratio(in_island, in_island.sum(axis=1, keepdims=True))
        unexplained = states.flows - caused.sum(axis=1)
        return caused + unexplained[:, None] * shares[:, :, network.island[self.case.lines.start]]
