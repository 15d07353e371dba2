"""Every transaction under every rule. A rule that lacks its data gives no price, and a warning says why."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from peajes.arrays import Floats
from peajes.case import Case
from peajes.notices import InputError, Notices, Place
from peajes.tolls.billing import Billing
from peajes.transactions.node_rates import NodeRates
from peajes.transactions.pancaking import Layer, Pancaking
from peajes.transactions.rolled_in import RolledIn

_ROLLED_IN = {
    "sello_correos": RolledIn.stamp,
    "camino_contratado": RolledIn.contract_path,
    "distancia": RolledIn.distance,
    "mw_km": RolledIn.megawatt_kilometre,
}
_PANCAKING, _SINGLE_MARKET = "pancaking", "mercado_unico"


@dataclass(frozen=True)
class TransactionPrices:
    charges: Mapping[str, Floats]  # [transaction] by rule; NaN where there is no price
    layers: list[list[Layer]]  # of each transaction's pancaking


def price_transactions(billing: Billing) -> TransactionPrices:
    case, notices = billing.case, billing.notices
    _require_connection(case, notices)
    charges = {
        rule: np.full(len(case.transactions), np.nan) for rule in (*_ROLLED_IN, _PANCAKING, _SINGLE_MARKET)
    }
    for rule, price in _ROLLED_IN.items():
        with _unpriced_on_error(rule, notices):
            charges[rule] = price(RolledIn(billing))
    if not case.zones:
        notices.note(
            case.nodes.origin.place(None, "Zona"), "sin la columna Zona de Nudos no hay precio por pancaking."
        )
    pancaking, single_market = (
        Pancaking(billing),
        NodeRates(billing, billing.allocate("participaciones_medias")),
    )
    layers: list[list[Layer]] = [[] for _ in case.transactions]
    for row, transaction in enumerate(case.transactions):
        if case.zones:
            with _unpriced_on_error(_PANCAKING, notices):
                layers[row] = pancaking.layers(transaction)
                charges[_PANCAKING][row] = sum(layer.charge for layer in layers[row])
        with _unpriced_on_error(_SINGLE_MARKET, notices):
            ends = case.nodes.ids[transaction.start], case.nodes.ids[transaction.end]
            charges[_SINGLE_MARKET][row] = single_market.price(
                *ends, transaction.megawatts, transaction.origin.place(0, "MW")
            )
    return TransactionPrices(charges, layers)


def _require_connection(case: Case, notices: Notices) -> None:
    island = case.network.island
    for transaction in case.transactions:
        if island[transaction.start] != island[transaction.end]:
            notices.error(
                transaction.origin.place(0, "Hasta"),
                "ningún camino en servicio une Desde con Hasta. Corrija los nudos o los tramos.",
            )
    notices.raise_errors()


@contextmanager
def _unpriced_on_error(rule: str, notices: Notices) -> Iterator[None]:
    try:
        yield
    except InputError as problem:
        for notice in problem.notices:
            notices.warn(
                Place(notice.sheet, notice.cell), f"queda en blanco el precio «{rule}»: {notice.message}"
            )
