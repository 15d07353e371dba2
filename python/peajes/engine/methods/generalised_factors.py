"""factores_generalizados: shift factors offset so that each side explains the whole flow."""

from peajes.engine.methods.method import USE_OPTIONS, Method
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.data_checks import need_reactances
from peajes.engine.tolls.line_sharing import share_lines
from peajes.engine.tolls.line_use import Measure, line_amounts
from peajes.engine.tolls.shift_factors import measure_by_factors
from peajes.model.parts import Side


def measure(billing: Billing, _: Side | None = None) -> Measure:
    return measure_by_factors(billing, line_amounts(billing), generalised=True)


def allocate(billing: Billing) -> Allocation:
    return share_lines(billing, measure(billing))


METHOD = Method("Factores generalizados", allocate, (need_reactances,), measure=measure, options=USE_OPTIONS)
