"""Sharing an amount on each line among its users, for any definition of use.

Charges are linear in each line's amount, so a batch of scenarios needs only `LineUse.charge`, never the
line × user table. What has no user is shared by MW in that scenario.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Protocol

import numpy as np
from scipy import sparse

from peajes.arrays import Floats, Indices, Mask, batches, ratio
from peajes.case import Side
from peajes.states import States
from peajes.tolls.billing import Allocation, Billing, SideCharges

_MOST_VALUES = 1_000_000
_MOST_VERTICES = 40_000


class LineUse(Protocol):
    """Each user's share of each line, on one side and in a batch of scenarios."""

    def charge(self, cost: Floats) -> Floats:
        """[scenario, user, column]: Σ over lines of share × `cost[scenario, line, column]`."""

    def covered(self) -> Floats:
        """[scenario, line]: the sum of the line's shares."""

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        """[line, group]: Σ over scenarios and the group's users of share × `cost[scenario, line]`."""


UseModel = Callable[[States, Side], LineUse]


@dataclass(frozen=True)
class Rates:
    """An hour of a scenario puts `hourly + metered × measure` on each line. Both are [period, line]."""

    hourly: Floats
    metered: Floats


def share_lines(billing: Billing, use: UseModel) -> Allocation:
    """The period's line charges, weighted over scenarios as Ponderacion says."""
    hours, charges, flows = billing.case.scenarios.hours, billing.line_charges, billing.states.flows
    carried = np.zeros_like(charges)
    if billing.case.settings.weighting == "energia":
        for part in batches(len(flows), 512):
            carried += hours[part].T @ np.abs(flows[part])
    # A line that carries nothing in a period has no energy to weigh by, and falls back on hours.
    rates = Rates(np.where(carried > 0, 0, charges / hours.sum(axis=0)[:, None]), ratio(charges, carried))
    shares = {side: billing.side_share(side) for side in Side}
    return spread(
        billing, use, rates, shares, lambda part: np.abs(flows[part]) if carried.any() else None, "Peajes"
    )


def spread(
    billing: Billing,
    use: UseModel,
    rates: Rates,
    shares: Mapping[Side, float],
    measure: Callable[[slice], Floats | None],
    label: str,
) -> Allocation:
    """Each side pays `shares[side]` of the amounts. `measure` gives [scenario, line] for some scenarios."""
    case, hours = billing.case, billing.case.scenarios.hours
    paying = {
        side: share for side, share in shares.items() if share and (rates.hourly.any() or rates.metered.any())
    }
    zone_count = len(case.zones) + 1 if billing.by_zone and case.zones else 0
    task = _Sharing(
        use=use,
        rates=rates,
        shares=paying,
        last_resort={side: billing.energy_shares(side) for side in paying},
        in_zone=case.line_zone[:, None] == np.arange(zone_count),
        agent=case.users.agent if billing.by_line else None,
        agent_count=len(case.users.agents),
    )
    size = len(case.nodes.ids) + len(case.lines.ids)
    columns = zone_count + int((hours > 0).sum(axis=1).max())
    parts = billing.workers.split(
        len(hours), min(_MOST_VALUES // (size * columns), _MOST_VERTICES // len(case.nodes.ids))
    )
    chunks = (
        _Chunk(replace(billing.states.select(part), prices=None), hours[part], measure(part))
        for part in parts
    )
    totals = {side: task.nothing(len(case.users.ids)) for side in Side}
    if paying:
        for found in billing.workers.map(label, task, chunks, len(parts)):
            totals |= {side: _added(totals[side], charges) for side, charges in found.items()}
    return totals


@dataclass(frozen=True)
class _Chunk:
    states: States
    hours: Floats  # [scenario, period]
    measure: Floats | None


@dataclass(frozen=True)
class _Sharing:
    use: UseModel
    rates: Rates
    shares: Mapping[Side, float]
    last_resort: Mapping[Side, Floats]
    in_zone: Mask  # [line, zone]; no columns when zones are not asked for
    agent: Indices | None
    agent_count: int

    def __call__(self, chunk: _Chunk) -> Allocation:
        # A scenario has hours in few periods, an hourly one in just one: solve for those slots alone.
        slots = max(int((chunk.hours > 0).sum(axis=1).max()), 1)
        period = np.argsort(chunk.hours == 0, axis=1, kind="stable")[:, :slots]
        cost = self.rates.hourly[period]
        if chunk.measure is not None:
            cost += self.rates.metered[period] * chunk.measure[:, None]
        cost = (cost * np.take_along_axis(chunk.hours, period, axis=1)[:, :, None]).transpose(0, 2, 1)
        return {
            side: self._share(chunk.states, side, cost * share, period) for side, share in self.shares.items()
        }

    def nothing(self, user_count: int) -> SideCharges:
        periods, lines = self.rates.hourly.shape
        return SideCharges(
            charges=np.zeros((periods, user_count)),
            socialised=np.zeros((periods, user_count)),
            socialised_by_line=np.zeros(lines),
            by_zone=np.zeros((user_count, self.in_zone.shape[1])) if self.in_zone.size else None,
            by_line=None if self.agent is None else sparse.csr_array((lines, self.agent_count)),
        )

    def _share(self, states: States, side: Side, cost: Floats, period: Indices) -> SideCharges:
        use, slots, yearly = self.use(states, side), cost.shape[2], cost.sum(axis=2)
        if self.in_zone.size:
            cost = np.concatenate([cost, yearly[:, :, None] * self.in_zone], axis=2)
        unused = 1 - use.covered()
        unused[unused < 1e-12] = 0
        power = states.side_power(side)
        total_power = power.sum(axis=1, keepdims=True)
        by_size = np.where(total_power > 0, ratio(power, total_power), self.last_resort[side])
        socialised = by_size[:, :, None] * np.einsum("sl,slc->sc", unused, cost)[:, None]
        charges = use.charge(cost) + socialised
        in_period = (period[:, :, None] == np.arange(len(self.rates.hourly))).astype(np.float64)
        return SideCharges(
            charges=np.tensordot(in_period, charges[:, :, :slots], axes=([0, 1], [0, 2])),
            socialised=np.tensordot(in_period, socialised[:, :, :slots], axes=([0, 1], [0, 2])),
            socialised_by_line=(unused * yearly).sum(axis=0),
            by_zone=charges[:, :, slots:].sum(axis=0) if self.in_zone.size else None,
            by_line=None if self.agent is None else use.by_line(yearly, self.agent, self.agent_count),
        )


def _added(first: SideCharges, second: SideCharges) -> SideCharges:
    pairs = {field.name: (getattr(first, field.name), getattr(second, field.name)) for field in fields(first)}
    return replace(first, **{name: one + other for name, (one, other) in pairs.items() if one is not None})
