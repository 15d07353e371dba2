"""participaciones_medias: each line is paid for by those whose power it carries."""

from dataclasses import replace

from peajes.engine.methods.method import USE_OPTIONS, Method
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.line_sharing import share_lines
from peajes.engine.tolls.line_use import Measure, line_amounts
from peajes.engine.tracing.loops import looped_scenarios
from peajes.engine.tracing.mixing import Tracer
from peajes.model.options import CircularFlows
from peajes.model.parts import Side

OPTIONS = (*USE_OPTIONS, "Flujos_circulares")


def measure(billing: Billing, _: Side | None = None) -> Measure:
    amounts, rule = line_amounts(billing), billing.case.settings.circular_flows
    if rule is not CircularFlows.TRACE:
        looped = looped_scenarios(billing.case, billing.states, billing.workers)
        amounts = replace(amounts, looped=looped, demand_pays_loops=rule is CircularFlows.DEMAND)
    return Measure.of(billing, amounts, Tracer.of(billing.case))


def allocate(billing: Billing) -> Allocation:
    return share_lines(billing, measure(billing))


METHOD = Method("Participaciones medias", allocate, measure=measure, options=OPTIONS, is_sparse=True)
