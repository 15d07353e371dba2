"""Every user's bill under one method. Each table, statement, formula and map is a view of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.causes import Cause
from peajes.engine.bills.dues import Dues
from peajes.engine.bills.entries import ByLine, Entry, MethodEntry
from peajes.engine.methods.registry import allocate
from peajes.engine.tolls.billing import socialised_by_line
from peajes.engine.tolls.ownership import Ownership, Payees
from peajes.model.arrays import HALF_CENT, Floats, Indices, batches
from peajes.model.graphs import membership
from peajes.model.notices import InputError
from peajes.model.parts import stack_sides

# Lines or payments × agents in one pass of the method.
_MOST_VALUES = 5_000_000


@dataclass(frozen=True)
class Bills:
    """A list of entries, each with its amounts by side, period and user.

    The amounts by line and by owner can be too many to keep for every user. They are gathered into accounts,
    which at first are the agents, and `for_accounts` calculates them for any other grouping.
    """

    dues: Dues
    method: str
    shared: MethodEntry
    added: tuple[Entry, ...]  # by the rules, in order
    account: Indices  # [user] where its amounts by line go: at first, its agent
    payees: Payees | None  # None unless the payments to owners are kept

    @property
    def entries(self) -> tuple[Entry, ...]:
        return self.shared, *self.added

    @cached_property
    def charges(self) -> Floats:
        """[side, period, user]: the whole bill."""
        charges = np.sum([entry.amounts for entry in self.entries], axis=0)
        charges.flags.writeable = False
        return np.asarray(charges)

    @property
    def socialised(self) -> Floats:
        """[side, period, user]: the part of the method's entry that no use explains."""
        return stack_sides({side: found.socialised for side, found in self.shared.allocation.items()})

    @property
    def socialised_by_line(self) -> Floats:
        return socialised_by_line(self.shared.allocation, len(self.dues.case.lines.ids))

    def entries_by_line(self) -> list[ByLine | None]:
        """Each entry's amounts by line and account, if it has them."""
        accounts = membership(self.account, int(self.account.max(initial=0)) + 1)
        return [entry.by_line(accounts) for entry in self.entries]

    def by_line(self) -> ByLine | None:
        """What each account pays for each line. With `off_line`, it makes up the charges.

        None if the method does not share line by line, or if that detail was not kept.
        """
        shared, *added = self.entries_by_line()
        return shared and [sum(side[1:], side[0]) for side in zip(shared, *filter(None, added), strict=True)]

    def off_line(self) -> list[tuple[Cause, Floats]]:
        """The [side, period, user] amounts that `by_line` leaves out."""
        added = [(entry.cause, entry.amounts) for entry in self.added if not entry.is_by_line]
        return [(causes.SOCIALISED, self.socialised), *added]

    def by_owner(self) -> Floats:
        """[period, account, owner]. It adds up to each account's bill, and to each owner's toll revenue."""
        assert self.payees, "the payments were not kept: take them from `for_agents`"
        paid = self.payees.nothing()
        for entry in self.entries:
            if entry.amounts.any():
                paid = paid + entry.by_owner(self.payees, paid)
        return paid

    def by_zone(self) -> Floats:
        """[user, zone of the line] for the year, with the tie lines last."""
        in_zone = self.dues.case.lines_by_zone
        paid = np.zeros((len(self.account), in_zone.shape[1]))
        for entry in self.entries:
            paid = paid + entry.by_zone(in_zone, paid)
        return paid

    def for_accounts(self, account: Indices, payees: Payees | None = None) -> Self:
        """The same bills, with their detail gathered into these accounts. The method may run again."""
        shared, billing = self.shared, self.dues.billing
        if payees is None and (regrouped := shared.regrouped(account)):
            shared = regrouped
        elif shared.is_by_line:
            again = allocate(replace(billing, account=account, payees=payees), self.method)
            shared = MethodEntry.of(again, shared.line_charges)
            rounding = HALF_CENT + 1e-9 * np.abs(self.shared.amounts).max()
            if not np.allclose(shared.amounts, self.shared.amounts, rtol=0, atol=rounding):
                raise InputError.at(
                    billing.case.choice_of(self.method),
                    f"el método «{self.method}» da otro reparto al repetirlo con los mismos datos, y así no "
                    "se puede explicar un peaje. Corríjalo, o elija otro.",
                )
        return replace(self, shared=shared, account=account, payees=payees)

    def for_agents(self, agents: Indices, by_line: bool) -> Iterator[tuple[Self, Indices, Indices]]:
        """Bills with the payments of a few agents at a time, those agents, and their accounts in them."""
        case = self.dues.case
        if self.payees and not (by_line and self.shared.is_by_line and not self.shared.kept_by_line):
            yield self, agents, agents
            return
        everyone = Payees.of(Ownership.of(case, self.dues.annuities), self.dues.owed)
        values = max(len(case.lines.ids), len(everyone.names) * len(everyone.shares))
        for part in batches(len(agents), _MOST_VALUES // values):
            chosen = agents[part]
            # All the other agents share the last account.
            account = np.full(len(case.users.agents), len(chosen))
            account[chosen] = np.arange(len(chosen))
            payees = replace(everyone, agent=account[case.users.agent], agent_count=len(chosen) + 1)
            yield self.for_accounts(payees.agent, payees), chosen, account[chosen]
