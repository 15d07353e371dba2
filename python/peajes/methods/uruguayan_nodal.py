"""nodal_uruguay: the used part of each line by areas of influence; demand pays the rest by stamp."""

from dataclasses import replace

import numpy as np

from peajes.arrays import Mask, ratio
from peajes.case import Case, Side
from peajes.methods import postage_stamp
from peajes.notices import Notices
from peajes.tolls.attribution import Attribution
from peajes.tolls.billing import Allocation, Billing, SideCharges, socialised_by_line
from peajes.tolls.line_sharing import line_amounts, share_lines
from peajes.tolls.needs import need_limits, need_reactances
from peajes.tolls.shift_factors import factor_blocks


def require(case: Case, costed: Mask, notices: Notices) -> None:
    need_reactances(case, "nodal_uruguay", notices)
    need_limits(case, costed, "nodal_uruguay", notices)


def allocate(billing: Billing) -> Allocation:
    amounts = replace(
        line_amounts(billing),
        attribution=replace(Attribution.of(billing.case), full_from=1.0),
        socialise=False,
    )
    used = share_lines(billing, amounts, factor_blocks(billing, generalised=False))
    rest = billing.line_charges.sum(axis=1) - sum(side.charges.sum(axis=1) for side in used.values())
    stamped = billing.pro_rata(Side.DEMAND, rest, postage_stamp.sizes(billing, Side.DEMAND))
    rest_by_line = socialised_by_line(used, len(billing.annuities))
    by_zone = np.outer(ratio(stamped.sum(axis=0), float(stamped.sum())), rest_by_line @ billing.in_zone)
    return {**used, Side.DEMAND: used[Side.DEMAND] + SideCharges(stamped, stamped, by_zone=by_zone)}
