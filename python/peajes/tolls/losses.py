"""Given losses, shared like the flow of their line."""

import numpy as np

from peajes.arrays import Floats
from peajes.case import Case, Side
from peajes.notices import Notices
from peajes.states import States
from peajes.tolls.billing import Billing, side_energy
from peajes.tolls.line_sharing import Rates, spread
from peajes.tracing.mixing import Tracer
from peajes.workers import Workers


def share_losses(case: Case, states: States, workers: Workers, notices: Notices) -> dict[Side, Floats] | None:
    """[period, user] MWh. Each side accounts for all the losses. None when none are given."""
    if case.given is None or not case.given.losses.any():
        return None
    losses = case.given.losses
    nothing = np.zeros((len(case.scenarios.periods), len(case.lines.ids)))
    billing = Billing(case, states, nothing[0], nothing, side_energy(case, states), workers, notices)
    shared = spread(
        billing,
        Tracer.of(case),
        Rates(nothing, nothing + 1),
        dict.fromkeys(Side, 1.0),
        lambda part: losses[part],
        "Pérdidas",
    )
    return {side: found.charges for side, found in shared.items()}
