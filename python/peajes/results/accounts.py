"""Users' charges gathered by agent and side: the rows of every money table."""

from dataclasses import dataclass

import numpy as np

from peajes.model.arrays import Floats, Indices, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.text import typed_identifier
from peajes.results.tables import Labels

SIDE_TITLES = {Side.GENERATION: "Generación", Side.DEMAND: "Demanda"}
_SIDES = list(Side)


@dataclass(frozen=True)
class Accounts:
    """An account is an agent on one side."""

    case: Case
    side: Indices
    agent: Indices

    @classmethod
    def with_any(cls, case: Case, *amounts: Floats) -> "Accounts":
        """The accounts that have any of the [side, period, user] amounts."""
        every = cls(case, *np.divmod(np.arange(len(_SIDES) * len(case.users.agents)), len(case.users.agents)))
        return every.select(
            np.flatnonzero(np.any([every.gather(amount).any(axis=0) for amount in amounts], axis=0))
        )

    def __len__(self) -> int:
        return len(self.agent)

    def select(self, accounts: Indices) -> "Accounts":
        return Accounts(self.case, self.side[accounts], self.agent[accounts])

    def gather(self, amounts: Floats) -> Floats:
        """[period, account] from [side, period, user]."""
        users = self.case.users
        return sum_by(amounts, users.agent, len(users.agents)).transpose(1, 0, 2)[:, self.side, self.agent]

    def agents(self) -> Labels:
        return Labels.of_ids(self.case.users.agents, self.agent)

    def sides(self) -> Labels:
        return Labels([side.value for side in _SIDES], self.side)

    def side_titles(self) -> Labels:
        return Labels([SIDE_TITLES[side] for side in _SIDES], self.side)

    def titles(self) -> list[str | int]:
        """Agents' names, with the side only where an agent has both accounts."""
        names, twice = self.case.users.agents, np.bincount(self.agent) > 1
        return [
            f"{names[agent]} ({SIDE_TITLES[_SIDES[side]].lower()})"
            if twice[agent]
            else typed_identifier(names[agent])
            for agent, side in zip(self.agent.tolist(), self.side.tolist(), strict=True)
        ]
