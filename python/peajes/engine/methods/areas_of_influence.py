"""areas_influencia: a line is paid for by those whose extra MW, taken at the reference, would load it."""

from peajes.engine.methods.method import USE_OPTIONS, Method, Reference
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.data_checks import need_reactances
from peajes.engine.tolls.line_sharing import share_lines
from peajes.engine.tolls.line_use import Measure, line_amounts
from peajes.engine.tolls.shift_factors import measure_by_factors
from peajes.model.parts import Side


def measure(billing: Billing, _: Side | None = None) -> Measure:
    return measure_by_factors(billing, line_amounts(billing), generalised=False)


def allocate(billing: Billing) -> Allocation:
    return share_lines(billing, measure(billing))


METHOD = Method(
    "Áreas de influencia",
    allocate,
    (need_reactances,),
    measure=measure,
    options=USE_OPTIONS,
    reference=Reference.ALWAYS,
)
