"""The two things that a month takes from the rest of its year: the peak, and the earlier surplus."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.ledger.history import History
from peajes.ledger.revision import Revision
from peajes.model.arrays import Floats, shares_of
from peajes.model.notices import Notices, Subject
from peajes.model.options import Surplus
from peajes.model.periods import Month
from peajes.model.rest_of_year import Peak
from peajes.model.text import listing, quoted


def sides_by_peak(tolls: Tolls) -> list[int]:
    """Those that shared something by the year's peak."""
    bills = tolls.bills.shared
    return [
        side.axis
        for side, found in bills.allocation.items()
        if found.basis
        and found.basis.year_peak
        and (found.socialised if bills.is_by_line else found.charges).any()
    ]


def year_peak(revision: Revision, history: History) -> Peak:
    """What it would take from this history."""
    return Peak.highest([revision.peak, *history.rest_of_year(revision.month, revision.first_month).peaks])


def peak_has_moved(revision: Revision, then: History, now: History) -> bool:
    """Whether its users' shares of the peak differ between the two. Another peak may give the same."""

    def shares(history: History) -> Floats:
        megawatts = year_peak(revision, history).megawatts
        sizes = np.array([megawatts.get(user, (0, 0)) for user in revision.peak.megawatts])
        return shares_of(sizes.T[list(revision.sides_by_peak)])

    return bool(revision.sides_by_peak) and not np.allclose(shares(then), shares(now), rtol=0, atol=1e-13)


def surplus_has_moved(revision: Revision, now: History) -> bool:
    surplus, balance = now.rest_of_year(revision.month, revision.first_month).surplus, revision.balance
    moved = abs(min(surplus, max(balance.due, 0)) - balance.carried)
    return revision.carries and moved > 1e-6 + 1e-13 * balance.owed


def warn_of_outdated_months(history: History, month: Month, first_month: int, notices: Notices) -> None:
    settled = history.of_year(month, first_month)
    for parameter, cause, outdated in (
        (
            "Base_sello",
            "la punta del año",
            [each for each in settled if peak_has_moved(each, history.before(each), history)],
        ),
        (
            "Excedente",
            "el excedente que se arrastra",
            [each for each in settled if surplus_has_moved(each, history)],
        ),
    ):
        if months := [str(each.month) for each in outdated]:
            plural = len(months) > 1
            notices.warn(
                Subject.parameter(parameter),
                f"ha cambiado {cause}, y {listing(months)} ya no daría{'n' * plural} lo que se facturó. "
                f"Liquídelo{'s' * plural} de nuevo, sin archivos, para emitir las notas.",
            )


def tell_of_users_outside_the_peak(tolls: Tolls, notices: Notices) -> None:
    """A new user pays nothing by a peak that it missed. Where another is gone, it may only be a new name."""
    case, keys = tolls.case, tolls.case.whole_users.keys
    for axis in sides_by_peak(tolls):
        megawatts = tolls.billing.year_peak.megawatts
        is_active = case.whole_users.joined(tolls.energy[axis, 0]) > 0
        new = [key for key in compress(keys, is_active) if key not in megawatts]
        gone = [key for key in sorted(megawatts.keys() - set(keys)) if megawatts[key][axis]]
        where, finding = Subject.parameter("Base_sello"), "no hay MW en la punta del año de"
        if new and gone:
            notices.warn(
                where,
                f"{finding} {_users(new)}, y sí de {_users(gone)}, que este mes no "
                f"figura{'n' * (len(gone) > 1)}. Si solo ha cambiado un nombre, escriba el anterior en la "
                "columna Usuario de Medidores.",
            )
        elif new:
            notices.note(where, f"{finding} {_users(new)}, que no paga{'n' * (len(new) > 1)} por ella.")


def _users(keys: Sequence[str]) -> str:
    return listing([quoted(key.partition(" ")[2]) for key in keys], 6)


def note_unsettled_months(tolls: Tolls, history: History, month: Month, notices: Notices) -> None:
    settings = tolls.case.settings
    opening = month.opening(settings.first_month)
    year = (Month(opening.year + (number < opening.number), number) for number in range(1, 13))
    if not (lacking := [str(each) for each in sorted(year) if each < month and not history.of_month(each)]):
        return
    for parameter, applies, what in (
        ("Base_sello", bool(sides_by_peak(tolls)), "la punta"),
        ("Excedente", settings.surplus is Surplus.CARRY, "el excedente"),
    ):
        if applies:
            notices.note(
                Subject.parameter(parameter), f"no cuenta {what} de {listing(lacking)}, sin liquidar todavía."
            )
