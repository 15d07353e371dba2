"""What the optimal power flow is given for each scenario."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.arrays import Floats, Indices, sum_by
from peajes.case import Case


@dataclass(frozen=True)
class Market:
    """A "supply" is a unit or, after the units, a node's unserved energy: a supply priced at CENS."""

    node: Indices  # [supply]
    demand: Floats  # [scenario, node]
    lower: Floats  # [scenario, supply]
    upper: Floats
    cost: Floats

    @classmethod
    def of(cls, case: Case, scenarios: slice | Indices) -> Self:
        units, nodes = case.units, len(case.nodes.ids)
        loads = case.loads.demand.at(scenarios)
        sheddable = sum_by(np.maximum(loads, 0), case.loads.node, nodes)
        maximum = units.maximum.at(scenarios)
        return cls(
            node=np.concatenate([units.node, np.arange(nodes)]),
            demand=sum_by(loads, case.loads.node, nodes),
            lower=np.hstack([np.minimum(units.minimum, maximum), np.zeros_like(sheddable)]),
            upper=np.hstack([maximum, sheddable]),
            cost=np.hstack([units.cost.at(scenarios), np.full_like(sheddable, case.settings.unserved_cost)]),
        )

    def __len__(self) -> int:
        return len(self.demand)

    @property
    def unit_count(self) -> int:
        return len(self.node) - self.demand.shape[1]

    def injections(self, supplied: Floats) -> Floats:
        """[scenario, node] from [scenario, supply]."""
        return sum_by(supplied, self.node, self.demand.shape[1]) - self.demand
