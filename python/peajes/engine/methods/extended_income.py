"""ingresos_extendidos (Rubio): users pay by what the prices of the adapted network would cost them."""

from dataclasses import replace

import numpy as np

from peajes.engine.dispatch.optimal import dispatch
from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.methods.adapted_network import adapt
from peajes.engine.methods.extended_prices import solver_prices, unique_prices
from peajes.engine.methods.method import Method
from peajes.engine.methods.workings import ExtendedPrices, WorkedAllocation
from peajes.engine.tolls.billing import Allocation, Billing, SideCharges
from peajes.engine.tolls.data_checks import need_dispatch, need_limits
from peajes.model.arrays import Floats, Indices, Mask, ratio
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.parts import Side
from peajes.model.text import figure, percent

_NAME = "ingresos_extendidos"
# A case's elements are its nodes and lines, and its size is those times its scenarios with hours.
_MOST_ELEMENTS, _MOST_SIZE, _QUICK_SIZE = 5_000, 60_000, 30_000
_FROM_SHORTAGE = 0.1


def _need_small_dispatch(case: Case, costed: Mask, who: str, notices: Notices) -> None:
    need_dispatch(case, f"{who} repite el despacho con la red adaptada", notices)
    if not case.is_dispatched:
        return
    need_limits(case, costed, who, notices)
    scenarios, elements = _dimensions(case)
    if elements > _MOST_ELEMENTS:
        notices.error(
            case.nodes.subject(None, "Nudo"),
            f"{who} admite hasta {figure(_MOST_ELEMENTS)} nudos y tramos en total, y este caso tiene "
            f"{figure(elements)}. Use un equivalente de la red, o elija otro método.",
        )
    elif scenarios * elements > _MOST_SIZE:
        how = ", como hace «peajes reduce»" * bool(case.scenarios.starts)
        notices.error(
            case.scenarios.subject(None, "Escenario"),
            f"{who} resuelve todos los escenarios a la vez. Con {figure(elements)} nudos y tramos admite "
            f"hasta {figure(_MOST_SIZE // elements)}, y este caso tiene {figure(scenarios)}. Agrupe las "
            f"horas en menos escenarios{how}, o elija otro método.",
        )


def _long_work(case: Case) -> str:
    scenarios, elements = _dimensions(case)
    work = f"optimiza a la vez {figure(scenarios)} escenarios de {figure(elements)} nudos y tramos"
    return work * (scenarios * elements > _QUICK_SIZE)


def allocate(billing: Billing) -> Allocation:
    prices = _prices(billing.year or billing)
    _warn_of_shortage_prices(billing.year or billing, prices)
    return WorkedAllocation(_charges(billing, prices), prices)


def _dimensions(case: Case) -> tuple[int, int]:
    return int(np.count_nonzero(case.scenarios.total_hours)), len(case.nodes.ids) + len(case.lines.ids)


def _prices(billing: Billing) -> ExtendedPrices:
    case, states = billing.whole[:2] if billing.whole else (billing.case, billing.states)
    real = states.prices
    if real is None or states.losses is not None:
        # The adapted network has no losses, so the prices that it is compared with must have none.
        case = replace(case, lines=replace(case.lines, resistance=0 * case.lines.resistance))
        real = dispatch(case, billing.workers, Notices()).prices
        assert real is not None
    billing.workers.tell(billing.label)
    years = case.lines.existence.sum(axis=1) * case.scenarios.period_share
    adapted, scenarios = adapt(case, billing.capacity_costs * years), case.scenarios.with_hours
    extended = unique_prices(adapted, real[scenarios])
    if extended is None:
        billing.notices.warn(
            Subject("Tramos"),
            "no se pudo aplicar la regla de desempate a los precios de la red adaptada. Son óptimos, pero "
            f"los peajes de {_NAME} pueden depender del orden de las filas.",
        )
        extended = solver_prices(adapted)
    return ExtendedPrices(scenarios, real[scenarios], extended)


def _charges(billing: Billing, prices: ExtendedPrices) -> Allocation:
    """Capacity is priced in few scenarios, so the year's loss per MWh serves for every period."""
    sizes = {side: billing.energy[side] * _loss_rates(billing.year or billing, prices, side) for side in Side}
    total, owed = np.sum(list(sizes.values()), axis=(0, 2)), billing.line_charges.sum(axis=1)
    charges = {}
    for side in Side:
        socialised = billing.pro_rata(side, billing.owed_by(side) * (total == 0), billing.energy[side])
        charges[side] = SideCharges(sizes[side] * ratio(owed, total)[:, None] + socialised, socialised)
    if (unclaimed := (total == 0) & (owed > 0)).any():
        billing.notices.warn(
            billing.case.choice_of(_NAME),
            f"con los precios de la red adaptada nadie paga más ni cobra menos, así que {_NAME} reparte "
            f"{billing.case.settings.money(owed[unclaimed].sum())} por energía, según Peso_generacion.",
        )
    return charges


def _loss_rates(billing: Billing, prices: ExtendedPrices, side: Side) -> Floats:
    """[user] mean rise in the price that it pays, or fall in the one that it earns; 0 if it gains."""
    losses = _losses(billing, prices.scenarios, prices.extended - prices.real, side)
    rates = ratio(losses, billing.energy[side].sum(axis=0))
    return np.where(rates > NO_COST, rates, 0)


def _losses(billing: Billing, scenarios: Indices, rise: Floats, side: Side) -> Floats:
    """[user] what a [scenario, node] rise in prices costs it in the year, at its real MW."""
    case, megawatts = billing.case, billing.states.select(scenarios).side_power(side)
    paid = case.scenarios.total_hours[scenarios] @ (rise[:, case.users.node] * megawatts)
    return paid if side is Side.DEMAND else -paid


def _warn_of_shortage_prices(billing: Billing, prices: ExtendedPrices) -> None:
    """A few hours near CENS, in either network, can outweigh all the rest of the year."""
    rise = prices.extended - prices.real
    is_short = np.maximum(prices.real, prices.extended) > billing.case.settings.unserved_cost / 2
    whole, usual = (
        sum(float(np.maximum(_losses(billing, prices.scenarios, part, side), 0).sum()) for side in Side)
        for part in (rise, rise * ~is_short)
    )
    if whole > 1 and usual < whole * (1 - _FROM_SHORTAGE):
        billing.notices.warn(
            Subject.parameter("CENS"),
            f"el {percent(1 - usual / whole)} del reparto de {_NAME} viene de precios de racionamiento, y "
            "depende de CENS más que del coste de la red. Revise los límites y la generación de los "
            "escenarios con demanda sin servir, o elija otro método.",
        )


METHOD = Method(
    "Ingresos extendidos",
    allocate,
    (_need_small_dispatch,),
    _long_work,
    options=("Peso_generacion",),
    takes_generation_share=False,
    spans_the_year=True,
)
