"""Sharing an amount on each line among its users, for any definition of use.

Charges are linear in each line's amount, so a batch of scenarios needs only `LineUse.charge`, never the
line × user table. What has no user is shared by MW in that scenario.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy import sparse

from peajes.arrays import Floats, Indices, Mask, batches, ratio
from peajes.case import Side
from peajes.states import States
from peajes.tolls.attribution import Attribution
from peajes.tolls.billing import Allocation, Billing, SideCharges

_MOST_VALUES = 1_000_000
_MOST_VERTICES = 40_000
ALL_LINES = slice(None)


class LineUse(Protocol):
    """Each user's share of each line, on one side and in a batch of scenarios."""

    def charge(self, cost: Floats) -> Floats:
        """[scenario, user, column]: Σ over lines of share × `cost[scenario, line, column]`."""

    def covered(self) -> Floats:
        """[scenario, line]: the sum of the line's shares."""

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        """[line, group]: Σ over scenarios and the group's users of share × `cost[scenario, line]`."""


UseModel = Callable[[States, Side], LineUse]
# Consecutive blocks of lines that cover them all, each with the use of its own lines.
Blocks = Iterable[tuple[slice, UseModel]]


@dataclass(frozen=True)
class Amounts:
    """An hour of a scenario puts `hourly + metered × |flow|` on each line; a side pays its share."""

    hourly: Floats  # [period, line]
    metered: Floats  # [period, line]
    shares: Mapping[Side, float]
    attribution: Attribution | None = None
    # If not, what has no user is left uncharged, and only reported in `socialised_by_line`.
    socialise: bool = True
    losses: Floats | None = None  # [scenario, line], metered in place of the flow


def line_amounts(billing: Billing) -> Amounts:
    """The line charges, weighted over each period's scenarios as Ponderacion says."""
    hours, charges, flows = billing.case.scenarios.hours, billing.line_charges, billing.states.flows
    carried = np.zeros_like(charges)
    if billing.case.settings.weighting == "energia":
        for part in batches(len(flows), 512):
            carried += hours[part].T @ np.abs(flows[part])
    # A line that carries nothing in a period has no energy to weigh by, and falls back on hours.
    hourly = np.where(carried > 0, 0, charges / hours.sum(axis=0)[:, None])
    shares = {side: billing.side_share(side) for side in Side}
    return Amounts(hourly, ratio(charges, carried), shares, Attribution.of(billing.case))


def share_lines(billing: Billing, amounts: Amounts, blocks: Blocks) -> Allocation:
    shared = [_share_block(billing, amounts, lines, use) for lines, use in blocks]
    return {side: SideCharges.of_blocks([block[side] for block in shared]) for side in Side}


def _share_block(billing: Billing, amounts: Amounts, lines: slice, use: UseModel) -> Allocation:
    case, hours, attribution = billing.case, billing.case.scenarios.hours, amounts.attribution
    hourly, metered = amounts.hourly[:, lines], amounts.metered[:, lines]
    paying = {
        side: share for side, share in amounts.shares.items() if share and (hourly.any() or metered.any())
    }
    task = _Sharing(
        use=use,
        hourly=hourly,
        metered=metered,
        shares=paying,
        attribution=None if attribution is None or attribution.is_whole else attribution.of_lines(lines),
        last_resort={side: billing.energy_shares(side) for side in paying} if amounts.socialise else {},
        in_zone=billing.in_zone[lines],
        agent=case.users.agent if billing.by_line else None,
        agent_count=len(case.users.agents),
    )
    totals = {side: billing.no_charges(lines) for side in Side}
    if not paying:
        return totals
    values = (len(case.nodes.ids) + hourly.shape[1]) * (
        task.in_zone.shape[1] + int((hours > 0).sum(axis=1).max())
    )
    parts = billing.workers.split(
        len(hours), min(_MOST_VALUES // values, _MOST_VERTICES // len(case.nodes.ids))
    )
    states = replace(billing.states, flows=billing.states.flows[:, lines], prices=None)
    chunks = (
        _Chunk(
            states.select(part), hours[part], None if amounts.losses is None else amounts.losses[part, lines]
        )
        for part in parts
    )
    for found in billing.workers.map(billing.label, task, chunks, len(parts)):
        totals |= {side: totals[side] + charges for side, charges in found.items()}
    return totals


@dataclass(frozen=True)
class _Chunk:
    states: States
    hours: Floats  # [scenario, period]
    losses: Floats | None


@dataclass(frozen=True)
class _Sharing:
    use: UseModel
    hourly: Floats
    metered: Floats
    shares: Mapping[Side, float]
    attribution: Attribution | None
    last_resort: Mapping[Side, Floats]  # empty when nothing is socialised
    in_zone: Mask
    agent: Indices | None
    agent_count: int

    def __call__(self, chunk: _Chunk) -> Allocation:
        # A scenario has hours in few periods, an hourly one in just one: solve for those slots alone.
        slots = max(int((chunk.hours > 0).sum(axis=1).max()), 1)
        period = np.argsort(chunk.hours == 0, axis=1, kind="stable")[:, :slots]
        cost = self.hourly[period]
        if self.metered.any():
            measure = np.abs(chunk.states.flows) if chunk.losses is None else chunk.losses
            cost += self.metered[period] * measure[:, None]
        cost = (cost * np.take_along_axis(chunk.hours, period, axis=1)[:, :, None]).transpose(0, 2, 1)
        return {
            side: self._share(chunk.states, side, cost * share, period) for side, share in self.shares.items()
        }

    def _share(self, states: States, side: Side, cost: Floats, period: Indices) -> SideCharges:
        use, slots, yearly = self.use(states, side), cost.shape[2], cost.sum(axis=2)
        if self.in_zone.size:
            cost = np.concatenate([cost, yearly[:, :, None] * self.in_zone], axis=2)
        borne = self.attribution(states.flows) if self.attribution else np.ones((1, 1))
        unused = 1 - borne * use.covered()
        unused[unused < 1e-12] = 0
        by_size = size_shares(states, side, self.last_resort[side]) if self.last_resort else 0 * states.power
        socialised = by_size[:, :, None] * np.einsum("sl,slc->sc", unused, cost)[:, None]
        charges = use.charge(cost * borne[:, :, None] if self.attribution else cost) + socialised
        in_period = (period[:, :, None] == np.arange(len(self.hourly))).astype(np.float64)
        return SideCharges(
            charges=np.tensordot(in_period, charges[:, :, :slots], axes=([0, 1], [0, 2])),
            socialised=np.tensordot(in_period, socialised[:, :, :slots], axes=([0, 1], [0, 2])),
            socialised_by_line=(unused * yearly).sum(axis=0),
            by_zone=charges[:, :, slots:].sum(axis=0) if self.in_zone.size else None,
            by_line=None if self.agent is None else use.by_line(yearly * borne, self.agent, self.agent_count),
        )


def size_shares(states: States, side: Side, last_resort: Floats) -> Floats:
    """[scenario, user] pro rata to MW; by `last_resort` where the side has none."""
    power = states.side_power(side)
    total = power.sum(axis=1, keepdims=True)
    return np.where(total > 0, ratio(power, total), last_resort)
