"""One small, dense linear or separable quadratic programme, solved by HiGHS."""

from typing import NamedTuple

import daqp
import highspy
import numpy as np

from peajes.arrays import Floats

_QP_ITERATIONS_A_DIMENSION = 20
_LEAST_CURVATURE = 1e-9
_EQUALITY = 5


class Bounds(NamedTuple):
    lower: Floats
    upper: Floats


class Solution(NamedTuple):
    values: Floats
    duals: Floats  # [row]: what a unit more of its bound adds to the cost


def minimise(
    cost: Floats, columns: Bounds, matrix: Floats, rows: Bounds, curvature: Floats | None = None
) -> Solution | None:
    """min cost·x + ½·curvature·x², with x and matrix·x within bounds. None if no optimum is found."""
    model = highspy.HighsModel()
    lp = model.lp_
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, (lp.col_lower_, lp.col_upper_), (lp.row_lower_, lp.row_upper_) = cost, columns, rows
    column, row = np.nonzero(matrix.T)
    lp.a_matrix_.start_ = np.searchsorted(column, np.arange(len(cost) + 1))
    lp.a_matrix_.index_, lp.a_matrix_.value_ = row, matrix[row, column]
    if curvature is not None:
        hessian = model.hessian_
        hessian.dim_, hessian.value_ = len(cost), curvature
        hessian.start_, hessian.index_ = np.arange(len(cost) + 1), np.arange(len(cost))
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")  # it takes longer than these programmes do
    # The active-set method can cycle, and has no limit of its own.
    solver.setOptionValue("qp_iteration_limit", _QP_ITERATIONS_A_DIMENSION * sum(matrix.shape))
    solver.passModel(model)
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        solution = solver.getSolution()
        return Solution(np.array(solution.col_value), np.array(solution.row_dual))
    if curvature is None or solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    # HiGHS gives up on some degenerate quadratic programmes that do have an optimum.
    return minimise_strictly_convex(
        cost, columns, matrix, rows, np.diag(np.maximum(curvature, _LEAST_CURVATURE))
    )


def minimise_strictly_convex(
    cost: Floats, columns: Bounds, matrix: Floats, rows: Bounds, hessian: Floats
) -> Solution | None:
    """The same for a dense, positive definite Hessian, by DAQP's dual active-set method."""
    lower, upper = (np.clip(np.concatenate(ends), -1e30, 1e30) for ends in zip(columns, rows, strict=True))
    sense = np.where(lower == upper, _EQUALITY, 0).astype(np.intc)
    for tolerance in (1e-9, 1e-7):
        values, _, status, found = daqp.solve(
            hessian,
            cost,
            np.ascontiguousarray(matrix),
            upper,
            lower,
            sense.copy(),
            primal_tol=tolerance,
            iter_limit=20_000,
        )
        if status > 0:
            return Solution(np.array(values), -np.array(found["lam"][len(cost) :]))
    return None
