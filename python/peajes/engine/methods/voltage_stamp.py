"""sello_tension: Mexico's stamp by energy, cheaper for those connected at high voltage."""

import numpy as np

from peajes.engine.methods.method import Method
from peajes.engine.tolls.billing import Allocation, Basis, Billing
from peajes.engine.tolls.data_checks import need_voltages
from peajes.model.arrays import Mask, mask_of
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.parts import Side

_HIGH_VOLTAGE_KV = 220
_SIDE_SHARES = {Side.GENERATION: 0.3, Side.DEMAND: 0.7}
_HIGH_VOLTAGE_WEIGHTS = {Side.GENERATION: 0.55, Side.DEMAND: 0.44}


def _need_voltages(case: Case, costed: Mask, who: str, notices: Notices) -> None:
    need_voltages(case, mask_of(case.users.node, len(case.nodes.ids)), who, notices)


def allocate(billing: Billing) -> Allocation:
    high, owed = (
        billing.case.nodes.kv[billing.case.users.node] >= _HIGH_VOLTAGE_KV,
        billing.line_charges.sum(axis=1),
    )
    sizes = {side: billing.energy[side] * np.where(high, _HIGH_VOLTAGE_WEIGHTS[side], 1) for side in Side}
    return {
        side: billing.by_size(side, Basis("MWh ponderados por la tensión", sizes[side]), share * owed)
        for side, share in _SIDE_SHARES.items()
    }


METHOD = Method("Sello por tensión", allocate, (_need_voltages,), takes_generation_share=False)
