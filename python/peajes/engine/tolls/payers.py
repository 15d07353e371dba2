"""Lines that one agent pays alone, and the system operator's cost."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from peajes.engine.tolls.billing import pro_rata
from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.notices import InputError
from peajes.model.parts import Side, stack_sides


def payer_shares(case: Case, energy: Mapping[Side, Floats]) -> list[sparse.csr_array]:
    """For each side, [line, user] shares of the lines that have a payer.

    A line goes to the payer's users at its ends, or else to all of them, by their energy. An agent that both
    generates and consumes pays on the side on which those users have more.
    """
    lines, users = case.lines, case.users
    yearly = stack_sides(energy).sum(axis=1)
    shares = [sparse.dok_array((len(lines.ids), len(users.ids))) for _ in Side]
    for line in np.flatnonzero(lines.has_payer & ~case.is_line_external).tolist():
        if lines.payers[line] not in users.agents:
            raise InputError.at(
                lines.subject(line, "Pagador"),
                "esta zona externa no tiene interconexiones, y no puede pagar un tramo.",
            )
        own = np.flatnonzero(users.agent == users.agents.index(lines.payers[line]))
        near = own[np.isin(users.node[own], (lines.start[line], lines.end[line]))]
        own = near if len(near) else own
        generated, consumed = yearly[:, own].sum(axis=1)
        is_unit = own[0] < len(case.units.ids)
        side = Side.GENERATION if generated > consumed or (generated == consumed and is_unit) else Side.DEMAND
        sizes = yearly[side.axis, own] if yearly[side.axis, own].any() else np.ones(len(own))
        shares[side.axis][line, own] = sizes / sizes.sum()
    return [matrix.tocsr() for matrix in shares]


def operator_charges(case: Case, energy: Mapping[Side, Floats]) -> dict[Side, Floats]:
    """[period, user]: half of the operator's cost on each side, by each period's energy."""
    half = np.full(len(case.scenarios.periods), case.settings.operator_cost * case.scenarios.period_share / 2)
    return {side: pro_rata(energy[side], side, half, energy[side]) for side in Side}
