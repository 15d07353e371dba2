"""What a month that is calculated alone takes from the other months of its tariff year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

SAME_PEAK = 1 - 1e-12


@dataclass(frozen=True)
class Peak:
    demand: float  # of the system, in MW
    hours: float  # for which it lasts
    moments: Sequence[str]  # the first few
    megawatts: Mapping[str, Sequence[float]]  # by user's key, on each side

    @classmethod
    def highest(cls, peaks: Sequence["Peak"]) -> "Peak":
        """Equal ones are averaged by their hours, as they are within a month."""
        demand = max(peak.demand for peak in peaks)
        equal = [peak for peak in peaks if peak.demand >= demand * SAME_PEAK]
        hours, sums = sum(peak.hours for peak in equal), dict[str, np.ndarray]()
        for peak in equal:
            for user, sides in peak.megawatts.items():
                sums[user] = sums.get(user, np.zeros(2)) + np.multiply(sides, peak.hours / hours)
        moments = sorted(moment for peak in equal for moment in peak.moments)
        return cls(demand, hours, moments, {user: sides.tolist() for user, sides in sums.items()})


@dataclass(frozen=True)
class RestOfYear:
    peaks: Sequence[Peak] = ()  # of each other month that has been settled
    surplus: float = 0.0  # that the earlier ones have left to deduct
