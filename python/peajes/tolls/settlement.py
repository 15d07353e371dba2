"""A year's tolls: what is owed, what nodal prices already pay, and who pays the rest under each method."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from peajes.arrays import Floats, ratio
from peajes.case import Case, Side
from peajes.notices import Notices
from peajes.states import States
from peajes.text import figure, listing, named
from peajes.tolls.annuities import Annuities
from peajes.tolls.billing import Allocation, Billing, side_energy
from peajes.tolls.income import hourly_income
from peajes.workers import Workers

_MOST_STATEMENT_PAIRS = 5_000_000


@dataclass(frozen=True)
class Tolls:
    """In every period, owed + surplus = income + charges."""

    annuities: Annuities
    owed: Floats  # [period]
    income: Floats  # [period]: the nodal income that is deducted
    line_charges: Floats  # [period, line]: the complementary charge
    planned: Floats  # [period, user]: what demand pays for planned lines, under any method
    energy: Mapping[Side, Floats]
    allocations: Mapping[str, Allocation]  # the chosen method first

    @property
    def surplus(self) -> Floats:
        return np.maximum(self.income - self.owed, 0)

    @property
    def chosen(self) -> str:
        return next(iter(self.allocations))

    def charges(self, method: str, side: Side) -> Floats:
        """[period, user]: the whole bill."""
        charges = self.allocations[method][side].charges
        return charges + self.planned if side is Side.DEMAND else charges

    def socialised(self, method: str, side: Side) -> Floats:
        return self.allocations[method][side].socialised


def settle(case: Case, states: States, annuities: Annuities, workers: Workers, notices: Notices) -> Tolls:
    settings, scenarios, yearly = case.settings, case.scenarios, annuities.spread
    owed = np.full(len(scenarios.periods), yearly.sum() * scenarios.period_share)
    hourly = hourly_income(case, states) * settings.deduct_income
    income = hourly @ scenarios.hours
    line_charges = np.outer(np.maximum(owed - income, 0), ratio(yearly, float(yearly.sum())))
    _warn_of_income(case, states, hourly, income - owed, notices)

    energy = side_energy(case, states)
    billing = Billing(case, states, yearly, line_charges * ~case.lines.planned, energy, workers, notices)
    planned = billing.pro_rata(Side.DEMAND, line_charges @ case.lines.planned, energy[Side.DEMAND])
    itemised = replace(billing, by_zone=True, by_line=_wants_statement(case, notices))
    allocations = {
        method: (itemised if method == settings.method else billing).allocate(method)
        for method in settings.methods
    }
    return Tolls(annuities, owed, income, line_charges, planned, energy, allocations)


def _wants_statement(case: Case, notices: Notices) -> bool:
    if case.settings.detail == "ninguno":
        return False
    if len(case.lines.ids) * len(case.users.agents) <= _MOST_STATEMENT_PAIRS:
        return True
    notices.note(
        case.nodes.origin.place(None, "Agente"),
        f"con {figure(len(case.users.agents))} agentes, el desglose del peaje por tramo podría tener "
        "millones de filas, y no se calcula. Para obtenerlo, agrupe a los usuarios con la columna Agente.",
    )
    return False


def _warn_of_income(case: Case, states: States, hourly: Floats, excess: Floats, notices: Notices) -> None:
    place, scenarios = case.parameter_place("Descontar_ingreso"), case.scenarios
    inflated = np.flatnonzero((states.unserved > 0) & (hourly * scenarios.total_hours > 0))
    if len(inflated):
        names = [scenarios.ids[scenario] for scenario in inflated]
        amount = float(hourly[inflated] @ scenarios.total_hours[inflated])
        notices.warn(
            place,
            f"el ingreso tarifario incluye {figure(amount, 2)} de escenarios con energía no suministrada "
            f"({listing(names, 6)}), "
            "donde el precio llega a CENS. Ese ingreso está inflado y rebaja el peaje; "
            "revise esos escenarios o ponga Descontar_ingreso en «no».",
        )
    if (excess > 0).any():
        periods = [period for period, amount in zip(scenarios.periods, excess, strict=True) if amount > 0]
        notices.warn(
            place,
            f"el ingreso tarifario supera lo adeudado en {named('el periodo', 'los periodos', periods)}: "
            f"el cargo es 0 y queda un excedente de {figure(excess[excess > 0].sum(), 2)}.",
        )
