"""The whole calculation, from a Case to its results. Commands, buttons and formulas all use it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

from peajes.engine.bills.tolls import Tolls, calculate_tolls
from peajes.engine.dispatch.given import given_states
from peajes.engine.dispatch.metered import metered_states
from peajes.engine.external import billed_case, billed_system
from peajes.engine.methods.registry import method_named, require_data
from peajes.engine.review.bills import Review, review
from peajes.engine.review.findings import Check
from peajes.engine.rights.payments import (
    RightsSettlement,
    require_rights_data,
    settle_rights,
    warn_of_income_used_twice,
)
from peajes.engine.tolls.annuities import Annuities, annuities
from peajes.engine.tolls.attribution import require_attribution_data
from peajes.engine.tolls.billing import Billing, side_energy
from peajes.engine.tolls.income import Income, nodal_income
from peajes.engine.tolls.losses import share_losses
from peajes.engine.tolls.payers import operator_charges
from peajes.engine.tracing.loops import warn_of_loops
from peajes.engine.transactions.pricing import TransactionPrices, price_transactions
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.notices import InputError, Notices
from peajes.model.options import Detail
from peajes.model.parts import Side
from peajes.model.states import States

# How many times less work a run is with neither detail nor losses.
_LIGHTER = 8


class Stage(IntEnum):
    """How far to go. Each stage includes those before it."""

    DISPATCH = 1
    TRACING = 2
    TOLLS = 3


@dataclass(frozen=True)
class Results:
    """`case` and `states` are the whole system's. Tracing and money refer to the billed ones."""

    case: Case
    stage: Stage
    states: States
    billed_case: Case
    billed_states: States
    income: Income
    tolls: Tolls | None = None
    review: Review = field(default_factory=Review)
    losses: Mapping[Side, Floats] | None = None  # [period, user]
    operator: Mapping[Side, Floats] | None = None
    transactions: TransactionPrices | None = None
    rights: RightsSettlement | None = None

    @property
    def checks(self) -> list[Check]:
        return [*self.review.checks, *(self.rights.checks(self.case) if self.rights else ())]


def operating_states(case: Case, workers: Workers, notices: Notices, briefly: bool = False) -> States:
    """`briefly` explains only the first scenario that has no dispatch."""
    work = len(case.scenarios.ids) * (len(case.nodes.ids) + len(case.lines.ids))
    is_light = case.settings.detail is Detail.NONE and not case.settings.with_losses
    workers.expect(work // _LIGHTER if is_light else work)
    if case.given:
        return given_states(case, case.given, notices)
    if not case.is_dispatched:
        return metered_states(case, notices)
    from peajes.engine.dispatch.optimal import dispatch  # the others need no solver

    return dispatch(case, workers, notices, 1) if briefly else dispatch(case, workers, notices)


def checked_annuities(case: Case, notices: Notices) -> Annuities | None:
    """Costs and methods are checked first, so that a mistake in them does not wait for a year of dispatch."""
    if yearly := annuities(case, notices):
        billed = billed_case(case)
        require_attribution_data(billed, yearly.costed(billed), notices)
        require_data(case.settings.methods, billed, yearly.costed(billed), notices)
        notices.raise_errors()
    return yearly


def require_tolls(case: Case, notices: Notices) -> None:
    """Raises InputError unless the case has all that its bills need."""
    if not checked_annuities(case, notices):
        raise InputError.at(
            case.lines.subject(None, "Anualidad", missing=True),
            "no hay costes, así que no hay peajes. Escriba la Anualidad de cada tramo, su VNR, o km y "
            "Coste_km.",
        )


def calculate(
    case: Case,
    stage: Stage,
    workers: Workers,
    notices: Notices,
    states: States | None = None,
    reviewed: bool = True,
) -> Results:
    """Raises InputError; warnings are left in `notices`.

    `states` spares a dispatch that is already done, and a caller who shows no warnings can spare the review.
    """
    yearly = checked_annuities(case, notices) if stage is Stage.TOLLS else None
    if case.rights and stage is Stage.TOLLS:
        require_rights_data(case, notices)
    if states is None:
        states = operating_states(case, workers, notices)
    billed, billed_states, whole = billed_system(case, states)
    results = Results(
        case, stage, states, billed, billed_states, nodal_income(billed, billed_states, notices)
    )
    if stage >= Stage.TRACING:
        warn_of_loops(billed, billed_states, workers, notices)
    if stage < Stage.TOLLS:
        return results
    if yearly:
        year = _year_billing(case, yearly, workers, notices)
        tolls = calculate_tolls(billed, billed_states, whole, results.income, yearly, workers, notices, year)
        results = replace(results, tolls=tolls)
        if case.transactions:
            billing = Billing.of_annuities(billed, billed_states, yearly.spread(billed), workers, notices)
            results = replace(results, transactions=price_transactions(billing))
    if reviewed:
        results = replace(results, review=review(billed, billed_states, results.tolls, notices))
    if case.rights:
        rights = settle_rights(case, states, results.income, notices)
        results = replace(results, rights=rights)
        if yearly:
            warn_of_income_used_twice(case, rights, notices)
    if case.settings.operator_cost:
        results = replace(results, operator=operator_charges(billed, side_energy(billed, billed_states)))
    return replace(results, losses=share_losses(billed, billed_states, workers, notices))


def _year_billing(case: Case, yearly: Annuities, workers: Workers, notices: Notices) -> Billing | None:
    if not case.whole_year or not method_named(case.settings.method).spans_the_year:
        return None
    billed, states, whole = billed_system(
        case.whole_year, operating_states(case.whole_year, workers, Notices())
    )
    return replace(Billing.of_annuities(billed, states, yearly.spread(billed), workers, notices), whole=whole)
