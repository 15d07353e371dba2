"""Sharing an amount on each line among its users, for any definition of use.

Charges are linear in each line's amount, so a batch of scenarios needs only `LineUse.charge`, never the
line × user table. What has no user is shared by MW in that scenario.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from peajes.engine.stretches import deferred, stretch
from peajes.engine.tolls.billing import Allocation, Billing, SideCharges
from peajes.engine.tolls.charged_hours import charged_presence
from peajes.engine.tolls.line_use import Amounts, LineUse, Measure, UseModel
from peajes.engine.tolls.ownership import Payees
from peajes.model.arrays import Floats, Indices, Mask, batches, ratio
from peajes.model.parts import Side
from peajes.model.states import States

_MOST_VALUES = 1_000_000
_MOST_VERTICES = 60_000
# A task takes many batches, since what it is sent and what it answers are as large as a batch.
_STRETCH_VALUES, _MOST_BATCHES = 4_000_000, 24


def share_lines(billing: Billing, measure: Measure, sides: Sequence[Side] = tuple(Side)) -> Allocation:
    """The sides that are left out get no charges."""
    total: Allocation = {}
    for scenarios, blocks in measure.parts:
        shared = [_share_block(billing, measure.amounts, sides, *block, scenarios) for block in blocks]
        found = {side: SideCharges.of_blocks([block[side] for block in shared]) for side in Side}
        total = {side: total[side] + found[side] for side in Side} if total else found
    return total


def _share_block(
    billing: Billing, amounts: Amounts, sides: Sequence[Side], lines: slice, use: UseModel, scenarios: Indices
) -> Allocation:
    hourly, metered = amounts.hourly[:, lines], amounts.metered[:, lines]
    paying = [side for side in sides if amounts.side_shares(side, scenarios).any()]
    totals = {side: billing.no_charges(lines) for side in Side}
    if not paying or not (hourly.any() or metered.any()):
        return totals
    task = _Sharing(
        use=use,
        sides=paying,
        hourly=hourly,
        metered=metered,
        last_resort={side: billing.energy_shares(side) for side in paying} if amounts.socialise else {},
        line_groups=billing.line_groups[lines],
        agent=billing.account,
        agent_count=billing.account_count,
        payees=billing.payees and billing.payees.of_lines(lines),
        batch_size=(size := batch_size(billing, lines, use)),
    )
    longest = max(_STRETCH_VALUES // (hourly.shape[1] + len(billing.case.users.ids)), size)
    parts = [
        scenarios[part] for part in billing.workers.split(len(scenarios), min(longest, _MOST_BATCHES * size))
    ]
    for found in billing.workers.map(billing.label, task, chunks(billing, amounts, lines, parts), len(parts)):
        totals |= {side: totals[side] + charges for side, charges in found.items()}
    return totals


def batch_size(billing: Billing, lines: slice, use: UseModel) -> int:
    """How many scenarios fit in memory at a time."""
    nodes, hours = len(billing.case.nodes.ids), billing.case.scenarios.hours
    columns = billing.line_groups.shape[1] + int((hours > 0).sum(axis=1).max())
    values = (nodes + len(billing.annuities[lines])) * columns
    return max(min(_MOST_VALUES // values, getattr(use, "most_vertices", _MOST_VERTICES) // nodes), 1)


@dataclass(frozen=True)
class Chunk:
    states: States
    hours: Floats  # [scenario, period]
    side_shares: Mapping[Side, Floats]  # [scenario]
    losses: Floats | None
    exists: Floats | None  # [scenario, line]; None if every line always does
    borne: Floats | None  # [scenario, line]: the part that users bear; None if they bear it all

    def select(self, part: slice) -> "Chunk":
        """A few of its scenarios. Only then are their states read."""
        losses, exists, borne = (
            None if each is None else each[part] for each in (self.losses, self.exists, self.borne)
        )
        shares = {side: each[part] for side, each in self.side_shares.items()}
        return Chunk(self.states.select(part), self.hours[part], shares, losses, exists, borne)

    @cached_property
    def period(self) -> Indices:
        """[scenario, slot], with a slot for each of the few periods in which a scenario has hours."""
        slots = max(int((self.hours > 0).sum(axis=1).max()), 1)
        return np.argsort(self.hours == 0, axis=1, kind="stable")[:, :slots]

    def costs(self, hourly: Floats, metered: Floats | None) -> Floats:
        """[scenario, line, slot] amount that falls on the scenario's hours in each of its periods."""
        cost = hourly[self.period]
        if self.exists is not None:
            cost *= self.exists[:, None]
        if metered is not None:
            carried = np.abs(self.states.flows) if self.losses is None else self.losses
            cost += metered[self.period] * carried[:, None]
        return (cost * np.take_along_axis(self.hours, self.period, axis=1)[:, :, None]).transpose(0, 2, 1)

    def unused(self, use: LineUse) -> Floats:
        """[scenario, line] part that no user bears."""
        unused = 1 - use.covered() * (1.0 if self.borne is None else self.borne)
        unused[unused < 1e-12] = 0
        return unused


