"""What was socialised on each line, and why."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.methods.registry import method_named
from peajes.engine.tolls.attribution import Attribution
from peajes.model.arrays import NO_LINE, Floats, Indices, sum_by
from peajes.model.case import Case
from peajes.model.options import ChargedCost, CircularFlows, Weighting
from peajes.model.text import capitalised, figure, percent
from peajes.results.tables import LEAST_AMOUNT


@dataclass(frozen=True)
class Socialised:
    """The whole system's, from the dearest line."""

    line: Indices  # NO_LINE for what the method puts down to none
    amount: Floats
    cause: Indices
    causes: tuple[str, ...]
    basis: str  # how it is shared

    @classmethod
    def of(cls, tolls: Tolls) -> Self:
        case, by_line, total = tolls.case, tolls.bills.socialised_by_line, float(tolls.bills.socialised.sum())
        amount = np.append(by_line, total - by_line.sum())
        is_low, is_idle = (
            ~Attribution.of(case).eligible,
            tolls.billing.states.peak_flows(case.scenarios.with_hours) == 0,
        )
        cause = np.append(np.select([is_low, is_idle], [0, 1], 2), 3)
        order = np.argsort(-amount.round(2), kind="stable")
        order = order[np.abs(amount[order]) >= max(LEAST_AMOUNT, 1e-12 * total)]
        causes = (
            f"Tramos de menos de {figure(case.settings.voltage_threshold)} kV",
            "Tramos que nunca llevan flujo",
            _other_cause(case),
            "Lo que el método no atribuye a nadie",
        )
        method = method_named(tolls.chosen)
        basis = method.socialised_basis
        if case.settings.circular_flows is CircularFlows.DEMAND and "Flujos_circulares" in method.options:
            basis += " Los escenarios con flujos circulares los paga solo la demanda."
        return cls(np.where(order < len(by_line), order, NO_LINE), amount[order], cause[order], causes, basis)

    @property
    def total(self) -> float:
        return float(self.amount.sum())

    def by_cause(self) -> dict[str, float]:
        amounts = sum_by(self.amount, self.cause, len(self.causes))
        return {self.causes[cause]: float(amounts[cause]) for cause in np.unique(self.cause)}


def _other_cause(case: Case) -> str:
    """Why a line that does carry flow can be socialised, under the rules in force."""
    settings = case.settings
    method = method_named(settings.method)
    idle = "horas" if settings.weighting is Weighting.HOURS else "periodos enteros"
    reasons = [method.unused_because or f"{idle} sin flujo, o flujo sin usuario"]
    if settings.charged_cost is ChargedCost.USED or method.charges_only_used_capacity:
        reasons.insert(0, "capacidad sin usar")
    elif settings.charged_cost is ChargedCost.THRESHOLD:
        reasons.insert(0, f"capacidad sin usar, con carga menor del {percent(settings.loading_threshold)}")
    if settings.circular_flows is not CircularFlows.TRACE and "Flujos_circulares" in method.options:
        reasons.append("flujos circulares")
    return capitalised("; ".join(reasons))
