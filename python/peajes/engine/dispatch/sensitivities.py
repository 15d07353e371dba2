"""How a programme's state, and so each of its limits, follows from its decisions."""

from copy import copy
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from peajes.engine.dispatch.programme import Programme
from peajes.engine.dispatch.spurs import Spurs
from peajes.engine.solvers.elimination import Elimination
from peajes.engine.solvers.shortest_vector import split_space
from peajes.model.arrays import Floats, Indices, Mask, mask_of
from peajes.model.network import Network, factorised

_FEW_DECISIONS, _MOST_SPANS, _LARGE_SPAN = 12, 32, 100_000
_MANY_ROWS, _LEAST_PIVOT = 1000, 1e-6


class Sensitivities:
    """A "limit" is a state column with a bound. Each island's imbalance, which must be 0, is one more.

    It is worked out from the programme's own matrix, so it holds for whatever the model states.
    The network may lack some of the programme's lines, and `limited` are those whose limits vary.
    """

    def __init__(self, programme: Programme, network: Network, limited: Indices) -> None:
        self.programme, self.network = programme, network
        angles = np.delete(programme.angle_columns, network.references)
        self.state = np.concatenate([programme.line_columns[network.lines], programme.slack_columns, angles])
        self.decisions = np.concatenate([programme.supply_columns, programme.other_columns])
        is_bounded = np.isfinite(programme.lower) | np.isfinite(programme.upper)
        is_bounded[programme.line_columns[limited]] = True
        self.bounded = np.flatnonzero(is_bounded[self.state])
        self.limits = self.state[self.bounded]
        # A limit that is not a flow is given island 0, and is told apart by `is_self_contained`.
        island = np.zeros(len(self.state), dtype=np.intp)
        island[: len(network.start)] = network.island[network.start]
        self.limit_island = island[self.bounded]
        self._effects: dict[int, tuple[Floats, Floats]] = {}
        # The same few decisions are tied in scenario after scenario.
        self._spans: dict[tuple[bytes, bytes], Floats] = {}
        self._responses: dict[bytes, Floats] = {}

    def tangent(self, flows: Floats) -> Self:
        """The same for the linear programme that has the losses' slopes at these lossy flows."""
        squares, size, tangent = self.squares, len(self.rows), copy(self)
        slopes = (
            2 * squares.data * flows[squares.indices],
            self.lossy_positions[squares.indices],
            squares.indptr,
        )
        matrix = self.by_state_and_decision + sparse.csr_array(slopes, shape=self.by_state_and_decision.shape)
        by_variable = matrix.tocsc()
        tangent.by_state_and_decision, tangent.by_row = matrix, by_variable.T
        tangent.by_state, tangent.by_decision = by_variable[:, :size], by_variable[:, size:].tocsr()
        pivots = self._pivots
        tangent.factors = Elimination(tangent.by_state, *pivots) if pivots else factorised(tangent.by_state)
        tangent._effects, tangent._spans, tangent._responses = {}, {}, {}
        return tangent

    def on_decisions(self, limits: Indices, decisions: Indices | slice) -> Floats:
        """[limit, decision]: its change for one more of the decision. Negative limits are `imbalances`."""
        effects = self._effects_at(self._positions(limits))
        return np.array([on_decisions[decisions] for on_decisions, _ in effects]).reshape(
            len(effects), len(self.decisions[decisions])
        )

    def on_rows(self, limits: Indices) -> Floats:
        """[limit, row]: its change for one less on the row's right side."""
        effects = self._effects_at(self._positions(limits))
        return np.array([on_rows for _, on_rows in effects]).reshape(len(effects), len(self.rows))

    def on_injections(self, limits: Indices) -> Floats:
        """[limit, node]: its change for one more MW injected at the node."""
        return self.on_rows(limits).take(self.balances, axis=1)

    def imbalances(self, islands: Indices) -> Indices:
        return islands - len(self.network.references)

    def span_of(self, limits: Indices, decisions: Indices) -> Floats:
        """An orthonormal basis of the combinations of these decisions that change these limits."""
        key = limits.tobytes(), decisions.tobytes()
        if (span := self._spans.get(key)) is None:
            span, _ = split_space(self.on_decisions(limits, decisions))
            if len(self._spans) >= _MOST_SPANS or span.size > _LARGE_SPAN:
                self._spans.clear()
            self._spans[key] = span
        return span

    def limit_changes(self, decisions: Indices, change: Floats) -> Floats:
        if len(decisions) <= _FEW_DECISIONS:
            if len(self._responses) >= _MOST_SPANS:
                self._responses.clear()
            key = decisions.tobytes()
            if key not in self._responses:
                self._responses[key] = -self.factors.solve(self.by_decision[:, decisions].toarray())[
                    self.bounded
                ]
            return self._responses[key] @ change
        moved = np.zeros(len(self.decisions))
        moved[decisions] = change
        return np.asarray(self.factors.solve(-(self.by_decision @ moved))[self.bounded])

    def state_of(self, decided: Floats, right_side: Floats) -> Floats:
        """[scenario, state] without losses, and then the imbalances, for [scenario, decision] values."""
        return np.asarray(self.factors.solve((right_side - decided @ self.by_decision.T).T).T)

    @cached_property
    def is_self_contained(self) -> Mask:
        """[island]: nothing but its own supplies and lines bears on its prices."""
        network = self.network
        alone = np.full(len(network.references), self.programme.is_standard)
        crossing = np.isin(network.lines, [line for cut in network.interfaces for line in cut.lines])
        alone[
            network.island[np.concatenate([network.links.start, network.links.end, network.start[crossing]])]
        ] = False
        return alone

    @cached_property
    def spurs(self) -> Spurs:
        """None hangs where losses or anything else bears on its flow."""
        network, is_lossless = self.network, not len(self.programme.losses.columns)
        limit_of_state = np.full(len(self.state), -1)
        limit_of_state[self.bounded] = np.arange(len(self.bounded))
        return Spurs(
            network,
            self.is_self_contained[network.island] & is_lossless,
            limit_of_state[: len(network.lines)],
        )

    @cached_property
    def is_on_spur(self) -> Mask:
        """[limit]."""
        return mask_of(self.spurs.limits, len(self.limits))

    @cached_property
    def transposed(self) -> sparse.csr_array:
        return self.programme.matrix.T

    @cached_property
    def _pivots(self) -> tuple[Indices, Indices, int] | None:
        """For a large network: rows and state, paired, and how many are flows that their laws give."""
        network, size = self.network, len(self.rows)
        if size < _MANY_ROWS or not self.programme.is_standard:
            return None
        branches = np.flatnonzero(np.abs(network.reactance) > _LEAST_PIVOT)
        laws = [self.programme.law_rows[line] for line in network.lines[branches].tolist()]
        nodes = np.append(np.delete(np.arange(network.node_count), network.references), network.references)
        rows = np.concatenate([np.searchsorted(self.rows, laws), self.balances[nodes]])
        columns = np.concatenate([branches, np.arange(size - len(nodes), size)])
        rows, columns = (np.append(each, np.setdiff1d(np.arange(size), each)) for each in (rows, columns))
        return rows, columns, len(branches)

    def _positions(self, limits: Indices) -> Indices:
        """Where they lie in the state, which the imbalances follow."""
        return self._limit_positions[limits]

    @cached_property
    def _limit_positions(self) -> Indices:
        return np.concatenate([self.bounded, np.arange(len(self.state), len(self.rows))])

    def _effects_at(self, positions: Indices) -> list[tuple[Floats, Floats]]:
        """On the decisions and on the rows. Each is computed once, since few limits ever bind."""
        wanted = positions.tolist()
        if missing := [position for position in wanted if position not in self._effects]:
            chosen = np.zeros((len(self.rows), len(missing)), order="F")
            chosen[missing, np.arange(len(missing))] = 1
            by_row = -self.factors.solve(chosen, trans="T")
            effects = zip((self.by_decision.T @ by_row).T.copy(), by_row.T, strict=True)
            self._effects.update(zip(missing, effects, strict=True))
        return [self._effects[position] for position in wanted]

    @cached_property
    def rows(self) -> Indices:
        """The programme's rows that hold in this network."""
        return np.delete(np.arange(len(self.programme.right_side)), self.programme.idle_rows(self.network))

    @cached_property
    def balances(self) -> Indices:
        """[node] its balance's position among those rows."""
        return np.searchsorted(self.rows, self.programme.balance_rows)

    @cached_property
    def by_decision(self) -> sparse.csr_array:
        return self.programme.matrix[:, self.decisions].tocsr()[self.rows]

    @cached_property
    def by_state(self) -> sparse.csc_array:
        """The rows over the state, with the imbalances last."""
        programme, references = self.programme, self.network.references
        imbalance = sparse.csc_array(
            (-np.ones(len(references)), (programme.balance_rows[references], np.arange(len(references)))),
            shape=(len(programme.right_side), len(references)),
        )
        system = sparse.hstack([programme.matrix[:, self.state], imbalance], format="csc")
        return system[self.rows] if len(self.rows) < system.shape[0] else system

    @cached_property
    def factors(self) -> Any:
        return factorised(self.by_state)

    @cached_property
    def by_state_and_decision(self) -> sparse.csr_array:
        """The rows over the "variables": the state, the imbalances and the decisions."""
        return sparse.hstack([self.by_state, self.by_decision], format="csr")

    @cached_property
    def by_row(self) -> sparse.csr_array:
        """The same, transposed."""
        return sparse.csr_array(self.by_state_and_decision.T)

    @cached_property
    def variable_of(self) -> Indices:
        """[column] its position among the variables; -1 for a loss, a reference or a line that is out."""
        position = np.full(len(self.programme.cost), -1)
        position[self.state] = np.arange(len(self.state))
        position[self.decisions] = len(self.rows) + np.arange(len(self.decisions))
        return position

    @cached_property
    def lossy_positions(self) -> Indices:
        """The variables whose squares are lost."""
        flows = self.variable_of[self.programme.losses.flows]
        return flows[flows >= 0]

    @cached_property
    def loss_factors(self) -> Floats:
        """[lossy flow]."""
        losses = self.programme.losses
        return losses.factors[self.variable_of[losses.flows] >= 0]

    @cached_property
    def squares(self) -> sparse.csr_array:
        """[row, lossy flow]: the rows over those squares, with each loss replaced by its law."""
        losses = self.programme.losses
        by_loss = self.programme.matrix[:, losses.columns[self.variable_of[losses.flows] >= 0]]
        return sparse.csr_array(by_loss @ sparse.diags_array(self.loss_factors))[self.rows]
