"""nodal_brasil: nodal rates that count a line only as far as it is loaded, and a stamp for the rest."""

import numpy as np

from peajes.engine.methods.method import Method, Reference
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.data_checks import need_capacities, need_limits, need_reactances
from peajes.engine.tolls.nodal_rates import charges_at_rates
from peajes.model.arrays import Floats, Mask, scenario_batches
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.parts import Side

_SIDE_SHARE = 0.5


def _need_capacities(case: Case, costed: Mask, who: str, notices: Notices) -> None:
    need_capacities(case, case.units.maximum.base, who, notices)


def allocate(billing: Billing) -> Allocation:
    sizes = {
        Side.GENERATION: billing.capacities(billing.case.units.maximum.base),
        Side.DEMAND: billing.own_peak(Side.DEMAND),
    }
    owed = _SIDE_SHARE * billing.line_charges.sum(axis=1)
    return {side: charges_at_rates(billing, side, _rates(billing, side), sizes[side], owed) for side in Side}


def _rates(billing: Billing, side: Side) -> Floats:
    """[period, node], as the hour-weighted mean over the period's scenarios."""
    case, hours = billing.case, billing.case.scenarios.hours
    ramp = case.settings.generation_ramp if side is Side.GENERATION else case.settings.demand_ramp
    rates = np.zeros((hours.shape[1], len(case.nodes.ids)))
    for network, scenarios, _ in case.topologies:
        weights = np.zeros_like(billing.line_charges)
        for part in (scenarios[part] for part in scenario_batches(len(scenarios), network.line_count)):
            flows = billing.states.flows[part]
            loading = np.nan_to_num(case.loading(flows, part))
            weights += hours[part].T @ (np.sign(flows) * np.interp(loading, ramp, (0, 1)))
        weights *= billing.capacity_prices / hours.sum(axis=0)[:, None]
        rates += network.weighted_shift_factors(weights[:, network.lines])
    return rates


METHOD = Method(
    "Nodal de Brasil",
    allocate,
    (need_reactances, need_limits, _need_capacities),
    options=("Rampa_generacion", "Rampa_demanda"),
    takes_generation_share=False,
    reference=Reference.BETWEEN_ISLANDS,
)
