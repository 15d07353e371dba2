"""HiGHS, which answers bad data with a return code and then goes on with the data that it had before."""

import struct
from contextlib import suppress
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from peajes.engine.solvers.active_set import minimise_strictly_convex
from peajes.engine.solvers.problem import Bounds, Solution
from peajes.model.arrays import Floats, Indices

_DEVEX = 1
_QP_ITERATIONS_A_DIMENSION = 20
_LEAST_CURVATURE = 1e-9
_Positions = NDArray[np.int32]


class DataRefused(Exception):
    """HiGHS did not take some data, as with a figure that it counts as infinite."""


class WarmSolver:
    """A linear programme that is solved again and again, each time from the last basis."""

    def __init__(
        self, cost: Floats, columns: Bounds, matrix: sparse.csc_array, rows: Bounds, **options: float | str
    ) -> None:
        self._cost = cost.copy()
        # Steepest-edge weights cost more to set up than a warm re-solve takes.
        self._highs = _loaded(
            _model(cost, columns, matrix, rows), simplex_dual_edge_weight_strategy=_DEVEX, **options
        )

    def add_rows(self, matrix: Floats) -> None:
        """They have no bounds until they are given some."""
        added, free = _by_column(matrix.T), np.full(len(matrix), np.inf)
        _check(self._highs.addRows(len(free), -free, free, len(added.data), *added[1:]))

    def add_columns(self, matrix: Floats) -> None:
        """They cost nothing and are held at 0 until they are given other values."""
        added, zeros = _by_column(matrix), np.zeros(matrix.shape[1])
        _check(self._highs.addCols(len(zeros), zeros, zeros, zeros, len(added.data), *added[1:]))
        self._cost = np.concatenate([self._cost, zeros])

    def set_costs(self, columns: _Positions, cost: Floats) -> None:
        """Costs that are already set are skipped, since any change discards some of the solver's work."""
        if not np.array_equal(self._cost.take(columns), cost):
            _check(self._highs.changeColsCost(len(columns), columns, cost))
            self._cost[columns] = cost

    def set_column_bounds(self, columns: _Positions, lower: Floats, upper: Floats) -> None:
        _check(self._highs.changeColsBounds(len(columns), columns, lower, upper))

    def set_row_bounds(self, rows: _Positions, lower: Floats, upper: Floats) -> None:
        _check(self._highs.changeRowsBounds(len(rows), rows, lower, upper))

    def solve(self, trusting: bool = False) -> Solution | None:
        """None if there is no optimum. Unless `trusting`, that is only believed from a cold start."""
        if not _reaches_optimum(self._highs):
            if trusting and self._highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
                return None
            _check(self._highs.clearSolver())
            if not _reaches_optimum(self._highs):
                return None
        return _solution(self._highs)


def minimise_sparse(cost: Floats, columns: Bounds, matrix: sparse.csc_array, rows: Bounds) -> Solution | None:
    """An optimal vertex of a large linear programme, by an interior point and crossover; else by simplex."""
    with suppress(DataRefused):
        for solver in ("ipm", "simplex"):
            if _reaches_optimum(highs := _loaded(_model(cost, columns, matrix, rows), solver=solver)):
                return _solution(highs)
    return None


def minimise(
    cost: Floats, columns: Bounds, matrix: Floats, rows: Bounds, curvature: Floats | None = None
) -> Solution | None:
    """min cost·x + ½·curvature·x² for a small, dense matrix. None if no optimum is found."""
    model = _model(cost, columns, _by_column(matrix), rows)
    if curvature is not None:
        hessian = model.hessian_
        hessian.dim_, hessian.value_ = len(cost), curvature
        hessian.start_, hessian.index_ = np.arange(len(cost) + 1), np.arange(len(cost))
    try:
        # Presolve takes longer than these programmes do. The active-set method can cycle without a limit.
        highs = _loaded(
            model,
            presolve="off",
            qp_iteration_limit=_QP_ITERATIONS_A_DIMENSION * sum(matrix.shape),
            qp_regularization_value=0.0,  # or it adds 1e-7 to every curvature, which moves the optimum
        )
    except DataRefused:
        return None
    if _reaches_optimum(highs):
        return _solution(highs)
    if curvature is None or highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    # HiGHS gives up on some degenerate quadratic programmes that do have an optimum.
    return minimise_strictly_convex(
        cost, columns, matrix, rows, np.diag(np.maximum(curvature, _LEAST_CURVATURE))
    )


class _Columns(NamedTuple):
    """The parts of a sparse matrix by columns. SciPy's own takes longer to build than these do to solve."""

    shape: tuple[int, ...]
    indptr: Indices
    indices: Indices
    data: Floats


def _by_column(matrix: Floats) -> _Columns:
    column, row = np.nonzero(matrix.T)
    starts = np.searchsorted(column, np.arange(matrix.shape[1] + 1))
    return _Columns(matrix.shape, starts, row, matrix[row, column])


def _model(cost: Floats, columns: Bounds, matrix: Any, rows: Bounds) -> Any:
    model = highspy.HighsModel()
    lp = model.lp_
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, (lp.col_lower_, lp.col_upper_), (lp.row_lower_, lp.row_upper_) = cost, columns, rows
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return model


def _loaded(model: Any, **options: float | str) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        _check(highs.setOptionValue(name, value))
    _check(highs.passModel(model))
    return highs


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise DataRefused


def _reaches_optimum(highs: Any) -> bool:
    return bool(
        highs.run() != highspy.HighsStatus.kError
        and highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    )


def _solution(highs: Any) -> Solution:
    """highspy gives lists, and converting them is a good part of a warm solve: struct is quickest."""
    found = highs.getSolution()
    return Solution(
        *(np.frombuffer(struct.pack(f"{len(part)}d", *part)) for part in (found.col_value, found.row_dual))
    )
