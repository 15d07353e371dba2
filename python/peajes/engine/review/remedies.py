"""The warning about outliers. It offers only a remedy that it has tried on the case."""

from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.methods.registry import method_named
from peajes.engine.review.findings import NOTICEABLE_PART, Check, Findings, Remark
from peajes.engine.review.outliers import Outliers, excess
from peajes.model.arrays import NO_LINE, Indices
from peajes.model.case import Case
from peajes.model.fields import declared_in
from peajes.model.notices import Subject
from peajes.model.options import ChargedCost, StampBasis, Weighting
from peajes.model.settings import Settings
from peajes.model.text import figure, listing

_MOST_NAMED = 3
_NEARLY_NOTHING = 0.1  # of the excess
_ESTIMATED = (
    "Con Detalle = ninguno, lo que cuesta cada tramo y el efecto de los parámetros se estiman con una "
    "muestra de los escenarios"
)
_STAMP = "sello_correos"


def report_outliers(tolls: Tolls, outliers: Outliers, findings: Findings) -> Check:
    """Whoever is there only as a line's Pagador has been decided on, and gets no warning."""
    case, rows = tolls.case, np.flatnonzero(~outliers.is_settled)
    stake = float(outliers.excess[rows].sum())
    for row in rows.tolist():
        agent = int(case.users.agent[outliers.user[row]])
        findings.remarks.append(Remark(agent, f"{_described(case, outliers, row)}."))
    if len(shown := rows[:_MOST_NAMED]):
        first = int(outliers.line[shown[0]])
        others = f"Hay {len(rows) - len(shown)} más" if len(rows) > len(shown) else "Vea el detalle"
        sentences = [
            *(_described(case, outliers, row) for row in shown.tolist()),
            *_remedies(tolls, outliers, shown, findings.least),
            *[_ESTIMATED] * outliers.trials.is_sampled,
            # A settlement writes no such sheet.
            "Revíselo antes de cobrarlo." if case.rest_of_year else f"{others} en Resp_Atipicos.",
        ]
        where = Subject.parameter("Metodo") if first == NO_LINE else case.lines.subject(first, "Tramo")
        findings.tell(where, ". ".join(sentences), stake)
    return Check(
        "Parte del cargo que pagan de más los usuarios atípicos", findings.part(stake), NOTICEABLE_PART
    )


def _described(case: Case, outliers: Outliers, row: int) -> str:
    users, money, user = case.users, case.settings.money, int(outliers.user[row])
    name, agent, node = users.ids[user], users.agents[users.agent[user]], int(users.node[user])
    asides = [f"de «{agent}»"] * (agent != name)
    asides += [f"en el nudo {case.nodes.label(node)}"] * (case.nodes.label(node) != name)
    times = float(outliers.times_the_mean[row])
    size = (
        " sin tener energía"
        if np.isnan(times)
        else f", {figure(times, int(times < 100))} veces la media por MWh"
    )
    text = f"«{name}»{''.join(f', {aside}' for aside in asides)}{',' * bool(asides)} paga "
    text += f"{money(outliers.charge[row])}{size}"
    if (line := int(outliers.line[row])) != NO_LINE:
        text += f"; el tramo «{case.lines.ids[line]}» le cuesta {money(outliers.for_line[row])}"
    return text


def _remedies(tolls: Tolls, outliers: Outliers, rows: Indices, least: float) -> Iterator[str]:
    """The mildest change that takes the first user off the list, and any before it that nearly does."""
    case, energy, declared = tolls.case, tolls.energy.sum(axis=1), declared_in(Settings)
    at, line = (outliers.side[rows], outliers.user[rows]), int(outliers.line[rows[0]])
    for changes in _changes(tolls, line):
        charges = outliers.trials.charges_with(changes)
        left = excess(charges, energy)[at]
        settings = listing([f"{declared[name].name} = {value}" for name, value in changes.items()])
        bills = [
            f"«{case.users.ids[user]}» pagaría {case.settings.money(charge)}"
            for user, charge in zip(at[1], charges[at], strict=True)
        ]
        if left[0] <= least:
            yield f"Con {settings}, {listing(list(compress(bills, left <= least)))}"
            break
        if left[0] < _NEARLY_NOTHING * outliers.excess[rows[0]]:
            yield f"Con {settings}, {bills[0]}, aunque seguiría en la lista"
    if line != NO_LINE and case.lines.is_shared[line]:
        charges = tolls.bills.charges.sum(axis=1)
        charges[at[0][0], at[1][0]] -= outliers.for_line[rows[0]]
        if excess(charges, energy)[at][0] <= least:
            yield f"Si el tramo «{case.lines.ids[line]}» se hizo para otro agente, escríbalo en su Pagador"


def _changes(tolls: Tolls, line: int) -> Iterator[dict[str, Any]]:
    """Those that the case has the data for. The last, a stamp by energy, leaves no outlier of its own."""
    case, settings, method = tolls.case, tolls.case.settings, method_named(tolls.chosen)
    if method.measure and line != NO_LINE:
        carried = np.abs(tolls.billing.states.flows[case.scenarios.with_hours, line])
        if settings.weighting is Weighting.HOURS and carried.min() < carried.max() / 2:
            yield {"weighting": Weighting.ENERGY}
        has_limits = np.isfinite(case.lines.limit[tolls.annuities.costed(case)]).all()
        if (
            has_limits
            and "Coste_asignado" in method.options
            and settings.charged_cost is not ChargedCost.USED
        ):
            yield {"charged_cost": ChargedCost.USED}
    stamp = {"method": _STAMP, "stamp_basis": StampBasis.ENERGY}
    if changes := {name: value for name, value in stamp.items() if getattr(settings, name) != value}:
        yield changes
