"""Sharing an amount on each line among its users, for any definition of use.

Charges are linear in each line's amount, so a batch of scenarios needs only `LineUse.charge`, never the
line × user table. What has no user is shared by MW in that scenario.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Protocol

import numpy as np
from scipy import sparse

from peajes.engine.tolls.attribution import Attribution
from peajes.engine.tolls.billing import Allocation, Billing, SideCharges
from peajes.engine.tolls.charged_hours import charged_presence, existing_hours
from peajes.engine.tolls.ownership import Payees
from peajes.model.arrays import Floats, Indices, Mask, batches, ratio
from peajes.model.network import Network
from peajes.model.options import Weighting
from peajes.model.parts import Side
from peajes.model.states import States

_MOST_VALUES = 1_000_000
_MOST_VERTICES = 40_000
ALL_LINES = slice(None)


class LineUse(Protocol):
    """Each user's share of each line, on one side and in a batch of scenarios."""

    def charge(self, cost: Floats) -> Floats:
        """[scenario, user, column]: Σ over lines of share × `cost[scenario, line, column]`."""

    def covered(self) -> Floats:
        """[scenario, line]: the sum of the line's shares. Like `by_line`, it is called after `charge`."""

    def by_line(self, cost: Floats, group: Indices, group_count: int) -> sparse.csr_array:
        """[line, group]: Σ over scenarios and the group's users of share × `cost[scenario, line]`."""


UseModel = Callable[[States, Side], LineUse]
# Consecutive blocks of lines that cover them all, each with the use of its own lines.
Blocks = Iterable[tuple[slice, UseModel]]


@dataclass(frozen=True)
class Amounts:
    """What each hour of a scenario costs on each line, `hourly + metered × |flow|`, and each side's share."""

    hourly: Floats  # [period, line]
    metered: Floats  # [period, line]
    shares: Mapping[Side, float]
    attribution: Attribution | None = None
    # If not, what has no user is left uncharged, and only reported in `socialised_by_line`.
    socialise: bool = True
    losses: Floats | None = None  # [scenario, line], metered in place of the flow
    by_energy: "Amounts | None" = None  # the year's charges weighted by the year's energy, to compare with


def line_amounts(billing: Billing) -> Amounts:
    """The line charges, weighted over each period's scenarios as Ponderacion says."""
    charges = billing.line_charges
    carried = billing.carried_energy if billing.case.settings.weighting is Weighting.ENERGY else 0 * charges
    amounts = _weighted(billing, charges, carried)
    if not billing.against_energy:
        return amounts
    yearly = billing.carried_energy.sum(axis=0)
    spread = np.where(yearly > 0, charges.sum(axis=0) * ratio(billing.carried_energy, yearly), charges)
    return replace(amounts, by_energy=_weighted(billing, spread, billing.carried_energy))


def _weighted(billing: Billing, charges: Floats, carried: Floats) -> Amounts:
    # A line that carries nothing in a period has no energy to weigh by, and falls back on hours.
    hourly = np.where(carried > 0, 0, charges / existing_hours(billing.case))
    shares = {side: billing.side_share(side) for side in Side}
    return Amounts(hourly, ratio(charges, carried), shares, Attribution.of(billing.case))


def share_lines(
    billing: Billing, amounts: Amounts, blocks: Blocks, scenarios: Indices | None = None
) -> Allocation:
    """Given `scenarios`, only the part of the amounts that falls on their hours is shared."""
    chosen = np.arange(len(billing.states)) if scenarios is None else scenarios
    if billing.scenarios is not None:
        chosen = np.intersect1d(chosen, billing.scenarios)
    shared = [_share_block(billing, amounts, lines, use, chosen) for lines, use in blocks]
    return {side: SideCharges.of_blocks([block[side] for block in shared]) for side in Side}


def share_by_topology(billing: Billing, amounts: Amounts, blocks: Callable[[Network], Blocks]) -> Allocation:
    """Measure each scenario on the network of the lines that it has in service."""
    parts = (
        share_lines(billing, amounts, blocks(network), scenarios)
        for network, scenarios, _ in billing.case.topologies
    )
    return reduce(lambda one, other: {side: one[side] + other[side] for side in Side}, parts)


