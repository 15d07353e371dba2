"""Calculating the bills again for the review: line by line for a few users, or under other parameters."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from peajes.engine.bills.bills import Bills
from peajes.engine.bills.dues import Dues
from peajes.engine.bills.rules import bills_under
from peajes.engine.methods.registry import method_named
from peajes.engine.tolls.billing import side_energy
from peajes.model.arrays import Floats, Indices, ratio
from peajes.model.notices import Notices
from peajes.model.options import Detail

_MOST_SCENARIOS, _SAMPLE = 1000, 144


class Trials:
    """Each pass over a year of hours takes a quarter of a run with no detail, so such a run uses a sample."""

    def __init__(self, bills: Bills, side: Indices, user: Indices) -> None:
        self._bills, self._side, self._user, case = bills, side, user, bills.dues.case
        self.is_sampled = (
            len(user) > 0
            and case.settings.detail is Detail.NONE
            and len(case.scenarios.with_hours) > _MOST_SCENARIOS
            and method_named(bills.method).measure is not None
        )

    def by_line(self) -> Floats:
        """[listed user, line] what each pays for each line in particular."""
        side, user, bills = self._side, self._user, self._bills
        paid = np.zeros((len(user), len(bills.dues.case.lines.ids)))
        if not len(user):
            return paid
        if self.is_sampled:
            bills = self._sample
        elif not (bills.shared.kept_by_line and (np.bincount(bills.account)[bills.account[user]] == 1).all()):
            bills = bills.for_accounts(self._accounts)
        for entry, by_side in zip(bills.entries, bills.entries_by_line(), strict=True):
            scale = (
                self._scale[side, user] if self.is_sampled and entry is bills.shared else np.ones(len(user))
            )
            for axis, amounts in enumerate(by_side or ()):
                own = side == axis
                paid[own] += amounts.tocsc()[:, bills.account[user[own]]].toarray().T * scale[own, None]
        return np.minimum(paid, self._bills.dues.line_charges.sum(axis=0))

    def charges_with(self, changes: Mapping[str, Any]) -> Floats:
        """[side, user] under other values of some attributes of the settings."""
        settings = replace(self._bills.dues.case.settings, **changes)
        is_sampled = self.is_sampled and settings.method == self._bills.method
        dues = self._sample.dues if is_sampled else self._bills.dues
        billing = replace(dues.billing, case=replace(dues.case, settings=settings), notices=Notices())
        charges = bills_under(settings.method, replace(dues, billing=billing)).charges.sum(axis=1)
        if is_sampled:
            charges *= ratio(self._bills.charges.sum(axis=1), self._sample.charges.sum(axis=1))
        return charges

    @cached_property
    def _accounts(self) -> Indices:
        """One for each listed user, after one for all the others."""
        account, users = np.zeros_like(self._bills.account), np.unique(self._user)
        account[users] = 1 + np.arange(len(users))
        return account

    @cached_property
    def _sample(self) -> Bills:
        dues = _sampled(self._bills.dues, self._side, self._user)
        bills = bills_under(self._bills.method, dues, replace(dues.billing, account=self._accounts))
        return replace(bills, account=self._accounts)

    @cached_property
    def _scale(self) -> Floats:
        """[side, user] what makes its charge for use in the sample the true one."""
        true, sampled = (
            (bills.shared.amounts - bills.socialised).sum(axis=1) for bills in (self._bills, self._sample)
        )
        return ratio(true, sampled)


def _sampled(dues: Dues, side: Indices, user: Indices) -> Dues:
    """Scenarios evenly spread over each period's demand, and each listed user's own peak."""
    case, states = dues.case, dues.billing.states
    hours, order = case.scenarios.hours, np.argsort(case.loads.total_demand.round(6), kind="stable")
    weights, count = np.zeros_like(hours), _SAMPLE // hours.shape[1]
    for period, reached in enumerate(np.cumsum(hours[order], axis=0).T):
        chosen = order[np.searchsorted(reached, (np.arange(count) + 0.5) * reached[-1] / count)]
        np.add.at(weights[:, period], chosen, reached[-1] / count)
    peaks, highest = np.zeros(len(user), np.intp), np.full(len(user), -np.inf)
    for part in states.batches():
        own = (
            states.power[part, user] * (1 - 2 * side) * (case.scenarios.total_hours[part, None] > 0)
        ).round(6)
        peaks = np.where(own.max(axis=0) > highest, part.start + own.argmax(axis=0), peaks)
        highest = np.maximum(highest, own.max(axis=0))
    weights[peaks] = np.maximum(weights[peaks], hours[peaks])
    chosen = np.flatnonzero(weights.any(axis=1))
    case, states = case.with_scenarios(chosen), states.select(chosen)
    case = replace(case, scenarios=replace(case.scenarios, hours=weights[chosen]))
    billing = replace(
        dues.billing, case=case, states=states, energy=side_energy(case, states), notices=Notices()
    )
    return replace(dues, billing=billing)
