"""How a programme's state, and so each of its limits, follows from its decisions."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from peajes.engine.dispatch.programme import Programme
from peajes.engine.dispatch.spurs import Spurs
from peajes.engine.solvers.shortest_vector import split_space
from peajes.model.arrays import Floats, Indices, Mask, mask_of
from peajes.model.network import Network, factorised

_FEW_DECISIONS = 12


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
        self._effects: dict[int, Floats] = {}
        # The same few decisions are tied in scenario after scenario.
        self._spans: dict[tuple[bytes, bytes], Floats] = {}
        self._responses: dict[bytes, Floats] = {}

    def on_decisions(self, limits: Indices, decisions: Indices | slice) -> Floats:
        """[limit, decision]: its change for one more of the decision. Negative limits are `imbalances`."""
        rows = self._effect_rows(limits)
        return np.array([row[: len(self.decisions)][decisions] for row in rows]).reshape(
            len(rows), len(self.decisions[decisions])
        )

    def on_injections(self, limits: Indices) -> Floats:
        """[limit, node]: its change for one more MW injected at the node."""
        return np.array([row[len(self.decisions) :] for row in self._effect_rows(limits)])

    def imbalances(self, islands: Indices) -> Indices:
        return islands - len(self.network.references)

    def span_of(self, limits: Indices, decisions: Indices) -> Floats:
        """An orthonormal basis of the combinations of these decisions that change these limits."""
        key = limits.tobytes(), decisions.tobytes()
        if (span := self._spans.get(key)) is None:
            span, _ = split_space(self.on_decisions(limits, decisions))
            if len(decisions) <= _FEW_DECISIONS:
                self._spans[key] = span
        return span

    def limit_changes(self, decisions: Indices, change: Floats) -> Floats:
        if len(decisions) <= _FEW_DECISIONS:
            key = decisions.tobytes()
            if key not in self._responses:
                self._responses[key] = -self.factors.solve(self.by_decision[:, decisions].toarray())[
                    self.bounded
                ]
            return self._responses[key] @ change
        moved = np.zeros(len(self.decisions))
        moved[decisions] = change
        return np.asarray(self.factors.solve(-(self.by_decision @ moved))[self.bounded])

    def solution(self, decided: Floats, demand: Floats) -> tuple[Floats, Floats]:
        """[scenario, column] values and [scenario, island] imbalances, for [scenario, decision] values."""
        programme = self.programme
        known = np.tile(programme.right_side, (len(demand), 1))
        known[:, programme.balance_rows] = demand
        state = self.factors.solve(known[:, self.rows].T - self.by_decision @ decided.T).T
        values = np.zeros((len(demand), len(programme.cost)))
        values[:, self.decisions], values[:, self.state] = decided, state[:, : len(self.state)]
        return values, state[:, len(self.state) :]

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

    def _effect_rows(self, limits: Indices) -> list[Floats]:
        """Each is computed once, since few limits ever bind."""
        wanted = limits.tolist()
        if missing := [limit for limit in wanted if limit not in self._effects]:
            chosen = np.zeros((len(self.rows), len(missing)))
            chosen[
                [self.bounded[limit] if limit >= 0 else limit for limit in missing], np.arange(len(missing))
            ] = 1
            by_row = -self.factors.solve(chosen, trans="T")
            at_nodes = by_row[np.searchsorted(self.rows, self.programme.balance_rows)]
            self._effects.update(
                zip(missing, np.vstack([self.by_decision.T @ by_row, at_nodes]).T.copy(), strict=True)
            )
        return [self._effects[limit] for limit in wanted]

    @cached_property
    def rows(self) -> Indices:
        """The programme's rows that hold in this network."""
        return np.delete(np.arange(len(self.programme.right_side)), self.programme.idle_rows(self.network))

    @cached_property
    def by_decision(self) -> sparse.csr_array:
        return self.programme.matrix[:, self.decisions].tocsr()[self.rows]

    @cached_property
    def factors(self) -> Any:
        """The LU factors of the rows over the state, with the imbalances last."""
        programme, references = self.programme, self.network.references
        imbalance = sparse.csc_array(
            (-np.ones(len(references)), (programme.balance_rows[references], np.arange(len(references)))),
            shape=(len(programme.right_side), len(references)),
        )
        system = sparse.hstack([programme.matrix[:, self.state], imbalance], format="csc")
        return factorised(system[self.rows] if len(self.rows) < system.shape[0] else system)
