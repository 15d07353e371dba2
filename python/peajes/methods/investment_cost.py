"""icrp: each node's rate is what the network would have to grow, at its cost, for one more MW there."""

from collections.abc import Iterator

import numpy as np

from peajes.arrays import Floats, Indices, Mask, batches, ratio
from peajes.case import Case, Side
from peajes.network import Network
from peajes.notices import Notices
from peajes.tolls.billing import Allocation, Billing, SideCharges
from peajes.tolls.needs import need_limits, need_reactances
from peajes.tolls.nodal_rates import charges_at_rates

_MOST_FACTORS = 2_000_000
_SAME_MW = 1e-6


def require(case: Case, costed: Mask, notices: Notices) -> None:
    need_reactances(case, "icrp", notices)
    need_limits(case, costed, "icrp", notices)


def allocate(billing: Billing) -> Allocation:
    rates = billing.case.network.weighted_shift_factors(_sizing_weights(billing)[None])
    return {
        side: charges_at_rates(billing, side, rates, billing.at_system_peak(side), billing.owed_by(side))
        if billing.side_share(side)
        else SideCharges.plain(np.zeros_like(billing.energy[side]))
        for side in Side
    }


def _sizing_weights(billing: Billing) -> Floats:
    """[branch] weights on the intact network's shift factors. States that tie are averaged."""
    network, secure = billing.case.network, billing.case.settings.n_minus_one
    flows, costs = billing.states.flows[:, network.lines], billing.capacity_costs[network.lines]
    size, ties = np.zeros(len(costs)), np.zeros(len(costs))
    for _, _, forward, backward in _extreme_flows(network, flows, secure):
        size = np.maximum(size, np.maximum(forward, backward).max(axis=0))
    for _, _, forward, backward in _extreme_flows(network, flows, secure):
        ties += (forward > size - _SAME_MW).sum(axis=0) + (backward > size - _SAME_MW).sum(axis=0)
    weights = np.zeros(len(costs))
    for outages, takeover, forward, backward in _extreme_flows(network, flows, secure):
        along = ((forward > size - _SAME_MW) * 1.0 - (backward > size - _SAME_MW)) * ratio(costs, ties)
        weights += along.sum(axis=0)
        # Without branch k, a line's shift factors are its own plus its takeover of k's.
        weights[outages] += (along * takeover).sum(axis=1)
    return weights


def _extreme_flows(
    network: Network, flows: Floats, secure: bool
) -> Iterator[tuple[Indices, Floats, Floats, Floats]]:
    """Outages, the part of their flow that each branch takes over, and its largest flow each way."""
    branches = flows.shape[1]
    if not branches:
        return
    yield (
        np.zeros(1, dtype=np.intp),
        np.zeros((1, branches)),
        flows.max(axis=0)[None],
        -flows.min(axis=0)[None],
    )
    for block in batches(branches if secure else 0, _MOST_FACTORS // branches):
        outages, takeover = network.outage_factors(np.arange(branches)[block])
        forward, backward = np.full_like(takeover, -np.inf), np.full_like(takeover, -np.inf)
        for state in flows:
            after = state + takeover * state[outages, None]
            np.maximum(forward, after, out=forward)
            np.maximum(backward, -after, out=backward)
        if len(outages):
            yield outages, takeover, forward, backward
