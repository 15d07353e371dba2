"""mw_km: the whole charge, pro rata to the cost of the capacity that each user's flows take up."""

from dataclasses import replace
from functools import partial

import numpy as np

from peajes.arrays import Floats, Mask
from peajes.case import Case, Side
from peajes.notices import Notices
from peajes.states import States
from peajes.tolls.billing import Allocation, Billing, SideCharges
from peajes.tolls.needs import need_limits, need_reactances
from peajes.tolls.shift_factors import FactorBlock, factor_blocks

_MOST_SCENARIOS = 256


def require(case: Case, costed: Mask, notices: Notices) -> None:
    need_reactances(case, "mw_km", notices)
    need_limits(case, costed, "mw_km", notices)


def allocate(billing: Billing) -> Allocation:
    case, hours = billing.case, billing.case.scenarios.hours
    sizes = {side: np.zeros_like(billing.energy[side]) for side in Side}
    parts = billing.workers.split(len(hours), _MOST_SCENARIOS)
    for lines, block in factor_blocks(billing, generalised=True):
        states = replace(billing.states, flows=billing.states.flows[:, lines], prices=None)
        for side in filter(billing.side_share, Side):
            task = partial(
                _cost_caused, block, billing.capacity_costs[lines], case.settings.counterflows, side
            )
            for part, caused in zip(
                parts,
                billing.workers.map(billing.label, task, map(states.select, parts), len(parts)),
                strict=True,
            ):
                sizes[side] += hours[part].T @ caused
    return {
        side: SideCharges.plain(billing.pro_rata(side, billing.owed_by(side), sizes[side])) for side in Side
    }


def _cost_caused(
    block: FactorBlock, capacity_costs: Floats, counterflows: str, side: Side, states: States
) -> Floats:
    """[scenario, user]."""
    power = block.siting.network_power(states, side)
    at_sites = block.siting.by_node(power)
    sites, per_megawatt = np.asarray(at_sites.any(axis=0)), np.zeros_like(at_sites)
    for scenario, factors in enumerate(block.along(states.flows, at_sites, side, sites)):
        if counterflows != "abonar":
            factors = np.abs(factors) if counterflows == "absoluto" else np.maximum(factors, 0)
        per_megawatt[scenario, sites] = capacity_costs @ factors
    return per_megawatt[:, block.siting.node] * power
