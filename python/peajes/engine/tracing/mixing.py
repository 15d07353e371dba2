"""One side's proportional sharing, for a batch of scenarios as one block-diagonal sparse system.

With T a node's throughput and W[to, from] = F/T_to, the make-up of each node's power by source is
mix = (I − W)⁻¹·diag(G/T), and a line carries the mix of the node that it leaves. The demand side is the
same with every line reversed. No inverse is formed.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from peajes.engine.tracing.pairs import Pairs
from peajes.engine.tracing.propagation import propagate
from peajes.engine.tracing.systems import Factors, Sweeps
from peajes.model.arrays import Floats, Indices, ratio
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.states import NO_FLOW, States, UserLocations

_FEW_GROUPS = 6  # up to which a dense solve for each is quicker than a sparse one for all


@dataclass(frozen=True)
class Tracer:
    """Line ends and user locations, for tracing. Unlike the case, it is cheap to send to a worker."""

    start: Indices
    end: Indices
    locations: UserLocations

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(case.lines.start, case.lines.end, UserLocations.of(case))

    def __call__(self, states: States, side: Side) -> "Mixing":
        flows = states.flows if side is Side.GENERATION else -states.flows
        return Mixing(self, flows, self.locations.network_power(states, side))


class Mixing:
    """An "edge" is a line in a scenario where it carries flow; a "vertex" is a node in a scenario."""

    def __init__(self, tracer: Tracer, flows: Floats, power: Floats) -> None:
        self._tracer, self._power, self._shape = tracer, power, flows.shape
        self._nodes = tracer.locations.node_count
        self._size = len(flows) * self._nodes
        self._carrying = np.abs(flows) >= NO_FLOW
        self.scenario, self.line = np.nonzero(self._carrying)
        signed = flows[self._carrying]
        self.megawatts = np.abs(signed)
        start, end, first = tracer.start[self.line], tracer.end[self.line], self.scenario * self._nodes
        self._origin = first + np.where(signed > 0, start, end)
        self._target = first + np.where(signed > 0, end, start)
        self._sources = tracer.locations.by_node(power).ravel()
        self._throughput = self._sources + np.bincount(self._target, self.megawatts, self._size)

    def charge(self, cost: Floats) -> Floats:
        """[scenario, user, column]: users' parts of `cost[scenario, line, column]`, by a transposed solve."""
        owed = self._system.up(self._leaving @ cost.reshape(-1, cost.shape[2]))
        vertex, shares = self._users
        charges = owed.take(vertex, axis=0)
        return np.multiply(charges, shares[:, :, None], out=charges)

    def covered(self) -> Floats:
        """[scenario, line]: the part of each line that has a user; 0 when idle, under 1 when untraced."""
        covered = self._carrying.astype(np.float64)
        # With no loop, only a flow out of a vertex that nothing feeds can lack a user.
        if not isinstance(self._system, Sweeps) or not self._throughput[self._origin].all():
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
        edges = self._origin, self._target
        sweeps = Sweeps.of(*edges, self.megawatts / self._throughput[self._target], self._size)
        return sweeps or Factors(*edges, self._weights, self.components)

    @cached_property
    def _leaving(self) -> sparse.csc_array:
        """[vertex, line in a scenario]: 1 where the line's flow leaves the vertex."""
        first = np.concatenate([[0], np.cumsum(self._carrying)])
        return sparse.csc_array(
            (np.ones(len(self._origin)), self._origin, first), shape=(self._size, self._carrying.size)
        )

    @cached_property
    def _users(self) -> tuple[Indices, Floats]:
        """[scenario, user] its vertex, and its share of what passes there."""
        vertex = np.arange(0, self._size, self._nodes)[:, None] + self._tracer.locations.node
        return vertex, ratio(self._power, self._throughput[vertex])
