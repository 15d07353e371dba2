"""What an allocation method is given, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from peajes.arrays import Floats, batches, ratio
from peajes.case import Case, Side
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


Allocation = Mapping[Side, SideCharges]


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

    def by_unit(self, values: Floats, column: str, purpose: str) -> Floats:
        """[user] from a value that every unit must have; 0 for loads."""
        units = self.case.units
        if (missing := np.isnan(values)).any():
            unit = int(missing.argmax())
            raise InputError.at(
                units.origin.place(unit, column),
                f"{purpose} necesita la columna {column} de Grupos, y falta para «{units.ids[unit]}». "
                "Escríbala allí.",
            )
        return np.concatenate([values, np.zeros(len(self.case.loads.ids))])


def side_energy(case: Case, states: States) -> dict[Side, Floats]:
    """[period, user] MWh of each side."""
    energy = {side: np.zeros((len(case.scenarios.periods), len(case.users.ids))) for side in Side}
    for part in batches(len(states), _ROWS_AT_A_TIME):
        for side in Side:
            energy[side] += case.scenarios.hours[part].T @ states.select(part).side_power(side)
    return energy
