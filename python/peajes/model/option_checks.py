"""Options that contradict each other, which are refused, and those that another makes idle."""

import numpy as np

from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.options import Dispatch, IncomeSharing, NegativeIncome, Surplus
from peajes.model.text import listing, suggestion


def check_options(case: Case, notices: Notices) -> None:
    _check_operation(case, notices)
    _check_income(case, notices)
    _check_payers(case, notices)
    _check_external_zones(case, notices)
    _check_zone_shares(case, notices)


def _check_operation(case: Case, notices: Notices) -> None:
    settings, lines = case.settings, case.lines
    if case.given and settings.dispatch is Dispatch.METERED:
        notices.error(
            Subject.parameter("Despacho"),
            "«medido» calcula los flujos, y la hoja Flujos ya los da. Vacíe esa hoja, o ponga «optimo».",
        )
    if case.given and settings.with_losses:
        notices.error(
            Subject.parameter("Con_perdidas"),
            "con flujos dados no hay despacho en el que calcular pérdidas. Ponga «no», y escríbalas en la "
            "columna Perdidas de Flujos.",
        )
    elif settings.with_losses and not lines.resistance.any():
        notices.error(
            lines.subject(None, "R"),
            "Con_perdidas necesita la resistencia de los tramos. Escríbala en la columna R, por unidad.",
        )
    if not case.given and settings.dispatch is Dispatch.METERED:
        for link in np.flatnonzero(lines.is_link & lines.active).tolist():
            notices.error(
                lines.subject(link, "Tipo_tramo"),
                "con Despacho = medido, las inyecciones no dicen cuánto lleva un enlace dc. Dé los flujos en "
                "Flujos, o sustituya el enlace por una demanda y una generación en sus extremos.",
            )


def _check_income(case: Case, notices: Notices) -> None:
    settings = case.settings
    by_prices = {"Precios_nudo": Subject("Precios_nudo")} if case.settled_prices else {}
    if settings.price_cap is not None:
        by_prices["Precio_maximo"] = Subject.parameter("Precio_maximo")
    if not settings.deduct_income:
        others = {
            "Ingresos_tarifarios": case.settled_income is not None,
            "Reparto_ingreso": settings.income_sharing is IncomeSharing.BY_LINE,
            "Excedente": settings.surplus is Surplus.CARRY,
            "Ingreso_negativo": settings.negative_income is NegativeIncome.CHARGE,
        }
        if idle := [*by_prices, *(name for name, is_given in others.items() if is_given)]:
            notices.warn(
                Subject.parameter("Descontar_ingreso"),
                f"el ingreso tarifario no se descuenta, así que los peajes no dependen de {listing(idle)}.",
            )
    elif case.settled_income:
        for name, subject in by_prices.items():
            notices.warn(
                subject,
                "Ingresos_tarifarios sustituye al ingreso calculado, así que los peajes no dependen de "
                f"{name}.",
            )
        paid_apart = np.flatnonzero(
            case.lines.has_payer & case.lines.active & ~case.settled_income.by_line.any(axis=0)
        )
        if len(paid_apart) and case.settled_income.rest.any() and not case.settled_income.by_line.any():
            notices.warn(
                case.lines.subject(int(paid_apart[0]), "Pagador"),
                "Ingresos_tarifarios no dice qué ingreso es de los tramos con Pagador, que pagan su "
                "anualidad entera. "
                "Para descontarles el suyo, use la columna Tramo de esa hoja.",
            )
    elif (
        not case.is_dispatched
        and not case.settled_prices
        and (by_prices or settings.income_sharing is IncomeSharing.BY_LINE)
    ):
        notices.warn(
            Subject.parameter("Precio_maximo" if by_prices else "Reparto_ingreso"),
            "sin despacho no hay precios, y este parámetro no tiene efecto. Escríbalos en Precios_nudo.",
        )


def _check_payers(case: Case, notices: Notices) -> None:
    lines = case.lines
    if not lines.has_payer.any():
        return
    users = case.users
    inside = ~case.is_external[users.node]
    agents = {users.agents[agent] for agent in users.agent[inside]} | {*case.external_agents.values()}
    for line in np.flatnonzero(lines.has_payer).tolist():
        payer, subject = lines.payers[line], lines.subject(line, "Pagador")
        if lines.planned[line]:
            notices.error(
                subject,
                "un tramo planificado lo paga toda la demanda, y no admite Pagador. Bórrelo, o deje el tramo "
                "como existente y con En_servicio en «no».",
            )
        elif payer not in agents:
            owner = users.agents[users.agent[users.ids.index(payer)]] if payer in users.ids else payer
            hint = (
                f" Ese usuario es del agente «{owner}»."
                if owner != payer
                else suggestion(payer, sorted(agents))
            )
            notices.error(
                subject, f"«{payer}» no es el agente de ningún usuario de la red. Corrija el nombre.{hint}"
            )


def _check_zone_shares(case: Case, notices: Notices) -> None:
    shared = [zone.name for zone in case.zones if zone.generation_share is not None]
    if shared and not case.transactions:
        notices.warn(
            Subject("Zonas", shared[0], "Peso_generacion"),
            "este peso solo se usa en el pancaking, y no hay transacciones. Los peajes de los agentes siguen "
            "el Peso_generacion de Parametros.",
        )


def _check_external_zones(case: Case, notices: Notices) -> None:
    outside, reference = case.is_external, case.settings.reference_node
    if not outside.any():
        return
    for zone, agent in case.external_agents.items():
        if agent != (name := case.zones[zone].name):
            notices.note(
                Subject("Zonas", name, "Zona"),
                f"un agente de la red se llama como esta zona externa, que en los resultados es «{agent}».",
            )
    if reference and outside[case.nodes.ids.index(reference)]:
        notices.error(
            Subject.parameter("Nudo_referencia"),
            "este nudo es de una zona externa. Elija uno de la red que se cobra.",
        )
    for item in np.flatnonzero((case.substations.node >= 0) & outside[case.substations.node]).tolist():
        notices.error(
            case.substations.subject(item, "Nudo"),
            "este nudo es de una zona externa, cuyos costes no se cobran. Corríjalo o borre la fila.",
        )
    for transaction in case.transactions:
        for column, node in (("Desde", transaction.start), ("Hasta", transaction.end)):
            if outside[node]:
                notices.error(
                    transaction.subject(column),
                    "este nudo es de una zona externa, que no tiene tarifa. Use el nudo propio de la "
                    "frontera, o quite Externa.",
                )
