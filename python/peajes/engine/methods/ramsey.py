"""ramsey: the consumers who respond least to price pay most. Generators pay by energy."""

import numpy as np

from peajes.engine.methods.method import Method
from peajes.engine.tolls.billing import Allocation, Basis, Billing
from peajes.engine.tolls.data_checks import need_elasticities
from peajes.model.arrays import Floats, Mask
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.parts import Side


def _need_elasticities(case: Case, costed: Mask, who: str, notices: Notices) -> None:
    if case.elasticity_errors:
        notices.extend(case.elasticity_errors)
    elif case.settings.generation_share < 1:
        need_elasticities(case, case.may_be_on(Side.DEMAND) & np.isnan(_elasticities(case)), who, notices)


def allocate(billing: Billing) -> Allocation:
    # Those that may stay blank belong to users who pay nothing as demand.
    weights = np.nan_to_num(-1 / _elasticities(billing.case))
    bases = (
        billing.by_energy(Side.GENERATION),
        Basis("MWh entre su elasticidad", billing.energy[Side.DEMAND] * weights),
    )
    return {side: billing.by_size(side, basis) for side, basis in zip(Side, bases, strict=True)}


def _elasticities(case: Case) -> Floats:
    """[user] its own, or else its node's."""
    own = np.concatenate([np.full(len(case.units.ids), np.nan), case.loads.elasticity])
    return np.where(np.isnan(own), case.nodes.elasticity[case.users.node], own)


METHOD = Method("Ramsey", allocate, (_need_elasticities,), reads_elasticities=True)