def chunks(billing: Billing, amounts: Amounts, lines: slice, parts: Sequence[Indices]) -> Iterator[Chunk]:
    presence = charged_presence(billing.case)
    states, workers = replace(billing.states, prices=None, losses=None), billing.workers
    for chosen in parts:
        yield Chunk(
            stretch(states, workers, chosen, lines),
            billing.case.scenarios.hours[chosen],
            {side: amounts.side_shares(side, chosen) for side in Side},
            None if amounts.losses is None else deferred(amounts.losses, workers, chosen, lines),
            presence.at(chosen)[:, lines] if len(presence.overridden) else None,
            amounts.borne(billing, chosen, lines),
        )


@dataclass(frozen=True)
class _Sharing:
    use: UseModel
    sides: Sequence[Side]
    hourly: Floats
    metered: Floats
    last_resort: Mapping[Side, Floats]  # empty when nothing is socialised
    line_groups: Mask
    agent: Indices | None
    agent_count: int
    payees: Payees | None
    batch_size: int

    def __call__(self, chunk: Chunk) -> Allocation:
        total: Allocation = {}
        for part in batches(len(chunk.hours), self.batch_size):
            found = self._batch(chunk.select(part))
            total = {side: total[side] + found[side] for side in found} if total else found
        return total

    @cached_property
    def _metered(self) -> Floats | None:
        return self.metered if self.metered.any() else None

    def _batch(self, chunk: Chunk) -> Allocation:
        cost = chunk.costs(self.hourly, self._metered)
        yearly = cost[:, :, 0] if cost.shape[2] == 1 else cost.sum(axis=2)
        if self.line_groups.size:
            cost = np.concatenate([cost, yearly[:, :, None] * self.line_groups], axis=2)
        shares = {side: chunk.side_shares[side][:, None] for side in self.sides}
        return {
            side: self._share(chunk, side, cost * share[:, :, None], yearly * share)
            for side, share in shares.items()
        }

    def _share(self, chunk: Chunk, side: Side, cost: Floats, yearly: Floats) -> SideCharges:
        """Share every column of `cost[scenario, line, column]` in one pass.

        The first columns hold what falls on each period in which the scenario has hours.
        Then comes the year's cost of each group of lines.
        """
        states, period, slots = chunk.states, chunk.period, chunk.period.shape[1]
        use, groups = self.use(states, side), slice(slots, slots + self.line_groups.shape[1])
        borne = np.ones((1, 1)) if chunk.borne is None else chunk.borne

        def for_use(amounts: Floats) -> Floats:
            return use.charge(amounts if chunk.borne is None else amounts * borne[:, :, None])

        used = for_use(cost)
        unused = chunk.unused(use)
        by_size = size_shares(states, side, self.last_resort[side]) if self.last_resort else 0 * states.power

        def for_no_use(amounts: Floats) -> Floats:
            return by_size[:, :, None] * np.einsum("sl,slc->sc", unused, amounts)[:, None]

        socialised = for_no_use(cost)
        charges = used + socialised
        in_period = (period[:, :, None] == np.arange(len(self.hourly))).astype(np.float64)
        return SideCharges(
            charges=np.tensordot(in_period, charges[:, :, :slots], axes=([0, 1], [0, 2])),
            socialised=np.tensordot(in_period, socialised[:, :, :slots], axes=([0, 1], [0, 2])),
            socialised_by_line=(unused * yearly).sum(axis=0),
            by_group=charges[:, :, groups].sum(axis=0) if self.line_groups.size else None,
            by_line=None if self.agent is None else use.by_line(yearly * borne, self.agent, self.agent_count),
            by_owner=_by_owner(self.payees, lambda part: for_use(part) + for_no_use(part), cost, period)
            if self.payees
            else None,
        )


def _by_owner(payees: Payees, charge: Callable[[Floats], Floats], cost: Floats, period: Indices) -> Floats:
    """[period, agent, owner], by charging each owner's part of the cost apart."""
    paid = payees.nothing()
    numbers, position = np.unique(period, return_inverse=True)
    for owners in batches(len(payees.names), _MOST_VALUES // cost[:, :, 0].size):
        shares = np.array([payees.shares[number][:, owners].toarray() for number in numbers])
        for slot, positions in enumerate(position.reshape(period.shape).T):
            charges = charge(cost[:, :, slot, None] * shares[positions])
            for each in np.unique(positions):
                paid[numbers[each], :, owners] += payees.by_agent(charges[positions == each].sum(axis=0))
    return paid


def size_shares(states: States, side: Side, last_resort: Floats) -> Floats:
    """[scenario, user] pro rata to MW; by `last_resort` where the side has none."""
    power = states.side_power(side)
    total = power.sum(axis=1, keepdims=True)
    return np.where(total > 0, ratio(power, total), last_resort)
