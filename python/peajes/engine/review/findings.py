"""What the checks have in common: their verdicts, and when an amount deserves a warning."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from peajes.model.arrays import HALF_CENT
from peajes.model.notices import Notices, Subject

NOTICEABLE_PART = 0.001  # of all the charges
FAILED = "vea los avisos"


class Check(NamedTuple):
    concept: str
    share: float  # NaN where it cannot be told
    limit: float  # above which it warns
    is_minor: bool = False  # whether too little money is at stake for that

    @property
    def verdict(self) -> str:
        if np.isnan(self.share):
            return "no se evalúa"
        return "bien" if self.share <= self.limit else "poco importe" if self.is_minor else FAILED


class Remark(NamedTuple):
    """A warning as a statement gives it. It names no other agent."""

    agent: int | None  # None for everyone
    text: str


@dataclass
class Findings:
    notices: Notices
    total: float  # all the charges
    remarks: list[Remark] = field(default_factory=list)

    @property
    def least(self) -> float:
        """The amount above which a finding is worth a warning."""
        return max(NOTICEABLE_PART * self.total, HALF_CENT)

    def part(self, amount: float) -> float:
        return amount / self.total if self.total > 0 else 0.0

    def tell(self, where: Subject, message: str, stake: float) -> None:
        if stake > self.least:
            self.notices.warn(where, message, stake)
        else:
            self.notices.note(where, message)

    def check(self, concept: str, share: float, limit: float, stake: float) -> Check:
        return Check(concept, share, limit, stake <= self.least)
