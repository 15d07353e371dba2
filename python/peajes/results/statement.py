"""The figures of an agent's statement. They hold nothing of any other agent."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.bills import Bills
from peajes.engine.bills.causes import Cause
from peajes.engine.bills.rules import bills_under
from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results
from peajes.engine.methods.registry import require_data
from peajes.model.arrays import Floats, Indices, ratio
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.parts import Side
from peajes.results.socialised import NO_LINE, Socialised
from peajes.results.tables import LEAST_AMOUNT
from peajes.results.tariffs import Sizes

_STAMP = "sello_correos"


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


class Point(NamedTuple):
    """One of the agent's units or loads, on one side."""

    user: int
    side: Side
    charge: float
    energy: float


@dataclass(frozen=True)
class Statement:
    case: Case
    agent: str
    # These are [side, period].
    charges: Floats
    energy: Floats
    stamp: Floats | None  # None if the case lacks the data for it
    sizes: Sizes  # of the agent alone
    items: list[Item]  # from the dearest; they add up to the charges
    points: list[Point]
    socialised: Socialised
    payments: Mapping[str, Floats]  # [period], from the owner that gets most
    operator: float

    @property
    def total(self) -> float:
        return float(self.charges.sum())

    def by_cause(self) -> dict[Cause, float]:
        totals: dict[Cause, float] = {}
        for item in self.items:
            totals[item.cause] = totals.get(item.cause, 0.0) + item.amount
        return {cause: totals[cause] for cause in sorted(totals, key=_rank)}


def statements(results: Results, tolls: Tolls, agents: Indices, notices: Notices) -> Iterator[Statement]:
    case, users = results.billed_case, results.billed_case.users
    sizes = Sizes.of(case, results.billed_states, tolls, users.agent, len(users.agents))
    charges, energy = tolls.bills.charges, tolls.energy
    stamp, socialised = _stamp(tolls, notices), Socialised.of(tolls)
    for found in _details(tolls.bills, agents):
        own = np.flatnonzero(users.agent == found.agent)
        points = [
            Point(user, side, float(charges[number, :, user].sum()), float(energy[number, :, user].sum()))
            for number, side in enumerate(Side)
            for user in own.tolist()
            if charges[number, :, user].any() or energy[number, :, user].any()
        ]
        yearly = found.paid.sum(axis=0)
        yield Statement(
            case=case,
            agent=users.agents[found.agent],
            charges=charges[:, :, own].sum(axis=2),
            energy=energy[:, :, own].sum(axis=2),
            stamp=None if stamp is None else stamp[:, :, own].sum(axis=2),
            sizes=Sizes(sizes.energy[:, found.agent], sizes.peak[:, found.agent], sizes.months),
            items=_items(tolls.bills, found, own, socialised.total),
            points=sorted(points, key=lambda point: -round(point.charge, 2)),
            socialised=socialised,
            payments={
                found.owners[owner]: found.paid[:, owner]
                for owner in np.argsort(-yearly.round(2), kind="stable")
                if np.abs(found.paid[:, owner]).max() >= LEAST_AMOUNT
            },
            operator=sum(float(side[:, own].sum()) for side in (results.operator or {}).values()),
        )


def _stamp(tolls: Tolls, notices: Notices) -> Floats | None:
    """[side, period, user] what the stamp would charge."""
    if _STAMP in tolls.by_method:
        return tolls.by_method[_STAMP].charges
    require_data([_STAMP], tolls.case, tolls.annuities.costed(tolls.case), lacking := Notices())
    for notice in lacking:
        notices.warn(notice.where, f"el estado de cuenta no se compara con el sello: {notice.message}")
    return None if lacking.has_errors else bills_under(_STAMP, tolls).charges


class _Detail(NamedTuple):
    agent: int
    by_line: list[Floats | None]  # for each entry that is by line, [side, line]
    owners: tuple[str, ...]
    paid: Floats  # [period, owner]


def _details(bills: Bills, agents: Indices) -> Iterator[_Detail]:
    for part, chosen, accounts in bills.for_agents(agents, by_line=True):
        assert part.payees
        paid = part.by_owner()
        by_account = [sides and [side.T.tocsr() for side in sides] for sides in part.entries_by_line()]
        for agent, account in zip(chosen.tolist(), accounts.tolist(), strict=True):
            by_line = [
                np.vstack([side[[account]].toarray() for side in sides]) if sides else None
                for sides in by_account
            ]
            yield _Detail(agent, by_line, part.payees.names, paid[:, account])


def _items(bills: Bills, found: _Detail, own: Indices, all_socialised: float) -> list[Item]:
    owed, charged = bills.dues.owed.sum(axis=0), bills.dues.line_charges.sum(axis=0)
    socialised, items = bills.socialised[:, :, own].sum(axis=2), []
    for entry, by_line in zip(bills.entries, found.by_line, strict=True):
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
        key=lambda item: (item.line == NO_LINE, -round(item.amount, 2), item.side.axis, _rank(item.cause)),
    )


def _rank(cause: Cause) -> int:
    return (*causes.ORDER, cause).index(cause)
