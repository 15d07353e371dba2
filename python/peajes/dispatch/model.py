"""The lossless DC optimal power flow, as docs/method.md states it."""

import numpy as np
import pyomo.core as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from peajes.dispatch.market import Market
from peajes.dispatch.programme import Programme
from peajes.network import Network


def optimal_power_flow(network: Network, market: Market) -> pyo.ConcreteModel:
    """The model of the market's first scenario."""
    nodes, units, lines = range(network.node_count), range(market.unit_count), range(len(network.lines))
    i, j, x = network.start.tolist(), network.end.tolist(), network.reactance.tolist()
    shift, fmax, sbase = network.shift.tolist(), network.limit.tolist(), network.base_power
    demand = market.demand[0].tolist()
    gmin, gmax, cva = (
        values[0, : len(units)].tolist() for values in (market.lower, market.upper, market.cost)
    )
    sheddable, cens = (values[0, len(units) :].tolist() for values in (market.upper, market.cost))
    references, rings = set(network.references.tolist()), network.coupler_loops
    units_at, lines_from, lines_to = (
        _at_each_node(at, len(nodes)) for at in (market.node[: len(units)].tolist(), i, j)
    )

    model = pyo.ConcreteModel()
    g = model.g = pyo.Var(units, bounds=lambda _, u: (gmin[u], gmax[u]))
    ens = model.ens = pyo.Var(nodes, bounds=lambda _, n: (0, sheddable[n]))
    flow = model.flow = pyo.Var(lines, bounds=lambda _, k: (-fmax[k], fmax[k]))
    angle = model.angle = pyo.Var(nodes, bounds=lambda _, n: (0, 0) if n in references else (None, None))

    model.cost = pyo.Objective(expr=sum(cva[u] * g[u] for u in units) + sum(cens[n] * ens[n] for n in nodes))

    @model.Constraint(nodes)
    def balance(_: object, n: int) -> object:
        supplied = sum(g[u] for u in units_at[n]) + ens[n]
        return supplied - sum(flow[k] for k in lines_from[n]) + sum(flow[k] for k in lines_to[n]) == demand[n]

    @model.Constraint([k for k in lines if k not in rings])
    def flow_law(_: object, k: int) -> object:
        return x[k] * flow[k] == sbase * (angle[i[k]] - angle[j[k]] - shift[k])

    @model.Constraint(list(rings))
    def coupler_ring(_: object, closer: int) -> object:
        return sum(sign * flow[k] for k, sign in rings[closer]) == 0

    return model


def compile_programme(network: Network, market: Market) -> Programme:
    """The model as matrices. Scenarios differ only in bounds and costs, so one compilation serves all."""
    model = optimal_power_flow(network, market)
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    column = {id(variable): index for index, variable in enumerate(form.columns)}
    row = {id(entry.constraint): index for index, entry in enumerate(form.rows)}
    bounds = np.array([variable.bounds for variable in form.columns], dtype=np.float64)
    return Programme(
        matrix=form.A.tocsc(),
        right_side=np.array(form.rhs, dtype=np.float64),
        lower=np.nan_to_num(bounds[:, 0], nan=-np.inf),
        upper=np.nan_to_num(bounds[:, 1], nan=np.inf),
        supply_columns=np.array([column[id(v)] for v in (*model.g.values(), *model.ens.values())], np.int32),
        flow_columns=np.array([column[id(v)] for v in model.flow.values()], np.int32),
        balance_rows=np.array([row[id(c)] for c in model.balance.values()], np.int32),
        law_rows={branch: row[id(law)] for branch, law in model.flow_law.items()},
    )


def _at_each_node(node_of: list[int], node_count: int) -> list[list[int]]:
    members: list[list[int]] = [[] for _ in range(node_count)]
    for item, node in enumerate(node_of):
        members[node].append(item)
    return members
