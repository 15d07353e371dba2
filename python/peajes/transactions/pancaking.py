"""Pancaking: a transaction pays every zone that it crosses, each under its own method, and every tie."""

from dataclasses import dataclass

import numpy as np

from peajes.arrays import mask_of
from peajes.case import Case, Transaction
from peajes.methods.availability import require_data
from peajes.notices import InputError, Notices
from peajes.tolls.billing import Billing
from peajes.tolls.needs import need_limits
from peajes.transactions.node_rates import NodeRates
from peajes.transactions.zone_system import zone_system


@dataclass(frozen=True)
class Layer:
    """One zone's or one tie's part of a transaction's price."""

    is_tie: bool
    name: str
    method: str
    entry: str
    exit: str
    charge: float


class Pancaking:
    def __init__(self, billing: Billing) -> None:
        self._billing, self._case = billing, billing.case
        self._rates: dict[int, NodeRates] = {}

    def layers(self, transaction: Transaction) -> list[Layer]:
        """Raises InputError for missing data."""
        case, lines, ties = self._case, self._case.lines, ties_crossed(self._case, transaction)
        missing = Notices()
        need_limits(case, mask_of(ties, len(lines.ids)), "el pancaking", missing)
        missing.raise_errors()
        layers, here = [], transaction.start
        for tie in ties:
            ends = int(lines.start[tie]), int(lines.end[tie])
            near, far = ends if case.nodes.zone[ends[0]] == case.nodes.zone[here] else ends[::-1]
            charge = float(
                self._billing.line_charges[:, tie].sum() * transaction.megawatts / lines.limit[tie]
            )
            layers += [
                self._zone_layer(transaction, here, near),
                Layer(True, lines.ids[tie], "MW/FMAX", case.nodes.ids[near], case.nodes.ids[far], charge),
            ]
            here = far
        return [*layers, self._zone_layer(transaction, here, transaction.end)]

    def _zone_layer(self, transaction: Transaction, entry: int, exit: int) -> Layer:
        case, zone = self._case, int(self._case.nodes.zone[entry])
        method = case.zones[zone].method or case.settings.method
        if zone not in self._rates:
            self._rates[zone] = self._zone_rates(zone, method, transaction)
        ends = case.nodes.ids[entry], case.nodes.ids[exit]
        charge = self._rates[zone].price(*ends, transaction.megawatts, transaction.origin.place(0, "MW"))
        return Layer(False, case.zones[zone].name, method, *ends, charge)

    def _zone_rates(self, zone: int, method: str, transaction: Transaction) -> NodeRates:
        whole = self._billing
        if method == "seguimiento_electrico":
            raise InputError.at(
                transaction.origin.place(0),
                f"el método {method} necesita la red entera. "
                f"Elija otro para la zona «{whole.case.zones[zone].name}» en la hoja Zonas.",
            )
        case, states = zone_system(whole.case, whole.states, zone)
        billing = Billing.of_annuities(
            case, states, whole.annuities[whole.case.line_zone == zone], whole.workers, whole.notices
        )
        missing = Notices()
        require_data([method], case, case.lines.active & (billing.annuities > 0), missing)
        missing.raise_errors()
        return NodeRates(billing, billing.allocate(method))


def ties_crossed(case: Case, transaction: Transaction) -> tuple[int, ...]:
    """Those typed, else those of the contract path, else the only chain of ties that there is."""
    is_tie = (case.line_zone == len(case.zones)) & case.lines.active
    if transaction.ties or transaction.route:
        return transaction.ties or tuple(line for line in transaction.route if is_tie[line])
    ties = np.flatnonzero(is_tie).tolist()
    chain = _chain(case, transaction, ties)
    if chain is None or any(
        _chain(case, transaction, [other for other in ties if other != tie]) is not None for tie in chain
    ):
        raise InputError.at(
            transaction.origin.place(0, "Interconexiones"),
            "no hay un único modo de pasar de una zona a la otra. "
            "Escriba los tramos que cruza en Interconexiones.",
        )
    return chain


def _chain(case: Case, transaction: Transaction, ties: list[int]) -> tuple[int, ...] | None:
    zone = case.nodes.zone
    chains: dict[int, tuple[int, ...]] = {zone[transaction.start]: ()}
    reached = list(chains)
    for here in reached:
        for tie in ties:
            ends = zone[case.lines.start[tie]], zone[case.lines.end[tie]]
            for near, far in (ends, ends[::-1]):
                if near == here and far not in chains:
                    chains[far] = (*chains[here], tie)
                    reached.append(far)
    return chains.get(zone[transaction.end])
