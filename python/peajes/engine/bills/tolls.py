"""A year's tolls: what is owed, what nodal prices already pay, and who pays the rest under each method."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from peajes.engine.bills.bills import Bills
from peajes.engine.bills.dues import Dues
from peajes.engine.bills.rules import bills_under
from peajes.engine.external import WholeSystem
from peajes.engine.tolls.annuities import Annuities
from peajes.engine.tolls.billing import Billing, side_energy
from peajes.engine.tolls.deduction import deduct, net_of_own_income
from peajes.engine.tolls.income import Income, deductible_income
from peajes.engine.tolls.ownership import Ownership, Payees
from peajes.engine.tolls.payers import payer_shares
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, ratio
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.options import Detail
from peajes.model.states import States
from peajes.model.text import figure

_MOST_STATEMENT_PAIRS = 5_000_000
_MOST_PAYMENTS = 1_000_000


@dataclass(frozen=True)
class Tolls(Dues):
    by_method: Mapping[str, Bills]  # the chosen method first

    @property
    def chosen(self) -> str:
        return next(iter(self.by_method))

    @property
    def bills(self) -> Bills:
        """Those of the chosen method, which alone keep their detail by line, owner and zone."""
        return self.by_method[self.chosen]


def calculate_tolls(
    case: Case,
    states: States,
    whole: WholeSystem | None,
    income: Income,
    annuities: Annuities,
    workers: Workers,
    notices: Notices,
    year: Billing | None = None,
) -> Tolls:
    settings, is_shared = case.settings, case.lines.is_shared
    deducted = deductible_income(case, income)
    deficit = (deducted.total - income.total) * settings.deduct_income
    own, hosted = annuities.owed(case)
    deduction = deduct(case, own + hosted, deducted)
    billing = Billing(
        case,
        states,
        annuities.spread(case) * is_shared,
        _priced(case, annuities, deducted) * is_shared,
        deduction.charges * is_shared,
        side_energy(case, states),
        workers,
        notices,
        whole=whole,
        year=year,
    )
    payers = payer_shares(case, billing.energy)
    dues = Dues(annuities, own, hosted, deducted, deficit, deduction, billing, payers)
    payees = _payees(dues, notices)
    detailed = replace(
        billing,
        payees=payees if payees and len(payees.names) > 1 else None,
        groups=case.lines_by_zone if case.zones else None,
        account=case.users.agent if _wants_statement(case, notices) else None,
    )
    by_method = {settings.method: bills_under(settings.method, dues, detailed, payees)}
    by_method |= {method: bills_under(method, dues) for method in settings.methods[1:]}
    return Tolls(**vars(dues), by_method=by_method)


def _priced(case: Case, annuities: Annuities, income: Income) -> Floats:
    """[period, line] the annuity, less the line's own income at its yearly rate if it deducts that."""
    return net_of_own_income(case, annuities.by_period(case), ratio(income.by_line, case.line_years))


def _payees(dues: Dues, notices: Notices) -> Payees | None:
    case, ownership = dues.case, Ownership.of(dues.case, dues.annuities)
    rows = len(case.users.agents) * len(ownership.names) * len(case.scenarios.periods)
    if rows <= _MOST_PAYMENTS:
        return Payees.of(ownership, dues.owed)
    notices.note(
        case.nodes.subject(None, "Agente"),
        f"los pagos de cada agente a cada propietario tendrían {figure(rows)} filas, y no se calculan. "
        "Para obtenerlos, agrupe a los usuarios con la columna Agente.",
    )
    return None


def _wants_statement(case: Case, notices: Notices) -> bool:
    if case.settings.detail is Detail.NONE:
        return False
    if len(case.lines.ids) * len(case.users.agents) <= _MOST_STATEMENT_PAIRS:
        return True
    notices.note(
        case.nodes.subject(None, "Agente"),
        f"con {figure(len(case.users.agents))} agentes, el desglose del peaje por tramo podría tener "
        "millones de filas, y no se calcula. Para obtenerlo, agrupe a los usuarios con la columna Agente.",
    )
    return False
