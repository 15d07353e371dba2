"""A validated study case, as frozen arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from peajes.model.agents import unused_name
from peajes.model.arrays import Floats, Indices, Mask, mask_of, scenario_batches, sum_by
from peajes.model.holdings import Holding, WholeUsers
from peajes.model.network import Links, Network
from peajes.model.notices import InputError, Notice, Subject
from peajes.model.options import Detail, Dispatch
from peajes.model.parts import (
    GivenFlows,
    Interface,
    Lines,
    Loads,
    Nodes,
    Right,
    Scenarios,
    SettledIncome,
    Side,
    Substations,
    Transaction,
    Units,
    Users,
    Zone,
)
from peajes.model.profile import Profile
from peajes.model.rest_of_year import RestOfYear
from peajes.model.settings import Settings


class Topology(NamedTuple):
    network: Network
    scenarios: Indices
    out: Indices  # the lines of the case's network that this one lacks


@dataclass(frozen=True)
class Case:
    nodes: Nodes
    zones: tuple[Zone, ...]  # empty when no node has a zone
    lines: Lines
    units: Units
    loads: Loads
    substations: Substations
    scenarios: Scenarios
    given: GivenFlows | None
    settings: Settings
    transactions: tuple[Transaction, ...] = ()
    interfaces: tuple[Interface, ...] = ()
    settled_prices: Profile | None = None  # NaN where not given
    settled_income: SettledIncome | None = None
    rights: tuple[Right, ...] = ()
    # The users who were given a longer name so as not to share it, with the name that each was typed with.
    renamed_agents: Mapping[str, str] = field(default_factory=dict)
    # What is wrong in the Elasticidad columns. They may be a user's own, so only ramsey reports it.
    elasticity_errors: tuple[Notice, ...] = ()
    is_imported: bool = False
    # In a settlement. Holdings go by their side and their name.
    holdings: Mapping[tuple[Side, str], Holding] = field(default_factory=dict)
    rest_of_year: RestOfYear | None = None
    whole_year: "Case | None" = None  # that it is one month of, where the workbook has the others

    @property
    def is_dispatched(self) -> bool:
        """Whether the operating states come from the optimal power flow."""
        return self.given is None and self.settings.dispatch is Dispatch.OPTIMAL

    def for_bills_alone(self, method: str) -> Self:
        """The same case with nothing to calculate but the bills under one method."""
        settings = replace(self.settings, method=method, compared=(), detail=Detail.NONE)
        return replace(self, settings=settings, transactions=(), rights=())

    def with_scenarios(self, chosen: Indices) -> Self:
        """The same case with these scenarios, in this order."""
        units, loads, scenarios, given = self.units, self.loads, self.scenarios, self.given
        return replace(
            self,
            units=replace(
                units,
                cost=units.cost.select(chosen),
                maximum=units.maximum.select(chosen),
                metered=units.metered.select(chosen),
                presence=units.presence.select(chosen),
            ),
            lines=replace(
                self.lines,
                capacity=self.lines.capacity.select(chosen),
                presence=self.lines.presence.select(chosen),
            ),
            settled_prices=self.settled_prices and self.settled_prices.select(chosen),
            loads=replace(loads, demand=loads.demand.select(chosen), presence=loads.presence.select(chosen)),
            scenarios=replace(
                scenarios,
                ids=tuple(scenarios.ids[scenario] for scenario in chosen),
                hours=scenarios.hours[chosen],
                starts=scenarios.starts and tuple(scenarios.starts[scenario] for scenario in chosen),
            ),
            given=given
            and replace(
                given,
                flows=given.flows[chosen],
                losses=given.losses[chosen],
                turned=given.turned[chosen],
                lacking=given.lacking[chosen],
            ),
        )

    @cached_property
    def network(self) -> Network:
        """Every line that is ever in service. Kept, so that all the methods share one factorisation."""
        return self._network_of(self.lines.active)

    @cached_property
    def topologies(self) -> tuple[Topology, ...]:
        """Each distinct set of lines in service, with its scenarios."""
        lines, capacity = self.lines, self.lines.capacity
        is_out = (capacity.overrides == 0) & lines.active[capacity.overridden]
        if not is_out.any():
            return (Topology(self.network, np.arange(len(is_out)), np.zeros(0, dtype=np.intp)),)
        _, first, pattern = np.unique(
            np.packbits(is_out, axis=1), axis=0, return_index=True, return_inverse=True
        )
        found = []
        for number, scenario in enumerate(first.tolist()):
            out = np.sort(capacity.overridden[is_out[scenario]])
            network = (
                self._network_of(lines.active & ~mask_of(out, len(lines.ids))) if len(out) else self.network
            )
            found.append(Topology(network, np.flatnonzero(pattern.ravel() == number), out))
        return tuple(found)

    @cached_property
    def _reference_candidates(self) -> Indices | None:
        """Once a reference is chosen, the order of the rows must not choose those of the other islands."""
        return self._nodes_by_name if self.settings.reference_node else None

    @cached_property
    def _nodes_by_name(self) -> Indices:
        """The reference first."""
        ids, chosen = self.nodes.ids, self.settings.reference_node
        keys = [(name != chosen, len(name), name) for name in ids]
        return np.array(sorted(range(len(ids)), key=keys.__getitem__))

    def to_dispatch(self, network: Network) -> Network:
        """With losses, a reference can decide which local optimum is reached, so its name must pick it."""
        return network if network.loss_factors is None else replace(network, candidates=self._nodes_by_name)

    def _network_of(self, in_service: Mask) -> Network:
        lines = self.lines
        branches, links = (
            np.flatnonzero(in_service & ~lines.is_link),
            np.flatnonzero(in_service & lines.is_link),
        )
        network = Network(
            node_count=len(self.nodes.ids),
            line_count=len(lines.ids),
            lines=branches,
            start=lines.start[branches],
            end=lines.end[branches],
            reactance=lines.reactance[branches],
            shift=lines.shift[branches],
            base_power=self.settings.base_power,
            links=Links(links, lines.start[links], lines.end[links], lines.limit[links]),
            limit=lines.limit[branches],
            loss_factors=lines.resistance / self.settings.base_power if lines.resistance.any() else None,
            interfaces=self.interfaces,
            candidates=self._reference_candidates,
        )
        for loop in network.coupler_loops.values():
            if abs(sum(sign * network.shift[branch] for branch, sign in loop)) > 1e-12:
                shifted = next(branch for branch, _ in loop if network.shift[branch])
                raise InputError.at(
                    lines.subject(int(branches[shifted]), "Desfase"),
                    "un desfase en un anillo de tramos con X = 0 daría un flujo infinito. "
                    "Escriba su reactancia.",
                )
        return network

    def typed_power(self, scenarios: slice = slice(None)) -> Floats:
        """[scenario, user] MW injected, as metered or given."""
        return np.hstack([self.units.metered.at(scenarios), -self.loads.demand.at(scenarios)])

    def leaving(self, flows: Floats) -> Floats:
        """[scenario, node] net MW that these flows take away."""
        count = len(self.nodes.ids)
        return sum_by(flows, self.lines.start, count) - sum_by(flows, self.lines.end, count)

    def loading(self, flows: Floats, scenarios: slice | Indices = slice(None)) -> Floats:
        """[scenario, line] part of its limit that each line carries; NaN where it has none, or is out."""
        limits = self.lines.capacity.at(scenarios)
        return np.abs(flows) / np.where(np.isfinite(limits) & (limits > 0), limits, np.nan)

    def peak_loading(self, flows: Floats) -> Floats:
        """[line] its highest loading in any scenario; NaN where it never has one."""
        peak = np.full(len(self.lines.ids), np.nan)
        for part in scenario_batches(*flows.shape):
            peak = np.fmax(peak, np.fmax.reduce(self.loading(flows[part], part)))
        return peak

    def choice_of(self, method: str) -> Subject:
        """The parameter that asks for this method."""
        return Subject.parameter("Metodo" if self.settings.method == method else "Comparar")

    @cached_property
    def is_external(self) -> Mask:
        """[node] whether it lies in an external zone."""
        return np.array([*(zone.external for zone in self.zones), False])[self.nodes.zone]

    @cached_property
    def external_agents(self) -> Mapping[int, str]:
        """The name under which each external zone is billed. An agent of the grid keeps its own."""
        users = self.users
        taken = {users.agents[agent] for agent in users.agent[~self.is_external[users.node]].tolist()}
        zones = {number: zone.name for number, zone in enumerate(self.zones) if zone.external}
        return {
            number: unused_name(f"Zona {name}", taken.union(zones.values())) if name in taken else name
            for number, name in zones.items()
        }

    @property
    def is_line_external(self) -> Mask:
        return self.is_external[self.lines.start] & self.is_external[self.lines.end]

    @property
    def shared_lines(self) -> Mask:
        """The lines whose charge a method shares out."""
        return self.lines.is_shared & ~self.is_line_external

    @property
    def carrying_lines(self) -> Mask:
        """[period, line] the shared lines that are then between their service dates."""
        return self.shared_lines & (self.lines.existence.T > 0)

    @property
    def line_years(self) -> Floats:
        """[period, line] the part of its annuity that the period owes."""
        return self.lines.existence.T * self.scenarios.period_share

    @cached_property
    def line_zone(self) -> Indices:
        """Each line's zone; the number of zones for a tie line."""
        start, end = self.nodes.zone[self.lines.start], self.nodes.zone[self.lines.end]
        return np.where(start == end, start, len(self.zones))

    @property
    def lines_by_zone(self) -> Mask:
        """[line, zone] whether the line lies in it, with the tie lines last."""
        return self.line_zone[:, None] == np.arange(len(self.zones) + 1)

    @property
    def user_existence(self) -> Floats:
        """[period, user] the part of the period between its service dates."""
        return np.vstack([self.units.existence, self.loads.existence]).T

    def may_be_on(self, side: Side) -> Mask:
        """[user] whether it can be on this side in some scenario, as far as is known before the dispatch."""
        units, sign = self.units, 1 if side is Side.GENERATION else -1
        if self.is_dispatched:
            of_units = units.maximum.ever(sign) | (sign * units.minimum > 0)
        else:
            of_units = units.metered.ever(sign)
        return np.concatenate([of_units, self.loads.demand.ever(-sign)]) | self.is_external[self.users.node]

    @cached_property
    def whole_users(self) -> WholeUsers:
        keys: dict[str, int] = {}
        whole, parts = [], []
        for side, items in ((Side.GENERATION, self.units), (Side.DEMAND, self.loads)):
            for name in items.ids:
                holding = self.holdings.get((side, name))
                # A node and a row of Cargas may bear one name.
                key = f"{side} {holding.user}" if holding else unused_name(f"{side} {name}", keys)
                whole.append(keys.setdefault(key, len(keys)))
                parts.append(holding.part if holding else 1.0)
        return WholeUsers(tuple(keys), np.array(whole, dtype=np.intp), np.array(parts))

    @cached_property
    def users(self) -> Users:
        names = self.units.agents + self.loads.agents
        agents = {name: index for index, name in enumerate(dict.fromkeys(names))}
        return Users(
            ids=self.units.ids + self.loads.ids,
            node=np.concatenate([self.units.node, self.loads.node]),
            agent=np.array([agents[name] for name in names], dtype=np.intp),
            agents=tuple(agents),
        )
