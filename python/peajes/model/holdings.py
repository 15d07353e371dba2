"""A user that changes agent within a month is calculated as one holding for each agent."""

from dataclasses import dataclass
from typing import NamedTuple

from peajes.model.arrays import Floats, Indices, sum_by


class Holding(NamedTuple):
    user: str
    part: float  # of the user's days


@dataclass(frozen=True)
class WholeUsers:
    keys: tuple[str, ...]  # by which each is known from one month to the next
    whole: Indices  # [holding] the user that it belongs to
    part: Floats  # [holding]

    def joined(self, by_holding: Floats) -> Floats:
        return sum_by(by_holding, self.whole, len(self.keys))

    def by_days(self, by_user: Floats) -> Floats:
        return by_user[..., self.whole] * self.part
