"""Solving a chunk of scenarios warm, each to its one dispatch and its one set of prices."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from peajes.engine.dispatch.lean_pyomo import import_pyomo
from peajes.engine.dispatch.lossy import LossySolver
from peajes.engine.dispatch.market import Market, Offers
from peajes.engine.dispatch.optimum import Optimum
from peajes.engine.dispatch.programme import Programme
from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.dispatch.uniqueness import unique_optimum
from peajes.engine.solvers.highs import DataRefused, WarmSolver
from peajes.engine.solvers.shortest_vector import NoProjection
from peajes.model.arrays import Floats, Mask
from peajes.model.network import Network
from peajes.model.states import States, without_noise

# A larger imbalance, in MW, means that figures of very different sizes have left the solver no precision.
_IMBALANCE = 1e-3


@dataclass(frozen=True)
class Chunk:
    network: Network
    programme: Programme
    offers: Offers


@dataclass(frozen=True)
class Optima:
    """The optimum of each scenario."""

    feasible: Mask
    unique: Mask  # False where a uniqueness rule failed, and the solver's own optimum stands
    local: Mask  # True where losses have a negative price, and the optimum is a local one
    values: Floats  # [scenario, column]
    prices: Floats


def optima(
    programme: Programme,
    network: Network,
    market: Market,
    solver: WarmSolver | None = None,
    prices_only: bool = False,
) -> Optima:
    """The network may lack some of the programme's lines. A given solver is left as it was."""
    count, sensitivities = len(market), Sensitivities(programme, network, market.limited)
    feasible, unique, local = (np.full(count, start) for start in (False, True, False))
    found = Optima(
        feasible, unique, local, np.zeros((count, len(programme.cost))), np.zeros_like(market.demand)
    )
    with suppress(DataRefused):
        solver = solver or programme.new_solver()
        with programme.reduced_to(network, market, solver):
            if len(programme.losses.columns):
                _solve_with_losses(LossySolver(sensitivities, market, solver), found)
            else:
                _solve_linear(sensitivities, market, solver, found, prices_only)
    return found


def _solve_linear(
    sensitivities: Sensitivities, market: Market, solver: WarmSolver, found: Optima, prices_only: bool
) -> None:
    decided = np.zeros((len(market), len(sensitivities.decisions)))
    for scenario in range(len(market)):
        if solution := sensitivities.programme.solve(solver, market, scenario):
            found.feasible[scenario], vertex = True, Optimum.read(solution, sensitivities, market, scenario)
            try:
                decided[scenario], found.prices[scenario] = unique_optimum(vertex, sensitivities, prices_only)
            except NoProjection:
                decided[scenario], found.prices[scenario], found.unique[scenario] = (
                    vertex.decided,
                    vertex.prices,
                    False,
                )
    if not prices_only:
        # The solver's flows are good to its tolerance, which could pass for a flow on an idle line.
        found.values[:], imbalance = sensitivities.solution(decided, market.demand)
        found.feasible[np.abs(imbalance).max(axis=1) > _IMBALANCE] = False


def _solve_with_losses(solver: LossySolver, found: Optima) -> None:
    for scenario in range(len(found.feasible)):
        if chosen := solver.solve(scenario):
            found.values[scenario], found.prices[scenario] = chosen.values, chosen.prices
            found.feasible[scenario], found.unique[scenario], found.local[scenario] = (
                True,
                chosen.is_unique,
                not chosen.is_convex,
            )


def solve_chunk(chunk: Chunk) -> tuple[Optima, States]:
    """The optima come without their values, which the states hold."""
    programme, network = chunk.programme, chunk.network
    market = programme.to_solve(chunk.offers.market())
    found = optima(programme, network, market)
    supplied = without_noise(found.values.take(programme.supply_columns, axis=1))
    other_costs = programme.cost.copy()
    other_costs[programme.supply_columns] = 0
    cost = (supplied * market.cost).sum(axis=1) + found.values @ other_costs + programme.constant_cost
    output, shed = np.hsplit(supplied, [market.unit_count])
    power = np.hstack([output, -without_noise(chunk.offers.served(shed))])
    flows = without_noise(found.values.take(programme.line_columns, axis=1) * (programme.line_columns >= 0))
    return replace(found, values=found.values[:0]), States(flows, power, found.prices, cost, shed.sum(axis=1))


def serves(programme: Programme, whole: Network, network: Network) -> bool:
    """Whether the programme of the whole network also serves for one that lacks some of its lines.

    Losing a coupler in a ring changes which couplers form rings, and so the model's rows.
    """
    ringed = whole.lines[list(whole.ringed_couplers)]
    return programme.is_standard and bool((network.branch_of_line[ringed] >= 0).all())


def new_programme(network: Network, market: Market) -> Programme:
    import_pyomo()
    from peajes.engine.dispatch.compilation import compile_programme

    return compile_programme(network, market)
