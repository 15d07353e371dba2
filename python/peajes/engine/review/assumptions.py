"""What an import assumed, told again for as long as the data still show it and nobody has accepted it."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.dispatch.findings import overloads
from peajes.engine.review.findings import Findings, Remark
from peajes.engine.tolls.billing import side_energy
from peajes.model.arrays import Floats, sum_by
from peajes.model.assumptions import carriers_with_loads, equivalents
from peajes.model.case import Case
from peajes.model.notices import Subject
from peajes.model.options import Assumption
from peajes.model.parts import Side
from peajes.model.states import States
from peajes.model.text import figure, listing, named


class _Doubt(NamedTuple):
    where: Subject
    message: str
    touched: float  # the charges that depend on it


class _Evidence(NamedTuple):
    case: Case
    states: States
    megawatts: dict[Side, Floats]  # [user] means, with 0 for an external zone's exchange
    bills: Floats  # [user]
    line_charges: Floats
    remarks: list[Remark]


def report_assumptions(case: Case, states: States, tolls: Tolls | None, findings: Findings) -> None:
    """Nobody knows what they put at stake, so they come after the warnings that do.

    In a workbook that was typed and not imported, the same signs are only notes.
    """
    energy = tolls.billing.energy if tolls else side_energy(case, states)
    weights = ~case.is_external[case.users.node] / case.scenarios.hours.sum()
    evidence = _Evidence(
        case,
        states,
        {side: energy[side].sum(axis=0) * weights for side in Side},
        tolls.bills.charges.sum(axis=(0, 1)) if tolls else 0 * weights,
        tolls.line_charges.sum(axis=0) if tolls else np.zeros(len(case.lines.ids)),
        findings.remarks,
    )
    for assumption, find in _FINDERS.items():
        for where, message, touched in () if assumption in case.settings.accepted else find(evidence):
            is_assumed = case.is_imported or assumption is Assumption.HOURS
            matters = is_assumed and (tolls is None or touched > findings.least)
            (findings.notices.warn if matters else findings.notices.note)(
                where, f"{message} Si está bien así, añada «{assumption}» al parámetro Supuestos_aceptados."
            )


def _hours(evidence: _Evidence) -> Iterator[_Doubt]:
    scenarios = evidence.case.scenarios
    if scenarios.hours_are_assumed:
        finding = "las horas de los escenarios son las supuestas al importar, a partes iguales"
        evidence.remarks.append(Remark(None, f"{finding}. Con las verdaderas, su peaje puede cambiar."))
        yield _Doubt(
            scenarios.subject(None, "Horas"),
            f"{finding}, y los peajes dependen de ellas. Escriba las verdaderas en Horas.",
            float(evidence.bills.sum()),
        )


def _owners(evidence: _Evidence) -> Iterator[_Doubt]:
    case, users, lines, kv = evidence.case, evidence.case.users, evidence.case.lines, evidence.case.nodes.kv
    is_load = np.arange(len(users.ids)) >= len(case.units.ids)
    by_agent = sum_by(
        np.array([evidence.megawatts[Side.DEMAND], evidence.bills]) * is_load, users.agent, len(users.agents)
    )
    demand, bills = (dict(zip(users.agents, figures.tolist(), strict=True)) for figures in by_agent)
    is_line = ~(np.abs(kv[lines.start] - kv[lines.end]) > 0)
    owners = [owner for owner, counts in zip(lines.assets.owners, is_line, strict=True) if owner and counts]
    if not (carriers := carriers_with_loads(owners, demand, sum(demand.values()))):
        return
    told = []
    for name in carriers:
        paid = f", que pagan {case.settings.money(bills[name])}" * bool(bills[name])
        told.append(f"{name} ({figure(demand[name], 0)} MW{paid})")
        evidence.remarks.append(
            Remark(
                users.agents.index(name),
                f"se le cobran {figure(demand[name], 0)} MW de cargas que están a su nombre. Como es "
                "propietario de líneas, pueden ser de sus clientes.",
            )
        )
    first = case.loads.agents.index(carriers[0])
    items = case.nodes if first < case.loads.own_count else case.loads
    yield _Doubt(
        Subject(items.table, case.loads.ids[first], "Agente"),
        f"hay grandes propietarios de líneas a los que se cobra como consumidores: {listing(told)}. Si esas "
        "cargas son de sus clientes, cambie su Agente.",
        sum(bills[name] for name in carriers),
    )


def _overloads(evidence: _Evidence) -> Iterator[_Doubt]:
    case = evidence.case
    passed, finding = overloads(case, evidence.states) if case.given else ([], "")
    if passed:
        yield _Doubt(
            case.lines.subject(passed[0], "FMAX"),
            f"hay tramos sobrecargados: {finding}. Se cobra con ese flujo; revise FMAX y la hoja Flujos.",
            float(evidence.line_charges[passed].sum()),
        )


def _neighbours(evidence: _Evidence) -> Iterator[_Doubt]:
    case, zone = evidence.case, evidence.case.nodes.zone[evidence.case.users.node]
    if len(case.zones) < 2:
        return
    sizes = Counter(case.nodes.zone[~case.is_external].tolist())
    generation, demand, bills = (
        dict(enumerate(sum_by(figures, zone, len(case.zones)).tolist()))
        for figures in (*evidence.megawatts.values(), evidence.bills)
    )
    found = equivalents(sizes, generation, demand)
    # A lone node looks like a neighbour only in a case that has others.
    if (found or case.is_external.any()) and max(sizes.values()) > 1:
        found += [area for area, size in sizes.items() if size == 1 and area not in found]
    if names := [case.zones[area].name for area in found]:
        paid = sum(bills[area] for area in found)
        verb = "parece un sistema vecino" if len(names) == 1 else "parecen sistemas vecinos"
        yield _Doubt(
            Subject("Zonas", names[0], "Externa"),
            f"{named('la zona', 'las zonas', names)} {verb}, y sus usuarios pagan como los demás"
            f"{f': {case.settings.money(paid)}' * bool(paid)}. Para cobrar a un vecino solo lo que "
            "intercambia, escriba «si» en Externa, en la hoja Zonas.",
            paid,
        )


_FINDERS: dict[Assumption, Callable[[_Evidence], Iterator[_Doubt]]] = {
    Assumption.HOURS: _hours,
    Assumption.OWNERS: _owners,
    Assumption.OVERLOADS: _overloads,
    Assumption.NEIGHBOURS: _neighbours,
}
