"""The line × node table of participations, by scenario or as the hour-weighted mean."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import partial
from typing import Self

import numpy as np
from scipy import sparse

from peajes.arrays import Floats, Indices
from peajes.case import Case, Side
from peajes.states import States
from peajes.tracing.mixing import Tracer
from peajes.workers import Workers

SMALLEST_MW = 1e-6
MEAN = -1
# Nodes × scenarios in a batch. Larger is quicker, but rows take more room than sums.
_VERTICES_FOR_ROWS, _VERTICES_FOR_SUMS = 20_000, 70_000
_LABELS = {Side.GENERATION: "Participaciones de la generación", Side.DEMAND: "Participaciones de la demanda"}


@dataclass(frozen=True)
class Participations:
    """Rows in order of scenario, line and node."""

    scenario: Indices  # MEAN for the hour-weighted mean
    line: Indices
    node: Indices
    megawatts: Floats
    share: Floats

    def __len__(self) -> int:
        return len(self.line)

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def by_scenario(case: Case, states: States, side: Side, workers: Workers) -> Iterator[Participations]:
    """A few scenarios at a time, so that a caller can stream them or stop early."""
    parts = workers.split(len(states), _VERTICES_FOR_ROWS // len(case.nodes.ids))
    chunks = ((part.start, states.select(part)) for part in parts)
    return workers.map(_LABELS[side], partial(_rows, Tracer.of(case), side), chunks, len(parts))


def hourly_mean(case: Case, states: States, side: Side, workers: Workers) -> Participations:
    parts = workers.split(len(states), _VERTICES_FOR_SUMS // len(case.nodes.ids))
    chunks = ((case.scenarios.weights[part], states.select(part)) for part in parts)
    total = sparse.csr_array((len(case.lines.ids), len(case.nodes.ids)), dtype=np.complex128)
    for partial_sum in workers.map(
        _LABELS[side], partial(_weighted_sums, Tracer.of(case), side), chunks, len(parts)
    ):
        total += partial_sum
    total.sort_indices()
    line = np.repeat(np.arange(total.shape[0]), np.diff(total.indptr))
    kept = total.data.real >= SMALLEST_MW
    means = total.data[kept]
    return Participations(np.full(len(means), MEAN), line[kept], total.indices[kept], means.real, means.imag)


def _rows(tracer: Tracer, side: Side, chunk: tuple[int, States]) -> Participations:
    first, states = chunk
    mixing = tracer(states, side)
    shares = mixing.edge_shares(mixing.mix(tracer.siting.node, tracer.siting.node_count))
    shares.sort_indices()
    edge = np.repeat(np.arange(shares.shape[0]), np.diff(shares.indptr))
    megawatts = shares.data * mixing.megawatts[edge]
    kept = megawatts >= SMALLEST_MW
    edge = edge[kept]
    return Participations(
        first + mixing.scenario[edge],
        mixing.line[edge],
        shares.indices[kept],
        megawatts[kept],
        shares.data[kept],
    )


def _weighted_sums(tracer: Tracer, side: Side, chunk: tuple[Floats, States]) -> sparse.csr_array:
    """MW in the real part and shares in the imaginary one: both sums in one product, on one pattern."""
    weights, states = chunk
    mixing = tracer(states, side)
    mix = mixing.mix(tracer.siting.node, tracer.siting.node_count)
    return mixing.sum_over_scenarios(weights[mixing.scenario] * (mixing.megawatts + 1j), mix)
