"""The compiled linear programme, and loading it into HiGHS."""

from collections.abc import Mapping
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from peajes.arrays import Floats
from peajes.dispatch.market import Market

_DEVEX = 1


@dataclass(frozen=True)
class Programme:
    """matrix · x = right_side, within bounds. It pickles, so workers need no Pyomo."""

    matrix: sparse.csc_array
    right_side: Floats
    lower: Floats
    upper: Floats
    supply_columns: NDArray[np.int32]
    flow_columns: NDArray[np.int32]
    balance_rows: NDArray[np.int32]
    law_rows: Mapping[int, int]  # by branch

    def new_solver(self) -> highspy.Highs:
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = self.matrix.shape
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = np.zeros(len(self.lower)), self.lower, self.upper
        lp.row_lower_ = lp.row_upper_ = self.right_side
        lp.a_matrix_.start_, lp.a_matrix_.index_ = self.matrix.indptr, self.matrix.indices
        lp.a_matrix_.value_ = self.matrix.data
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        # Steepest-edge weights cost more to set up than a warm re-solve takes.
        solver.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        solver.passModel(lp)
        return solver

    def load(self, solver: highspy.Highs, market: Market, scenario: int) -> None:
        """Scenarios are loaded in order from 0, so costs need setting only when they change."""
        supplies, demand = self.supply_columns, market.demand[scenario]
        solver.changeRowsBounds(len(demand), self.balance_rows, demand, demand)
        solver.changeColsBounds(len(supplies), supplies, market.lower[scenario], market.upper[scenario])
        if scenario == 0 or not np.array_equal(market.cost[scenario], market.cost[scenario - 1]):
            solver.changeColsCost(len(supplies), supplies, market.cost[scenario])


def solved(solver: highspy.Highs) -> bool:
    """Run, and say whether there is an optimum. A failure is only believed from a cold start."""
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        solver.clearSolver()
        solver.run()
    return bool(solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)
