"""The lines in service as a DC network: its islands, its flows and its shift factors."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from peajes.model.arrays import Floats, Indices, mask_of
from peajes.model.graphs import components
from peajes.model.level_solver import LevelSolver
from peajes.model.notices import InputError, Subject
from peajes.model.parts import Interface

_LARGE = 1500  # branches
_LEAST_REACTANCE = 1e-6


class Links(NamedTuple):
    """The DC links in service."""

    lines: Indices
    start: Indices
    end: Indices
    limit: Floats


NO_LINKS = Links(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


@dataclass(frozen=True)
class Network:
    """A "branch" is an AC line in service; `lines` gives each one's position among the case's lines."""

    node_count: int
    line_count: int
    lines: Indices
    start: Indices
    end: Indices
    reactance: Floats
    shift: Floats
    limit: Floats  # as rated; a scenario may have another
    base_power: float
    candidates: Indices | None = None  # the nodes in their order of preference as references
    links: Links = NO_LINKS
    loss_factors: Floats | None = None  # [line]: MW lost for the square of its flow
    interfaces: tuple[Interface, ...] = ()

    def __getstate__(self) -> dict[str, Any]:
        # SuperLU objects cannot be pickled; a worker factorises again.
        return {
            name: value for name, value in self.__dict__.items() if name not in ("_factors", "_bulk_solver")
        }

    @cached_property
    def branch_of_line(self) -> Indices:
        """Each line's position among the branches; -1 where it is not in service."""
        branch = np.full(self.line_count, -1)
        branch[self.lines] = np.arange(len(self.lines))
        return branch

    @cached_property
    def island(self) -> Indices:
        """Each node's AC island, numbered in the order of their first nodes."""
        return components(self.start, self.end, self.node_count)

    @cached_property
    def system(self) -> Indices:
        """Each node's group of islands that DC links join."""
        ends = self.island[self.links.start], self.island[self.links.end]
        return components(*ends, len(self.references))[self.island] if len(self.links.lines) else self.island

    @cached_property
    def references(self) -> Indices:
        """The node of each island whose angle is 0."""
        candidates = np.arange(self.node_count) if self.candidates is None else self.candidates
        return candidates[np.unique(self.island[candidates], return_index=True)[1]]

    @cached_property
    def coupler_loops(self) -> dict[int, list[tuple[int, int]]]:
        """For each coupler (X = 0) that closes a ring of couplers, the ring's branches and directions.

        Angles cannot split a flow among couplers, so they share it as equal small reactances would.
        """
        neighbours: dict[int, list[tuple[int, int, int]]] = {}
        couplers = np.flatnonzero(self.reactance == 0).tolist()
        for branch in couplers:
            start, end = int(self.start[branch]), int(self.end[branch])
            neighbours.setdefault(start, []).append((end, branch, 1))
            neighbours.setdefault(end, []).append((start, branch, -1))
        path: dict[int, set[tuple[int, int]]] = {}  # from the root of a spanning tree
        for root in neighbours:
            queue = [] if root in path else [root]
            path.setdefault(root, set())
            for node in queue:
                for other, branch, sign in neighbours[node]:
                    if other not in path:
                        path[other] = path[node] | {(branch, sign)}
                        queue.append(other)
        in_tree = {branch for steps in path.values() for branch, _ in steps}
        loops = {}
        for branch in couplers:
            if branch not in in_tree:
                there, back = path[int(self.start[branch])], path[int(self.end[branch])]
                loops[branch] = [
                    *sorted(there - back),
                    (branch, 1),
                    *sorted((step, -sign) for step, sign in back - there),
                ]
        return loops

    @cached_property
    def ringed_couplers(self) -> frozenset[int]:
        return frozenset(branch for ring in self.coupler_loops.values() for branch, _ in ring)

    def flows(self, injections: Floats) -> Floats:
        """[state, branch] from balanced [state, node] injections, phase shifters included."""
        shifts = -self.base_power * self.shift
        shifts[list(self.coupler_loops)] = 0
        return self._solve(injections, shifts)

    def flow_changes(self, injections: Floats) -> Floats:
        """[state, branch] caused by [state, node] injections that are taken at the references."""
        return self._solve(injections, 0.0)

    def weighted_shift_factors(self, weights: Floats) -> Floats:
        """[row, node]: Σ over branches of `weights[row, branch]` × its flow per MW injected at the node."""
        known = np.zeros((len(weights), len(self.lines) + self.node_count))
        known[:, : len(self.lines)] = weights
        factors = self._factors.solve(known.T, trans="T").T[:, len(self.lines) :]
        factors[:, self.references] = 0
        return np.asarray(factors)

    def shift_factors(self, branches: Indices) -> Floats:
        """[branch, node]: the flow per MW injected at the node and taken at its island's reference."""
        weights = np.zeros((len(branches), len(self.lines)))
        weights[np.arange(len(branches)), branches] = 1
        return self.weighted_shift_factors(weights)

    def shift_factors_at(self, branches: Indices, nodes: Indices) -> Floats:
        """[branch, chosen node] shift factors. Quicker than `shift_factors` over a whole large network."""
        if len(self.lines) < _LARGE:
            return self.shift_factors(branches).take(nodes, axis=1)
        solver, by_branch, first_node = self._bulk_solver
        factors = solver.solve(by_branch[:, branches].tocoo(), first_node + nodes)
        factors[np.isin(nodes, self.references)] = 0
        return np.ascontiguousarray(factors.T)

    @cached_property
    def _bulk_solver(self) -> tuple[LevelSolver, sparse.csc_array, int]:
        """A solver, the right side that gives each branch's factors, and the row of the first node's."""
        branches = len(self.lines)
        if np.abs(self.reactance).min() < _LEAST_REACTANCE:
            return (
                LevelSolver(self._factors),
                sparse.eye_array(branches + self.node_count, branches, format="csc"),
                branches,
            )
        # The susceptance matrix has a fifth of the entries, but cannot hold a coupler.
        is_free = ~mask_of(self.references, self.node_count)
        ends = np.concatenate([self.start, self.end])
        signs = np.repeat([1.0, -1.0], branches) * is_free[ends]
        incidence = sparse.csc_array(
            (signs, (ends, np.tile(np.arange(branches), 2))), shape=(self.node_count, branches)
        )
        by_branch = sparse.csc_array(incidence @ sparse.diags_array(1 / self.reactance))
        susceptance = sparse.csc_array(by_branch @ incidence.T + sparse.diags_array(1.0 * ~is_free))
        return (
            LevelSolver(factorised(susceptance, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)),
            by_branch,
            0,
        )

    def outage_factors(self, branches: Indices) -> tuple[Indices, Floats]:
        """The branches whose loss makes no island, and [outage, branch]: the part of its flow taken over."""
        branches = np.setdiff1d(branches, list(self.ringed_couplers))
        # An outage is the phase shift that empties the branch; unlike an injection, that works for X = 0.
        shifts = np.zeros((len(branches), len(self.lines)))
        shifts[np.arange(len(branches)), branches] = 1
        circulating = self._solve(np.zeros((len(branches), self.node_count)), shifts)
        own = circulating[np.arange(len(branches)), branches]
        meshed = np.abs(own) > 1e-7
        return branches[meshed], -circulating[meshed] / own[meshed, None]

    def without(self, line: int) -> "Network":
        kept, links = self.lines != line, self.links.lines != line
        names = ("lines", "start", "end", "reactance", "shift", "limit")
        rest: dict[str, Any] = {name: getattr(self, name)[kept] for name in names}
        return replace(self, **rest, links=Links(*(values[links] for values in self.links)))

    def on_lines(self, by_branch: Floats) -> Floats:
        """[state, line] from [state, branch], with 0 on the lines that are not in service."""
        by_line = np.zeros((len(by_branch), self.line_count))
        by_line[:, self.lines] = by_branch
        return by_line

    def _solve(self, injections: Floats, shifts: Floats | float) -> Floats:
        branches = len(self.lines)
        known = np.empty((len(injections), branches + self.node_count))
        known[:, :branches] = shifts
        known[:, branches:] = injections
        known[:, branches + self.references] = 0
        return np.asarray(self._factors.solve(known.T).T[:, :branches])

    @cached_property
    def _factors(self) -> Any:
        """Both Kirchhoff laws over (flows, angles). Unlike a susceptance matrix, this admits X = 0."""
        branches, size = len(self.lines), len(self.lines) + self.node_count
        every = np.arange(branches)
        lawful = np.setdiff1d(every, list(self.coupler_loops))
        is_free = np.ones(self.node_count, dtype=bool)
        is_free[self.references] = False
        leaving, entering = every[is_free[self.start]], every[is_free[self.end]]
        ring = [(closer, *step) for closer, steps in self.coupler_loops.items() for step in steps]
        entries: list[tuple[Any, ...]] = [
            (lawful, lawful, self.reactance[lawful]),
            (lawful, branches + self.start[lawful], -1.0),
            (lawful, branches + self.end[lawful], 1.0),
            tuple(np.array(ring, dtype=np.intp).reshape(-1, 3).T),
            (branches + self.start[leaving], leaving, 1.0),
            (branches + self.end[entering], entering, -1.0),
            (branches + self.references, branches + self.references, 1.0),
        ]
        rows, columns, values = map(
            np.concatenate, zip(*(np.broadcast_arrays(*entry) for entry in entries), strict=True)
        )
        return factorised(sparse.csc_array((values, (rows, columns)), shape=(size, size)))


def factorised(laws: sparse.csc_array, **options: Any) -> Any:
    """The LU factors of Kirchhoff's laws for a network."""
    try:
        return splu(laws, relax=1, panel_size=1, **options)  # supernodes only cost time at this sparsity
    except RuntimeError:
        raise InputError.at(
            Subject("Tramos"),
            "las reactancias de algún anillo suman 0, y su flujo queda indeterminado. "
            "Revise las X negativas.",
        ) from None
