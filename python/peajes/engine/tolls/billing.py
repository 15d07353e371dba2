"""What an allocation method is given, and what it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, reduce
from operator import add
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from peajes.engine.external import WholeSystem
from peajes.engine.tolls.ownership import Payees
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, Indices, Mask, ratio
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices, Subject
from peajes.model.parts import Side
from peajes.model.rest_of_year import SAME_PEAK, Peak
from peajes.model.states import States

_MOST_MOMENTS = 4


class Basis(NamedTuple):
    """The measure by which an amount is shared, pro rata."""

    name: str  # for users, with its unit
    sizes: Floats  # [period, user]
    peaks: Sequence[Indices] = ()  # for each period, the scenarios in which they are taken
    year_peak: Peak | None = None  # instead, for a month that takes them from its whole year


@dataclass(frozen=True)
class SideCharges:
    charges: Floats  # [period, user]
    socialised: Floats  # [period, user]: the part of `charges` that no use explains
    # Only the methods that share line by line fill in the fields below.
    socialised_by_line: Floats | None = None  # [line]
    by_group: Floats | None = None  # [user, group of lines], for the year
    by_line: sparse.csr_array | None = None  # [line, account], without the socialised part
    by_user: sparse.csr_array | None = None  # the same for each user, from a method too slow to run again
    by_owner: Floats | None = None  # [period, agent, owner]
    basis: Basis | None = None  # of all that is put down to no line, where one measure shares it

    @classmethod
    def plain(cls, charges: Floats) -> Self:
        return cls(charges, np.zeros_like(charges))

    @classmethod
    def of_blocks(cls, blocks: Sequence["SideCharges"]) -> "SideCharges":
        """Join the charges that were found for consecutive blocks of lines."""
        socialised = [block.socialised_by_line for block in blocks]

        def stacked(parts: list[sparse.csr_array | None]) -> sparse.csr_array | None:
            return None if parts[0] is None else sparse.vstack(parts, format="csr")

        return replace(
            reduce(
                add, (replace(each, socialised_by_line=None, by_line=None, by_user=None) for each in blocks)
            ),
            socialised_by_line=np.concatenate([part for part in socialised if part is not None]),
            by_line=stacked([block.by_line for block in blocks]),
            by_user=stacked([block.by_user for block in blocks]),
        )

    def __add__(self, other: "SideCharges") -> "SideCharges":
        pairs = {
            field.name: (getattr(self, field.name), getattr(other, field.name)) for field in fields(self)
        }
        return replace(
            self,
            **{
                name: one + more
                for name, (one, more) in pairs.items()
                if one is not None and more is not None
            },
        )


Allocation = Mapping[Side, SideCharges]


def socialised_by_line(allocation: Allocation, line_count: int) -> Floats:
    parts = (side.socialised_by_line for side in allocation.values() if side.socialised_by_line is not None)
    return sum(parts, np.zeros(line_count))


@dataclass(frozen=True)
class Billing:
    """What a method is given. It must share out all of `line_charges`, period by period."""

    case: Case
    states: States
    annuities: Floats  # [line], for a year; 0 on the lines that are charged apart
    priced: Floats  # [period, line]: the same, as the methods that price capacity take it
    line_charges: Floats  # [period, line]; 0 on the lines that are charged apart
    energy: Mapping[Side, Floats]  # [period, user] MWh
    workers: Workers
    notices: Notices
    # The chosen method also accounts for groups of lines and, if there is detail, for each line.
    groups: Mask | None = None  # [line, group]
    account: Indices | None = None  # [user] its account in the statement by line, if one is wanted
    payees: Payees | None = None  # to say whose lines each agent pays for
    label: str = "Peajes"
    whole: WholeSystem | None = None  # where the case stands for one with external zones
    year: "Billing | None" = None  # of all the months, for a method that sizes the network on them

    @classmethod
    def of_annuities(
        cls, case: Case, states: States, annuities: Floats, workers: Workers, notices: Notices
    ) -> Self:
        """A billing of the built lines' whole annuities, with no income deducted."""
        annuities = annuities * case.lines.is_shared
        owed = annuities * case.line_years
        priced = np.broadcast_to(annuities, owed.shape)
        return cls(case, states, annuities, priced, owed, side_energy(case, states), workers, notices)

    def no_charges(self, lines: slice) -> SideCharges:
        nothing, count = np.zeros_like(self.energy[Side.DEMAND]), len(self.annuities[lines])
        return SideCharges(
            charges=nothing,
            socialised=nothing,
            socialised_by_line=np.zeros(count),
            by_group=np.zeros((nothing.shape[1], self.line_groups.shape[1]))
            if self.line_groups.size
            else None,
            by_line=None if self.account is None else sparse.csr_array((count, self.account_count)),
            by_owner=self.payees.nothing() if self.payees else None,
        )

    @property
    def account_count(self) -> int:
        return 0 if self.account is None else int(self.account.max(initial=0)) + 1

    @cached_property
    def line_groups(self) -> Mask:
        return np.zeros((len(self.annuities), 0), dtype=bool) if self.groups is None else self.groups

    @cached_property
    def carried_energy(self) -> Floats:
        """[period, line] MWh, whichever way they go."""
        hours, flows = self.case.scenarios.hours, self.states.flows
        return reduce(add, (hours[part].T @ np.abs(flows[part]) for part in self.states.batches()))

    @cached_property
    def capacity_costs(self) -> Floats:
        """[line] annuity per MW of limit."""
        return self.annuities / self.case.lines.limit * self.case.lines.active

    @cached_property
    def capacity_prices(self) -> Floats:
        """[period, line] the same, less what the line's own income already pays for."""
        return self.priced / self.case.lines.limit * self.case.lines.active

    def side_share(self, side: Side) -> float:
        share = self.case.settings.generation_share
        return share if side is Side.GENERATION else 1 - share

    def owed_by(self, side: Side) -> Floats:
        """[period] amount that the side must pay."""
        return self.line_charges.sum(axis=1) * self.side_share(side)

    def energy_shares(self, side: Side) -> Floats:
        return energy_shares(self.energy[side], side)

    def pro_rata(self, side: Side, amounts: Floats, sizes: Floats) -> Floats:
        return pro_rata(self.energy[side], side, amounts, sizes)

    def by_size(self, side: Side, basis: Basis, amounts: Floats | None = None) -> SideCharges:
        """Each period's amount, which is the side's own unless it is given, shared by one measure."""
        charges = self.pro_rata(side, self.owed_by(side) if amounts is None else amounts, basis.sizes)
        return replace(SideCharges.plain(charges), basis=basis)

    def by_energy(self, side: Side) -> Basis:
        return Basis("MWh", self.energy[side])

    def at_system_peak(self, side: Side) -> Basis:
        """MW in the period's scenario of highest demand."""
        return self._at_peak("MW en la punta del sistema", side, self.case.scenarios.hours)

    def at_annual_peak(self, side: Side) -> Basis:
        """MW in the year's scenario of highest demand, while the user is in service."""
        case, scenarios = self.case, self.case.scenarios
        if case.rest_of_year:
            peak, users = self.year_peak, case.whole_users
            whole = np.array([peak.megawatts.get(key, (0, 0))[side.axis] for key in users.keys])
            return Basis("MW en la punta del año", users.by_days(whole) * case.user_existence, year_peak=peak)
        name, sizes, peaks, _ = self._at_peak(
            f"MW en la punta del {scenarios.span}", side, scenarios.total_hours[:, None]
        )
        return Basis(name, sizes * self.case.user_existence, [*peaks] * len(scenarios.periods))

    @cached_property
    def peak(self) -> Peak:
        """The highest demand of all the case's hours."""
        scenarios, users = self.case.scenarios, self.case.whole_users
        at_peak = [self._at_peak("", side, scenarios.total_hours[:, None]) for side in Side]
        found, sizes = at_peak[0].peaks[0], users.joined(np.vstack([each.sizes for each in at_peak]))
        return Peak(
            float(self._system_demand[found].max()),
            float(scenarios.total_hours[found].sum()),
            [scenarios.moment(scenario) for scenario in found[:_MOST_MOMENTS]],
            dict(zip(users.keys, sizes.T.tolist(), strict=True)),
        )

    @cached_property
    def year_peak(self) -> Peak:
        """For a month that is settled: the highest of its own and those of the rest of its year."""
        assert self.case.rest_of_year
        return Peak.highest([self.peak, *self.case.rest_of_year.peaks])

    @cached_property
    def by_days(self) -> States:
        """For a peak or a capacity: a user's MW in every hour, split by days among those who held it."""
        if not self.case.holdings:
            return self.states
        users = self.case.whole_users
        return replace(self.states, power=users.by_days(users.joined(self.states.power)))

    def _at_peak(self, name: str, side: Side, hours: Floats) -> Basis:
        """With a row for each column of `hours`. Equal peaks are averaged by their hours."""
        peaks = [self._peak_scenarios(column) for column in hours.T]
        sizes = [
            np.average(self.by_days.side_power(side, found), axis=0, weights=column[found])
            for found, column in zip(peaks, hours.T, strict=True)
        ]
        return Basis(name, np.array(sizes), peaks)

    def _peak_scenarios(self, hours: Floats) -> Indices:
        """Those of highest demand, among the scenarios that have these hours."""
        demand = self._system_demand
        return np.flatnonzero((hours > 0) & (demand >= demand[hours > 0].max() * SAME_PEAK))

    @cached_property
    def _system_demand(self) -> Floats:
        """[scenario] MW that the loads ask for, served or not, and that the units pump."""
        loads, power, units = self.case.loads.demand, self.states.power, slice(len(self.case.units.ids))
        return np.concatenate(
            [
                np.maximum(loads.at(part), 0).sum(axis=1) - np.minimum(power[part, units], 0).sum(axis=1)
                for part in self.states.batches()
            ]
        )

    def own_peak(self, side: Side) -> Floats:
        """[period, user] highest MW."""
        hours, peak = self.case.scenarios.hours, np.zeros_like(self.energy[side])
        for part in self.states.batches():
            power = self.by_days.side_power(side, part)
            for period in np.flatnonzero(hours[part].any(axis=0)).tolist():
                peak[period] = np.maximum(peak[period], power[hours[part, period] > 0].max(axis=0))
        return peak

    def capacities(self, of_units: Floats) -> Floats:
        """[period, user] MW on the generation side, while in service. A load that injects counts its peak."""
        sizes = self.own_peak(Side.GENERATION)
        held = self.case.whole_users.part[: len(of_units)] if self.case.holdings else 1
        sizes[:, : len(of_units)] = np.maximum(of_units, 0) * held * self.case.units.existence.T
        return sizes


