"""Where each node is drawn: at its coordinates if it has them, and otherwise beside its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from peajes.model.arrays import Floats, Indices, Mask, rotation
from peajes.model.graphs import components
from peajes.model.parts import Nodes
from peajes.reports.map.coordinates import Points
from peajes.reports.map.forces import GOLDEN_ANGLE, force_layout

# Both are parts of the usual distance between nodes.
_COINCIDENT_GAP, _ISLAND_GAP = 1.2, 2.5
_WIDEST_GAP = 0.03  # between coincident nodes, as a part of the whole map


@dataclass(frozen=True)
class Placement:
    places: Points
    is_given: Mask  # whether the node has coordinates
    is_nudged: Mask  # whether it was moved off another node with the same ones
    is_to_scale: bool  # whether the places are in km


def place_nodes(nodes: Nodes, start: Indices, end: Indices, given: Points) -> Placement:
    """The result depends on the nodes' names and on which are joined, but not on the order of any rows."""
    count = len(nodes.ids)
    by_name = np.array(sorted(range(count), key=nodes.ids.__getitem__))
    rank = np.argsort(by_name)
    edges = np.unique(np.sort(rank[np.column_stack([start, end])[start != end]], axis=1), axis=0)
    known = given[by_name]
    spots = np.unique(known[~np.isnan(known)])
    spacing, is_to_scale = _usual_spacing(spots), len(spots) > 1
    widest_gap = _WIDEST_GAP * abs(_box(spots)[1]) if is_to_scale else spacing
    apart = _set_apart(known, np.nan_to_num(nodes.kv[by_name]), min(_COINCIDENT_GAP * spacing, widest_gap))
    places, is_given = _completed(apart, edges, spacing)[rank], ~np.isnan(given)
    return Placement(places, is_given, is_given & (apart != known)[rank], is_to_scale)


def _usual_spacing(distinct: Points) -> float:
    """The median distance from a place to the nearest other one."""
    if len(distinct) < 2:
        return 1.0
    plane = np.column_stack([distinct.real, distinct.imag])
    return float(np.median(KDTree(plane).query(plane, 2)[0][:, 1]))


def _set_apart(places: Points, kv: Floats, gap: float) -> Points:
    """Of the nodes on one spot, that of the highest voltage stays, and the others gather round it."""
    known = np.flatnonzero(~np.isnan(places))
    order = known[np.lexsort((-kv[known], places[known].imag, places[known].real))]
    _, first, spot, crowd = np.unique(
        places[order], return_index=True, return_inverse=True, return_counts=True
    )
    apart = places.copy()
    turn = np.arange(len(order)) - first[spot]
    # A spiral, which is tighter for a large substation so that it does not reach the next one.
    radius = gap * np.sqrt(turn) / np.maximum(crowd[spot] - 1, 1) ** 0.4
    apart[order] += radius * rotation(GOLDEN_ANGLE * turn)
    return apart


def _completed(known: Points, edges: Indices, spacing: float) -> Points:
    places = known.copy()
    island = components(edges[:, 0], edges[:, 1], len(known))
    adrift: list[Indices] = []
    for number in np.unique(island[np.isnan(known)]):
        members = np.flatnonzero(island == number)
        start, end = np.searchsorted(members, edges[island[edges[:, 0]] == number]).T
        drawn = force_layout(start, end, len(members)) * spacing
        if np.isnan(known[members]).all():
            places[members] = drawn
            adrift.append(members)
        else:
            places[members] = _pinned(drawn, known[members], start, end)
    if adrift:
        adrift.sort(key=len, reverse=True)
        settled = np.setdiff1d(np.arange(len(places)), np.concatenate(adrift))
        _shelve(places, settled if len(settled) else adrift.pop(0), adrift, _ISLAND_GAP * spacing)
    return places


def _pinned(drawn: Points, known: Points, start: Indices, end: Indices) -> Points:
    """A drawing turned and scaled to fit the known places, then stretched so that it meets them exactly."""
    is_known = ~np.isnan(known)
    free, pins = np.flatnonzero(~is_known), np.flatnonzero(is_known)
    targets = known[pins] - known[pins].mean()
    if len(pins) > 1:
        drawn = drawn - drawn[pins].mean()
        drawn = max(drawn, drawn.conj(), key=lambda image: round(abs(np.vdot(image[pins], targets)), 6))
        turn = rotation(np.angle(np.vdot(drawn[pins], targets)))
        drawn = drawn * turn * np.linalg.norm(targets) / np.linalg.norm(drawn[pins])
    # Each free node moves by the mean of its neighbours' moves.
    graph = sparse.coo_array((np.ones(len(start)), (start, end)), shape=(len(known), len(known)))
    laplacian = sparse.csr_array(csgraph.laplacian(graph + graph.T))[free]
    moves = -(laplacian[:, pins] @ (known - drawn)[pins])
    places = known.copy()
    places[free] = drawn[free] + spsolve(sparse.csc_matrix(laplacian[:, free], dtype=np.complex128), moves)
    return places


def _shelve(places: Points, settled: Indices, islands: Sequence[Indices], gap: float) -> None:
    """Move the islands into rows, beside and under the nodes that are settled."""
    corner, size = _box(places[settled])
    boxes = [_box(places[members]) for members in islands]
    area = sum((extent.real + gap) * (extent.imag + gap) for extent in (size, *(box[1] for box in boxes)))
    width = max(size.real, np.sqrt(1.6 * area))
    # The first row goes on beside the settled nodes, if there is room.
    left, top, height = size.real + gap, 0.0, size.imag
    for members, (own_corner, extent) in zip(islands, boxes, strict=True):
        if left and left + extent.real > width:
            left, top, height = 0.0, top - height - gap, 0.0
        places[members] += corner + complex(left, top) - own_corner
        left, height = left + extent.real + gap, max(height, extent.imag)


def _box(places: Points) -> tuple[complex, complex]:
    """The top left corner, and the width and height."""
    return complex(places.real.min(), places.imag.max()), complex(np.ptp(places.real), np.ptp(places.imag))
