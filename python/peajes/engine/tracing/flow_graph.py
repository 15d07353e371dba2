"""The flows of a batch of scenarios as one directed graph, which both sides trace in opposite ways."""

from functools import cached_property

import numpy as np

from peajes.engine.tracing.systems import Level, levels_of
from peajes.model.arrays import Floats, Indices
from peajes.model.states import NO_FLOW


class FlowGraph:
    """An "edge" is a line in a scenario where it carries flow; a "vertex" is a node in a scenario."""

    def __init__(self, flows: Floats, start: Indices, end: Indices, node_count: int) -> None:
        self.flows, self.size, sizes = flows, len(flows) * node_count, np.abs(flows)
        self.carrying = sizes >= NO_FLOW
        self.places = np.flatnonzero(self.carrying)  # of the edges, among [scenario, line]
        self.megawatts, first = sizes.take(self.places), np.arange(0, self.size, node_count)[:, None]
        origin = (flows > 0) * (start - end)
        target = start - origin + first
        origin += end + first
        self.origin, self.target = origin.take(self.places), target.take(self.places)

    @cached_property
    def scenario_and_line(self) -> tuple[Indices, ...]:
        return np.nonzero(self.carrying)

    @cached_property
    def levels(self) -> list[Level] | None:
        return levels_of(self.origin, self.target, self.size)
