"""sello_correos: everyone pays by size, wherever they are."""

from peajes.engine.methods.method import Method
from peajes.engine.tolls.billing import Allocation, Basis, Billing
from peajes.engine.tolls.data_checks import need_capacities
from peajes.model.arrays import Mask
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.options import StampBasis
from peajes.model.parts import Side


def _need_firm_power(case: Case, costed: Mask, who: str, notices: Notices) -> None:
    if case.settings.stamp_basis is StampBasis.FIRM_POWER and case.settings.generation_share:
        need_capacities(case, case.units.firm, "el sello por potencia firme", notices)


def allocate(billing: Billing) -> Allocation:
    return {side: billing.by_size(side, basis(billing, side)) for side in Side}


def basis(billing: Billing, side: Side) -> Basis:
    """The one that Base_sello names."""
    match billing.case.settings.stamp_basis:
        case StampBasis.ENERGY:
            return billing.by_energy(side)
        case StampBasis.ANNUAL_PEAK:
            return billing.at_annual_peak(side)
        case StampBasis.OWN_PEAK:
            return Basis("MW en la punta de cada instalación", billing.own_peak(side))
        case StampBasis.FIRM_POWER if side is Side.GENERATION and billing.side_share(side):
            return Basis("MW de potencia firme", billing.capacities(billing.case.units.firm))
        case _:
            return billing.at_system_peak(side)


METHOD = Method("Sello de correos", allocate, (_need_firm_power,))
