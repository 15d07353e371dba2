"""One side's proportional sharing, for a batch of scenarios as one block-diagonal sparse system.

With T a node's throughput and W[to, from] = F/T_to, the make-up of each node's power by source is
mix = (I − W)⁻¹·diag(G/T), and a line carries the mix of the node that it leaves. The demand side is the
same with every line reversed. No inverse is formed.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from peajes.engine.tracing.flow_graph import FlowGraph
from peajes.engine.tracing.pairs import Pairs
from peajes.engine.tracing.propagation import propagate
from peajes.engine.tracing.systems import Factors, Sweeps
from peajes.model.arrays import Floats, Indices, ratio
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.states import States, UserLocations

_FEW_GROUPS = 6  # up to which a dense solve for each is quicker than a sparse one for all


@dataclass(frozen=True)
class Tracer:
    """Line ends and user locations, for tracing. Unlike the case, it is cheap to send to a worker."""

    start: Indices
    end: Indices
    locations: UserLocations
    # The second side of a batch takes the graph of the first.
    _last: dict[str, FlowGraph] = field(default_factory=dict, init=False, compare=False)

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(case.lines.start, case.lines.end, UserLocations.of(case))

    def __call__(self, states: States, side: Side) -> "Mixing":
        graph = self._last.get("graph")
        if graph is None or graph.flows is not states.flows:
            graph = self._last["graph"] = FlowGraph(
                states.flows, self.start, self.end, self.locations.node_count
            )
        return Mixing(self, graph, side, self.locations.network_power(states, side))

    def __reduce__(self) -> tuple[Any, ...]:
        return Tracer, (self.start, self.end, self.locations)


class Mixing:
    def __init__(self, tracer: Tracer, graph: FlowGraph, side: Side, power: Floats) -> None:
        self._tracer, self._graph, self._power, self._shape = tracer, graph, power, graph.flows.shape
        self._nodes, self._size, self._carrying = tracer.locations.node_count, graph.size, graph.carrying
        self.megawatts, self._is_reversed = graph.megawatts, side is Side.DEMAND
        self._origin, self._target = (graph.origin, graph.target)[:: -1 if self._is_reversed else 1]
        first = np.arange(0, self._size, self._nodes)[:, None]
        self._vertex = first + tracer.locations.node  # [scenario, user]
        self._sources = tracer.locations.by_node(power).ravel()
        self._throughput = self._sources + np.bincount(self._target, self.megawatts, self._size)

    @property
    def scenario(self) -> Indices:
        """[edge]."""
        return self._graph.scenario_and_line[0]

    @property
    def line(self) -> Indices:
        return self._graph.scenario_and_line[1]

    def charge(self, cost: Floats) -> Floats:
        """[scenario, user, column]: users' parts of `cost[scenario, line, column]`, by a transposed solve."""
        by_line = cost.reshape(-1, cost.shape[2])
        if cost.shape[2] == 1:
            own = np.bincount(self._origin, by_line.take(self._graph.places), self._size)[:, None]
        else:
            own = self._leaving @ by_line
        charges = self._system.up(own.astype(np.float64, copy=False)).take(self._vertex, axis=0)
        return np.multiply(charges, self._shares[:, :, None], out=charges)

    def covered(self) -> Floats:
        """[scenario, line]: the part of each line that has a user; 0 when idle, under 1 when untraced."""
        covered = self._carrying.astype(np.float64)
        # With no loop, only a flow out of a vertex that nothing feeds can lack a user.
        if not isinstance(self._system, Sweeps) or not self._throughput.take(self._origin).all():
            covered[self._carrying] = self._system.down(ratio(self._sources, self._throughput))[self._origin]
        return covered

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        """[line, group]: `cost[scenario, line]` shared among groups of users, summed over scenarios."""
        return self.sum_over_scenarios(cost[self._carrying], self.mix(group, group_count))

    def of_pairs(self, pairs: Pairs, flows: Floats) -> tuple[Floats, Floats]:
        """[scenario, pair] the group's MW in the line, and the line's."""
        origin = np.zeros(self._shape, dtype=np.intp)
        origin[self._carrying] = self._origin
        vertex = origin[:, pairs.line]
        shares = self.mix(pairs.of_user, pairs.group_count)[vertex.ravel(), np.tile(pairs.group, len(vertex))]
        return pairs.parts_of(flows, shares.reshape(vertex.shape))

    def mix(self, group: Indices, group_count: int) -> sparse.csr_array:
        """[vertex, group]: the make-up of each node's power, with users gathered into groups."""
        scenario, user = np.nonzero(self._power)
        vertex = scenario * self._nodes + self._tracer.locations.node[user]
        own = self._power[scenario, user] / self._throughput[vertex]
        sources = sparse.csr_array((own, (vertex, group[user])), shape=(self._size, group_count))
        if 0 < group_count <= _FEW_GROUPS:
            return sparse.csr_array(np.column_stack([self._system.down(row) for row in sources.T.toarray()]))
        weights = sparse.csr_array(
            (self._weights, (self._target, self._origin)), shape=(self._size, self._size)
        )
        return propagate(weights, sources, self.components)

    def edge_shares(self, mix: sparse.csr_array) -> sparse.csr_array:
        """[edge, group] each group's share of the edge's flow."""
        return mix[self._origin]

    def sum_over_scenarios(self, edge_weights: Floats, mix: sparse.csr_array) -> sparse.csr_array:
        """[line, group]: Σ over a line's edges of weight × share."""
        return (
            sparse.csr_array((edge_weights, (self.line, self._origin)), shape=(self._shape[1], self._size))
            @ mix
        )

    def in_loops(self) -> Indices:
        """The vertices on circular flows."""
        return np.flatnonzero(np.bincount(self.components)[self.components] > 1)

    def has_unfed_loop(self) -> bool:
        return not self._weights.all()

    @cached_property
    def components(self) -> Indices:
        """Each vertex's strongly connected component."""
        graph = sparse.csr_array(
            (self.megawatts, (self._target, self._origin)), shape=(self._size, self._size)
        )
        return np.asarray(csgraph.connected_components(graph, connection="strong")[1], dtype=np.intp)

    @cached_property
    def _weights(self) -> Floats:
        """W by edge. A loop that nothing feeds would make the system singular, so it is cut out."""
        component = self.components
        into, out_of = component[self._target], component[self._origin]
        fed = np.zeros(self._size, dtype=bool)
        fed[component[self._sources > 0]] = True
        fed[into[into != out_of]] = True
        return np.where(fed[into], self.megawatts / self._throughput[self._target], 0.0)

    @cached_property
    def _system(self) -> Sweeps | Factors:
        if (levels := self._graph.levels) is None:
            return Factors(self._origin, self._target, self._weights, self.components)
        if self._is_reversed:
            levels = [level.reversed() for level in reversed(levels)]
        return Sweeps(levels, self.megawatts / self._throughput.take(self._target))

    @cached_property
    def _leaving(self) -> sparse.csc_array:
        """[vertex, line in a scenario]: 1 where the line's flow leaves the vertex."""
        first = np.concatenate([[0], np.cumsum(self._carrying)])
        return sparse.csc_array(
            (np.ones(len(self._origin)), self._origin, first), shape=(self._size, self._carrying.size)
        )

    @cached_property
    def _shares(self) -> Floats:
        """[scenario, user] its share of what passes at its node."""
        return self._power / np.maximum(self._throughput.take(self._vertex), np.finfo(float).tiny)
