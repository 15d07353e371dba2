"""Checks of the bills themselves: the signs of a bill that adds up and still cannot be defended."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from peajes.engine.bills.tolls import Tolls
from peajes.engine.methods.registry import method_named
from peajes.engine.tolls.light_hours import NOTICEABLE_PART, at_stake_in_light_hours, typical_light_scenarios
from peajes.model.arrays import Floats, ratio, sum_by
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.options import ChargedCost, CircularFlows, Weighting
from peajes.model.parts import Side
from peajes.model.states import States
from peajes.model.text import figure, listing, named, percent

_MOST_NAMED, _MOST_SAMPLED = 5, 100
_OVER_ITS_ENERGY = 0.5
_SOCIALISED, _FROM_SHORTAGE, _AT_ONE_NODE = 0.2, 0.1, 0.6
# Among few nodes one is bound to be large, so it must also have this many times an even share.
_TIMES_AN_EVEN_SHARE = 2.5


class Check(NamedTuple):
    concept: str
    share: float  # NaN where it cannot be told
    limit: float  # above which it warns

    @property
    def fails(self) -> bool:
        return self.share > self.limit

    @property
    def verdict(self) -> str:
        return "no se evalúa" if np.isnan(self.share) else "vea los avisos" if self.fails else "bien"


class _Overcharge(NamedTuple):
    part: float  # of the bill
    bill: float
    by_energy: float
    side: Side
    user: int


def review(case: Case, states: States, tolls: Tolls, notices: Notices) -> list[Check]:
    """Each check that fails also leaves a warning, with its figures and the parameter that changes them."""
    return [
        _overcharged_users(case, tolls, notices),
        _socialised(case, tolls, notices),
        _shortage_income(case, states, tolls, notices),
        _dominant_node(case, tolls, notices),
    ]


def _overcharged_users(case: Case, tolls: Tolls, notices: Notices) -> Check:
    """Finds a small user that pays for a line built for a few hours of somebody else's flow."""
    concept, found = "Parte del peaje de un usuario que su energía no explica", []
    if not method_named(tolls.chosen).weighs_scenarios:
        return Check(concept, np.nan, _OVER_ITS_ENERGY)
    at_stake = None
    for side, charges in tolls.bills.shared.allocation.items():
        if charges.over_energy is None or not tolls.billing.side_share(side):
            continue
        at_stake = at_stake_in_light_hours(tolls.billing) if at_stake is None else at_stake
        bills, (excess, socialised) = tolls.bills.charges[side.axis].sum(axis=0), charges.over_energy
        least = NOTICEABLE_PART * at_stake[at_stake > 0].min() * tolls.billing.side_share(side)
        found += [
            _Overcharge(
                float(excess[user] / max(bills[user], excess[user])),
                float(bills[user]),
                float(bills[user] - excess[user] - socialised[user]),
                side,
                user,
            )
            for user in np.flatnonzero(excess > least).tolist()
        ]
    check = Check(concept, max((each.part for each in found), default=0.0), _OVER_ITS_ENERGY)
    found = sorted(
        (each for each in found if each.part > check.limit),
        key=lambda each: round(each.by_energy - each.bill, 2),
    )
    if found and at_stake is not None:
        weighs_hours = case.settings.weighting is Weighting.HOURS
        within_periods = at_stake_in_light_hours(tolls.billing, within_periods=True) * weighs_hours
        for each, line in zip(found, _dearest_lines(tolls, at_stake, found[:_MOST_NAMED]), strict=False):
            name, agent = case.users.ids[each.user], case.users.agents[case.users.agent[each.user]]
            notices.warn(
                case.lines.subject(line, "Tramo"),
                f"«{name}»{f', de «{agent}»,' * (agent != name)} paga {figure(each.bill, 0)} al año, y "
                f"por su energía del año pagaría {figure(each.by_energy, 0)}: "
                f"carga con el tramo «{case.lines.ids[line]}» en las muchas horas en que casi no lleva "
                f"flujo. {_remedy(within_periods[line] > at_stake[line] / 2)}",
            )
    if len(found) > _MOST_NAMED:
        notices.warn(
            Subject.parameter("Ponderacion"),
            f"otros {len(found) - _MOST_NAMED} usuarios pagan más del doble que por su energía del año.",
        )
    return check


def _remedy(is_within_periods: bool) -> str:
    payer = "en Pagador el agente para el que se hizo el tramo."
    if is_within_periods:
        return f"Ponga Ponderacion en «energia», o escriba {payer}"
    return f"Cada mes paga su parte de la anualidad, lleve el tramo mucho o poco. Escriba {payer}"


