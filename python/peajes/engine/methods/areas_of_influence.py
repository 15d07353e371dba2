"""areas_influencia: a line is paid for by those whose extra MW, taken at the reference, would load it."""

from peajes.engine.methods.method import Method
from peajes.engine.tolls.billing import Allocation, Billing
from peajes.engine.tolls.data_checks import need_reactances
from peajes.engine.tolls.line_sharing import line_amounts
from peajes.engine.tolls.shift_factors import share_by_factors


def allocate(billing: Billing) -> Allocation:
    return share_by_factors(billing, line_amounts(billing), generalised=False)


METHOD = Method("Áreas de influencia", allocate, (need_reactances,), weighs_scenarios=True)
