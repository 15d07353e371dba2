"""Operating states: what every line carries and every user injects, scenario by scenario."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from peajes.model.arrays import Floats, Indices, ratio, scenario_batches, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side

# Below this many MW a flow or an injection is solver noise.
NO_FLOW = 1e-7


@dataclass(frozen=True)
class States:
    """Those of a long dispatch are stored in files, and should be read by `batches`."""

    flows: Floats  # [scenario, line]
    power: Floats  # [scenario, user]; positive injects, and loads count only what is served
    prices: Floats | None  # [scenario, node]; None unless dispatched
    cost: Floats  # [scenario], per hour; NaN unless dispatched
    unserved: Floats  # [scenario]
    losses: Floats | None = None  # [scenario, line]
    other_losses: Floats | None = None  # [scenario]: what the meters show beyond the lines' losses
    # [scenario, line]: the part of the losses that the start supplies besides the flow. None is half.
    start_share: Floats | None = None

    def __len__(self) -> int:
        return len(self.flows)

    def select(self, scenarios: slice | Indices) -> Self:
        return replace(
            self,
            flows=self.flows[scenarios],
            power=self.power[scenarios],
            prices=None if self.prices is None else self.prices[scenarios],
            cost=self.cost[scenarios],
            unserved=self.unserved[scenarios],
            losses=None if self.losses is None else self.losses[scenarios],
            other_losses=None if self.other_losses is None else self.other_losses[scenarios],
            start_share=None
            if self.losses is None or self.start_share is None
            else self.start_share[scenarios],
        )

    def batches(self) -> Iterator[slice]:
        """Of scenarios, so that a pass over a year of hours holds little of it at a time."""
        return scenario_batches(len(self), max(self.flows.shape[1], self.power.shape[1]))

    def total_losses(self) -> Floats:
        """[scenario] MW."""
        of_lines = np.zeros(len(self))
        if self.losses is not None:
            for part in self.batches():
                of_lines[part] = self.losses[part].sum(axis=1)
        return of_lines if self.other_losses is None else of_lines + self.other_losses

    def peak_flows(self, scenarios: Indices | None = None) -> Floats:
        """[line] the largest MW carried either way, in these scenarios or in all."""
        chosen, peak = np.arange(len(self)) if scenarios is None else scenarios, np.zeros(self.flows.shape[1])
        for part in scenario_batches(len(chosen), len(peak)):
            np.maximum(peak, np.abs(self.flows[chosen[part]]).max(axis=0), out=peak)
        return peak

    def side_power(self, side: Side, scenarios: slice | Indices = slice(None)) -> Floats:
        """[scenario, user] MW injected, or withdrawn."""
        power = self.power[scenarios]
        return np.maximum(power if side is Side.GENERATION else -power, 0)


@dataclass(frozen=True)
class UserLocations:
    """Where the users are, and whether a node's generation and demand offset each other."""

    node: Indices
    node_count: int
    netting: bool

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(case.users.node, len(case.nodes.ids), case.settings.netting)

    def network_power(self, states: States, side: Side) -> Floats:
        """[scenario, user] MW that count as use of the network."""
        power = states.side_power(side)
        if not self.netting:
            return power
        net = self.by_node(states.power) * (1 if side is Side.GENERATION else -1)
        return power * ratio(np.where(net < NO_FLOW, 0, net), self.by_node(power))[:, self.node]

    def by_node(self, by_user: Floats) -> Floats:
        return sum_by(by_user, self.node, self.node_count)


def without_noise(megawatts: Floats) -> Floats:
    return np.where(np.abs(megawatts) < NO_FLOW, 0.0, megawatts)
