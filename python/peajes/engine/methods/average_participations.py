"""participaciones_medias: each line is paid for by those whose power it carries."""

from dataclasses import dataclass, replace

import numpy as np

from peajes.engine.methods.method import Method
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.line_sharing import ALL_LINES, UseModel, line_amounts, share_lines
from peajes.engine.tracing.mixing import Mixing, Tracer
from peajes.model.options import CircularFlows
from peajes.model.parts import Side
from peajes.model.states import States


@dataclass(frozen=True)
class _TracerWithoutLoops:
    """The `prorrata` rule: in a scenario with a loop no line has a user, so all is shared by MW."""

    tracer: Tracer

    def __call__(self, states: States, side: Side) -> Mixing:
        looped = np.unique(self.tracer(states, side).in_loops() // self.tracer.locations.node_count)
        flows = states.flows.copy()
        flows[looped] = 0
        return self.tracer(replace(states, flows=flows), side)


def allocate(billing: Billing) -> Allocation:
    tracer = Tracer.of(billing.case)
    traces_loops = billing.case.settings.circular_flows is CircularFlows.TRACE
    use: UseModel = tracer if traces_loops else _TracerWithoutLoops(tracer)
    return share_lines(billing, line_amounts(billing), [(ALL_LINES, use)])


METHOD = Method("Participaciones medias", allocate, weighs_scenarios=True, is_sparse=True)
