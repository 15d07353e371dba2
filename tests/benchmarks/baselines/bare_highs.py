"""A bare warm HiGHS loop: change the bounds in bulk, solve, fetch the solution. Prints its seconds.

Usage: bare_highs.py CASE.npz [outages]. With `outages`, the loop is repeated without each line.
"""

import sys
import time

import highspy
import numpy as np
from scipy import sparse


def new_solver(case):
    nodes, lines, supplies = case["demand"].shape[1], len(case["start"]), len(case["node"])
    every = np.arange(lines)
    leaving = sparse.csr_array(
        (np.repeat([1.0, -1.0], lines), (np.r_[case["start"], case["end"]], np.r_[every, every])),
        shape=(nodes, lines),
    )
    feeding = sparse.csr_array(
        (np.ones(supplies), (case["node"], np.arange(supplies))), shape=(nodes, supplies)
    )
    blocks = [
        [feeding, -leaving, None],
        [None, sparse.diags_array(case["reactance"]), -case["base_power"] * leaving.T],
    ]
    matrix = sparse.block_array(blocks, format="csc")
    angles = np.full(nodes, np.inf)
    angles[case["references"]] = 0
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = np.r_[case["cost"][0], np.zeros(lines + nodes)]
    lp.col_lower_, lp.col_upper_ = (
        np.r_[case["lower"][0], -case["limit"], -angles],
        np.r_[case["upper"][0], case["limit"], angles],
    )
    lp.row_lower_ = lp.row_upper_ = np.zeros(nodes + lines)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    # Devex pricing, as in the product: HiGHS's default would make this baseline easier to beat.
    solver.setOptionValue("simplex_dual_edge_weight_strategy", 1)
    solver.passModel(lp)
    return solver


def solve_all(solver, case):
    rows, columns = (np.arange(case[name].shape[1], dtype=np.int32) for name in ("demand", "lower"))
    for demand, lower, upper in zip(case["demand"], case["lower"], case["upper"], strict=True):
        solver.changeRowsBounds(len(rows), rows, demand, demand)
        solver.changeColsBounds(len(columns), columns, lower, upper)
        solver.run()
        assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        solver.getSolution()


def solve_outages(solver, case):
    for line, limit in enumerate(case["limit"]):
        column, row = len(case["node"]) + line, case["demand"].shape[1] + line
        solver.changeColBounds(column, 0, 0)
        solver.changeRowBounds(row, -np.inf, np.inf)
        solve_all(solver, case)
        solver.changeColBounds(column, -limit, limit)
        solver.changeRowBounds(row, 0, 0)


if __name__ == "__main__":
    arrays = dict(np.load(sys.argv[1]))
    highs, started = new_solver(arrays), time.perf_counter()
    (solve_outages if sys.argv[2:] else solve_all)(highs, arrays)
    print(time.perf_counter() - started)
