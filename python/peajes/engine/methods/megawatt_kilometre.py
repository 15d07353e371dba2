"""mw_km: the whole charge, pro rata to the cost of the capacity that each user's flows take up."""

from dataclasses import replace
from functools import partial

import numpy as np

from peajes.engine.methods.method import Method
from peajes.engine.tolls.billing import Allocation, Billing, SideCharges
from peajes.engine.tolls.data_checks import need_limits, need_reactances
from peajes.engine.tolls.shift_factors import FactorBlock, SideFactors, factor_blocks
from peajes.model.arrays import Floats
from peajes.model.options import Counterflows
from peajes.model.parts import Side
from peajes.model.states import States

_MOST_SCENARIOS = 256


def allocate(billing: Billing) -> Allocation:
    case, hours = billing.case, billing.case.scenarios.hours
    sizes = {side: np.zeros_like(billing.energy[side]) for side in Side}
    for network, scenarios, _ in case.topologies:
        parts = [scenarios[part] for part in billing.workers.split(len(scenarios), _MOST_SCENARIOS)]
        for lines, block in factor_blocks(case, network, generalised=True):
            states = replace(billing.states, flows=billing.states.flows[:, lines], prices=None, losses=None)
            for side in filter(billing.side_share, Side):
                task = partial(
                    _cost_caused, block, billing.capacity_costs[lines], case.settings.counterflows, side
                )
                found = billing.workers.map(billing.label, task, map(states.select, parts), len(parts))
                for part, caused in zip(parts, found, strict=True):
                    sizes[side] += hours[part].T @ caused
    return {
        side: SideCharges.plain(billing.pro_rata(side, billing.owed_by(side), sizes[side])) for side in Side
    }


def _cost_caused(
    block: FactorBlock, capacity_costs: Floats, counterflows: Counterflows, side: Side, states: States
) -> Floats:
    """[scenario, user] cost of the capacity that each user's flows take up."""
    factors = SideFactors(block, states, side)
    rates = np.zeros_like(factors.megawatts)
    for scenario, lines, along in factors.each(clipped=counterflows is Counterflows.IGNORE):
        signs = factors.signs[scenario, lines]
        if counterflows is Counterflows.ABSOLUTE:
            along, signs = np.abs(along, out=along), np.abs(signs)
        rates[scenario] += (capacity_costs[lines] * signs) @ along
    return factors.by_user(rates[:, :, None])[:, :, 0]


METHOD = Method("MW-km", allocate, (need_reactances, need_limits))
