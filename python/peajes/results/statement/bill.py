"""All that one agent's statement shows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from peajes.engine.bills.causes import Cause
from peajes.engine.bills.dues import Dues
from peajes.engine.bills.rules import bills_under
from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results
from peajes.engine.methods.registry import require_data
from peajes.engine.tolls.income import paid_by_demand
from peajes.model.arrays import Floats, Indices
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.parts import Side
from peajes.results.socialised import Socialised
from peajes.results.statement.items import Item, itemised, rank
from peajes.results.statement.shares import Shares, with_shares
from peajes.results.tables import LEAST_AMOUNT
from peajes.results.tariffs import Sizes

_STAMP = "sello_correos"


class Point(NamedTuple):
    """One of the agent's units or loads, on one side."""

    user: int
    side: Side
    charge: float
    energy: float


@dataclass(frozen=True)
class Statement:
    dues: Dues  # the lines', which are the same for every agent
    paid_by_demand: Floats  # [period], in the whole system and at the nodal prices
    agent: str
    # These are [side, period].
    charges: Floats
    energy: Floats
    stamp: Floats | None  # None if the case lacks the data for it
    sizes: Sizes  # of the agent alone
    items: list[Item]  # from the dearest; they add up to the charges
    shares: Shares
    points: list[Point]
    socialised: Socialised
    payments: Mapping[str, Floats]  # [period], from the owner that gets most
    operator: float
    remarks: list[str]

    @property
    def case(self) -> Case:
        return self.dues.case

    @property
    def total(self) -> float:
        return float(self.charges.sum())

    def by_cause(self) -> dict[Cause, float]:
        totals: dict[Cause, float] = {}
        for item in self.items:
            totals[item.cause] = totals.get(item.cause, 0.0) + item.amount
        return {cause: totals[cause] for cause in sorted(totals, key=rank)}


def statements(
    results: Results, tolls: Tolls, agents: Indices, every_scenario: bool, notices: Notices
) -> Iterator[Statement]:
    """Without `every_scenario`, thousands of them are summed by period."""
    case, users = results.billed_case, results.billed_case.users
    sizes = Sizes.of(case, results.billed_states, tolls, users.agent, len(users.agents))
    charges, energy = tolls.bills.charges, tolls.energy
    stamp, socialised = _stamp(tolls, notices), Socialised.of(tolls)
    purchases = paid_by_demand(case, results.billed_states)
    for found, shares in with_shares(tolls, itemised(tolls.bills, agents, socialised.total), every_scenario):
        own = found.users
        points = [
            Point(user, side, float(charges[number, :, user].sum()), float(energy[number, :, user].sum()))
            for number, side in enumerate(Side)
            for user in own.tolist()
            if charges[number, :, user].any() or energy[number, :, user].any()
        ]
        yearly = found.paid.sum(axis=0)
        yield Statement(
            dues=tolls,
            paid_by_demand=purchases,
            agent=users.agents[found.agent],
            charges=charges[:, :, own].sum(axis=2),
            energy=energy[:, :, own].sum(axis=2),
            stamp=None if stamp is None else stamp[:, :, own].sum(axis=2),
            sizes=Sizes(sizes.energy[:, found.agent], sizes.peak[:, found.agent], sizes.months),
            items=found.items,
            shares=shares,
            points=sorted(points, key=lambda point: -round(point.charge, 2)),
            socialised=socialised,
            payments={
                found.owners[owner]: found.paid[:, owner]
                for owner in np.argsort(-yearly.round(2), kind="stable")
                if np.abs(found.paid[:, owner]).max() >= LEAST_AMOUNT
            },
            operator=sum(float(side[:, own].sum()) for side in (results.operator or {}).values()),
            remarks=[text for agent, text in results.review.remarks if agent in (None, found.agent)],
        )


def _stamp(tolls: Tolls, notices: Notices) -> Floats | None:
    """[side, period, user] what the stamp would charge."""
    if _STAMP in tolls.by_method:
        return tolls.by_method[_STAMP].charges
    require_data([_STAMP], tolls.case, tolls.annuities.costed(tolls.case), lacking := Notices())
    for notice in lacking:
        notices.warn(notice.where, f"el estado de cuenta no se compara con el sello: {notice.message}")
    return None if lacking.has_errors else bills_under(_STAMP, tolls).charges
