"""The checks of how the nodal income meets what is owed, and of the sign of each bill."""

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.review.findings import Check, Findings, Remark
from peajes.model.arrays import HALF_CENT, Floats, sum_by
from peajes.model.case import Case
from peajes.model.notices import Subject
from peajes.model.options import NegativeIncome, Surplus
from peajes.model.parts import Side
from peajes.model.text import listing, named, percent

_FROM_SHORTAGE = 0.1
_SIDES = {Side.GENERATION: "como generador", Side.DEMAND: "como consumidor"}


def report_surplus(tolls: Tolls, findings: Findings) -> None:
    case, surplus, carried = tolls.case, tolls.deduction.surplus, tolls.deduction.carried
    if not surplus.any():
        return
    periods, money = (
        [case.scenarios.period_names[each] for each in np.flatnonzero(surplus)],
        case.settings.money,
    )
    finding = f"el ingreso tarifario supera lo adeudado en {named('el periodo', 'los periodos', periods)}"
    left, stake = money(surplus.sum() - carried.sum()), float(surplus.sum())
    if case.settings.surplus is Surplus.CARRY:
        outcome = (
            f"Sobran {left}, que se descontarán de los meses siguientes del año tarifario."
            if case.rest_of_year
            else f"Se descuentan {money(carried.sum())} de los meses siguientes, y al final del "
            f"{case.scenarios.span} queda un excedente de {left}."
        )
        findings.tell(Subject.parameter("Excedente"), f"{finding}. {outcome}", stake)
        return
    apart = float(tolls.line_charges[surplus > 0].sum())
    charge = (
        f"solo se cobran {money(apart)} de tramos planificados o con Pagador," if apart else "el cargo es 0"
    )
    findings.tell(
        Subject.parameter("Descontar_ingreso"),
        f"{finding}: {charge} y queda un excedente de {left}."
        + " Para descontarlo de los meses siguientes, ponga Excedente en «arrastrar»." * (len(surplus) > 1),
        stake,
    )


def report_deficit(tolls: Tolls, findings: Findings) -> None:
    case, settings, deficit = tolls.case, tolls.case.settings, float(tolls.deficit.sum())
    if deficit < HALF_CENT:
        return
    if case.settled_income or settings.negative_income is NegativeIncome.CHARGE:
        reason = "No se cobra, porque no hay ningún tramo compartido y un Pagador no paga más que su tramo."
    else:
        reason = "No se cobra en los peajes. Para cobrarlo, ponga Ingreso_negativo en «cobrar»."
    findings.tell(
        _source_of_income(case),
        f"el ingreso tarifario es negativo{_when(case, tolls.deficit)}: el mercado tiene un déficit de "
        f"{settings.money(deficit)}{_cause_of_deficit(case)}. {reason}",
        deficit,
    )


def charges_over_dues(tolls: Tolls, findings: Findings) -> Check:
    """Any amount is a warning: nobody should find out by adding up the bills."""
    case, money = tolls.case, tolls.case.settings.money
    owed, charged = tolls.owed.sum(axis=1), tolls.bills.charges.sum(axis=(0, 2))
    over = (charged - owed) * (charged - owed >= HALF_CENT) * (tolls.income.total < 0)
    if amount := float(over.sum()):
        finding = (
            f"los cargos superan en {money(amount)} lo adeudado a los tramos{_when(case, over)}, porque se "
            "cobra un ingreso tarifario negativo"
        )
        if case.settled_income:
            where, remedy = _source_of_income(case), ". Es el de Ingresos_tarifarios: revise su signo."
        else:
            where = Subject.parameter("Ingreso_negativo")
            remedy = f"{_cause_of_deficit(case)}. Para no cobrarlo, ponga Ingreso_negativo en «informar»."
        findings.notices.warn(where, finding + remedy, amount)
        findings.remarks.append(Remark(None, f"{finding}. Su peaje puede incluir una parte."))
    return Check("Parte del cargo que pasa de lo adeudado", findings.part(amount), 0.0)


def negative_bills(tolls: Tolls, findings: Findings) -> Check:
    """A bill is an agent's, on one side and in one period."""
    case, users, money = tolls.case, tolls.case.users, tolls.case.settings.money
    bills = sum_by(tolls.bills.charges, users.agent, len(users.agents))
    credits = -bills * (bills <= -HALF_CENT)
    by_account, names = credits.sum(axis=1), []
    for axis, agent in sorted(np.argwhere(by_account).tolist(), key=lambda at: -round(by_account[*at], 2)):
        side = f" {_SIDES[list(Side)[axis]]}" * bool(bills[1 - axis, :, agent].any())
        when, credit = _when(case, credits[axis, :, agent]), money(by_account[axis, agent])
        names.append(f"«{users.agents[agent]}»{side} recibe {credit}{when}")
        findings.remarks.append(Remark(agent, f"su peaje{side} es negativo{when}: recibe {credit}."))
    amount = float(by_account.sum())
    if names:
        findings.tell(
            Subject.parameter("Metodo"),
            f"con {tolls.chosen} hay peajes negativos, que pagan los demás agentes: "
            f"{listing(names, 100)}. El método abona a quien alivia la red; participaciones_medias y los "
            "sellos no lo hacen.",
            amount,
        )
    return findings.check("Peajes negativos, sobre el cargo", findings.part(amount), 0.0, amount)


def shortage_income(tolls: Tolls, findings: Findings) -> Check:
    case, states, settings = tolls.case, tolls.billing.states, tolls.case.settings
    concept = "Parte del ingreso tarifario que viene de racionamientos"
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
    check = findings.check(concept, amount / total if total > 0 else 0.0, _FROM_SHORTAGE, amount)
    if amount:
        findings.tell(
            Subject.parameter("Precio_maximo"),
            f"el ingreso tarifario incluye {settings.money(amount)} de escenarios con energía no "
            f"suministrada ({listing([case.scenarios.ids[row] for row in np.flatnonzero(short)], 6)}), "
            f"donde el precio llega a {price}: el {percent(check.share)} {whole}. Ese ingreso está inflado y "
            f"rebaja el peaje; {remedy}, o ponga Descontar_ingreso en «no».",
            amount * (check.share > check.limit),
        )
    return check


def _when(case: Case, amounts: Floats) -> str:
    """The months that have an amount, unless that is all of them."""
    order = case.scenarios.period_order
    names = [case.scenarios.period_names[period] for period in order[amounts[order] != 0]]
    return f" en {listing(names)}" * (len(names) < len(order))


def _source_of_income(case: Case) -> Subject:
    if case.settled_income:
        return Subject("Ingresos_tarifarios", None, "Ingreso")
    if case.settings.price_cap is not None:
        return Subject.parameter("Precio_maximo")
    return Subject("Precios_nudo") if case.settled_prices else Subject.parameter("Ingreso_negativo")


def _cause_of_deficit(case: Case) -> str:
    if case.settled_income:
        return ""
    prices = "los precios de Precios_nudo" if case.settled_prices else "los precios"
    cap = " limitados por Precio_maximo" * (case.settings.price_cap is not None)
    return f", ya que a {prices}{cap} la generación cobra más de lo que paga la demanda"
