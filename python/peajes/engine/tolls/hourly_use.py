"""The figures behind a few shares of a line, scenario by scenario, which the bills only keep added up."""

from typing import NamedTuple

import numpy as np

from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.line_sharing import batch_size, chunks
from peajes.engine.tolls.line_use import Measure
from peajes.engine.tracing.pairs import Pairs
from peajes.model.arrays import Floats, batches
from peajes.model.parts import Side


class HourlyUse(NamedTuple):
    """The first four are [scenario, pair]. A group's share of the line is own / total × borne."""

    own: Floats  # MW
    total: Floats
    borne: Floats
    exists: Floats  # 1 where the line's charge falls on the scenario
    socialised: Floats  # [scenario, period] that the side pays, of all the lines


def hourly_use(billing: Billing, measure: Measure, side: Side, pairs: Pairs) -> HourlyUse:
    shape, amounts = (len(billing.states), len(pairs.line)), measure.amounts
    found = HourlyUse(
        np.zeros(shape), np.zeros(shape), np.ones(shape), np.ones(shape), 0 * billing.case.scenarios.hours
    )
    for scenarios, blocks in measure.parts:
        for lines, model in blocks:
            first, last, _ = lines.indices(len(billing.annuities))
            chosen = np.flatnonzero((pairs.line >= first) & (pairs.line < last))
            inside = pairs._replace(line=pairs.line[chosen] - first, group=pairs.group[chosen])
            parts = [scenarios[part] for part in batches(len(scenarios), batch_size(billing, lines, model))]
            for part, unread in zip(parts, chunks(billing, amounts, lines, parts), strict=True):
                chunk = unread.select(slice(None))
                use, cost = (
                    model(chunk.states, side),
                    chunk.costs(amounts.hourly[:, lines], amounts.metered[:, lines]),
                )
                use.charge(cost[:, :, :1])
                unused = chunk.unused(use) * chunk.side_shares[side][:, None]
                found.socialised[part[:, None], chunk.period] += np.einsum("sl,slc->sc", unused, cost)
                if len(chosen):
                    at = np.ix_(part, chosen)
                    found.own[at], found.total[at] = use.of_pairs(inside, chunk.states.flows)
                    for kept, values in ((found.borne, chunk.borne), (found.exists, chunk.exists)):
                        kept[at] = 1 if values is None else values[:, inside.line]
    return found
