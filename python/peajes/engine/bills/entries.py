"""The entries that make up the bills. Each knows which lines it pays for, and so which owners and zones."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from peajes.engine.bills import causes
from peajes.engine.bills.causes import Cause
from peajes.engine.tolls.billing import Allocation
from peajes.engine.tolls.ownership import Payees
from peajes.model.arrays import Floats, Indices, Mask, shares_of, sum_by
from peajes.model.graphs import membership
from peajes.model.parts import Side, stack_sides

# For each side, [line, account] amounts of the year.
ByLine = list[sparse.csr_array]


@dataclass(frozen=True)
class Entry:
    """Amounts with one cause. They pay for the entry's lines pro rata, unless a subclass knows better."""

    cause: Cause
    amounts: Floats  # [side, period, user]
    line_charges: Floats  # [period, line]: the charges that the amounts must add up to

    def __post_init__(self) -> None:
        # Money moves only by a new entry, which every view then shows.
        self.amounts.flags.writeable = False

    @property
    def is_by_line(self) -> bool:
        """Whether each user has a share of its own in each line."""
        return False

    def by_line(self, accounts: sparse.csr_array) -> ByLine | None:
        """`accounts` is [user, account]. None unless the entry is by line, and has kept that detail."""
        return None

    def by_owner(self, payees: Payees, before: Floats) -> Floats:
        """[period, account, owner]. `before` is the same for the earlier entries.

        What is not put down to any line goes to the owners pro rata to what the entry still owes them. If
        that is nothing, some users may still pay what others are credited, through the owners.
        """
        paid = self._traced_to_owners(payees)
        due = payees.by_owner(self.line_charges) - paid.sum(axis=1)
        weights = np.where(due.sum(axis=1, keepdims=True) > 1e-6, due, payees.last_resort)
        rest = sum_by(self.amounts.sum(axis=0), payees.agent, payees.agent_count) - paid.sum(axis=2)
        return paid + rest[:, :, None] * shares_of(weights)[:, None]

    def by_zone(self, in_zone: Mask, before: Floats) -> Floats:
        """[user, zone of the line] for the year, from `in_zone[line, zone]`. `before` is as in `by_owner`."""
        return np.outer(self.amounts.sum(axis=(0, 1)), shares_of(self.line_charges.sum(axis=0) @ in_zone))

    def _traced_to_owners(self, payees: Payees) -> Floats:
        return payees.nothing()


@dataclass(frozen=True)
class MethodEntry(Entry):
    """The shared lines, as a method allocates them. Its amounts include what it socialises."""

    allocation: Allocation

    @classmethod
    def of(cls, allocation: Allocation, line_charges: Floats) -> Self:
        is_by_line = all(side.socialised_by_line is not None for side in allocation.values())
        amounts = stack_sides({side: found.charges for side, found in allocation.items()})
        return cls(causes.USE if is_by_line else causes.PRO_RATA, amounts, line_charges, allocation)

    @property
    def is_by_line(self) -> bool:
        return self.cause is causes.USE

    @property
    def kept_by_line(self) -> bool:
        return self.allocation[Side.GENERATION].by_line is not None

    def regrouped(self, account: Indices) -> Self | None:
        """With its detail by line gathered into these accounts, if the method kept each user's."""
        if any(found.by_user is None for found in self.allocation.values()):
            return None
        accounts = membership(account, int(account.max(initial=0)) + 1)
        sides = {
            side: replace(found, by_line=found.by_user @ accounts) for side, found in self.allocation.items()
        }
        return replace(self, allocation=sides)

    def by_line(self, accounts: sparse.csr_array) -> ByLine | None:
        """The method has already gathered it into these accounts. It leaves out what is socialised."""
        return [self.allocation[side].by_line for side in Side] if self.kept_by_line else None

    def by_zone(self, in_zone: Mask, before: Floats) -> Floats:
        kept = [side.by_group for side in self.allocation.values() if side.by_group is not None]
        return np.sum(kept, axis=0) if kept else super().by_zone(in_zone, before)

    def _traced_to_owners(self, payees: Payees) -> Floats:
        kept = (side.by_owner for side in self.allocation.values() if side.by_owner is not None)
        return sum(kept, payees.nothing())


@dataclass(frozen=True)
class FixedSharesEntry(Entry):
    """Lines that users pay in the same shares all year."""

    shares: list[sparse.csr_array]  # for each side, [line, user]

    @classmethod
    def of(cls, cause: Cause, line_charges: Floats, shares: list[sparse.csr_array]) -> Self:
        return cls(cause, np.array([line_charges @ side for side in shares]), line_charges, shares)

    @property
    def is_by_line(self) -> bool:
        return True

    def by_line(self, accounts: sparse.csr_array) -> ByLine:
        return [sparse.diags_array(self.line_charges.sum(axis=0)) @ side @ accounts for side in self.shares]

    def by_zone(self, in_zone: Mask, before: Floats) -> Floats:
        return np.asarray(self._both_sides @ (self.line_charges.sum(axis=0)[:, None] * in_zone))

    def _traced_to_owners(self, payees: Payees) -> Floats:
        by_user = (
            self._both_sides @ sparse.diags_array(charges) @ owners
            for charges, owners in zip(self.line_charges, payees.shares, strict=True)
        )
        return np.array([payees.by_agent(paid.toarray()) for paid in by_user])

    @property
    def _both_sides(self) -> sparse.csr_array:
        """[user, line]."""
        return (self.shares[0] + self.shares[1]).T
