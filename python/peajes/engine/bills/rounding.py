"""Rounding what agents owe owners to whole cents, so that every sum is rounded too.

Each amount goes up or down, and so do each agent's total and each owner's. The choice is a network flow,
whose vertices are whole, so the linear programme always has such a solution.
"""

from random import Random

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from peajes.engine.solvers.highs import minimise_sparse
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats

# An agent's total counts most, since it is what the agent pays.
_AGENT_WEIGHT, _OWNER_WEIGHT = 4, 2
# Of a cent. Ties are broken by this much, which is far above the last digits that machines disagree on.
_TIE = 1e-3


def whole_cents(exact: Floats) -> NDArray[np.int64]:
    """[agent, owner], in cents. Among equals the earlier agent goes up, so give them in a fixed order."""
    noise = min(1e-7 + 1e-13 * float(np.abs(exact).max(initial=0)), 0.1 / max(exact.size, 1))
    rounded, fraction = _split(exact, noise)
    agent, owner = np.nonzero(fraction)
    if not len(agent):
        return rounded
    sums = np.concatenate([fraction.sum(axis=1), fraction.sum(axis=0)])
    floors, rest = _split(sums, noise)
    total = np.floor(fraction.sum() + 0.5 + noise)
    # The columns are the amounts, and then the sums. Each is 1 if it goes up.
    cells, count = np.arange(len(agent)), len(sums)
    rows = np.concatenate([agent, len(exact) + owner, np.full(len(cells), count), np.arange(count)])
    columns = np.concatenate([cells, cells, cells, len(cells) + np.arange(count)])
    matrix = sparse.csc_array((np.repeat([1.0, -1.0], [3 * len(cells), count]), (rows, columns)))
    weights = np.repeat([1, _AGENT_WEIGHT, _OWNER_WEIGHT], [len(cells), *exact.shape])
    fractions, draw = np.concatenate([fraction[agent, owner], rest]), Random(0).random
    ties = np.array([draw() for _ in fractions])
    ties[len(cells) :][: len(exact)] = np.arange(len(exact)) / len(exact)
    required = np.append(floors, total).astype(np.float64)
    solution = minimise_sparse(
        weights * ((1 - 2 * fractions) / _TIE + ties),
        Bounds(np.zeros(len(fractions)), np.ceil(fractions)),
        matrix,
        Bounds(required, required),
    )
    assert solution, "such a rounding always exists"
    rounded[agent, owner] += np.rint(solution.values[cells]).astype(np.int64)
    return rounded


def _split(values: Floats, noise: float) -> tuple[NDArray[np.int64], Floats]:
    """Whole parts and fractions. What is within the noise of a whole number is that number."""
    is_whole = np.abs(values - np.rint(values)) <= noise
    whole = np.where(is_whole, np.rint(values), np.floor(values))
    return whole.astype(np.int64), np.where(is_whole, 0, values - whole)
