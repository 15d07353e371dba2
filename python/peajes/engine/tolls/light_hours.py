"""The hours in which a line carries very little. Whoever uses it then pays dearly for each MWh."""

import numpy as np

from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.charged_hours import existing_hours
from peajes.model.arrays import Floats, Indices, ratio, scenario_batches
from peajes.model.options import Weighting

# A user pays over twice its energy only by using hours with under half the mean flow.
_LIGHT = 0.5
NOTICEABLE_PART = 0.2


def at_stake_in_light_hours(billing: Billing, within_periods: bool = False) -> Floats:
    """[line] its charge that falls on such hours; 0 where that is no noticeable part of it.

    They are light beside the year's mean flow or, if `within_periods`, beside their own period's.
    """
    hours, flows, charges = billing.case.scenarios.hours, billing.states.flows, billing.line_charges
    energy, existing = billing.carried_energy, existing_hours(billing.case)
    mean = energy / existing if within_periods else energy.sum(axis=0) / existing.sum(axis=0)
    light, threshold = np.zeros_like(charges), np.broadcast_to(_LIGHT * mean, charges.shape)
    by_energy = billing.case.settings.weighting is Weighting.ENERGY
    for period, own_hours in enumerate(hours.T):
        scenarios = np.flatnonzero(own_hours)
        for rows in (scenarios[part] for part in scenario_batches(len(scenarios))):
            carried = np.abs(flows[rows])
            is_light = (carried > 0) & (carried < threshold[period])
            light[period] += own_hours[rows] @ (is_light * carried if by_energy else is_light)
    at_stake = (charges * ratio(light, energy if by_energy else existing)).sum(axis=0)
    return np.where(at_stake > NOTICEABLE_PART * charges.sum(axis=0), at_stake, 0)


def typical_light_scenarios(billing: Billing, lines: Indices) -> Indices:
    """For each of these lines, the scenario in the middle of its light hours."""
    hours, found = billing.case.scenarios.total_hours, []
    for carried in np.abs(billing.states.flows[:, lines]).T:
        light = np.flatnonzero(
            (carried > 0) & (hours > 0) & (carried < _LIGHT * (hours @ carried) / hours.sum())
        )
        light = light[np.argsort(carried[light], kind="stable")]
        found += light[np.searchsorted(np.cumsum(hours[light]), hours[light].sum() / 2) :][:1].tolist()
    return np.unique(np.array(found, dtype=np.intp))