def side_energy(case: Case, states: States) -> dict[Side, Floats]:
    """[period, user] MWh of each side."""
    energy = {side: np.zeros((len(case.scenarios.periods), len(case.users.ids))) for side in Side}
    for part in states.batches():
        hours, power = case.scenarios.hours[part], states.power[part]
        periods = np.flatnonzero(hours.any(axis=0))
        energy[Side.GENERATION][periods] += hours[:, periods].T @ np.maximum(power, 0)
        energy[Side.DEMAND][periods] -= hours[:, periods].T @ np.minimum(power, 0)
    return energy


def energy_shares(energy: Floats, side: Side) -> Floats:
    """[user] shares of the year's energy: the last resort, where a side is empty for a time."""
    energy = energy.sum(axis=0)
    if not energy.any():
        who = "generación" if side is Side.GENERATION else "demanda servida"
        raise InputError.at(
            Subject("Nudos"),
            f"no hay {who} en ningún escenario con horas, y nadie puede pagar su parte del peaje. "
            "Revise las demandas y los grupos.",
        )
    return energy / energy.sum()


def pro_rata(energy: Floats, side: Side, amounts: Floats, sizes: Floats) -> Floats:
    """[period, user]: each period's amount shared by `sizes[period, user]`."""
    totals = sizes.sum(axis=1, keepdims=True)
    shares = ratio(sizes, totals)
    if (empty := (totals[:, 0] == 0) & (amounts != 0)).any():
        shares[empty] = energy_shares(energy, side)
    return amounts[:, None] * shares
