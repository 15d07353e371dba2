"""What an allocation method is given, and what it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, reduce
from operator import add
from typing import Self

import numpy as np
from scipy import sparse

from peajes.arrays import Floats, Mask, batches, ratio
from peajes.case import Case, Side
from peajes.methods import METHODS, implementation
from peajes.notices import InputError, Notices, Place
from peajes.states import States
from peajes.workers import Workers

_ROWS_AT_A_TIME = 512


@dataclass(frozen=True)
class SideCharges:
    charges: Floats  # [period, user]
    socialised: Floats  # [period, user]: the part of `charges` that no use explains
    # The rest comes only from methods that share line by line.
    socialised_by_line: Floats | None = None  # [line]
    by_zone: Floats | None = None  # [user, zone of the line], tie lines last
    by_line: sparse.csr_array | None = None  # [line, agent], without the socialised part

    @classmethod
    def plain(cls, charges: Floats) -> Self:
        return cls(charges, np.zeros_like(charges))

    @classmethod
    def of_blocks(cls, blocks: Sequence["SideCharges"]) -> "SideCharges":
        """From the charges of consecutive blocks of lines."""
        socialised, used = [block.socialised_by_line for block in blocks], [block.by_line for block in blocks]
        return replace(
            reduce(add, (replace(block, socialised_by_line=None, by_line=None) for block in blocks)),
            socialised_by_line=np.concatenate([part for part in socialised if part is not None]),
            by_line=None if used[0] is None else sparse.vstack(used, format="csr"),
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
    """A method must share out `line_charges` whole, period by period."""

    case: Case
    states: States
    annuities: Floats  # [line], for a year
    line_charges: Floats  # [period, line]; 0 on planned lines, which are charged apart
    energy: Mapping[Side, Floats]  # [period, user] MWh
    workers: Workers
    notices: Notices
    # The chosen method also accounts for zones and, if there is detail, for each line; compared ones do not.
    by_zone: bool = False
    by_line: bool = False
    label: str = "Peajes"

    @classmethod
    def of_annuities(
        cls, case: Case, states: States, annuities: Floats, workers: Workers, notices: Notices
    ) -> Self:
        """For the built lines' annuities whole, with no income deducted."""
        owed = np.tile(
            annuities * ~case.lines.planned * case.scenarios.period_share, (len(case.scenarios.periods), 1)
        )
        return cls(case, states, annuities, owed, side_energy(case, states), workers, notices)

    def allocate(self, method: str) -> Allocation:
        """Run a method, and refuse its result unless it adds up."""
        if not self.case.lines.ids:
            return {side: self.no_charges(slice(None)) for side in Side}
        allocation: Allocation = implementation(method).allocate(replace(self, label=METHODS[method].title))
        collected = sum(side.charges.sum(axis=1) for side in allocation.values())
        if not np.allclose(collected, self.line_charges.sum(axis=1), rtol=1e-9, atol=0.005):
            raise InputError.at(
                Place("Tramos"),
                f"el método {method} no logra repartir el cargo completo, por falta de precisión numérica. "
                "Busque flujos o costes de tamaño desproporcionado.",
            )
        return allocation

    def no_charges(self, lines: slice) -> SideCharges:
        nothing, count = np.zeros_like(self.energy[Side.DEMAND]), len(self.annuities[lines])
        return SideCharges(
            charges=nothing,
            socialised=nothing,
            socialised_by_line=np.zeros(count),
            by_zone=np.zeros((nothing.shape[1], self.in_zone.shape[1])) if self.in_zone.size else None,
            by_line=sparse.csr_array((count, len(self.case.users.agents))) if self.by_line else None,
        )

    @cached_property
    def in_zone(self) -> Mask:
        """[line, zone], tie lines last; no columns unless zones are to be accounted for."""
        return np.asarray(
            self.case.line_zone[:, None]
            == np.arange(len(self.case.zones) + 1 if self.by_zone and self.case.zones else 0)
        )

    @cached_property
    def capacity_costs(self) -> Floats:
        """[line] annuity per MW of limit."""
        return self.annuities / self.case.lines.limit * self.case.lines.active

    def side_share(self, side: Side) -> float:
        share = self.case.settings.generation_share
        return share if side is Side.GENERATION else 1 - share

    def owed_by(self, side: Side) -> Floats:
        """[period]."""
        return self.line_charges.sum(axis=1) * self.side_share(side)

    def energy_shares(self, side: Side) -> Floats:
        """[user] over the year: the last resort, for a scenario or a period in which the side is empty."""
        energy = self.energy[side].sum(axis=0)
        if not energy.any():
            who = "generación" if side is Side.GENERATION else "demanda servida"
            raise InputError.at(
                Place("Nudos"),
                f"no hay {who} en ningún escenario con horas, y nadie puede pagar su parte del peaje. "
                "Revise las demandas y los grupos.",
            )
        return energy / energy.sum()

    def pro_rata(self, side: Side, amounts: Floats, sizes: Floats) -> Floats:
        """[period, user]: each period's amount shared by `sizes[period, user]`."""
        totals = sizes.sum(axis=1, keepdims=True)
        shares = ratio(sizes, totals)
        if (empty := (totals[:, 0] == 0) & (amounts != 0)).any():
            shares[empty] = self.energy_shares(side)
        return amounts[:, None] * shares

    def at_system_peak(self, side: Side) -> Floats:
        """[period, user] MW in the period's scenario of highest demand; equal peaks are averaged by hours."""
        hours, states = self.case.scenarios.hours, self.states
        parts = batches(len(states), _ROWS_AT_A_TIME)
        demand = np.concatenate(
            [np.maximum(self.case.loads.demand.at(part), 0).sum(axis=1) for part in parts]
        )
        sizes = []
        for period_hours in hours.T:
            peaks = np.flatnonzero(
                (period_hours > 0) & (demand >= demand[period_hours > 0].max() * (1 - 1e-12))
            )
            sizes.append(
                np.average(states.select(peaks).side_power(side), axis=0, weights=period_hours[peaks])
            )
        return np.array(sizes)

    def own_peak(self, side: Side) -> Floats:
        """[period, user] highest MW."""
        sign = 1 if side is Side.GENERATION else -1
        return np.array(
            [
                (sign * self.states.power[hours > 0]).max(axis=0, initial=0)
                for hours in self.case.scenarios.hours.T
            ]
        )

    def capacities(self, of_units: Floats) -> Floats:
        """[period, user] MW on the generation side. A load that injects counts its own peak."""
        sizes = self.own_peak(Side.GENERATION)
        sizes[:, : len(of_units)] = np.maximum(of_units, 0)
        return sizes


def side_energy(case: Case, states: States) -> dict[Side, Floats]:
    """[period, user] MWh of each side."""
    energy = {side: np.zeros((len(case.scenarios.periods), len(case.users.ids))) for side in Side}
    for part in batches(len(states), _ROWS_AT_A_TIME):
        for side in Side:
            energy[side] += case.scenarios.hours[part].T @ states.select(part).side_power(side)
    return energy
