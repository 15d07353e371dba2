"""Array types, and the constants and array operations that every stage needs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Seconds = NDArray[np.int64]
Mask = NDArray[np.bool_]

NO_LINE = -1  # among the indices of lines
HALF_CENT = 0.005  # a smaller amount is shown as zero
_SCENARIOS_AT_A_TIME, _VALUES_AT_A_TIME = 512, 250_000


def sum_by(values: Floats, group: Indices, count: int) -> Floats:
    """Add up the last axis of `values` into `count` groups."""
    leading = values.shape[:-1]
    rows = int(np.prod(leading))
    slots = (np.arange(rows)[:, None] * count + group).ravel()
    sums = np.bincount(slots, values.ravel(), rows * count)
    return sums.astype(np.float64, copy=False).reshape(*leading, count)


def ratio(numerator: Floats, denominator: Floats | float) -> Floats:
    """Divide, giving 0 where the denominator is 0."""
    result = np.zeros(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)))
    return np.divide(numerator, denominator, out=result, where=np.not_equal(denominator, 0))


def shares_of(weights: Floats) -> Floats:
    """The weights as parts of their sum along the last axis."""
    return ratio(weights, weights.sum(axis=-1, keepdims=True))


def rotation(angle: Floats | float) -> Complexes:
    """The complex number of modulus 1 at each angle, in radians."""
    # Wine, where the Windows tests run, has no complex exponential.
    return np.asarray(np.cos(angle) + 1j * np.sin(angle))


def mask_of(chosen: Indices | Sequence[int], count: int) -> Mask:
    """True at the chosen positions, among `count`."""
    return np.isin(np.arange(count), chosen)


def runs_of(is_chosen: Mask) -> Indices:
    """[run, 2] where each run of chosen items starts, and the position after its last."""
    return np.flatnonzero(np.diff(is_chosen, prepend=False, append=False)).reshape(-1, 2)


def batches(count: int, size: int) -> Iterator[slice]:
    """Consecutive slices of at most `size` items that cover `count` items."""
    size = max(size, 1)
    return (slice(first, min(first + size, count)) for first in range(0, count, size))


def scenario_batches(count: int, width: int = 1) -> Iterator[slice]:
    """Batches of scenarios of `width` values each, so that a year's sum makes no large temporary array."""
    return batches(count, min(_SCENARIOS_AT_A_TIME, _VALUES_AT_A_TIME // max(width, 1)))


def alike(is_chosen: Mask, *features: Mask | Indices) -> list[Indices]:
    """The chosen rows, in groups that have the same [row, anything] features."""
    packed = [np.packbits(each, axis=1) if each.dtype == bool else each.view(np.uint8) for each in features]
    keys, groups = np.hstack(packed), defaultdict(list)
    for row in np.flatnonzero(is_chosen).tolist():
        groups[keys[row].tobytes()].append(row)
    return [np.array(rows) for rows in groups.values()]
