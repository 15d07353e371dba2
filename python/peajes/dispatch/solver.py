"""Solving a chunk of scenarios warm, each to its one dispatch and its one set of prices."""

import struct
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import NDArray

from peajes.arrays import Floats, Mask
from peajes.dispatch.lean_pyomo import import_pyomo
from peajes.dispatch.market import Market, Offers
from peajes.dispatch.optimum import AT_LIMIT, NO_COST, Optimum, Sensitivities
from peajes.dispatch.prices import choose_prices, flat_prices
from peajes.dispatch.programme import Programme, solved
from peajes.dispatch.projection import NoProjection
from peajes.dispatch.ties import break_ties
from peajes.network import Network
from peajes.states import States, without_noise


@dataclass(frozen=True)
class Dispatched:
    feasible: Mask  # [scenario]
    unique: Mask  # False where a uniqueness rule failed, and the solver's own optimum stands
    states: States


@dataclass(frozen=True)
class Dispatcher:
    network: Network
    programme: Programme

    def __call__(self, offers: Offers) -> Dispatched:
        market = offers.market()
        solver, sensitivities = self.programme.new_solver(), Sensitivities(self.network)
        feasible, unique = np.ones(len(market), dtype=bool), np.ones(len(market), dtype=bool)
        supplied, prices = np.zeros_like(market.cost), np.zeros_like(market.demand)
        for scenario in range(len(market)):
            self.programme.load(solver, market, scenario)
            feasible[scenario] = solved(solver)
            if feasible[scenario]:
                optimum = read_optimum(solver, self.programme, market, scenario, self.network.limit)
                try:
                    supplied[scenario], prices[scenario] = settle(optimum, sensitivities)
                except NoProjection:
                    supplied[scenario], prices[scenario], unique[scenario] = (
                        optimum.supplied,
                        optimum.prices,
                        False,
                    )
        # The solver's flows are good to its tolerance, which could pass for a flow on an idle line.
        flows = self.network.on_lines(without_noise(self.network.flows(market.injections(supplied))))
        supplied = without_noise(supplied)
        output, shed = np.hsplit(supplied, [market.unit_count])
        power = np.hstack([output, -without_noise(offers.served(shed))])
        states = States(flows, power, prices, (supplied * market.cost).sum(axis=1), shed.sum(axis=1))
        return Dispatched(feasible, unique, states)


def new_programme(network: Network, market: Market) -> Programme:
    import_pyomo()
    from peajes.dispatch.model import compile_programme

    return compile_programme(network, market)


def read_optimum(
    solver: highspy.Highs, programme: Programme, market: Market, scenario: int, limit: Floats
) -> Optimum:
    solution = solver.getSolution()
    supplied, flows = _picked(solution.col_value, programme.supply_columns, programme.flow_columns)
    full = np.flatnonzero(np.abs(flows) > limit - AT_LIMIT)
    line_values = np.zeros(len(flows))
    if len(full):
        reduced_costs = solution.col_dual
        line_values[full] = [abs(reduced_costs[column]) for column in programme.flow_columns[full].tolist()]
    return Optimum(
        node=market.node,
        lower=market.lower[scenario],
        upper=market.upper[scenario],
        cost=market.cost[scenario],
        supplied=supplied,
        prices=_picked(solution.row_dual, programme.balance_rows)[0],
        flows=flows,
        full=full,
        line_values=line_values,
    )


def _picked(values: list[float], *positions: NDArray[np.int32]) -> list[Floats]:
    """highspy gives lists, and converting them is a good part of a warm solve: struct is quickest."""
    converted = np.frombuffer(struct.pack(f"{len(values)}d", *values))
    return [converted.take(chosen) for chosen in positions]


def settle(vertex: Optimum, sensitivities: Sensitivities, prices_only: bool = False) -> tuple[Floats, Floats]:
    """The dispatch and prices that the rules choose. A rule runs only at a degenerate vertex."""
    network = sensitivities.network
    can_rise, can_fall = vertex.can_rise, vertex.can_fall
    marginal, full = vertex.node[can_rise & can_fall], vertex.full
    # An island with no marginal supply and no full line simply takes its flat price.
    pinned = np.zeros(len(network.references), dtype=bool)
    pinned[network.island[marginal]] = pinned[network.island[network.start[full]]] = True
    # An optimum that is not degenerate has one marginal supply for each other island and each full line.
    extra_marginals = len(marginal) - np.count_nonzero(pinned) - len(full)
    optimum = vertex
    if extra_marginals or not prices_only:
        free_to_move = (np.abs(vertex.cost - vertex.prices[vertex.node]) < NO_COST) & (can_rise != can_fall)
        if extra_marginals > 0 or free_to_move.any() or (vertex.line_values[full] < NO_COST).any():
            optimum = break_ties(vertex, sensitivities)
    if extra_marginals:
        return optimum.supplied, choose_prices(optimum, sensitivities)
    if pinned.all():
        return optimum.supplied, vertex.prices
    return optimum.supplied, np.where(
        pinned[network.island], vertex.prices, flat_prices(vertex, network.island)
    )
