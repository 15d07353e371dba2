"""factores_generalizados: shift factors offset so that each side explains the whole flow."""

from peajes.arrays import Mask
from peajes.case import Case
from peajes.notices import Notices
from peajes.tolls.billing import Allocation, Billing
from peajes.tolls.line_sharing import line_amounts, share_lines
from peajes.tolls.needs import need_reactances
from peajes.tolls.shift_factors import factor_blocks


def require(case: Case, costed: Mask, notices: Notices) -> None:
    need_reactances(case, "factores_generalizados", notices)


def allocate(billing: Billing) -> Allocation:
    return share_lines(billing, line_amounts(billing), factor_blocks(billing, generalised=True))