def _share_block(
    billing: Billing, amounts: Amounts, lines: slice, use: UseModel, scenarios: Indices
) -> Allocation:
    case, hours, attribution = billing.case, billing.case.scenarios.hours, amounts.attribution
    attribution = None if attribution is None or attribution.is_whole else attribution.of_lines(lines)
    hourly, metered = amounts.hourly[:, lines], amounts.metered[:, lines]
    paying = {
        side: share for side, share in amounts.shares.items() if share and (hourly.any() or metered.any())
    }
    task = _Sharing(
        use=use,
        hourly=hourly,
        metered=metered,
        shares=paying,
        last_resort={side: billing.energy_shares(side) for side in paying} if amounts.socialise else {},
        line_groups=billing.line_groups[lines],
        agent=billing.account,
        agent_count=billing.account_count,
        payees=billing.payees and billing.payees.of_lines(lines),
        by_energy=(amounts.by_energy.hourly[:, lines], amounts.by_energy.metered[:, lines])
        if amounts.by_energy
        else None,
    )
    totals = {side: billing.no_charges(lines) for side in Side}
    if not paying or not len(scenarios):
        return totals
    values = (len(case.nodes.ids) + hourly.shape[1]) * (
        task.line_groups.shape[1] + int((hours > 0).sum(axis=1).max())
    )
    parts = billing.workers.split(
        len(scenarios),
        min(_MOST_VALUES // values, getattr(use, "most_vertices", _MOST_VERTICES) // len(case.nodes.ids)),
    )
    presence = charged_presence(case)
    states = replace(billing.states, flows=billing.states.flows[:, lines], prices=None, losses=None)
    chunks = (
        _Chunk(
            states.select(chosen),
            hours[chosen],
            None if amounts.losses is None else amounts.losses[chosen, lines],
            presence.at(chosen)[:, lines] if len(presence.overridden) else None,
            attribution(case.loading(billing.states.flows[chosen], chosen)[:, lines])
            if attribution
            else None,
        )
        for chosen in (scenarios[part] for part in parts)
    )
    for found in billing.workers.map(billing.label, task, chunks, len(parts)):
        totals |= {side: totals[side] + charges for side, charges in found.items()}
    return totals


@dataclass(frozen=True)
class _Chunk:
    states: States
    hours: Floats  # [scenario, period]
    losses: Floats | None
    exists: Floats | None  # [scenario, line]; None if every line always does
    borne: Floats | None  # [scenario, line]: the part that users bear; None if they bear it all


@dataclass(frozen=True)
class _Sharing:
    use: UseModel
    hourly: Floats
    metered: Floats
    shares: Mapping[Side, float]
    last_resort: Mapping[Side, Floats]  # empty when nothing is socialised
    line_groups: Mask
    agent: Indices | None
    agent_count: int
    payees: Payees | None
    by_energy: tuple[Floats, Floats] | None

    def __call__(self, chunk: _Chunk) -> Allocation:
        # A scenario has hours in few periods, an hourly one in just one. Each of those gets a slot.
        slots = max(int((chunk.hours > 0).sum(axis=1).max()), 1)
        period = np.argsort(chunk.hours == 0, axis=1, kind="stable")[:, :slots]
        cost = _costs(chunk, period, self.hourly, self.metered)
        yearly = cost.sum(axis=2)
        columns = [cost, yearly[:, :, None] * self.line_groups]
        if self.by_energy:
            columns.append((yearly - _costs(chunk, period, *self.by_energy).sum(axis=2))[:, :, None])
        cost = np.concatenate(columns, axis=2)
        return {
            side: self._share(chunk, side, cost * share, yearly * share, period)
            for side, share in self.shares.items()
        }

    def _share(self, chunk: _Chunk, side: Side, cost: Floats, yearly: Floats, period: Indices) -> SideCharges:
        """Share every column of `cost[scenario, line, column]` in one pass.

        The first columns hold what falls on each period in which the scenario has hours; `period` says which.
        Then comes the year's cost of each group of lines and, for the review, one last column with what
        Ponderacion charges beyond a weighting by the year's energy.
        """
        states, slots = chunk.states, period.shape[1]
        use, groups = self.use(states, side), slice(slots, slots + self.line_groups.shape[1])
        borne = np.ones((1, 1)) if chunk.borne is None else chunk.borne

        def for_use(amounts: Floats) -> Floats:
            return use.charge(amounts if chunk.borne is None else amounts * borne[:, :, None])

        used = for_use(cost)
        unused = 1 - borne * use.covered()
        unused[unused < 1e-12] = 0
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
            over_energy=np.array([used[:, :, -1].sum(axis=0), socialised[:, :, -1].sum(axis=0)])
            if self.by_energy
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


def _costs(chunk: _Chunk, period: Indices, hourly: Floats, metered: Floats) -> Floats:
    """[scenario, line, slot] amount that falls on the scenario's hours in each of its periods."""
    cost = hourly[period]
    if chunk.exists is not None:
        cost *= chunk.exists[:, None]
    if metered.any():
        cost += (
            metered[period] * (np.abs(chunk.states.flows) if chunk.losses is None else chunk.losses)[:, None]
        )
    return (cost * np.take_along_axis(chunk.hours, period, axis=1)[:, :, None]).transpose(0, 2, 1)


def size_shares(states: States, side: Side, last_resort: Floats) -> Floats:
    """[scenario, user] pro rata to MW; by `last_resort` where the side has none."""
    power = states.side_power(side)
    total = power.sum(axis=1, keepdims=True)
    return np.where(total > 0, ratio(power, total), last_resort)
