"""The demands, limits and costs of each scenario, as the optimal power flow takes them."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from peajes.model.arrays import Floats, Indices, ratio, sum_by
from peajes.model.case import Case
from peajes.model.network import Network
from peajes.model.profile import Profile


@dataclass(frozen=True)
class Market:
    """A "supply" is a unit or, after the units, a node's unserved energy: a supply priced at CENS."""

    node: Indices  # [supply]
    demand: Floats  # [scenario, node]
    lower: Floats  # [scenario, supply]
    upper: Floats
    cost: Floats
    limited: Indices  # the lines whose limit is the scenario's own
    limits: Floats  # [scenario, limited line]; 0 while out of service

    @classmethod
    def of(cls, case: Case, scenarios: slice | Indices) -> "Market":
        return Offers.of(case, scenarios).market()

    def __len__(self) -> int:
        return len(self.demand)

    def select(self, scenarios: slice | Indices) -> Self:
        demand, lower, upper, cost = (
            values[scenarios] for values in (self.demand, self.lower, self.upper, self.cost)
        )
        return replace(
            self, demand=demand, lower=lower, upper=upper, cost=cost, limits=self.limits[scenarios]
        )

    def without(self, line: int) -> Self:
        kept = self.limited != line
        limits = np.column_stack([self.limits[:, kept], np.zeros(len(self))])
        return replace(self, limited=np.append(self.limited[kept], line), limits=limits)

    def line_limits(self, network: Network) -> Floats:
        """[line] limits in the first scenario."""
        limits = np.zeros(network.line_count)
        limits[network.lines], limits[network.links.lines] = network.limit, network.links.limit
        limits[self.limited] = self.limits[0]
        return limits

    @property
    def unit_count(self) -> int:
        return len(self.node) - self.demand.shape[1]

    def injections(self, supplied: Floats) -> Floats:
        """[scenario, node] net MW injected, given the [scenario, supply] outputs."""
        return sum_by(supplied, self.node, self.demand.shape[1]) - self.demand


@dataclass(frozen=True)
class Offers:
    """A Market in compact form, as base values and exceptions, for sending to a worker."""

    node_count: int
    unit_node: Indices
    minimum: Floats
    maximum: Profile
    cost: Profile
    load_node: Indices
    demand: Profile
    unserved_cost: float
    presence: Profile
    limited: Indices
    limits: Floats

    @classmethod
    def of(cls, case: Case, scenarios: slice | Indices) -> Self:
        units, loads, capacity = case.units, case.loads, case.lines.capacity
        varies = case.lines.active[capacity.overridden]
        limited, typed = capacity.overridden[varies], capacity.overrides[scenarios][:, varies]
        return cls(
            node_count=len(case.nodes.ids),
            unit_node=units.node,
            minimum=units.minimum,
            maximum=units.maximum.select(scenarios),
            cost=units.cost.select(scenarios),
            load_node=loads.node,
            demand=loads.demand.select(scenarios),
            unserved_cost=case.settings.unserved_cost,
            presence=units.presence.select(scenarios),
            limited=limited,
            limits=np.where(np.isnan(typed), capacity.base[limited], typed),
        )

    def select(self, scenarios: slice) -> Self:
        names = "maximum", "cost", "demand", "presence"
        profiles: dict[str, Any] = {name: getattr(self, name).select(scenarios) for name in names}
        return replace(self, **profiles, limits=self.limits[scenarios])

    def market(self) -> Market:
        loads, maximum, cost = (profile.at(slice(None)) for profile in (self.demand, self.maximum, self.cost))
        sheddable = sum_by(np.maximum(loads, 0), self.load_node, self.node_count)
        present = self.presence.at(slice(None))
        return Market(
            node=np.concatenate([self.unit_node, np.arange(self.node_count)]),
            demand=sum_by(loads, self.load_node, self.node_count),
            lower=np.hstack([np.minimum(self.minimum, maximum) * present, np.zeros_like(sheddable)]),
            upper=np.hstack([maximum * present, sheddable]),
            cost=np.hstack([cost, np.full_like(sheddable, self.unserved_cost)]),
            limited=self.limited,
            limits=self.limits,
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
