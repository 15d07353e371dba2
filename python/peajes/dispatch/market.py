"""What the optimal power flow is given for each scenario."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from peajes.arrays import Floats, Indices, ratio, sum_by
from peajes.case import Case, Profile


@dataclass(frozen=True)
class Market:
    """A "supply" is a unit or, after the units, a node's unserved energy: a supply priced at CENS."""

    node: Indices  # [supply]
    demand: Floats  # [scenario, node]
    lower: Floats  # [scenario, supply]
    upper: Floats
    cost: Floats

    @classmethod
    def of(cls, case: Case, scenarios: slice | Indices) -> "Market":
        return Offers.of(case, scenarios).market()

    def __len__(self) -> int:
        return len(self.demand)

    @property
    def unit_count(self) -> int:
        return len(self.node) - self.demand.shape[1]

    def injections(self, supplied: Floats) -> Floats:
        """[scenario, node] from [scenario, supply]."""
        return sum_by(supplied, self.node, self.demand.shape[1]) - self.demand


@dataclass(frozen=True)
class Offers:
    """The same scenarios as the case holds them: far less to send to a worker than their Market."""

    node_count: int
    unit_node: Indices
    minimum: Floats
    maximum: Profile
    cost: Profile
    load_node: Indices
    demand: Profile
    unserved_cost: float

    @classmethod
    def of(cls, case: Case, scenarios: slice | Indices) -> Self:
        def cut(profile: Profile) -> Profile:
            return replace(profile, factor=profile.factor[scenarios], overrides=profile.overrides[scenarios])

        units, loads = case.units, case.loads
        return cls(
            node_count=len(case.nodes.ids),
            unit_node=units.node,
            minimum=units.minimum,
            maximum=cut(units.maximum),
            cost=cut(units.cost),
            load_node=loads.node,
            demand=cut(loads.demand),
            unserved_cost=case.settings.unserved_cost,
        )

    def market(self) -> Market:
        loads, maximum, cost = (profile.at(slice(None)) for profile in (self.demand, self.maximum, self.cost))
        sheddable = sum_by(np.maximum(loads, 0), self.load_node, self.node_count)
        return Market(
            node=np.concatenate([self.unit_node, np.arange(self.node_count)]),
            demand=sum_by(loads, self.load_node, self.node_count),
            lower=np.hstack([np.minimum(self.minimum, maximum), np.zeros_like(sheddable)]),
            upper=np.hstack([maximum, sheddable]),
            cost=np.hstack([cost, np.full_like(sheddable, self.unserved_cost)]),
        )

    def served(self, shed: Floats) -> Floats:
        """[scenario, load] from each node's unserved energy, which falls on its consumers pro rata."""
        demand = self.demand.at(slice(None))
        if not shed.any():
            return demand
        consumed = np.maximum(demand, 0)
        return (
            demand
            - consumed * ratio(shed, sum_by(consumed, self.load_node, self.node_count))[:, self.load_node]
        )
