"""The small quadratic programme behind both uniqueness rules: the shortest vector in a polyhedron."""

import daqp
import numpy as np

from peajes.arrays import Floats

_EQUALITY = 5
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


def shortest(known: Floats, rows: Floats, down: Floats, up: Floats, ceiling: Floats | None = None) -> Floats:
    """The shortest x with -down ≤ rows·(x − known) ≤ up and, given a ceiling, 0 ≤ x ≤ ceiling.

    Stating the limits as room around a known point keeps them consistent despite rounding.
    """
    norms = np.linalg.norm(rows, axis=1)
    kept = norms > _NEGLIGIBLE
    rows, norms = np.ascontiguousarray(rows[kept] / norms[kept, None]), norms[kept]
    lower = rows @ known - np.maximum(down[kept], 0) / norms
    upper = rows @ known + np.maximum(up[kept], 0) / norms
    if ceiling is not None:
        lower, upper = np.concatenate([np.zeros(len(known)), lower]), np.concatenate([ceiling, upper])
    if not len(lower):
        return np.zeros(len(known))
    lower, upper = np.maximum(lower, -1e30), np.minimum(upper, 1e30)
    sense = np.where(lower == upper, _EQUALITY, 0).astype(np.intc)
    # A polyhedron with no interior can look empty at the tightest tolerance.
    for tolerance in (1e-10, 1e-8, 1e-6):
        point, _, status, _ = daqp.solve(
            np.eye(len(known)),
            np.zeros(len(known)),
            rows,
            upper,
            lower,
            sense.copy(),
            primal_tol=tolerance,
            iter_limit=100_000,
        )
        if status > 0:
            return np.asarray(point)
    raise NoProjection
