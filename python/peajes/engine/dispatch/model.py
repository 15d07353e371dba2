"""The DC optimal power flow, as docs/dispatch.md states it.

This is the model that is solved. A linear constraint, a continuous variable, a bound or a linear cost term
that is added here is honoured, by the tie rule and the price rule too. Three changes raise ValueError
instead: a cost on the losses, another law for them, and dropping a balance or a flow law.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

import pyomo.core as pyo

from peajes.engine.dispatch.market import Market
from peajes.model.network import Network


def optimal_power_flow(network: Network, market: Market) -> pyo.ConcreteModel:
    """The model of the market's first scenario. Lines are numbered as in the case."""
    nodes, units = range(network.node_count), range(market.unit_count)
    ac_lines = network.lines.tolist()
    lines = ac_lines + network.links.lines.tolist()
    i = dict(zip(lines, [*network.start.tolist(), *network.links.start.tolist()], strict=True))
    j = dict(zip(lines, [*network.end.tolist(), *network.links.end.tolist()], strict=True))
    x, shift = (
        dict(zip(ac_lines, values.tolist(), strict=True)) for values in (network.reactance, network.shift)
    )
    fmax, sbase, demand = market.line_limits(network).tolist(), network.base_power, market.demand[0].tolist()
    r_over_sbase = [] if network.loss_factors is None else network.loss_factors.tolist()
    lossy = [k for k in lines if r_over_sbase and r_over_sbase[k]]
    gmin, gmax, cva = (
        values[0, : len(units)].tolist() for values in (market.lower, market.upper, market.cost)
    )
    sheddable, cens = (values[0, len(units) :].tolist() for values in (market.upper, market.cost))
    references = set(network.references.tolist())
    rings = {
        ac_lines[closer]: [(ac_lines[branch], sign) for branch, sign in ring]
        for closer, ring in network.coupler_loops.items()
    }
    units_at = _at_each_node(enumerate(market.node[: len(units)].tolist()))
    lines_from, lines_to = _at_each_node(i.items()), _at_each_node(j.items())
    lossy_at = _at_each_node((k, end[k]) for k in lossy for end in (i, j))

    model = pyo.ConcreteModel()
    g = model.g = pyo.Var(units, bounds=lambda _, u: (gmin[u], gmax[u]))
    ens = model.ens = pyo.Var(nodes, bounds=lambda _, n: (0, sheddable[n]))
    flow = model.flow = pyo.Var(lines, bounds=lambda _, k: (-fmax[k], fmax[k]))
    loss = model.loss = pyo.Var(lossy)
    angle = model.angle = pyo.Var(nodes, bounds=lambda _, n: (0, 0) if n in references else (None, None))

    model.cost = pyo.Objective(expr=sum(cva[u] * g[u] for u in units) + sum(cens[n] * ens[n] for n in nodes))

    @model.Constraint(nodes)
    def balance(_: object, n: int) -> object:
        supplied = sum(g[u] for u in units_at[n]) + ens[n]
        leaving = sum(flow[k] for k in lines_from[n]) - sum(flow[k] for k in lines_to[n])
        return supplied - leaving - sum(0.5 * loss[k] for k in lossy_at[n]) == demand[n]

    @model.Constraint([k for k in ac_lines if k not in rings])
    def flow_law(_: object, k: int) -> object:
        return x[k] * flow[k] == sbase * (angle[i[k]] - angle[j[k]] - shift[k])

    @model.Constraint(list(rings))
    def coupler_ring(_: object, closer: int) -> object:
        return sum(sign * flow[k] for k, sign in rings[closer]) == 0

    @model.Constraint(lossy)
    def loss_law(_: object, k: int) -> object:
        return loss[k] == r_over_sbase[k] * flow[k] ** 2

    @model.Constraint(range(len(network.interfaces)))
    def interface(_: object, number: int) -> object:
        cut = network.interfaces[number]
        crossing = [sign * flow[k] for k, sign in zip(cut.lines, cut.signs, strict=True) if k in i]
        if not crossing or cut.minimum == -cut.maximum == -math.inf:
            return pyo.Constraint.Skip
        return pyo.inequality(cut.minimum, sum(crossing), cut.maximum)

    return model


def _at_each_node(located: Iterable[tuple[int, int]]) -> Mapping[int, list[int]]:
    members = defaultdict(list)
    for item, node in located:
        members[node].append(item)
    return members
