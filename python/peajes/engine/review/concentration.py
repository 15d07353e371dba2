"""The checks of a charge that use does not explain, or that falls on one node."""

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.methods.registry import method_named
from peajes.engine.review.findings import Check, Findings
from peajes.model.arrays import HALF_CENT, sum_by
from peajes.model.notices import Subject
from peajes.model.options import ChargedCost, CircularFlows
from peajes.model.parts import Side
from peajes.model.text import figure, listing, named, percent

_SOCIALISED, _AT_ONE_NODE = 0.2, 0.6
# Among few nodes one is bound to be large, so it must also have this many times an even share.
_TIMES_AN_EVEN_SHARE = 2.5


def socialised(tolls: Tolls, findings: Findings) -> Check:
    case, settings, amount = tolls.case, tolls.case.settings, float(tolls.bills.socialised.sum())
    check = findings.check("Parte del cargo que se socializa", findings.part(amount), _SOCIALISED, amount)
    if check.share > check.limit:
        by_line = tolls.bills.socialised_by_line
        dearest = [
            case.lines.ids[line]
            for line in np.argsort(-by_line.round(2), kind="stable")[:3]
            if by_line[line] > HALF_CENT
        ]
        causes = {
            "Coste_asignado": settings.charged_cost is not ChargedCost.WHOLE,
            "Tension_minima": settings.voltage_threshold > 0,
            "Flujos_circulares": settings.circular_flows is not CircularFlows.TRACE,
        }
        followed = method_named(tolls.chosen).options
        parameters = [*(name for name, applies in causes.items() if applies and name in followed), "Metodo"]
        lines = f", sobre todo por {named('el tramo', 'los tramos', dearest)}" * bool(dearest)
        findings.tell(
            Subject.parameter(parameters[0]),
            f"el {percent(check.share)} del cargo, {settings.money(amount)} de "
            f"{settings.money(findings.total)}, no se atribuye al uso de nadie y se socializa{lines}. "
            f"Depende de {listing(parameters)}; un tramo ocioso puede cargarse a quien lo pidió con Pagador.",
            amount,
        )
    return check


def dominant_node(tolls: Tolls, findings: Findings) -> Check:
    case = tolls.case
    energy = (
        sum_by(tolls.billing.energy[Side.DEMAND].sum(axis=0), case.users.node, len(case.nodes.ids))
        * ~case.is_external
    )
    node, total = int(energy.argmax()), float(energy.sum())
    limit = min(max(_AT_ONE_NODE, _TIMES_AN_EVEN_SHARE / max(int(np.count_nonzero(energy)), 1)), 1.0)
    paid = float(tolls.bills.charges[:, :, case.users.node == node].sum())
    share = float(energy[node]) / total if total else 0.0
    if share > limit:
        hours = float(case.scenarios.hours.sum())
        findings.tell(
            case.nodes.subject(node, "Nudo"),
            f"el nudo {case.nodes.label(node)} tiene el {percent(share)} de la demanda, "
            f"{figure(energy[node] / hours, 0)} MW de {figure(total / hours, 0)} de media, "
            "y pagará casi todo lo que se reparta por tamaño. Si representa a un sistema vecino, dele una "
            "Zona y ponga Externa en «si» en la hoja Zonas.",
            paid,
        )
    return findings.check("Parte de la demanda que está en un solo nudo", share, limit, paid)
