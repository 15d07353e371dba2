"""The one way through, from a Case to its results. Commands, buttons and formulas all use it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

from peajes.arrays import Floats
from peajes.case import Case, Side
from peajes.dispatch.given import given_states
from peajes.methods.availability import require_data
from peajes.notices import Notices
from peajes.states import States
from peajes.tolls.annuities import annuities
from peajes.tolls.attribution import require_attribution_data
from peajes.tolls.billing import Billing
from peajes.tolls.losses import share_losses
from peajes.tolls.settlement import Tolls, settle
from peajes.tracing.loops import warn_of_loops
from peajes.transactions.pricing import TransactionPrices, price_transactions
from peajes.workers import Workers


class Stage(IntEnum):
    """How far to go. Each stage includes those before it."""

    DISPATCH = 1
    TRACING = 2
    TOLLS = 3


@dataclass(frozen=True)
class Results:
    case: Case
    stage: Stage
    states: States
    tolls: Tolls | None = None
    losses: Mapping[Side, Floats] | None = None
    transactions: TransactionPrices | None = None


def operating_states(case: Case, workers: Workers, notices: Notices) -> States:
    workers.expect(len(case.scenarios.ids) * (len(case.nodes.ids) + len(case.lines.ids)))
    if case.given:
        return given_states(case, case.given, notices)
    from peajes.dispatch.optimal import dispatch  # given flows need no solver

    return dispatch(case, workers, notices)


def calculate(case: Case, stage: Stage, workers: Workers, notices: Notices) -> Results:
    """Raises InputError; warnings are left in `notices`."""
    # Costs and methods are checked first, so that a mistake in them does not wait for a year of dispatch.
    yearly = annuities(case, notices) if stage is Stage.TOLLS else None
    if yearly:
        require_attribution_data(case, yearly.costed(case), notices)
        require_data(case.settings.methods, case, yearly.costed(case), notices)
        notices.raise_errors()
    states = operating_states(case, workers, notices)
    if stage >= Stage.TRACING:
        warn_of_loops(case, states, workers, notices)
    if stage < Stage.TOLLS:
        return Results(case, stage, states)
    tolls = settle(case, states, yearly, workers, notices) if yearly else None
    prices = None
    if yearly and case.transactions:
        prices = price_transactions(Billing.of_annuities(case, states, yearly.spread, workers, notices))
    return Results(case, stage, states, tolls, share_losses(case, states, workers, notices), prices)
