"""sello_correos: everyone pays by size, wherever they are."""

import numpy as np

from peajes.arrays import Floats
from peajes.case import Side
from peajes.tolls.billing import Allocation, Billing, SideCharges


def allocate(billing: Billing) -> Allocation:
    return {
        side: SideCharges.plain(billing.pro_rata(side, billing.owed_by(side), sizes(billing, side)))
        for side in Side
    }


def sizes(billing: Billing, side: Side) -> Floats:
    """[period, user] on the basis that Base_sello names."""
    match billing.case.settings.stamp_basis:
        case "energia":
            return billing.energy[side]
        case "punta_propia":
            return billing.own_peak(side)
        case "potencia_firme" if side is Side.GENERATION and billing.owed_by(side).any():
            capacity = billing.by_unit(billing.case.units.firm, "GMAX", "el sello por potencia firme")
            return np.tile(capacity, (len(billing.line_charges), 1))
        case _:
            return billing.at_system_peak(side)
