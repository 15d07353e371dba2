"""The rules that act after the method, and the check that the bills then balance."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.bills import Bills
from peajes.engine.bills.dues import Dues
from peajes.engine.bills.entries import Entry, FixedSharesEntry, MethodEntry
from peajes.engine.methods.registry import allocate
from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.ownership import Payees
from peajes.model.arrays import HALF_CENT, Floats
from peajes.model.notices import NOWHERE, InputError
from peajes.model.parts import Side
from peajes.model.text import figure

# Given the bills so far, a rule returns the entry to add, or None where it does not apply.
Rule = Callable[[Bills], Entry | None]
_ROUNDING = 1e-14  # of the amounts that were added up


def planned_lines(bills: Bills) -> Entry:
    """Demand pays them by its energy."""
    billing = bills.dues.billing
    charges = bills.dues.line_charges * billing.case.lines.planned
    paid = billing.pro_rata(Side.DEMAND, charges.sum(axis=1), billing.energy[Side.DEMAND])
    return Entry(causes.PLANNED, np.array([paid * (side is Side.DEMAND) for side in Side]), charges)


def lines_paid_alone(bills: Bills) -> Entry | None:
    """Each line with a Pagador goes to that agent."""
    dues, has_payer = bills.dues, bills.dues.case.lines.has_payer
    if not has_payer.any():
        return None
    entry = FixedSharesEntry.of(causes.ALONE, dues.line_charges * has_payer, dues.payer_shares)
    return entry if entry.line_charges.any() else None


RULES: tuple[Rule, ...] = (planned_lines, lines_paid_alone)


def bills_under(
    method: str, dues: Dues, detailed: Billing | None = None, payees: Payees | None = None
) -> Bills:
    """The method's entry, then each rule's, then the balance. `detailed` asks the method for more detail."""
    shared = MethodEntry.of(allocate(detailed or dues.billing, method), dues.billing.line_charges)
    bills = Bills(dues, method, shared, (), dues.case.users.agent, payees)
    for rule in RULES:
        if entry := rule(bills):
            bills = replace(bills, added=(*bills.added, entry))
    _require_balance(bills)
    return bills


def _require_balance(bills: Bills) -> None:
    """Each rule collects what it takes on, and all the entries take on each line's charge just once.

    `allocate` has checked the method's entry, which alone may carry a solver's rounding.
    """
    for entry in bills.added:
        gap = entry.amounts.sum(axis=2).sum(axis=0) - entry.line_charges.sum(axis=1)
        _require_none(gap, entry.amounts, f"la regla «{entry.cause.heading}» descuadra")
    charges = bills.dues.line_charges
    gap = np.abs(np.sum([entry.line_charges for entry in bills.entries], axis=0) - charges).sum(axis=1)
    _require_none(gap, charges, "las reglas descuadran")


def _require_none(gap: Floats, amounts: Floats, culprit: str) -> None:
    # The periods' gaps count together: a cent can be lost a twelfth at a time. A NaN fails too.
    if not (lost := float(np.abs(gap).sum())) < HALF_CENT + _ROUNDING * np.abs(amounts).sum():
        raise InputError.at(
            NOWHERE,
            f"{culprit} los peajes en {figure(lost)}, así que no se emiten. Es un fallo de peajes, y "
            "conviene comunicarlo.",
        )
