"""Given losses, shared like the flow of their line."""

from dataclasses import replace

import numpy as np

from peajes.arrays import Floats
from peajes.case import Case, Side
from peajes.notices import Notices
from peajes.states import States
from peajes.tolls.billing import Billing
from peajes.tolls.line_sharing import ALL_LINES, Amounts, share_lines
from peajes.tracing.mixing import Tracer
from peajes.workers import Workers


def share_losses(case: Case, states: States, workers: Workers, notices: Notices) -> dict[Side, Floats] | None:
    """[period, user] MWh. Each side accounts for all the losses. None when none are given."""
    if case.given is None or not case.given.losses.any():
        return None
    billing = replace(
        Billing.of_annuities(case, states, np.zeros(len(case.lines.ids)), workers, notices), label="Pérdidas"
    )
    nothing = billing.line_charges
    amounts = Amounts(nothing, nothing + 1, dict.fromkeys(Side, 1.0), losses=case.given.losses)
    return {
        side: found.charges
        for side, found in share_lines(billing, amounts, [(ALL_LINES, Tracer.of(case))]).items()
    }
