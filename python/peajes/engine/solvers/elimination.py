"""Factors of a sparse system in which many equations each give one unknown from the others.

Taking a network's flows out in this way leaves its susceptance matrix, with a fifth of the entries in its
factors. It also loses two digits, so it suits an iteration that corrects its own residuals.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from peajes.model.arrays import Floats, Indices, batches
from peajes.model.network import factorised

_AT_ONCE = 8  # right sides whose solutions fit in a processor's cache


class Elimination:
    def __init__(self, system: sparse.csc_array, rows: Indices, columns: Indices, count: int) -> None:
        """In the order of `rows` and `columns`, the first `count` of each make a diagonal block."""
        size = len(rows)
        by_row, by_column = (sparse.eye_array(size, format="csr")[order] for order in (rows, columns))
        ordered = sparse.csr_array(by_row @ system @ by_column.T)
        inverse = sparse.diags_array(1 / ordered.diagonal()[:count])
        left, right = ordered[count:, :count] @ inverse, inverse @ ordered[:count, count:]
        rest = sparse.csc_array(ordered[count:, count:] - left @ ordered[:count, count:])
        self._factors = factorised(rest, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
        self._into = sparse.csr_array(by_row[count:] - left @ by_row[:count])
        self._out_of = sparse.csr_array(by_column[count:].T - by_column[:count].T @ right)
        self._direct = sparse.csr_array(by_column[:count].T @ inverse @ by_row[:count])
        self._transposed = self._out_of.T, self._into.T, self._direct.T

    def solve(self, known: Floats, trans: str = "N") -> Floats:
        """As SuperLU's."""
        into, out_of, direct = self._transposed if trans == "T" else (self._into, self._out_of, self._direct)
        known = np.ascontiguousarray(known)
        found = out_of @ self._factors.solve(into @ known, trans)
        found += direct @ known
        return np.asarray(found)

    def solve_sparse(self, known: sparse.csc_array, wanted: Indices) -> Iterator[tuple[slice, Floats]]:
        """Some unknowns, for a few of many sparse right sides at a time."""
        reduced, direct = sparse.csc_array(self._into @ known), sparse.csc_array(self._direct[wanted] @ known)
        out_of, reduced_dense = self._out_of[wanted], reduced.toarray(order="F")
        for part in batches(known.shape[1], _AT_ONCE):
            found = out_of @ self._factors.solve(reduced_dense[:, part])
            yield part, found + direct[:, part].toarray() if direct.nnz else found
