"""Making a table of shares fit its room in the page, by listing only its largest entries."""

from collections.abc import Callable

import numpy as np

from peajes.model.arrays import Floats, Mask
from peajes.reports.map.packing import Json

# An entry that is at least this part of its whole is listed, whatever room it takes.
_ALWAYS_LISTED = 0.5


def abridged(parts: Floats, pack: Callable[[Mask], Json], most_bytes: int) -> Json:
    """What `pack` makes of the entries that fit, and as "smallest" the part from which they are listed."""
    most = min(len(parts), most_bytes // 2)
    while True:
        smallest = _smallest_listed(parts, most)
        found = pack(parts >= smallest)
        size = len(found["data"])
        if size <= most_bytes or smallest == _ALWAYS_LISTED or not most:
            return {**found, "smallest": smallest}
        most = int(0.9 * most * most_bytes / size)


def _smallest_listed(parts: Floats, most: int) -> float:
    """The least part, to two digits, that leaves at most `most` entries; 0 if that is all of them."""
    if len(parts) <= most:
        return 0.0
    first_dropped = float(np.partition(parts, -most - 1)[-most - 1])
    step = 10 ** (np.floor(np.log10(first_dropped)) - 1)
    return min(float((np.floor(first_dropped / step) + 1) * step), _ALWAYS_LISTED)
