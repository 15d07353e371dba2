"""The small quadratic programme behind both uniqueness rules: the shortest vector in a polyhedron."""

import numpy as np

from peajes.engine.solvers.active_set import minimise_strictly_convex
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats

_TOLERANCES = (1e-10, 1e-8, 1e-6)
_NEGLIGIBLE = 1e-9


class NoProjection(Exception):
    """The solver failed on a polyhedron that is known not to be empty."""


def split_space(rows: Floats, with_null_space: bool = False) -> tuple[Floats, Floats]:
    """Orthonormal bases of the span of `rows` and, if asked, of the directions that they do not see."""
    if not rows.size:
        return np.zeros((0, rows.shape[1])), np.eye(rows.shape[1])
    _, sizes, basis = np.linalg.svd(rows, full_matrices=with_null_space and len(rows) < rows.shape[1])
    rank = int((sizes > _NEGLIGIBLE * max(sizes[0], 1)).sum())
    return basis[:rank], basis[rank:]


def shortest(
    known: Floats,
    rows: Floats,
    down: Floats,
    up: Floats,
    box: Bounds | None = None,
    is_stretched: bool = False,
) -> Floats:
    """The shortest x with -down ≤ rows·(x − known) ≤ up that lies in the box, if one is given.

    Stating the limits as room around a known point keeps them consistent despite rounding.
    `is_stretched` says that a unit of x is a thousand MW or so, and asks for a tighter tolerance first.
    """
    norms = np.linalg.norm(rows, axis=1)
    kept = norms > _NEGLIGIBLE
    rows, norms = rows[kept] / norms[kept, None], norms[kept]
    lower = rows @ known - np.maximum(down[kept], 0) / norms
    upper = rows @ known + np.maximum(up[kept], 0) / norms
    if box is None and not len(rows):
        return np.zeros(len(known))
    tolerances = (1e-13, *_TOLERANCES) if is_stretched else _TOLERANCES
    found = minimise_strictly_convex(
        np.zeros(len(known)), box, rows, Bounds(lower, upper), np.eye(len(known)), tolerances
    )
    if found is None:
        raise NoProjection
    return found.values
