"""Solving with I − W for a dense right side, where W holds a weight for each edge of a flow."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from peajes.model.arrays import Floats, Indices

# A level of a sweep takes as long as factorising this many vertices. Few levels never take long.
_VERTICES_A_LEVEL, _FEW_LEVELS = 100, 30
_FEW_COLUMNS = 6  # up to which it does not pay to make a matrix of each level


class Level(NamedTuple):
    edges: Indices
    origin: Indices
    target: Indices

    def reversed(self) -> "Level":
        return Level(self.edges, self.target, self.origin)


def levels_of(origin: Indices, target: Indices, size: int) -> list[Level] | None:
    """The edges in an order in which each leaves a vertex that no later one enters.

    None if the flow has a loop, or so many levels that factors are quicker.
    """
    count = len(origin)
    # Turning a matrix of one entry a column into rows sorts the edges by their origin, in linear time.
    by_origin = sparse.csc_array((target, origin, np.arange(count + 1)), shape=(size, count)).tocsr()
    first, leaving = by_origin.indptr, np.diff(by_origin.indptr)
    # A vertex that nothing leaves waits for one edge more, so it is never taken.
    waiting, positions = np.bincount(target, minlength=size) + (leaving == 0), np.arange(count)
    frontier, last_seen, levels = np.flatnonzero(waiting == 0), np.empty(size, np.intp), []
    for _ in range(max(_FEW_LEVELS, size // _VERTICES_A_LEVEL)):
        if not len(frontier):
            break
        counts = leaving.take(frontier)
        ends = counts.cumsum()
        sorted_edges = (first.take(frontier + 1) - ends).repeat(counts) + positions[: ends[-1]]
        reached = by_origin.data.take(sorted_edges)
        levels.append(Level(by_origin.indices.take(sorted_edges), frontier.repeat(counts), reached))
        np.subtract.at(waiting, reached, 1)
        ready = reached.compress(waiting.take(reached) == 0)
        # Dropping repeats in this way needs no sorting.
        last_seen[ready] = positions[: len(ready)]
        frontier = ready.compress(last_seen.take(ready) == positions[: len(ready)])
    return levels if sum(len(level.edges) for level in levels) == count else None


@dataclass(frozen=True)
class Sweeps:
    """A flow with no loop needs no factors: each vertex follows from those of the levels before it."""

    levels: list[Level]
    weights: Floats  # [edge]

    @classmethod
    def of(cls, origin: Indices, target: Indices, weights: Floats, size: int) -> Self | None:
        levels = levels_of(origin, target, size)
        return None if levels is None else cls(levels, weights)

    def down(self, own: Floats) -> Floats:
        """[vertex] (I − W)⁻¹·own, which overwrites `own`."""
        for edges, origin, target in self.levels:
            np.add.at(own, target, self.weights.take(edges) * own.take(origin))
        return own

    def up(self, own: Floats) -> Floats:
        """[vertex, column] (I − Wᵀ)⁻¹·own, which may overwrite `own`."""
        if own.shape[1] > _FEW_COLUMNS:
            for vertices, leaving in reversed(self._matrices):
                own[vertices] = own.take(vertices, axis=0) + leaving @ own[: leaving.shape[1]]
            return own
        columns = np.ascontiguousarray(own.T)
        for edges, origin, target in reversed(self.levels):
            weights = self.weights.take(edges)
            for column in columns:
                np.add.at(column, origin, weights * column.take(target))
        return columns.T

    @cached_property
    def _matrices(self) -> list[tuple[Indices, sparse.csr_array]]:
        """For each level, vertices and the [vertex, target] edges that leave them."""
        matrices = []
        for edges, origin, target in self.levels:
            order = np.argsort(origin, kind="stable")
            starts = np.flatnonzero(np.diff(origin[order], prepend=-1, append=-1))
            entries = self.weights[edges[order]], target[order], starts
            shape = len(starts) - 1, target.max() + 1
            matrices.append((origin[order[starts[:-1]]], sparse.csr_array(entries, shape=shape)))
        return matrices


class Factors:
    """The same two solves for any flow, by a sparse LU."""

    def __init__(self, origin: Indices, target: Indices, weights: Floats, component: Indices) -> None:
        # SciPy numbers strong components along the flow, so in their order the system is nearly triangular.
        self._vertex, diagonal = np.argsort(component, kind="stable"), np.arange(len(component))
        self._row = np.empty_like(diagonal)
        self._row[self._vertex] = diagonal
        rows, columns = (np.concatenate([diagonal, self._row[ends]]) for ends in (target, origin))
        system = sparse.csc_array((np.concatenate([np.ones(len(diagonal)), -weights]), (rows, columns)))
        # Diagonally dominant, so it needs no pivoting; supernodes only cost time at this sparsity.
        self._factors = splu(system, permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)

    def down(self, own: Floats) -> Floats:
        return np.asarray(self._factors.solve(own[self._vertex])[self._row])

    def up(self, own: Floats) -> Floats:
        solved = self._factors.solve(own.take(self._vertex, axis=0), trans="T")
        return np.asarray(solved.take(self._row, axis=0))
