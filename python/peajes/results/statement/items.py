"""An agent's bill as rows, line by line."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.bills import Bills
from peajes.engine.bills.causes import Cause
from peajes.model.arrays import NO_LINE, Floats, Indices, ratio
from peajes.model.parts import Side
from peajes.results.tables import LEAST_AMOUNT


class Item(NamedTuple):
    """A row of the bill: a share of what is charged for a line, or for no line in particular."""

    cause: Cause
    side: Side
    line: int
    owed: float
    charge: float  # what is owed, less the nodal income
    amount: float

    @property
    def share(self) -> float:
        return self.amount / self.charge


class Itemised(NamedTuple):
    agent: int
    users: Indices
    items: list[Item]  # from the dearest; they add up to the charges
    owners: tuple[str, ...]
    paid: Floats  # [period, owner]


def itemised(bills: Bills, agents: Indices, all_socialised: float) -> Iterator[Itemised]:
    for part, chosen, accounts in bills.for_agents(agents, by_line=True):
        assert part.payees
        paid = part.by_owner()
        by_account = [sides and [side.T.tocsr() for side in sides] for sides in part.entries_by_line()]
        for agent, account in zip(chosen.tolist(), accounts.tolist(), strict=True):
            by_line = [
                np.vstack([side[[account]].toarray() for side in sides]) if sides else None
                for sides in by_account
            ]
            own = np.flatnonzero(bills.dues.case.users.agent == agent)
            items = _items(bills, by_line, own, all_socialised)
            yield Itemised(agent, own, items, part.payees.names, paid[:, account])


def _items(bills: Bills, by_entry: list[Floats | None], own: Indices, all_socialised: float) -> list[Item]:
    """`by_entry` is [side, line] for each entry that is by line."""
    owed, charged = bills.dues.owed.sum(axis=0), bills.dues.line_charges.sum(axis=0)
    socialised, items = bills.socialised[:, :, own].sum(axis=2), []
    for entry, by_line in zip(bills.entries, by_entry, strict=True):
        is_shared = entry is bills.shared
        amounts = entry.amounts[:, :, own].sum(axis=2) - socialised * is_shared
        if by_line is None:
            by_line = ratio(amounts, entry.line_charges.sum(axis=1)) @ entry.line_charges
        for side, whole, lines in zip(Side, amounts.sum(axis=1), by_line * (charged != 0), strict=True):
            items += [
                Item(entry.cause, side, line, float(owed[line]), float(charged[line]), float(lines[line]))
                for line in np.flatnonzero(np.abs(lines) >= LEAST_AMOUNT).tolist()
            ]
            # What no line explains is a rule's transfer, or a method's credits where nothing is charged.
            if abs(moved := float(whole - lines.sum())) >= max(1e-4, 1e-14 * abs(whole)):
                items.append(
                    Item(causes.CREDITS if is_shared else entry.cause, side, NO_LINE, moved, moved, moved)
                )
    items += [
        Item(causes.SOCIALISED, side, NO_LINE, all_socialised, all_socialised, amount)
        for side, amount in zip(Side, socialised.sum(axis=1).tolist(), strict=True)
        if abs(amount) >= LEAST_AMOUNT and all_socialised
    ]
    return sorted(
        items,
        key=lambda item: (item.line == NO_LINE, -round(item.amount, 2), item.side.axis, rank(item.cause)),
    )


def rank(cause: Cause) -> int:
    return (*causes.ORDER, cause).index(cause)
