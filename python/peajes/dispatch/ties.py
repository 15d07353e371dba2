"""The tie rule: among the least-cost dispatches, the one that minimises Σ (g − GMIN)²/(GMAX − GMIN).

Any optimal prices mark out all the least-cost dispatches: only supplies that cost their node's price may
move, and lines with a value stay full. So the quadratic programme has only those few variables, and takes
in the other line limits as they turn out to matter.
"""

from dataclasses import replace

import numpy as np

from peajes.arrays import Floats, sum_by
from peajes.dispatch.optimum import AT_LIMIT, NO_COST, Optimum, Sensitivities
from peajes.dispatch.projection import shortest, split_space

_OVERLOAD = 1e-8
_MERGE_FROM = 100


def break_ties(optimum: Optimum, sensitivities: Sensitivities) -> Optimum:
    network, span = sensitivities.network, optimum.upper - optimum.lower
    tied = np.flatnonzero((np.abs(optimum.cost - optimum.prices[optimum.node]) < NO_COST) & (span > 0))
    nodes, span = optimum.node[tied], span[tied]
    valued = optimum.line_values >= NO_COST
    held, _ = split_space(
        np.vstack([sensitivities.island_rows(nodes), sensitivities.rows(np.flatnonzero(valued), nodes)])
    )
    if len(held) == len(tied):
        return optimum

    output = optimum.supplied[tied] - optimum.lower[tied]
    watched = np.zeros(len(valued), dtype=bool)
    watched[optimum.full] = True
    while True:
        branches = np.flatnonzero(watched & ~valued)
        flows, limit, no_room = optimum.flows[branches], network.limit[branches], np.zeros(len(held))
        change = (
            _most_even(
                output,
                span,
                np.vstack([held, sensitivities.rows(branches, nodes)]),
                np.concatenate([no_room, limit + flows]),
                np.concatenate([no_room, limit - flows]),
            )
            - output
        )
        new_flows = optimum.flows + network.flow_changes(sum_by(change[None], nodes, network.node_count))[0]
        overloaded = (np.abs(new_flows) > network.limit + _OVERLOAD) & ~watched
        if not overloaded.any():
            break
        watched |= overloaded
    supplied = optimum.supplied.copy()
    supplied[tied] += change
    full = np.flatnonzero(np.abs(new_flows) > network.limit - AT_LIMIT)
    return replace(optimum, supplied=supplied, flows=new_flows, full=full)


def _most_even(output: Floats, span: Floats, rows: Floats, down: Floats, up: Floats) -> Floats:
    """Outputs within their spans that minimise Σ output²/span, moving `rows` no further than allowed."""
    group = np.arange(len(span))
    if len(span) > _MERGE_FROM:
        # A shortage ties every node. Those that no constraint tells apart end at one loading: solve for it.
        _, first, group = np.unique(np.round(rows, 12) + 0.0, axis=1, return_index=True, return_inverse=True)
        rows, group = rows[:, first], group.ravel()
    scale = np.sqrt(np.bincount(group, span))
    known = np.clip(np.bincount(group, output) / scale, 0, scale)
    loading = shortest(known, rows * scale, down, up, ceiling=scale) / scale
    return np.clip(loading, 0, 1)[group] * span
