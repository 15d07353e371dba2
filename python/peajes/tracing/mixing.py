"""One side's proportional sharing, for a batch of scenarios as one block-diagonal sparse system.

With T a node's throughput and W[to, from] = F/T_to, the make-up of each node's power by source is
mix = (I − W)⁻¹·diag(G/T), and a line carries the mix of the node that it leaves. The demand side is the
same with every line reversed. No inverse is formed.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from peajes.arrays import Floats, Indices, ratio
from peajes.case import Case, Side
from peajes.states import NO_FLOW, Siting, States
from peajes.tracing.propagation import propagate


@dataclass(frozen=True)
class Tracer:
    """The little that tracing needs from a case. It pickles cheaply."""

    start: Indices
    end: Indices
    siting: Siting

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(case.lines.start, case.lines.end, Siting.of(case))

    def __call__(self, states: States, side: Side) -> "Mixing":
        flows = states.flows if side is Side.GENERATION else -states.flows
        return Mixing(self, flows, self.siting.network_power(states, side))


class Mixing:
    """An "edge" is a line in a scenario where it carries flow; a "vertex" is a node in a scenario."""

    def __init__(self, tracer: Tracer, flows: Floats, power: Floats) -> None:
        self._tracer, self._power, self._shape = tracer, power, flows.shape
        self._nodes = tracer.siting.node_count
        self._size = len(flows) * self._nodes
        self._carrying = np.abs(flows) >= NO_FLOW
        self.scenario, self.line = np.nonzero(self._carrying)
        signed = flows[self._carrying]
        self.megawatts = np.abs(signed)
        start, end, first = tracer.start[self.line], tracer.end[self.line], self.scenario * self._nodes
        self._origin = first + np.where(signed > 0, start, end)
        self._target = first + np.where(signed > 0, end, start)
        self._sources = tracer.siting.by_node(power).ravel()
        self._throughput = self._sources + np.bincount(self._target, self.megawatts, self._size)

    def charge(self, cost: Floats) -> Floats:
        """[scenario, user, column]: users' parts of `cost[scenario, line, column]`, by a transposed solve."""
        order, columns = self._order, cost.shape[2]
        origins, on_edges = order[self._origin], cost[self._carrying]
        leaving = np.array(
            [np.bincount(origins, on_edges[:, column], self._size) for column in range(columns)], np.float64
        )
        owed = self._factors.solve(leaving.T, trans="T")[order]
        per_megawatt = ratio(owed, self._throughput[:, None]).reshape(-1, self._nodes, columns)
        return per_megawatt[:, self._tracer.siting.node] * self._power[:, :, None]

    def covered(self) -> Floats:
        """[scenario, line]: the part of each line that has a user; 0 when idle, under 1 when untraced."""
        own = np.empty(self._size)
        own[self._order] = ratio(self._sources, self._throughput)
        covered = np.zeros(self._shape)
        covered[self._carrying] = self._factors.solve(own)[self._order[self._origin]]
        return covered

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        """[line, group]: `cost[scenario, line]` shared among groups of users, summed over scenarios."""
        return self.sum_over_scenarios(cost[self._carrying], self.mix(group, group_count))

    def mix(self, group: Indices, group_count: int) -> sparse.csr_array:
        """[vertex, group]: the make-up of each node's power, with users gathered into groups."""
        scenario, user = np.nonzero(self._power)
        vertex = scenario * self._nodes + self._tracer.siting.node[user]
        own = self._power[scenario, user] / self._throughput[vertex]
        sources = sparse.csr_array((own, (vertex, group[user])), shape=(self._size, group_count))
        weights = sparse.csr_array(
            (self._weights, (self._target, self._origin)), shape=(self._size, self._size)
        )
        return propagate(weights, sources, self.components)

    def edge_shares(self, mix: sparse.csr_array) -> sparse.csr_array:
        """[edge, group]."""
        return mix[self._origin]

    def sum_over_scenarios(
        self, edge_weights: NDArray[np.inexact], mix: sparse.csr_array
    ) -> sparse.csr_array:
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
    def _order(self) -> Indices:
        """Each vertex's row. SciPy numbers components along the flow, so the system is nearly triangular."""
        order = np.empty(self._size, dtype=np.intp)
        order[np.argsort(self.components, kind="stable")] = np.arange(self._size)
        return order

    @cached_property
    def _factors(self) -> Any:
        diagonal = np.arange(self._size)
        rows = np.concatenate([diagonal, self._order[self._target]])
        columns = np.concatenate([diagonal, self._order[self._origin]])
        system = sparse.csc_array((np.concatenate([np.ones(self._size), -self._weights]), (rows, columns)))
        # Diagonally dominant, so it needs no pivoting; supernodes only cost time at this sparsity.
        return splu(system, permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)
