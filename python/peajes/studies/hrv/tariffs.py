"""What each side pays under the cap, beside what it would pay under an indexed stamp."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.model.arrays import Floats, ratio
from peajes.model.notices import Notices, Subject
from peajes.model.text import amount
from peajes.studies.hrv.accounts import SIDE_KEYS, SIDES, Accounts
from peajes.workbook.schema.studies.hrv import HrvSettings


@dataclass(frozen=True)
class Tariffs:
    """Each is [side, period]. Both tariffs are charged on the MWh that are consumed under the cap."""

    regulated: Floats  # per MWh: rent and fee together, to compare with a stamp
    fee: Floats
    stamp: Floats
    paid: Floats  # in a year
    paid_by_stamp: Floats

    @classmethod
    def of(cls, accounts: Accounts, settings: HrvSettings) -> Self:
        paid = np.outer(settings.side_shares, accounts.rent + accounts.fee)
        regulated = ratio(paid, accounts.energy)
        typed = (settings.generation_stamp, settings.demand_stamp)
        first = [own if stamp is None else stamp for stamp, own in zip(typed, regulated[:, 0], strict=True)]
        growth = settings.inflation if settings.stamp_growth is None else settings.stamp_growth
        stamp = np.outer(first, (1 + growth) ** np.arange(len(accounts.fee)))
        return cls(regulated, ratio(accounts.side_fee, accounts.energy), stamp, paid, stamp * accounts.energy)

    @property
    def saving(self) -> Floats:
        return self.paid_by_stamp - self.paid


def note_unequal_starts(accounts: Accounts, tariffs: Tariffs, notices: Notices) -> None:
    """A saving that is there before anything is built is no merit of the mechanism."""
    for side in np.flatnonzero(np.abs(tariffs.saving[:, 0]) > accounts.noise[0]).tolist():
        notices.note(
            Subject.parameter(f"HRV_sello_{SIDE_KEYS[side]}"),
            f"ya en el periodo 0, el sello de la {SIDES[side]} es de {amount(tariffs.stamp[side, 0])} "
            f"por MWh y su tarifa HRV, de {amount(tariffs.regulated[side, 0])}. El ahorro incluye esa "
            "diferencia, que no se debe a las ampliaciones. Para partir del mismo nivel, deje el sello en "
            "blanco, o ajuste HRV_cargo_fijo y HRV_peso_generacion.",
        )
