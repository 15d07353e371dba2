"""The small linear programme over the units, which takes in limits and unserved energy as they matter."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.dispatch.problems import Problems
from peajes.engine.solvers.highs import WarmSolver
from peajes.engine.solvers.problem import Bounds, Solution
from peajes.model.arrays import Floats, Indices, mask_of

_NO_EFFECT = 1e-12
# A row may be broken at this many times the dearest supply's cost. Its duals then say where to shed demand.
_PENALTY = 1e4
_FIRST_SHEDDING = 30
# The programme's entries, in times the whole network's, beyond which that one is quicker to solve.
_MOST_ENTRIES, _FEW_ENTRIES = 12, 20_000
_MOST_LIMITS = 300  # so it is beyond these, whose equations take time as their cube


class TooDense(Exception):
    """So many limits are reached that the whole network's sparse programme is quicker."""


class Terms(NamedTuple):
    """[scenario, column or row] of the small programme."""

    cost: Floats
    box: Bounds
    room: Bounds
    left_out: Indices  # the other decisions that can move in some scenario


class ReducedProgramme:
    """Its rows are each island's imbalance and the watched limits. Its columns are some of the decisions."""

    def __init__(self, problems: Problems) -> None:
        self._sensitivities = sensitivities = problems.sensitivities
        self.rows, self.columns = np.zeros(0, np.intp), np.zeros(0, np.intp)
        self.on_decisions = np.zeros((0, len(sensitivities.decisions)))
        self.on_rows, self.matrix = np.zeros((0, len(sensitivities.rows))), np.zeros((0, 0))
        nothing = Bounds(np.zeros(0), np.zeros(0))
        self._solver = WarmSolver(
            np.zeros(0),
            nothing,
            sparse.csc_array((0, 0)),
            nothing,
            presolve="off",
            small_matrix_value=_NO_EFFECT,
            primal_feasibility_tolerance=1e-9,
            dual_feasibility_tolerance=1e-9,
        )
        # Where the solver has the decisions, and the two columns by which each row may be broken.
        self._own, self._breaches = np.zeros(0, np.int32), np.zeros(0, np.int32)
        self._loaded = b""
        self._most_entries = max(_MOST_ENTRIES * sensitivities.programme.matrix.nnz, _FEW_ENTRIES)
        self.watch(sensitivities.imbalances(np.arange(len(sensitivities.network.references))))

    def watch(self, limits: Indices) -> None:
        on_decisions, count = self._sensitivities.on_decisions(limits, slice(None)), len(limits)
        self.rows = np.concatenate([self.rows, limits])
        self.on_decisions = np.vstack([self.on_decisions, on_decisions])
        self.on_rows = np.vstack([self.on_rows, self._sensitivities.on_rows(limits)])
        self._rebuild()
        added = np.zeros((count, len(self._own) + len(self._breaches)))
        added[:, self._own] = self.matrix[-count:]
        self._solver.add_rows(added)
        own = np.eye(len(self.rows), count, count - len(self.rows))
        self._breaches = np.concatenate([self._breaches, self._add_columns(np.hstack([own, -own]))])

    def let_in(self, decisions: Indices) -> None:
        if len(decisions := decisions[~mask_of(self.columns, self.on_decisions.shape[1])[decisions]]):
            self.columns = np.concatenate([self.columns, decisions])
            self._rebuild()
            self._own = np.concatenate([self._own, self._add_columns(self.matrix[:, -len(decisions) :])])

    def terms(self, problems: Problems) -> Terms:
        """A decision that is not among the columns stays at 0."""
        fixed, limits = problems.right_side @ self.on_rows.T, np.flatnonzero(self.rows >= 0)
        room = Bounds(fixed, fixed.copy())
        for ends, allowed in zip(room, problems.allowed, strict=True):
            ends[:, limits] += allowed[:, self.rows[limits]]
        cost, lower, upper = (values.take(self.columns, axis=1) for values in (problems.cost, *problems.box))
        can_move = problems.can_move.copy()
        can_move[self.columns] = False
        return Terms(cost, Bounds(lower, upper), room, np.flatnonzero(can_move))

    def solve(self, terms: Terms, scenario: int) -> Solution | None:
        """None if these columns cannot meet the rows. Raises DataRefused."""
        solver, (lower, upper) = self._solver, (ends[scenario] for ends in terms.box)
        solver.set_costs(self._own, terms.cost[scenario])
        if (box := lower.tobytes() + upper.tobytes()) != self._loaded:
            solver.set_column_bounds(self._own, lower, upper)
            self._loaded = box
        solver.set_row_bounds(self._every_row, terms.room.lower[scenario], terms.room.upper[scenario])
        found = solver.solve(trusting=True)
        return found and Solution(found.values.take(self._own), found.duals)

    def wanted(self, terms: Terms, cost: Floats, duals: Floats) -> Indices:
        """The decisions left out that would lower the cost or tie, from the best."""
        reduced = (cost - duals @ self.on_decisions).take(terms.left_out)
        wanted = np.flatnonzero(reduced < NO_COST)
        return terms.left_out[wanted[np.argsort(reduced[wanted], kind="stable")]] if len(wanted) else wanted

    def relief(self, terms: Terms, cost: Floats) -> Indices:
        """After a scenario that had no solution, the few decisions left out that would help it most."""
        solver, breaches, zeros = self._solver, self._breaches, np.zeros(len(self._breaches))
        solver.set_costs(breaches, zeros + _PENALTY * max(np.abs(cost).max(), 1))
        solver.set_column_bounds(breaches, zeros, zeros + np.inf)
        found = solver.solve()
        solver.set_column_bounds(breaches, zeros, zeros)
        solver.set_costs(breaches, zeros)
        wanted = self.wanted(terms, cost, found.duals) if found else terms.left_out[:0]
        return wanted[: max(_FIRST_SHEDDING, len(self.columns) // 4)]

    def _rebuild(self) -> None:
        self.matrix = self.on_decisions.take(self.columns, axis=1)
        self.matrix[np.abs(self.matrix) <= _NO_EFFECT] = 0
        self._every_row = np.arange(len(self.rows), dtype=np.int32)
        if (
            np.count_nonzero(self.matrix) > self._most_entries
            or np.count_nonzero(self.rows >= 0) > _MOST_LIMITS
        ):
            raise TooDense

    def _add_columns(self, matrix: Floats) -> Indices:
        first = len(self._own) + len(self._breaches)
        self._solver.add_columns(matrix)
        return np.arange(first, first + matrix.shape[1], dtype=np.int32)
