"""The entry of a rule that moves money between users, such as a cap on a bill."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from peajes.engine.bills.bills import Bills
from peajes.engine.bills.causes import Cause
from peajes.engine.bills.entries import Entry
from peajes.engine.tolls.ownership import Payees
from peajes.model.arrays import Floats, Mask, shares_of, sum_by


@dataclass(frozen=True)
class Transfer(Entry):
    """Those who pay more take over a part of the others' bills, and so pay their owners and their zones.

    No owner's revenue changes, and nobody is credited by an owner whose lines it did not pay for.
    """

    earlier: Bills

    @classmethod
    def of(cls, bills: Bills, cause: Cause, amounts: Floats) -> Self:
        """`amounts` are [side, period, user], and must add up to 0 in each period."""
        return cls(cause, amounts, np.zeros_like(bills.dues.line_charges), bills)

    def by_owner(self, payees: Payees, before: Floats) -> Floats:
        net = sum_by(self.amounts.sum(axis=0), payees.agent, payees.agent_count)
        return _taken_over(net, _relief(net, before, payees.last_resort), self._relief_by_owner)

    def by_zone(self, in_zone: Mask, before: Floats) -> Floats:
        net = self.amounts.sum(axis=(0, 1))
        relief = _relief(net, before, self.earlier.dues.owed.sum(axis=0) @ in_zone + 1e-12)
        return _taken_over(net, relief, relief.sum(axis=0))

    @cached_property
    def _relief_by_owner(self) -> Floats:
        """[period, owner] over all agents. A view may hold the payments of only a few."""
        dues, total = self.earlier.dues, np.zeros((1, 1))
        net = sum_by(self.amounts.sum(axis=0), dues.case.users.agent, len(dues.case.users.agents))
        for bills, agents, accounts in self.earlier.for_agents(np.flatnonzero((net < 0).any(axis=0)), False):
            assert bills.payees
            relief = _relief(net[:, agents], bills.by_owner()[:, accounts], bills.payees.last_resort)
            total = total + relief.sum(axis=1)
        return total


def _relief(net: Floats, before: Floats, last_resort: Floats) -> Floats:
    """[…, payer, payee] what each payer stops paying: pro rata to what it paid, if it paid anything."""
    paid = np.maximum(before, 0)
    weights = np.where(paid.sum(axis=-1, keepdims=True) > 1e-6, paid, last_resort[..., None, :])
    return np.maximum(-net, 0)[..., None] * shares_of(weights)


def _taken_over(net: Floats, relief: Floats, all_relief: Floats) -> Floats:
    return np.maximum(net, 0)[..., None] * shares_of(all_relief)[..., None, :] - relief
