"""What the rights pay, beside the nodal income that must cover it."""

from dataclasses import dataclass

import numpy as np

from peajes.engine.review.findings import Check
from peajes.engine.rights.feasibility import Feasibility, Loading, feasibility
from peajes.engine.tolls.data_checks import need_line_reactances
from peajes.engine.tolls.income import Income, income_prices
from peajes.model.arrays import HALF_CENT, Floats, scenario_batches
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.states import States
from peajes.model.text import figure, listing

_SHEET = "Derechos_transporte"


@dataclass(frozen=True)
class RightsSettlement:
    payments: Floats  # [period, right]; negative where its holder pays
    income: Floats  # [period]
    feasibility: Feasibility | None  # None where the lines have no reactances

    @property
    def shortfall(self) -> Floats:
        """[period] payments that the period's income does not cover."""
        lacking = self.payments.sum(axis=1) - self.income
        return np.where(lacking > HALF_CENT + 1e-9 * np.abs(self.income), lacking, 0)

    def checks(self, case: Case) -> list[Check]:
        shortfall, paid = float(self.shortfall.sum()), float(np.maximum(self.payments.sum(axis=1), 0).sum())
        uncovered = shortfall / max(paid, shortfall) if shortfall else 0.0
        checks = [Check("Parte del pago a los derechos que el ingreso tarifario no cubre", uncovered, 0.0)]
        if self.feasibility:
            unfit = float(case.scenarios.weights @ self.feasibility.fails)
            checks.append(Check("Parte de las horas en que los derechos no caben en la red", unfit, 0.0))
        return checks


def require_rights_data(case: Case, notices: Notices) -> None:
    """Each right needs a path, and a price at each end in every scenario with hours."""
    unpriced = np.full(len(case.nodes.ids), not case.is_dispatched)
    if case.settled_prices and not case.is_dispatched:
        scenarios = case.scenarios.with_hours
        parts = (case.settled_prices.at(scenarios[part]) for part in scenario_batches(len(scenarios)))
        unpriced = np.any([np.isnan(prices).any(axis=0) for prices in parts], axis=0)
    for right in case.rights:
        if case.network.system[right.start] != case.network.system[right.end]:
            notices.error(
                right.subject("Hasta"),
                "ningún camino en servicio une Desde con Hasta. Corrija los nudos o los tramos.",
            )
        for column, node in (("Desde", right.start), ("Hasta", right.end)):
            if unpriced[node]:
                notices.error(
                    right.subject(column),
                    f"el pago de un derecho necesita el precio del nudo {case.nodes.ids[node]} en cada "
                    "escenario, y no hay despacho que lo calcule. Escríbalo en Precios_nudo.",
                )
    notices.raise_errors()


def settle_rights(case: Case, states: States, income: Income, notices: Notices) -> RightsSettlement:
    """At the prices of the nodal income. No toll changes."""
    starts, ends = np.array([(right.start, right.end) for right in case.rights]).T
    spreads = np.zeros((len(case.scenarios.periods), len(case.rights)))
    for part in states.batches():
        prices = income_prices(case, states.select(part), part)
        assert prices is not None
        # Only a scenario without hours can lack a price.
        spreads += case.scenarios.hours[part].T @ np.nan_to_num(prices[:, ends] - prices[:, starts]).round(12)
    payments = spreads * [right.megawatts for right in case.rights]
    settlement = RightsSettlement(payments, income.total, _feasibility(case, notices))
    _warn_of_shortfall(case, settlement, notices)
    return settlement


def warn_of_income_used_twice(case: Case, settlement: RightsSettlement, notices: Notices) -> None:
    """For a case with tolls."""
    if case.settings.deduct_income and settlement.income.sum() > 0 and settlement.payments.sum() > HALF_CENT:
        notices.warn(
            Subject.parameter("Descontar_ingreso"),
            "el ingreso tarifario ya rebaja los peajes, así que los "
            f"{case.settings.money(settlement.payments.sum())} "
            "que cobran los derechos quedan sin fondos, salvo lo que se obtenga al venderlos. Para "
            "destinarlo a los derechos, ponga Descontar_ingreso en «no».",
        )


def _warn_of_shortfall(case: Case, settlement: RightsSettlement, notices: Notices) -> None:
    shortfall, periods = settlement.shortfall, case.scenarios.period_names
    if short := np.flatnonzero(shortfall).tolist():
        when = "" if case.scenarios.is_annual else f" en {listing([periods[period] for period in short])}"
        notices.warn(
            Subject(_SHEET, None, "MW"),
            f"el ingreso tarifario no cubre los derechos{when}: cobran "
            f"{case.settings.money(settlement.payments[short].sum())}, el ingreso es "
            f"{case.settings.money(settlement.income[short].sum())} y faltan "
            f"{case.settings.money(shortfall.sum())}.",
        )


def _feasibility(case: Case, notices: Notices) -> Feasibility | None:
    missing = Notices()
    need_line_reactances(case, "la comprobación", missing)
    for notice in missing:
        notices.warn(notice.where, f"no se sabe si los derechos caben en la red: {notice.message}")
    if missing.has_errors:
        return None
    found = feasibility(case)
    if found.fails.any():
        causes = [_cause(loading) for loading in found.loadings if not loading.fits]
        notices.warn(
            Subject(_SHEET, None, "MW"),
            f"los derechos no caben juntos en la red en {case.scenarios.named(found.fails)}: "
            f"{listing(causes, 4)}. Reduzca sus MW, o el ingreso tarifario puede no alcanzar para pagarlos.",
        )
    return found


def _cause(loading: Loading) -> str:
    if loading.kind == "sin camino":
        return f"el derecho {loading.name} queda sin camino"
    return f"el {loading.kind} {loading.name} pasa su límite en {figure(loading.excess)} MW"
