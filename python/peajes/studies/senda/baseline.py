"""Which of the lines and users that have service dates a workbook's meters or given flows already hold."""

from dataclasses import replace

import numpy as np

from peajes.model.arrays import Floats, Mask, sum_by
from peajes.model.case import Case
from peajes.model.service_dates import Lifetimes

# How many times better another choice of users must balance, to prevail over their dates. What meters leave
# over may be losses, so there it must be all but exact.
_CLEARER_BY_FLOWS, _CLEARER_BY_METERS = 2, 100


def as_measured(case: Case, moments: Floats, lines: Lifetimes, units: Lifetimes, loads: Lifetimes) -> Case:
    """With what was in service at each scenario's moment, unless the figures themselves show otherwise."""
    dated, is_out = lines.absent(moments)
    if case.given:  # a flow shows that its line was there, and a line with no row cannot have been
        is_out = (is_out | case.given.lacking[:, dated]) & (case.given.flows[:, dated] == 0)
    users = Lifetimes(*(np.concatenate(both) for both in zip(units, loads, strict=True)))
    of_units, of_loads = np.hsplit(_absent_users(case, moments, users), [len(units.limited)])
    return without_absent_units(
        replace(
            case,
            lines=replace(case.lines, capacity=case.lines.capacity.zeroed(dated, is_out)),
            units=replace(case.units, presence=case.units.presence.zeroed(units.limited, of_units)),
            loads=replace(case.loads, demand=case.loads.demand.zeroed(loads.limited, of_loads)),
        )
    )


def without_absent_units(case: Case) -> Case:
    units, presence = case.units, case.units.presence
    metered = units.metered.zeroed(presence.overridden, presence.overrides == 0)
    return replace(case, units=replace(units, metered=metered))


def _absent_users(case: Case, moments: Floats, users: Lifetimes) -> Mask:
    """[scenario, user with dates]: as the dates say, or nobody, or all who enter, whichever balances."""
    dated, by_dates = users.absent(moments)
    if not len(dated):
        return by_dates
    given, count, power = case.given, len(case.nodes.ids), case.typed_power()
    group = case.users.node if given else case.network.island[case.users.node]
    left = sum_by(power, group, count)
    if given:
        left -= case.leaving(given.flows)
        left -= sum(sum_by(given.losses / 2, end, count) for end in (case.lines.start, case.lines.end))
    choices = np.array([by_dates, np.zeros_like(by_dates), by_dates | np.isfinite(users.start[dated])])
    mismatch = np.array(
        [
            np.abs(left - sum_by(power[:, dated] * absent, group[dated], count)).sum(axis=0)
            for absent in choices
        ]
    )
    mismatch[1:] = (mismatch[1:] + 1e-6) * (_CLEARER_BY_FLOWS if given else _CLEARER_BY_METERS)
    return np.asarray(choices[mismatch.argmin(axis=0)[group[dated]], :, np.arange(len(dated))].T)
