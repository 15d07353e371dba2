"""A programme with losses, made linear around some flows."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from peajes.engine.dispatch.sensitivities import Sensitivities
from peajes.engine.solvers.elimination import Elimination
from peajes.model.arrays import Floats, Indices, Mask

BENDING_ERROR = 0.06
_FEW_RESPONSES, _MANY_FLOWS = 80, 2000


class Bending(NamedTuple):
    """[decision, decision] second derivatives of the cost. Losses that are a gain bend it downwards."""

    upwards: Floats
    downwards: Floats


class Curvature:
    """The programme's rows as matrix·x + squares·x², for [scenario, variable] values.

    A "gauge" is a variable that a step must follow: the lossy flows, the other limits, the imbalances.
    """

    def __init__(self, lossless: Sensitivities) -> None:
        self.lossless, self.factors = lossless, lossless.loss_factors
        flows, size = lossless.lossy_positions, len(lossless.rows)
        others = np.setdiff1d(lossless.bounded, flows)
        self.gauges = np.concatenate([flows, others, np.arange(len(lossless.state), size)])
        self.lossy, self.imbalances = slice(len(flows)), slice(len(flows) + len(others), None)
        self.gauge_of = np.full(size + len(lossless.decisions), -1)
        self.gauge_of[self.gauges] = np.arange(len(self.gauges))
        self.limits = self.gauge_of[lossless.bounded]
        self._on_bends = sparse.csr_array(-2 * lossless.squares.T)
        # From the gauges to the variables.
        self._spread = sparse.csr_array(
            (np.ones(len(self.gauges)), (self.gauges, np.arange(len(self.gauges)))),
            shape=(len(self.gauge_of), len(self.gauges)),
        )

    def on_variables(self, by_gauge: Floats | Mask) -> Floats:
        """[variable, scenario] from [scenario, gauge]."""
        return np.asarray(self._spread @ by_gauge.T)

    def rows(self, values: Floats) -> Floats:
        lossless, by_variable = self.lossless, values.T.copy()
        rows = lossless.by_state_and_decision @ by_variable
        rows += lossless.squares @ by_variable[lossless.lossy_positions] ** 2
        return np.asarray(rows.T)

    def bends(self, duals: Floats) -> Floats:
        """[scenario, lossy flow] second derivative of the cost, at these prices."""
        return np.asarray((self._on_bends @ duals.T).T)

    def worth(self, levels: Floats, duals: Floats, pressures: Floats) -> Floats:
        """[scenario, variable] the value of what one more of it puts in the rows, less that of its limit."""
        by_row, pull = duals.T.copy(), pressures.T.copy()
        pull[self.lossy] += (self._on_bends @ by_row) * levels.T[self.lossy]
        worth = self.lossless.by_row @ by_row
        worth -= self._spread @ pull
        return np.asarray(worth.T)


class Linearisation:
    """The sensitivities at some flows, which still steer well while the flows stay near those."""

    def __init__(self, curvature: Curvature, flows: Floats) -> None:
        self.curvature, self._flows = curvature, flows.copy()
        self.sensitivities = curvature.lossless.tangent(flows)
        self._by_decision = self.sensitivities.by_decision.tocsc()
        # Responses are kept in the order in which they were first wanted.
        self._place = np.full(self._by_decision.shape[1], -1)
        self._responses, self._count = np.zeros((0, len(curvature.gauges))), 0
        self._kept: tuple[Floats, Bending] | None = None

    def drift(self, values: Floats) -> float:
        """The largest change in a line's marginal losses since, at these values of the variables."""
        flows = values.take(self.sensitivities.lossy_positions, axis=-1)
        return 2 * float(np.abs((flows - self._flows) * self.curvature.factors).max(initial=0))

    def moved(self, change: Floats) -> Floats:
        """[scenario, gauge] change for a [scenario, decision] one."""
        if self._count <= _FEW_RESPONSES and not change[..., self._place < 0].any():
            known = np.flatnonzero(self._place >= 0)
            return np.asarray(
                change[..., known[np.argsort(self._place[known])]] @ self._responses[: self._count]
            )
        state = self.sensitivities.factors.solve(self._by_decision @ -change.T)
        return np.concatenate([state, change.T])[self.curvature.gauges].T

    def responses(self, decisions: Indices, gauges: Indices | None = None) -> Floats:
        """[decision, gauge] its change for one more of the decision."""
        places = self._places(decisions)
        return (
            self._responses.take(places, axis=0)
            if gauges is None
            else self._responses[places[:, None], gauges]
        )

    def effects(self, gauges: Indices, decisions: Indices) -> Floats:
        """The same, transposed. It is quicker for a few gauges and very many decisions."""
        size, variables = len(self.sensitivities.rows), self.curvature.gauges[gauges]
        chosen = self.curvature.on_variables(gauges[:, None] == np.arange(len(self.curvature.gauges)))
        by_row = self.sensitivities.factors.solve(chosen[:size], trans="T")
        return np.asarray(
            (variables[:, None] == size + decisions) - (self._by_decision[:, decisions].T @ by_row).T
        )

    def bending(self, decisions: Indices, bends: Floats, is_exact: bool = False) -> Bending:
        """How the losses bend the cost. On a large network, prices that are nearly the same share that."""
        if is_exact or len(bends) < _MANY_FLOWS:
            responses = self.responses(decisions)
            return _bending(responses, responses, bends)
        scale = self._scale(bends)
        if self._kept is None or scale is None:
            responses = self.responses(decisions)
            self._place[:], self._responses[: len(decisions)], self._count = -1, responses, len(decisions)
            self._place[decisions] = np.arange(len(decisions))
            self._kept, scale = (bends.copy(), _bending(responses, responses, bends)), 1.0
        places, (kept_bends, kept) = self._places(decisions), self._kept
        if (known := len(kept.upwards)) < self._count:
            added = _bending(self._responses[known : self._count], self._responses[: self._count], kept_bends)
            kept = Bending(
                *(np.block([[old, new[:, :known].T], [new]]) for old, new in zip(kept, added, strict=True))
            )
            self._kept = kept_bends, kept
        return Bending(*(scale * each[places[:, None], places] for each in kept))

    def _scale(self, bends: Floats) -> float | None:
        """By which the kept bends give these, nearly."""
        if self._kept is None or not (kept := self._kept[0]).any():
            return None
        scale = float(np.abs(bends).sum() / np.abs(kept).sum())
        return scale if (np.abs(bends - scale * kept) <= BENDING_ERROR * np.abs(bends)).all() else None

    def _places(self, decisions: Indices) -> Indices:
        places = self._place[decisions]
        if places.min(initial=0) >= 0:
            return places
        missing, size, gauges = decisions[places < 0], self._by_decision.shape[0], self.curvature.gauges
        if (count := self._count + len(missing)) > len(self._responses):
            kept, self._responses = self._responses, np.empty((2 * count, len(gauges)))
            self._responses[: self._count] = kept[: self._count]
        self._place[missing] = np.arange(self._count, count)
        factors, known = self.sensitivities.factors, -self._by_decision[:, missing]
        found, in_state = self._responses[self._count : count], np.minimum(gauges, size - 1)
        if isinstance(factors, Elimination):
            for part, solved in factors.solve_sparse(known, in_state):
                found[part] = solved.T
        else:
            found[:] = factors.solve(known.toarray(order="F"))[in_state].T
        links = np.flatnonzero(gauges >= size)
        found[:, links] = gauges[links] == size + missing[:, None]
        self._count = count
        return self._place[decisions]


def _bending(some: Floats, others: Floats, bends: Floats) -> Bending:
    """Between two sets of responses."""
    rising, gaining = np.maximum(bends, 0), np.flatnonzero(bends < 0)
    downwards = (some.take(gaining, axis=1) * bends[gaining]) @ others.take(gaining, axis=1).T
    if some is not others:
        return Bending((some[:, : len(bends)] * rising) @ others[:, : len(bends)].T, downwards)
    weighted = some[:, : len(bends)] * np.sqrt(rising)
    return Bending(weighted @ weighted.T, downwards)
