"""A force-directed layout of one connected graph: lines pull, nodes repel each other, and nothing is random.

Classical scaling on a few pivot nodes gives a first drawing that is already unfolded. In a large graph, the
repulsion of distant nodes is summed on a grid, so that the work grows in proportion to the graph.
"""

from functools import cache

import numpy as np
from scipy import fft, sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from peajes.model.arrays import Floats, Indices, rotation, sum_by
from peajes.reports.map.coordinates import Points

GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_MOST_PIVOTS, _MOST_ROOTS, _MOST_ROUNDS = 60, 32, 300
_FALL_OFF = 2.0  # the power of the distance by which repulsion weakens
_GRAVITY = 2.0
_SCREEN_SHAPE = 1.5  # width over height
_MOST_NODES_PAIR_BY_PAIR, _NEAREST, _GRID = 200, 8, 96


def force_layout(start: Indices, end: Indices, count: int) -> Points:
    """[node] its place, with the median line 1 long. No two edges may join the same nodes."""
    if count <= 2:
        return np.arange(count, dtype=np.complex128)
    # SciPy 1.14 takes only 32-bit indices.
    one, other = (np.concatenate(ends).astype(np.int32) for ends in ((start, end), (end, start)))
    graph = sparse.csr_array((np.ones(len(one)), (one, other)), shape=(count, count))
    # Trunk lines are drawn longer, which leaves room for what hangs from them.
    served = _nodes_served(graph)
    lengths = np.sqrt(2 + np.minimum(served[one], served[other]))
    graph = sparse.csr_array((lengths, (one, other)), shape=(count, count))
    # Nodes with the same neighbours would otherwise start, and stay, on one spot.
    places = _classical_scaling(graph) + 0.3 * rotation(GOLDEN_ANGLE * np.arange(count))
    places = _lying_flat(_relaxed(_lying_flat(places), graph.tocoo()))
    if count > _MOST_NODES_PAIR_BY_PAIR:
        stretch = np.clip(_SCREEN_SHAPE * np.ptp(places.imag) / np.ptp(places.real), 0.6, 1.5)
        places = stretch * places.real + 1j * places.imag
    return np.asarray(places / np.median(np.abs(places[start] - places[end])))


def _nodes_served(graph: sparse.csr_array) -> Floats:
    """[node] how many nodes lie beyond its busiest line, on average over a few shortest-path trees."""
    count = graph.shape[0]
    roots = np.unique(np.linspace(0, count - 1, _MOST_ROOTS).astype(int))
    traffic = sparse.csr_array(graph.shape)
    for root in roots:
        order, parent = csgraph.breadth_first_order(graph, root)
        children, sizes = order[:0:-1], [1] * count
        for child, above in zip(children.tolist(), parent[children].tolist(), strict=True):
            sizes[above] += sizes[child]
        beyond = np.array(sizes)[children]
        traffic += sparse.csr_array(
            (np.minimum(beyond, count - beyond), (children, parent[children])), shape=graph.shape
        )
    return np.asarray(np.maximum((traffic + traffic.T).max(axis=1).toarray().ravel() / len(roots), 1))


def _classical_scaling(graph: sparse.csr_array) -> Points:
    """Places whose distances follow those along the lines to some pivots, chosen far from each other."""
    columns, nearest = [], np.full(graph.shape[0], np.inf)
    for _ in range(min(_MOST_PIVOTS, len(nearest))):
        columns.append(csgraph.dijkstra(graph, indices=int(np.argmax(nearest.round(6)))))
        nearest = np.minimum(nearest, columns[-1])
    squares = np.column_stack(columns) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes = np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    # An eigenvector's sign differs between machines.
    axes *= np.where(np.arange(1, len(axes) + 1) ** 0.5 @ axes < 0, -1, 1)
    places = centred @ axes @ np.array([1j, 1])
    return np.asarray(places * np.sqrt(squares.max()) / (2 * np.abs(places).max()))


def _relaxed(places: Points, edges: sparse.coo_array) -> Points:
    count, firmness = len(places), edges.data**-1.4

    def springs(places: Points) -> tuple[Points, Floats]:
        """[node] the pull of its lines, and how fast that changes as the node moves."""
        spans = places[edges.col] - places[edges.row]
        tension = np.abs(spans) * firmness
        east, north = (sum_by(part * tension, edges.row, count) for part in (spans.real, spans.imag))
        return east + 1j * north, 2 * sum_by(tension, edges.row, count)

    # Start at the size at which the forces balance. A pull to the centre keeps the outskirts from straying.
    outward, inward = np.vdot(places, _repulsion(places)).real, -np.vdot(places, springs(places)[0]).real
    size = (outward / inward) ** (1 / (2 + _FALL_OFF))
    gravity = _GRAVITY * outward / np.vdot(places, places).real / size ** (1 + _FALL_OFF)
    places, speed = places * size, np.zeros_like(places)
    stride = 2 * np.median(np.abs(places[edges.col] - places[edges.row]))
    for heat in np.geomspace(1, 0.003, min(_MOST_ROUNDS, 20 + 4 * count)):
        pull, stiffness = springs(places)
        speed = 0.85 * speed + 0.7 * (_repulsion(places) + pull - gravity * places) / (
            1 + stiffness + gravity
        )
        speed *= np.minimum(1, stride * heat / (np.abs(speed) + 1e-12))
        places = places + speed
    return places


def _repulsion(places: Points) -> Points:
    if len(places) <= _MOST_NODES_PAIR_BY_PAIR:
        return np.asarray(_push(places[:, None] - places, 0.01).sum(axis=1))
    plane = np.column_stack([places.real, places.imag])
    cell = np.ptp(plane, axis=0).max() / (_GRID - 1)
    column, row = np.rint((plane - plane.min(axis=0)) / cell).astype(np.intp).T
    # The grid is twice as wide as the drawing, so that the convolution does not wrap round.
    density = np.bincount(column * 2 * _GRID + row, minlength=4 * _GRID**2).reshape(2 * _GRID, -1)
    far = fft.ifft2(fft.fft2(density) * _grid_push())[column, row] / cell**_FALL_OFF
    # The grid blurs what lies within a cell, so the nearest nodes are put right one by one.
    spans = places[:, None] - places[KDTree(plane).query(plane, _NEAREST + 1)[1]]
    return np.asarray(far + (_push(spans, 0.01) - _push(spans, cell)).sum(axis=1))


def _push(spans: Points, blur: float) -> Points:
    return np.asarray(spans * (spans.real**2 + spans.imag**2 + blur**2) ** (-(_FALL_OFF + 1) / 2))


@cache
def _grid_push() -> Points:
    """The Fourier transform of one node's push on every cell."""
    offsets = np.fft.fftfreq(2 * _GRID, 1 / (2 * _GRID))
    return np.asarray(fft.fft2(_push(offsets[:, None] + 1j * offsets, 1)))


def _lying_flat(places: Points) -> Points:
    """Centred, and turned so that the longer side is horizontal, as a screen's is."""
    centred = places - places.mean()
    return np.asarray(centred * rotation(-np.angle((centred * centred).sum()) / 2))
