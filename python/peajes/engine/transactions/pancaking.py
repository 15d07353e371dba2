"""Pancaking: a transaction pays every zone that it crosses, each under its own method, and every tie."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from peajes.engine.methods.registry import allocate, method_named, require_data
from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.data_checks import need_limits
from peajes.engine.transactions.crossings import Passage, crossings
from peajes.engine.transactions.node_rates import NodeCharge, NodeRates
from peajes.engine.transactions.zone_system import zone_system
from peajes.model.arrays import mask_of
from peajes.model.notices import InputError, Notice, Notices, Subject
from peajes.model.parts import Side, Transaction

# Nodes, each with the MW that enter or leave a zone there.
_Points = list[tuple[int, float]]


@dataclass(frozen=True)
class Layer:
    """One zone's or one tie's part of a transaction's price."""

    is_tie: bool
    name: str
    method: str
    entries: tuple[str, ...]
    exits: tuple[str, ...]
    megawatts: float
    charge: float
    by_node: tuple[NodeCharge, ...] = ()  # a zone's charge


class Pancaking:
    def __init__(self, billing: Billing) -> None:
        self._billing, self._case = billing, billing.case
        self._rates: dict[int, NodeRates] = {}

    def layers(self, transaction: Transaction) -> list[Layer]:
        """The transaction's charge in each zone and tie. Raises InputError for missing data."""
        borders, missing = crossings(self._case, self._billing.states, transaction), Notices()
        ties = [passage.tie for border in borders for passage in border]
        need_limits(self._case, mask_of(ties, len(self._case.lines.ids)), "el pancaking", missing)
        missing.raise_errors()
        layers, entries = [], [(transaction.start, transaction.megawatts)]
        for border in borders:
            exits = [(passage.near, passage.megawatts) for passage in border]
            layers += [self._zone_layer(transaction, entries, exits), *map(self._tie_layer, border)]
            entries = [(passage.far, passage.megawatts) for passage in border]
        return [*layers, self._zone_layer(transaction, entries, [(transaction.end, transaction.megawatts)])]

    def _tie_layer(self, passage: Passage) -> Layer:
        lines, nodes, (tie, near, far, megawatts) = self._case.lines, self._case.nodes.ids, passage
        charge = float(self._billing.line_charges[:, tie].sum() * megawatts / lines.limit[tie])
        return Layer(True, lines.ids[tie], "MW/FMAX", (nodes[near],), (nodes[far],), megawatts, charge)

    def _zone_layer(self, transaction: Transaction, entries: _Points, exits: _Points) -> Layer:
        case, zone = self._case, int(self._case.nodes.zone[entries[0][0]])
        method = case.zones[zone].method or case.settings.method
        if zone not in self._rates:
            self._rates[zone] = self._zone_rates(zone, method, transaction)
        entering, leaving = self._by_name(entries), self._by_name(exits)
        by_node = tuple(
            self._rates[zone].charge(node, side, megawatts, transaction.subject("MW"))
            for side, points in ((Side.GENERATION, entering), (Side.DEMAND, leaving))
            for node, megawatts in points.items()
        )
        name, charge = case.zones[zone].name, sum(each.charge for each in by_node)
        return Layer(False, name, method, (*entering,), (*leaving,), transaction.megawatts, charge, by_node)

    def _by_name(self, points: Iterable[tuple[int, float]]) -> dict[str, float]:
        """Parallel ties may share a node."""
        totals: dict[str, float] = {}
        for name, megawatts in sorted((self._case.nodes.ids[node], megawatts) for node, megawatts in points):
            totals[name] = totals.get(name, 0) + megawatts
        return totals

    def _zone_rates(self, zone: int, method: str, transaction: Transaction) -> NodeRates:
        whole, rules = self._billing, self._case.zones[zone]
        if method_named(method).needs_whole_network:
            raise InputError.at(
                transaction.subject(),
                f"el método {method} necesita la red entera. "
                f"Elija otro para la zona «{rules.name}» en la hoja Zonas.",
            )
        if rules.generation_share is not None and not method_named(method).takes_generation_share:
            whole.notices.warn(
                Subject("Zonas", rules.name, "Peso_generacion"),
                f"{method} decide por sí mismo cuánto paga la generación, y no sigue este peso.",
            )
        case, states = zone_system(whole.case, whole.states, zone)
        billing = Billing.of_annuities(
            case, states, whole.annuities[whole.case.line_zone == zone], whole.workers, Notices()
        )
        require_data([method], case, case.lines.active & (billing.annuities > 0), billing.notices)
        billing.notices.raise_errors()
        chosen_in = Subject("Zonas", rules.name, "Metodo") if rules.method else Subject.parameter("Metodo")
        try:
            allocation = allocate(billing, method)
        except InputError as problem:
            raise InputError(
                replace(notice, subject=chosen_in) if notice.subject == case.choice_of(method) else notice
                for notice in problem.notices
            ) from problem
        places = {Subject.parameter("Nudo_referencia"): Subject("Zonas", rules.name, "Nudo_referencia", True)}
        whole.notices.extend(
            Notice.at(
                notice.level,
                places.get(notice.subject, chosen_in) if notice.subject else chosen_in,
                f"en el pancaking de la zona «{rules.name}», {notice.message}",
            )
            for notice in billing.notices
        )
        return NodeRates(replace(billing, notices=whole.notices), allocation)
