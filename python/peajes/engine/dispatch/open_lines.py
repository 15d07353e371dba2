"""Lines that deliver nothing: whatever enters them only feeds losses, as in an energised open line."""

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask, sum_by
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.states import States, UserLocations

_ROUNDING = 2e-6  # a flow and its losses are each given to six decimals


def delivering_flows(case: Case, states: States, turned: Mask) -> Floats:
    """The flows, with 0 on such lines. Their sign would only say from which end they were written."""
    if states.losses is None:
        return states.flows
    parts = states.batches()
    return np.vstack([_delivering(case, states.select(part), turned[part]) for part in parts])


def _delivering(case: Case, states: States, turned: Mask) -> Floats:
    assert states.losses is not None
    lines, flows, losses = case.lines, states.flows, np.maximum(states.losses, 0)
    generated, consumed = (UserLocations.of(case).by_node(states.side_power(side)) for side in Side)
    first = len(case.nodes.ids) * np.arange(len(flows))[:, None]
    sender, receiver = (
        first + np.where(flows > 0, *ends) for ends in ((lines.start, lines.end), (lines.end, lines.start))
    )

    def at(nodes: Indices, values: Floats) -> Floats:
        """[scenario × node] from [scenario, line]."""
        return sum_by(values.ravel(), nodes.ravel(), generated.size)

    written, size = np.where(turned, -flows, flows), np.abs(flows)
    is_idle = (written >= 0) & (losses > 0) & (written <= losses + _ROUNDING)
    # If nothing else supplies its far end, the flow was measured there, after the losses.
    is_idle &= (generated.ravel() + at(receiver, size * ~is_idle) > 0)[receiver] | (size == 0)
    while True:
        is_dead_end = consumed.ravel() + at(sender, size * ~is_idle) == 0
        absorbed = at(sender, (size + losses) * is_idle) + at(receiver, losses * is_idle)
        lost = losses + absorbed[receiver]
        found = ~is_idle & is_dead_end[receiver] & (lost > 0) & (size <= lost + _ROUNDING)
        if not found.any():
            return np.where(is_idle, 0.0, flows)
        is_idle |= found
