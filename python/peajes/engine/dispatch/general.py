"""The general engine, which solves the whole compiled programme for each scenario, from the last basis."""

from contextlib import suppress
from functools import partial

import numpy as np

from peajes.engine.dispatch.lossy import LossySolver
from peajes.engine.dispatch.optimum import Optimum
from peajes.engine.dispatch.problems import Optima, Problems
from peajes.engine.dispatch.programme import Programme
from peajes.engine.dispatch.uniqueness import Degeneracy
from peajes.engine.solvers.highs import DataRefused, WarmSolver
from peajes.engine.solvers.shortest_vector import NoProjection


class GeneralEngine:
    """It serves every network that lacks some of the programme's lines, too."""

    def __init__(self, programme: Programme, prices_only: bool = False) -> None:
        """`prices_only` spares the tie rule wherever the prices do not need it."""
        self._programme, self._prices_only = programme, prices_only
        self._solver: WarmSolver | None = None
        self._lossy: LossySolver | None = None

    def solve(self, problems: Problems) -> Optima:
        programme, sensitivities = self._programme, problems.sensitivities
        found = Optima.none(problems)
        with suppress(DataRefused):
            solver = self._solver = self._solver or programme.new_solver()
            with programme.reduced_to(sensitivities.network, problems.market, solver):
                if not len(sensitivities.lossy_positions):
                    return _without_losses(solver, self._prices_only, problems)
                if self._lossy is None or self._lossy.descent.lossless is not sensitivities:
                    self._lossy = LossySolver(sensitivities)
                for scenario in range(len(problems)):
                    one = slice(scenario, scenario + 1)
                    found.put(
                        one, self._lossy.solve(problems.select(one), partial(_without_losses, solver, False))
                    )
        return found


def _without_losses(solver: WarmSolver, prices_only: bool, problems: Problems) -> Optima:
    sensitivities, found = problems.sensitivities, Optima.none(problems)
    angles = np.delete(sensitivities.programme.angle_columns, sensitivities.network.references)
    for scenario in range(len(problems)):
        if solution := sensitivities.programme.solve(solver, problems.market, scenario):
            values, duals = solution.values, solution.duals.take(sensitivities.rows)
            decided, levels = values.take(sensitivities.decisions), values.take(sensitivities.limits)
            vertex = Optimum.of(problems, scenario, decided, levels, duals)
            found.found[scenario], found.duals[scenario] = True, duals
            # An angle has no bounds, so the solver may leave it at 0 in the middle of an edge.
            rules = Degeneracy.of(vertex, sensitivities, is_vertex=bool(values.take(angles).all()))
            try:
                even = vertex if prices_only and not rules.has_loose_prices else rules.even(vertex)
                found.decided[scenario], found.prices[scenario] = even.decided, rules.prices(even)
            except NoProjection:
                found.decided[scenario], found.prices[scenario] = vertex.decided, vertex.prices
                found.unique[scenario] = False
    # The solver's flows are good to its tolerance, which could pass for a flow on an idle line.
    found.state[:] = sensitivities.state_of(found.decided, problems.right_side)
    return found
