"""The totals of a run: the size of the system, the reconciliation and the loading of the lines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results
from peajes.engine.review.findings import Check
from peajes.model.arrays import Floats, mask_of
from peajes.model.case import Case
from peajes.model.options import Surplus
from peajes.model.parts import Side
from peajes.model.states import States
from peajes.results import names
from peajes.results.tables import Column, Format, Labels, Table


class Term(NamedTuple):
    """A line of the reconciliation."""

    concept: str
    amounts: Floats  # [period]
    role: Literal["sumando", "desglose", "total", "diferencia", "aparte"]


def reconciliation(results: Results, tolls: Tolls) -> list[Term]:
    """The addends make the total. A breakdown is a part of the row above it. Idle terms are left out."""
    case, deduction, annuities = results.billed_case, tolls.deduction, tolls.annuities
    generation, demand = tolls.bills.charges.sum(axis=2)
    income = "Ingreso tarifario" + ("" if case.settings.deduct_income else " (no se descuenta)")
    owed, in_service = tolls.owed.sum(axis=1), case.line_years
    incentives, penalties = in_service @ annuities.incentives, in_service @ annuities.penalties

    def if_any(concept: str, amounts: Floats, role: Any) -> list[Term]:
        return [Term(concept, amounts, role)] if amounts.any() else []

    terms = [
        Term(income, tolls.income.total, "sumando"),
        *if_any("Menos el excedente", -deduction.surplus, "sumando"),
        *if_any("Excedente de meses anteriores", deduction.carried, "sumando"),
        Term("Cargos a los agentes", generation + demand, "sumando"),
        Term("a la generación", generation, "desglose"),
        Term("a la demanda", demand, "desglose"),
        Term("del total, socializado", tolls.bills.socialised.sum(axis=(0, 2)), "desglose"),
        # What a rule moves between users adds up to 0, so only its charges are counted, and not its credits.
        *(
            Term(
                f"del total, por {entry.cause.heading.lower()}",
                np.maximum(entry.amounts, 0).sum(axis=(0, 2)),
                "desglose",
            )
            for entry in tolls.bills.added
        ),
    ]
    added = sum(term.amounts for term in terms if term.role == "sumando")
    terms += [
        Term("Anualidades", owed, "total"),
        *if_any("incluyen subestaciones", tolls.owed_for_substations.sum(axis=1), "desglose"),
        *if_any(
            "ajuste a Remuneracion_anual",
            (owed - incentives + penalties) * (1 - 1 / annuities.scale),
            "desglose",
        ),
        *if_any("incentivo por disponibilidad", incentives, "desglose"),
        *if_any("menos penalizaciones", -penalties, "desglose"),
        Term("Diferencia", (added - owed).round(2), "diferencia"),
    ]
    if case.settings.surplus is Surplus.CARRY and deduction.surplus.any():
        terms.append(Term("Excedente que queda", deduction.surplus - deduction.carried, "aparte"))
    terms += if_any("Déficit del mercado, sin cobrar", tolls.deficit, "aparte")
    if results.operator:
        terms.append(
            Term(
                "Coste del operador, aparte",
                np.sum([side.sum(axis=1) for side in results.operator.values()], axis=0),
                "aparte",
            )
        )
    return terms


def _reconciliation_table(periods: Sequence[str], terms: Sequence[Term]) -> Table:
    period, term = np.indices((len(periods), len(terms))).reshape(2, -1)
    return Table(
        names.RECONCILIATION,
        "Conciliación de cada periodo: los sumandos dan el total",
        (
            Column("Periodo", Labels(periods, period)),
            Column("Concepto", Labels([each.concept for each in terms], term)),
            Column("Tipo", Labels([each.role for each in terms], term)),
            Column("Importe", np.column_stack([each.amounts for each in terms]).ravel(), Format.MONEY),
        ),
    )


def _system_figures(results: Results) -> dict[str, float]:
    """Demand and losses are those of the billed system."""
    case, states, hours = results.case, results.billed_states, results.case.scenarios.total_hours
    inside = ~case.is_external[results.billed_case.users.node]
    served = np.concatenate([states.side_power(Side.DEMAND, part) @ inside for part in states.batches()])
    figures = {
        "Nudos": len(case.nodes.ids),
        "Tramos": len(case.lines.ids),
        "Escenarios": len(states),
        "Horas": float(hours.sum()),
        "Demanda máxima [MW]": float((served + states.unserved).max()),
        "Energía servida [MWh]": float(served @ hours),
        "Energía no suministrada [MWh]": float(states.unserved @ hours),
    }
    if (lost := states.total_losses()).any():
        figures["Pérdidas [MWh]"] = float(lost @ hours)
    if case.is_dispatched:
        figures["Coste de operación, con ENS"] = float(states.cost @ hours)
    return figures


def _totals_table(system: Mapping[str, float], terms: Sequence[Term], span: str) -> Table:
    totals = {**system, **{term.concept: float(term.amounts.sum()) for term in terms}}
    return Table(
        names.SUMMARY,
        f"Totales del {span}",
        (
            Column("Seccion", ["El sistema"] * len(system) + ["Conciliación"] * len(terms)),
            Column("Concepto", list(totals)),
            Column("Valor", np.array(list(totals.values()), dtype=np.float64), Format.MONEY),
        ),
    )


def _loading_table(case: Case, states: States) -> Table:
    """Every line, from the most loaded."""
    limit = np.where(np.isfinite(case.lines.limit), case.lines.limit, np.nan)
    highest, mean, at_limit = np.full(len(limit), np.nan), np.zeros(len(limit)), np.zeros(len(limit))
    peak, capacity, scenarios = np.zeros(len(limit)), case.lines.capacity, case.scenarios
    # A line's loading follows from its MW, unless its limit varies.
    varying, carried = capacity.overridden, np.zeros(len(limit))
    rated = np.where(np.isfinite(capacity.base) & (capacity.base > 0), capacity.base, np.nan)
    for part in states.batches():
        megawatts = np.abs(states.flows[part])
        np.maximum(peak, megawatts.max(axis=0), out=peak)
        carried += scenarios.weights[part] @ megawatts
        is_full = megawatts >= (1 - 1e-8) * rated
        if len(varying):
            loading = case.loading(megawatts, part)[:, varying]
            highest[varying] = np.fmax(highest[varying], np.fmax.reduce(loading, axis=0))
            mean[varying] += scenarios.weights[part] @ np.nan_to_num(loading)
            is_full[:, varying] = loading >= 1 - 1e-8
        full = np.flatnonzero(is_full.any(axis=0))
        at_limit[full] += scenarios.total_hours[part] @ is_full[:, full]
    is_fixed = ~mask_of(varying, len(limit))
    highest[is_fixed], mean[is_fixed] = (peak / rated)[is_fixed], (carried / rated)[is_fixed]
    mean[np.isnan(highest)] = at_limit[np.isnan(highest)] = np.nan
    # Rounded, so that the solver's last digits do not rank lines that are equally full.
    order = np.lexsort((-peak.round(4), -np.nan_to_num(highest).round(6)))
    return Table(
        names.LOADING,
        f"Uso de cada tramo en el {case.scenarios.span}",
        (
            Column("Tramo", Labels.of_ids(case.lines.ids, order)),
            Column("Flujo_maximo", peak[order], Format.MONEY),
            Column("FMAX", limit[order], Format.WHOLE),
            Column("Uso_maximo", highest[order], Format.SHARE),
            Column("Uso_medio", mean[order], Format.SHARE),
            Column("Horas_al_limite", at_limit[order], Format.WHOLE),
        ),
    )


@dataclass(frozen=True)
class Summary:
    periods: tuple[str, ...]
    span: str
    system: Mapping[str, float]
    terms: Sequence[Term]  # none when there are no costs
    loading: Table
    checks: Sequence[Check]

    @classmethod
    def of(cls, results: Results) -> Self:
        case = results.case
        terms = reconciliation(results, results.tolls) if results.tolls else []
        return cls(
            case.scenarios.period_names,
            case.scenarios.span,
            _system_figures(results),
            terms,
            _loading_table(case, results.billed_states),
            results.checks,
        )

    def tables(self) -> list[Table]:
        tables = [_totals_table(self.system, self.terms, self.span), self.loading]
        if self.terms:
            tables += [_reconciliation_table(self.periods, self.terms), self.checks_table()]
        return tables

    def checks_table(self) -> Table:
        return Table(
            names.REVIEW,
            "Señales de un peaje que cuadra y aun así es difícil de defender",
            (
                Column("Concepto", [check.concept for check in self.checks]),
                Column("Valor", np.array([check.share for check in self.checks]), Format.SHARE),
                Column("Umbral", np.array([check.limit for check in self.checks]), Format.SHARE),
                Column("Resultado", [check.verdict for check in self.checks]),
            ),
        )
