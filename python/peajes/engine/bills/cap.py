"""Tope_subida: the rule that ties a year's bills to those of the year before."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.bills import Bills
from peajes.engine.bills.causes import Cause
from peajes.engine.bills.entries import Entry
from peajes.engine.bills.transfers import Transfer
from peajes.model.arrays import HALF_CENT, Floats, ratio, shares_of, sum_by


@dataclass(frozen=True)
class Legacy:
    """What a year leaves to the next. Each side carries its own deferral."""

    # By agent, [side] per MWh; NaN with no energy.
    tariffs: Mapping[str, Floats] = field(default_factory=dict)
    deferred: Floats = field(default_factory=lambda: np.zeros(2))  # [side]


class Capped(NamedTuple):
    bills: Bills  # with an entry for what is recovered, one for what is moved and one for what is deferred
    ceilings: Floats  # [side, agent] per MWh; NaN where there is none
    legacy: Legacy


def capped(bills: Bills, limit: float, before: Legacy) -> Capped:
    """No agent's charge per MWh on a side passes last year's by more than `limit`.

    A credit may shrink by that part. An agent with no energy in either year has no tariff, and so no cap.
    """
    users = bills.dues.case.users
    own, energy = (
        sum_by(each.sum(axis=1), users.agent, len(users.agents))
        for each in (bills.charges, bills.dues.energy)
    )
    last = np.array([before.tariffs.get(agent, (np.nan, np.nan)) for agent in users.agents]).T
    ceilings = np.where(energy > 0, last + limit * np.abs(last), np.nan)

    pending = before.deferred * (1 + bills.dues.case.settings.rate)
    recovered = pending[:, None] * shares_of(_weights(own, energy))
    due, most = own + recovered, np.where(np.isnan(ceilings), np.inf, ceilings * energy)
    paid = np.array([_levelled(*each) for each in zip(due, most, strict=True)])
    relief, moved = np.maximum(due - paid, 0), np.maximum(paid - due, 0).sum(axis=1)
    left = relief.sum(axis=1) - moved
    deferred = shares_of(relief) * np.where(left > 1e-12 * np.abs(due).sum(axis=1), left, 0)[:, None]

    bills = _with(bills, _taken_on(bills, causes.RECOVERED, recovered))
    bills = _with(bills, Transfer.of(bills, causes.CAPPED, _booked(bills, paid - due + deferred)))
    bills = _with(bills, _taken_on(bills, causes.DEFERRED, -deferred))
    tariffs = np.where(energy > 0, ratio(paid, energy), np.nan)
    # A side that has lost all its users keeps its deferral whole.
    unplaced = pending * ~recovered.any(axis=1)
    legacy = Legacy(dict(zip(users.agents, tariffs.T, strict=True)), deferred.sum(axis=1) + unplaced)
    return Capped(bills, ceilings, legacy)


def _levelled(due: Floats, most: Floats) -> Floats:
    """One side's [agent] charges, once each excess has gone pro rata to those still under their caps."""
    paid, is_full = due.copy(), np.zeros(len(due), dtype=bool)
    while (is_over := paid > most).any():
        excess, is_full = (paid - most)[is_over].sum(), is_full | is_over
        paid = np.minimum(paid, most) + excess * shares_of(due * (~is_full & (due >= HALF_CENT)))
    return paid


def _weights(charges: Floats, energy: Floats) -> Floats:
    """[side, payer] their charges or, on a side that is charged nothing, their energy."""
    return np.where(
        (charges >= HALF_CENT).any(axis=1, keepdims=True), charges * (charges >= HALF_CENT), energy
    )


def _booked(bills: Bills, by_agent: Floats) -> Floats:
    """[side, period, user] from [side, agent]. The cap is yearly, so it falls in the last period."""
    case, users = bills.dues.case, bills.dues.case.users
    sizes = np.abs(bills.charges).sum(axis=1)
    is_charged = sum_by(sizes, users.agent, len(users.agents))[:, users.agent] > 0
    sizes = np.where(is_charged, sizes, bills.dues.energy.sum(axis=1))
    amounts = np.zeros_like(bills.charges)
    amounts[:, case.scenarios.period_order[-1]] = (
        sizes * ratio(by_agent, sum_by(sizes, users.agent, len(users.agents)))[:, users.agent]
    )
    return amounts


def _taken_on(bills: Bills, cause: Cause, by_agent: Floats) -> Entry:
    """Amounts that add to what the lines collect this year, pro rata to what each is owed."""
    amounts = _booked(bills, by_agent)
    return Entry(cause, amounts, np.outer(amounts.sum(axis=(0, 2)), shares_of(bills.dues.owed.sum(axis=0))))


def _with(bills: Bills, entry: Entry) -> Bills:
    return replace(bills, added=(*bills.added, entry)) if entry.amounts.any() else bills
