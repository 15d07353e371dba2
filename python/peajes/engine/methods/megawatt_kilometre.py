"""mw_km: the whole charge, pro rata to the cost of the capacity that each user's flows take up."""

from dataclasses import replace
from functools import partial

import numpy as np

from peajes.engine.methods.method import Method
from peajes.engine.tolls.billing import Allocation, Basis, Billing
from peajes.engine.tolls.data_checks import need_limits, need_reactances
from peajes.engine.tolls.shift_factors import FactorBlock, SideFactors, factor_blocks
from peajes.model.arrays import Floats
from peajes.model.options import Counterflows
from peajes.model.parts import Side
from peajes.model.states import States

_MOST_SCENARIOS = 256


def allocate(billing: Billing) -> Allocation:
    return {
        side: billing.by_size(side, Basis("MWh por el coste de la capacidad que ocupan", sizes))
        for side, sizes in _sizes(billing).items()
    }


def _sizes(billing: Billing) -> dict[Side, Floats]:
    """[period, user] cost caused, times the hours."""
    case, hours = billing.case, billing.case.scenarios.hours
    sizes = {side: np.zeros_like(billing.energy[side]) for side in Side}
    prices, of_period = np.unique(billing.capacity_prices, axis=0, return_inverse=True)
    for network, scenarios, _ in case.topologies:
        parts = [scenarios[part] for part in billing.workers.split(len(scenarios), _MOST_SCENARIOS)]
        for lines, block in factor_blocks(case, network, generalised=True):
            states = replace(billing.states, flows=billing.states.flows[:, lines], prices=None, losses=None)
            for side in filter(billing.side_share, Side):
                task = partial(_cost_caused, block, prices[:, lines], case.settings.counterflows, side)
                found = billing.workers.map(billing.label, task, map(states.select, parts), len(parts))
                for part, caused in zip(parts, found, strict=True):
                    by_prices = np.tensordot(hours[part], caused, axes=(0, 0))
                    sizes[side] += by_prices[np.arange(hours.shape[1]), :, of_period.ravel()]
    return sizes


def _cost_caused(
    block: FactorBlock, prices: Floats, counterflows: Counterflows, side: Side, states: States
) -> Floats:
    """[scenario, user, row of `prices`] cost of the capacity that each user's flows take up."""
    factors = SideFactors(block, states, side)
    rates = np.zeros((len(states), len(prices), factors.megawatts.shape[1]))
    for scenario, lines, along in factors.each(clipped=counterflows is Counterflows.IGNORE):
        signs = factors.signs[scenario, lines]
        if counterflows is Counterflows.ABSOLUTE:
            along, signs = np.abs(along, out=along), np.abs(signs)
        rates[scenario] += (prices[:, lines] * signs) @ along
    return factors.by_user(rates.transpose(0, 2, 1))


METHOD = Method("MW-km", allocate, (need_reactances, need_limits), options=("Contraflujos",))