def _dearest_lines(tolls: Tolls, at_stake: Floats, users: Sequence[_Overcharge]) -> list[int]:
    """The line whose light hours cost each of them most, as a sample of those hours shows."""
    billing = tolls.billing
    suspects = np.argsort(-at_stake.round(2), kind="stable")[
        : min(_MOST_SAMPLED, int(np.count_nonzero(at_stake)))
    ]
    account = np.zeros(len(billing.case.users.ids), dtype=np.intp)
    account[[each.user for each in users]] = 1 + np.arange(len(users))
    sample = replace(
        billing, account=account, scenarios=typical_light_scenarios(billing, suspects), notices=Notices()
    )
    shared = method_named(tolls.chosen).allocate(sample)
    lines = []
    for each in users:
        paid = sparse.csr_array(shared[each.side].by_line).toarray()
        lines.append(int(np.argmax(at_stake * (1e-9 + ratio(paid[:, account[each.user]], paid.sum(axis=1))))))
    return lines


def _socialised(case: Case, tolls: Tolls, notices: Notices) -> Check:
    settings, total = case.settings, float(tolls.line_charges.sum())
    amount = float(tolls.bills.socialised.sum())
    check = Check("Parte del cargo que se socializa", amount / total if total else 0.0, _SOCIALISED)
    if check.fails:
        by_line = tolls.bills.socialised_by_line
        dearest = [
            case.lines.ids[line]
            for line in np.argsort(-by_line.round(2), kind="stable")[:3]
            if by_line[line] > 0.005
        ]
        causes = {
            "Coste_asignado": settings.charged_cost is not ChargedCost.WHOLE,
            "Tension_minima": settings.voltage_threshold > 0,
            "Flujos_circulares": settings.circular_flows is CircularFlows.PRO_RATA,
            "Metodo": True,
        }
        parameters = [name for name, applies in causes.items() if applies]
        notices.warn(
            Subject.parameter(parameters[0]),
            f"el {percent(check.share)} del cargo, {figure(amount, 0)} de {figure(total, 0)}, no se atribuye "
            "al uso de nadie y se socializa, "
            f"sobre todo por {named('el tramo', 'los tramos', dearest)}. Depende de {listing(parameters)}; "
            "un tramo ocioso puede cargarse a quien lo pidió con Pagador.",
        )
    return check


def _shortage_income(case: Case, states: States, tolls: Tolls, notices: Notices) -> Check:
    concept, settings = "Parte del ingreso tarifario que viene de racionamientos", case.settings
    if settings.deduct_income and (case.settled_income or (case.settled_prices and not case.is_dispatched)):
        return Check(concept, np.nan, _FROM_SHORTAGE)
    earned = np.nan_to_num(tolls.income.hourly) * case.scenarios.total_hours
    short = (states.unserved > 0) & (earned > 0)
    if case.settled_prices and short.any():
        short[short] = np.isnan(case.settled_prices.at(np.flatnonzero(short))[:, case.users.node]).any(axis=1)
    amount, total = float(earned[short].sum()), float(earned[earned > 0].sum())
    price, whole, remedy = "CENS", "del total", "limite el precio con Precio_maximo"
    if settings.price_cap is not None and settings.price_cap < settings.unserved_cost:
        # No cap makes it a small part of an income that is all its own, so what matters is what it pays for.
        concept, total = "Parte de lo adeudado que paga el ingreso de racionamientos", float(tolls.owed.sum())
        price, whole, remedy = "Precio_maximo", "de lo adeudado", "baje Precio_maximo"
    check = Check(concept, amount / total if total > 0 else 0.0, _FROM_SHORTAGE)
    if amount:
        (notices.warn if check.fails else notices.note)(
            Subject.parameter("Precio_maximo"),
            f"el ingreso tarifario incluye {figure(amount, 2)} de escenarios con energía no suministrada "
            f"({listing([case.scenarios.ids[row] for row in np.flatnonzero(short)], 6)}), "
            f"donde el precio llega a {price}: el {percent(check.share)} {whole}. Ese ingreso está inflado y "
            f"rebaja el peaje; {remedy}, o ponga Descontar_ingreso en «no».",
        )
    return check


def _dominant_node(case: Case, tolls: Tolls, notices: Notices) -> Check:
    energy = (
        sum_by(tolls.billing.energy[Side.DEMAND].sum(axis=0), case.users.node, len(case.nodes.ids))
        * ~case.is_external
    )
    node, total = int(energy.argmax()), float(energy.sum())
    limit = min(max(_AT_ONE_NODE, _TIMES_AN_EVEN_SHARE / max(int(np.count_nonzero(energy)), 1)), 1.0)
    check = Check(
        "Parte de la demanda que está en un solo nudo", float(energy[node]) / total if total else 0.0, limit
    )
    if check.fails:
        hours = float(case.scenarios.hours.sum())
        notices.warn(
            case.nodes.subject(node, "Nudo"),
            f"el nudo {case.nodes.ids[node]} tiene el {percent(check.share)} de la demanda, "
            f"{figure(energy[node] / hours, 0)} MW de {figure(total / hours, 0)} de media, "
            "y pagará casi todo lo que se reparta por tamaño. Si representa a un sistema vecino, dele una "
            "Zona y ponga Externa en «si» en la hoja Zonas.",
        )
    return check
