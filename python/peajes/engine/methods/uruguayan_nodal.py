"""nodal_uruguay: the used part of each line by areas of influence; demand pays the rest by stamp."""

from dataclasses import replace

import numpy as np

from peajes.engine.methods import postage_stamp
from peajes.engine.methods.method import Method, Reference
from peajes.engine.tolls.attribution import Attribution
from peajes.engine.tolls.billing import Allocation, Billing, SideCharges, socialised_by_line
from peajes.engine.tolls.data_checks import need_limits, need_reactances
from peajes.engine.tolls.line_sharing import share_lines
from peajes.engine.tolls.line_use import Measure, line_amounts
from peajes.engine.tolls.shift_factors import measure_by_factors
from peajes.model.arrays import ratio
from peajes.model.parts import Side


def measure(billing: Billing, _: Side | None = None) -> Measure:
    amounts = replace(
        line_amounts(billing),
        attribution=replace(Attribution.of(billing.case), full_from=1.0),
        socialise=False,
    )
    return measure_by_factors(billing, amounts, generalised=False)


def allocate(billing: Billing) -> Allocation:
    used, basis = share_lines(billing, measure(billing)), postage_stamp.basis(billing, Side.DEMAND)
    rest = billing.line_charges.sum(axis=1) - sum(side.charges.sum(axis=1) for side in used.values())
    stamped = billing.pro_rata(Side.DEMAND, rest, basis.sizes)
    rest_by_line = socialised_by_line(used, len(billing.annuities))
    by_group = np.outer(ratio(stamped.sum(axis=0), float(stamped.sum())), rest_by_line @ billing.line_groups)
    demand = used[Side.DEMAND] + SideCharges(stamped, stamped, by_group=by_group)
    return {**used, Side.DEMAND: replace(demand, basis=basis)}


METHOD = Method(
    "Nodal de Uruguay",
    allocate,
    (need_reactances, need_limits),
    measure=measure,
    options=("Ponderacion", "Tension_minima"),
    reference=Reference.ALWAYS,
    charges_only_used_capacity=True,
    socialised_basis="La paga la demanda, por sello de correos.",
)
