"""Losses by user: each line's are shared like its flow, and any others by MW."""

from dataclasses import replace

import numpy as np

from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.line_sharing import share_lines, size_shares
from peajes.engine.tolls.line_use import Amounts, Measure
from peajes.engine.tracing.mixing import Tracer
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.parts import Side
from peajes.model.states import States


def share_losses(case: Case, states: States, workers: Workers, notices: Notices) -> dict[Side, Floats] | None:
    """[period, user] MWh. Each side accounts for all the losses. None when there are none."""
    if states.losses is None and states.other_losses is None:
        return None
    billing = replace(
        Billing.of_annuities(case, states, np.zeros(len(case.lines.ids)), workers, notices), label="Pérdidas"
    )
    nothing = billing.line_charges
    amounts = Amounts(
        nothing,
        nothing + 1,
        dict.fromkeys(Side, 1.0),
        losses=np.zeros_like(states.flows) if states.losses is None else states.losses,
    )
    shared = {
        side: found.charges
        for side, found in share_lines(billing, Measure.of(billing, amounts, Tracer.of(case))).items()
    }
    if states.other_losses is not None:
        lost = (case.scenarios.hours * states.other_losses[:, None]).T
        shared = {
            side: shared[side] + lost @ size_shares(states, side, billing.energy_shares(side))
            for side in Side
        }
    return shared
