"""A year's tolls: what is owed, what nodal prices already pay, and who pays the rest under each method."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from peajes.engine.external import WholeSystem
from peajes.engine.methods.registry import allocate, method_named
from peajes.engine.tolls.annuities import Annuities
from peajes.engine.tolls.billing import Allocation, Billing, side_energy
from peajes.engine.tolls.deduction import Deduction, deduct
from peajes.engine.tolls.income import Income
from peajes.engine.tolls.light_hours import at_stake_in_light_hours
from peajes.engine.tolls.ownership import Ownership, Payees
from peajes.engine.tolls.payers import Payers
from peajes.engine.workers import Workers
from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.options import Detail, Surplus
from peajes.model.parts import Side
from peajes.model.states import States
from peajes.model.text import figure, named

_MOST_STATEMENT_PAIRS = 5_000_000
_MOST_PAYMENTS = 1_000_000


@dataclass(frozen=True)
class Tolls:
    """In every period, owed = income − surplus + carried + charges."""

    annuities: Annuities
    owed_for_lines: Floats  # [period, line]
    owed_for_substations: Floats  # [period, line that carries them]
    income: Income  # as deducted: all 0 under Descontar_ingreso = no
    deduction: Deduction
    planned: Floats  # [period, user]: what demand pays for planned lines, under any method
    payers: Payers
    energy: Mapping[Side, Floats]
    allocations: Mapping[str, Allocation]  # the chosen method first
    payees: Payees | None  # None if agents and owners make too many pairs
    billing: Billing  # as the compared methods were given it

    @property
    def owed(self) -> Floats:
        """[period, line]."""
        return self.owed_for_lines + self.owed_for_substations

    @property
    def line_charges(self) -> Floats:
        """[period, line] complementary charge."""
        return self.deduction.charges

    @property
    def chosen(self) -> str:
        return next(iter(self.allocations))

    def paid_alone(self, side: Side) -> Floats:
        """[period, user] charges for the lines that have a payer."""
        return self.payers.charges(side, self.line_charges)

    def charges(self, method: str, side: Side) -> Floats:
        """[period, user]: the whole bill."""
        charges = self.allocations[method][side].charges + self.paid_alone(side)
        return charges + self.planned if side is Side.DEMAND else charges

    def socialised(self, method: str, side: Side) -> Floats:
        return self.allocations[method][side].socialised


def settle(
    case: Case,
    states: States,
    whole: WholeSystem | None,
    income: Income,
    annuities: Annuities,
    workers: Workers,
    notices: Notices,
) -> Tolls:
    settings, lines = case.settings, case.lines
    if not settings.deduct_income:
        income = Income(0 * income.hourly, 0 * income.total, 0 * income.by_line)
    own, hosted = annuities.owed(case)
    deduction = deduct(case, own + hosted, income)
    _warn_of_surplus(case, deduction, notices)

    energy, charges = side_energy(case, states), deduction.charges
    billing = Billing(
        case,
        states,
        annuities.spread(case) * lines.is_shared,
        charges * lines.is_shared,
        energy,
        workers,
        notices,
        whole=whole,
    )
    planned = billing.pro_rata(Side.DEMAND, charges @ lines.planned, energy[Side.DEMAND])
    zones = case.line_zone[:, None] == np.arange(len(case.zones) + 1) if case.zones else None
    payees = _payees(case, Ownership.of(case, annuities), notices)
    itemised = replace(
        billing,
        payees=payees if payees and len(payees.names) > 1 else None,
        groups=zones,
        account=case.users.agent if _wants_statement(case, notices) else None,
        against_energy=method_named(settings.method).weighs_scenarios
        and bool(at_stake_in_light_hours(billing).any()),
    )
    allocations = {
        method: allocate(itemised if method == settings.method else billing, method)
        for method in settings.methods
    }
    return Tolls(
        annuities,
        own,
        hosted,
        income,
        deduction,
        planned,
        Payers.of(case, energy),
        energy,
        allocations,
        payees,
        billing,
    )


def _payees(case: Case, ownership: Ownership, notices: Notices) -> Payees | None:
    rows = len(case.users.agents) * len(ownership.names) * len(case.scenarios.periods)
    if rows <= _MOST_PAYMENTS:
        return Payees.of(ownership)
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


def _warn_of_surplus(case: Case, deduction: Deduction, notices: Notices) -> None:
    surplus, carried = deduction.surplus, deduction.carried
    if not surplus.any():
        return
    periods = [case.scenarios.period_names[period] for period in np.flatnonzero(surplus)]
    finding = f"el ingreso tarifario supera lo adeudado en {named('el periodo', 'los periodos', periods)}"
    left = figure(surplus.sum() - carried.sum(), 2)
    if case.settings.surplus is Surplus.CARRY:
        notices.warn(
            Subject.parameter("Excedente"),
            f"{finding}. Se descuentan {figure(carried.sum(), 2)} de los meses siguientes, y al final del "
            f"año queda un excedente de {left}.",
        )
    else:
        notices.warn(
            Subject.parameter("Descontar_ingreso"),
            f"{finding}: el cargo es 0 y queda un excedente de {left}."
            + " Para descontarlo de los meses siguientes, ponga Excedente en «arrastrar»."
            * (len(surplus) > 1),
        )
