"""Connected components and shortest paths, from the two ends of each edge."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from peajes.model.arrays import Floats, Indices


def components(start: Indices, end: Indices, size: int) -> Indices:
    """[node] its component, numbered in the order of their first nodes."""
    graph = sparse.coo_array((np.ones(len(start)), (start, end)), shape=(size, size))
    return np.asarray(csgraph.connected_components(graph, directed=False)[1], dtype=np.intp)


def distances(
    start: Indices, end: Indices, lengths: Floats, size: int, sources: Indices, directed: bool = False
) -> Floats:
    """[node] the length of the shortest path from any of the sources; infinite where there is none."""
    # Of parallel edges only the shortest is kept, since a sparse matrix would add them up.
    by_length = np.argsort(lengths, kind="stable")
    kept = by_length[np.unique((start * size + end)[by_length], return_index=True)[1]]
    # SciPy 1.14 takes only 32-bit indices.
    ends = start[kept].astype(np.int32), end[kept].astype(np.int32)
    graph = sparse.csr_array((lengths[kept], ends), shape=(size, size))
    return np.asarray(csgraph.dijkstra(graph, directed, indices=sources.astype(np.int32), min_only=True))


def levels(weights: sparse.csr_array, component: Indices) -> Indices:
    """Each component's longest distance from one that nothing enters, in a [to, from] matrix."""
    count = int(component.max()) + 1
    target, origin = (component[ends] for ends in weights.tocoo().coords)
    crossing = target != origin
    onward = sparse.csr_array(
        (np.ones(crossing.sum()), (origin[crossing], target[crossing])), shape=(count, count)
    )
    waiting = np.bincount(onward.indices, minlength=count)
    level = np.zeros(count, dtype=np.intp)
    frontier, depth = np.flatnonzero(waiting == 0), 0
    while len(frontier):
        level[frontier] = depth
        reached, arrivals = np.unique(onward[frontier].indices, return_counts=True)
        waiting[reached] -= arrivals
        frontier, depth = reached[waiting[reached] == 0], depth + 1
    return level


def membership(group: Indices, count: int) -> sparse.csr_array:
    """[item, group] 1 where the item is in the group."""
    return sparse.csr_array((np.ones(len(group)), (np.arange(len(group)), group)), shape=(len(group), count))
