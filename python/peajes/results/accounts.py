"""Users' charges gathered by agent and side: the rows of every money table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from peajes.engine.bills.bills import Bills
from peajes.model.arrays import Floats, Indices, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.text import typed_identifier
from peajes.results.tables import Column, Labels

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

    def names(self) -> list["Account"]:
        agents = self.case.users.agents
        return [(_SIDES[side], agents[agent]) for side, agent in zip(self.side, self.agent, strict=True)]

    def titles(self) -> list[str | int]:
        return account_titles(self.names())


Account = tuple[Side, str]


class Bill(NamedTuple):
    """An account's totals for all the periods."""

    charge: float = 0.0
    energy: float = 0.0


def bills_by_account(bills: Bills) -> dict[Account, Bill]:
    """By name, so that cases with other users can be set side by side."""
    case, energy = bills.dues.case, bills.dues.energy
    accounts = Accounts.with_any(case, energy, bills.charges)
    totals = (accounts.gather(amounts).sum(axis=0).tolist() for amounts in (bills.charges, energy))
    return dict(zip(accounts.names(), map(Bill, *totals), strict=True))


def account_titles(accounts: Sequence[Account]) -> list[str | int]:
    """Agents' names, with the side only where an agent has both accounts."""
    count = Counter(agent for _, agent in accounts)
    return [
        f"{agent} ({SIDE_TITLES[side].lower()})" if count[agent] > 1 else typed_identifier(agent)
        for side, agent in accounts
    ]


def account_columns(accounts: Sequence[Account]) -> tuple[Column, Column]:
    return (
        Column("Agente", [typed_identifier(agent) for _, agent in accounts]),
        Column("Lado", [side.value for side, _ in accounts]),
    )


def with_the_rest(titles: Sequence[str | int], amounts: Floats, most: int) -> tuple[list[str | int], Floats]:
    """At most `most` titles and their [figure, title] amounts. If there were more, the last is their sum."""
    if len(titles) <= most:
        return list(titles), amounts
    kept, rest = np.hsplit(amounts, [most - 1])
    return [*titles[: most - 1], f"Otros {rest.shape[1]}"], np.column_stack([kept, rest.sum(axis=1)])
