"""How long each reading of a series lasts."""

import numpy as np

from peajes.model.arrays import Seconds
from peajes.model.clock import HOUR

# Fewer equal spacings in a row could be left by missing readings, or by a few corrections.
_STEADY = 12


def durations(instants: Seconds, ends: bool, usual: int | None = None) -> Seconds:
    """Until the next reading if they are evenly spaced there, and else as long as the nearest that are.

    `instants` are in order, with no repeats. `usual` is for a series that is too short to show its own pace.
    """
    if ends:
        return durations(-instants[::-1], False, usual)[::-1]
    apart = np.diff(instants)
    firsts = np.flatnonzero(np.diff(apart, prepend=-1))
    is_steady = (np.diff(firsts, append=len(apart)) >= _STEADY) & (apart[firsts] <= HOUR)
    if not len(steady := firsts[is_steady]):
        return np.full(len(instants), apart.min(initial=usual or HOUR))
    lengths = np.repeat(apart[steady], np.diff(steady[1:], prepend=0, append=len(instants)))
    np.minimum(lengths[:-1], apart, out=lengths[:-1])
    return lengths
