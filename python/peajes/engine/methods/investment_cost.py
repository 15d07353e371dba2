"""icrp: each node's rate is what the network would have to grow, at its cost, for one more MW there."""

from collections.abc import Iterator

import numpy as np

from peajes.engine.methods.method import Method, Reference
from peajes.engine.tolls.billing import Allocation, Billing, SideCharges
from peajes.engine.tolls.data_checks import need_limits, need_reactances
from peajes.engine.tolls.nodal_rates import charges_at_rates
from peajes.model.arrays import Floats, Indices, batches, ratio
from peajes.model.network import Network
from peajes.model.parts import Side

_MOST_FACTORS = 2_000_000
_SAME_MW = 1e-6


def allocate(billing: Billing) -> Allocation:
    rates = _rates(billing)
    return {
        side: charges_at_rates(
            billing, side, rates, billing.at_system_peak(side).sizes, billing.owed_by(side)
        )
        if billing.side_share(side)
        else SideCharges.plain(np.zeros_like(billing.energy[side]))
        for side in Side
    }


def _rates(billing: Billing) -> Floats:
    """[period, node]. Each line counts in the state that sizes it, and states that tie are averaged."""
    year = billing.year or billing
    case, secure = year.case, year.case.settings.n_minus_one

    def extremes(network: Network, scenarios: Indices) -> Iterator[tuple[Indices, Floats, Floats, Floats]]:
        return _extreme_flows(network, year.states.flows[np.ix_(scenarios, network.lines)], secure)

    topologies = [
        (network, counted)
        for network, scenarios, _ in case.topologies
        if len(counted := np.intersect1d(scenarios, case.scenarios.with_hours))
    ]
    size, ties = np.zeros(len(case.lines.ids)), np.zeros(len(case.lines.ids))
    for network, scenarios in topologies:
        for _, _, forward, backward in extremes(network, scenarios):
            size[network.lines] = np.maximum(size[network.lines], np.maximum(forward, backward).max(axis=0))
    for network, scenarios in topologies:
        sizing = size[network.lines] - _SAME_MW
        for _, _, forward, backward in extremes(network, scenarios):
            ties[network.lines] += (forward > sizing).sum(axis=0) + (backward > sizing).sum(axis=0)
    costs = ratio(billing.capacity_prices, ties) * billing.case.lines.existence.T
    rates = np.zeros((len(costs), len(case.nodes.ids)))
    for network, scenarios in topologies:
        sizing, own = size[network.lines] - _SAME_MW, costs[:, network.lines]
        weights = np.zeros_like(own)
        for outages, takeover, forward, backward in extremes(network, scenarios):
            along = (forward > sizing) * 1.0 - (backward > sizing)
            weights += own * along.sum(axis=0)
            # Without branch k, a line's shift factors are its own plus its takeover of k's.
            weights[:, outages] += own @ (along * takeover).T
        rates += network.weighted_shift_factors(weights)
    return rates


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


METHOD = Method(
    "ICRP",
    allocate,
    (need_reactances, need_limits),
    options=("Seguridad_N1",),
    reference=Reference.BETWEEN_ISLANDS,
    spans_the_year=True,
)
