"""Who receives what each line is paid: its owners, and those of the substations that it carries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from peajes.engine.tolls.annuities import Annuities
from peajes.model.arrays import Floats, Indices, Mask, ratio, sum_by
from peajes.model.case import Case
from peajes.model.parts import Assets

NO_OWNER = "(sin propietario)"


@dataclass(frozen=True)
class Ownership:
    names: tuple[str, ...]
    of_lines: sparse.csr_array  # [line, owner] shares
    of_substations: sparse.csr_array
    case: Case
    annuities: Annuities

    @classmethod
    def of(cls, case: Case, annuities: Annuities) -> Self:
        """The lines inside an external zone are not paid, and so have no owner."""
        owners: dict[str, int] = {}

        def entries(assets: Assets, counted: Mask) -> list[tuple[int, int, float]]:
            return [
                (item, owners.setdefault(name, len(owners)), share)
                for item in np.flatnonzero(counted).tolist()
                for name, share in (assets.co_owners[item] or {assets.owners[item] or NO_OWNER: 1.0}).items()
            ]

        found = (
            entries(case.lines.assets, ~case.is_line_external),
            entries(case.substations, np.ones(len(case.substations.ids), bool)),
        )
        matrices = []
        for assets, listed in zip((case.lines.assets, case.substations), found, strict=True):
            item, owner, share = np.array(listed).reshape(-1, 3).T
            matrices.append(
                sparse.csr_array(
                    (share, (item.astype(int), owner.astype(int))), shape=(len(assets.ids), len(owners))
                )
            )
        return cls(tuple(owners), matrices[0], matrices[1], case, annuities)

    def shares(self, period: int) -> Floats:
        """[line, owner] part of whatever the line is paid in the period."""
        annuities, existence = self.annuities, self.case.lines.existence[:, period]
        hosting, own = annuities.hosting(self.case, existence), self.of_lines.toarray()
        amounts = own * (annuities.lines * existence)[:, None]
        in_service = annuities.substations * self.case.substations.existence[:, period]
        by_substation = self.of_substations.toarray() * in_service[:, None]
        amounts += (
            np.outer(hosting.general, by_substation[hosting.is_general].sum(axis=0))
            + hosting.located.T @ by_substation
        )
        total = amounts.sum(axis=1, keepdims=True)
        return np.where(total > 0, ratio(amounts, total), own)


@dataclass(frozen=True)
class Payees:
    """Each line's owners and each user's agent. Unlike the case, it is cheap to send to a worker."""

    names: tuple[str, ...]
    shares: tuple[sparse.csr_array, ...]  # for each period, [line, owner]
    agent: Indices  # [user]
    agent_count: int
    last_resort: Floats  # [period, owner] weights, never all 0, for money that no line's charge explains

    @classmethod
    def of(cls, ownership: Ownership, owed: Floats) -> Self:
        """`owed` is [period, line]."""
        case = ownership.case
        shares = tuple(sparse.csr_array(ownership.shares(period)) for period in range(len(owed)))
        return cls(
            ownership.names, shares, case.users.agent, len(case.users.agents), _by_owner(owed, shares) + 1e-12
        )

    def of_lines(self, lines: slice) -> Self:
        return replace(self, shares=tuple(shares[lines] for shares in self.shares))

    def nothing(self) -> Floats:
        """[period, agent, owner]."""
        return np.zeros((len(self.shares), self.agent_count, len(self.names)))

    def by_owner(self, by_line: Floats) -> Floats:
        """[period, owner] from [period, line]."""
        return _by_owner(by_line, self.shares)

    def by_agent(self, by_user: Floats) -> Floats:
        """[agent, owner] from [user, owner]."""
        return sum_by(by_user.T, self.agent, self.agent_count).T


def _by_owner(by_line: Floats, shares: Sequence[sparse.csr_array]) -> Floats:
    return np.array([amounts @ owners for amounts, owners in zip(by_line, shares, strict=True)])
