"""The four rules that share the annuities pro rata to some measure of a transaction's size.

The measure is compared with the network's own, or, under Base_transacciones = transacciones, with that of
all the transactions, which then pay the whole cost between them.
"""

from dataclasses import dataclass

import numpy as np

from peajes.engine.tolls.billing import Billing
from peajes.engine.tolls.data_checks import need_lengths, need_limits, need_reactances
from peajes.model.arrays import Floats, mask_of, ratio
from peajes.model.graphs import distances
from peajes.model.notices import Notices
from peajes.model.options import TransactionBasis
from peajes.model.parts import Side


@dataclass(frozen=True)
class RolledIn:
    """Each rule gives [transaction] charges, NaN where it cannot, and raises InputError for missing data."""

    billing: Billing
    weights: Floats  # [topology, transaction], to average what depends on the lines in service

    def stamp(self) -> Floats:
        peak_demand = float(self.billing.at_system_peak(Side.DEMAND).sizes.sum(axis=1).max())
        return self._share_of_everything(self._megawatts, peak_demand)

    def contract_path(self) -> Floats:
        transactions = self.billing.case.transactions
        listed = np.zeros((len(transactions), len(self.billing.annuities)))
        for row, transaction in enumerate(transactions):
            listed[row, list(transaction.route)] = transaction.megawatts
            if not transaction.route:
                self.billing.notices.note(
                    transaction.subject("Ruta"), "sin Ruta no hay precio por camino contratado."
                )
        total = listed.sum(axis=0) if self._closed else np.maximum(listed.sum(axis=0), self._peak_flows)
        return np.where(
            listed.any(axis=1), ratio(listed, total) @ self.billing.line_charges.sum(axis=0), np.nan
        )

    def distance(self) -> Floats:
        case, missing = self.billing.case, Notices()
        lines, typed = case.lines, np.array([transaction.km for transaction in case.transactions])
        if np.isnan(typed).any() or not self._closed:
            transformer = np.abs(case.nodes.kv[lines.start] - case.nodes.kv[lines.end]) > 0
            need_lengths(
                case, lines.active & ~transformer & (lines.reactance != 0), "el precio por distancia", missing
            )
            missing.raise_errors()
        km = np.nan_to_num(lines.km)
        lengths = np.where(np.isnan(typed), self._shortest(km), typed) if np.isnan(typed).any() else typed
        return self._share_of_everything(self._megawatts * lengths, float(km @ self._peak_flows))

    def megawatt_kilometre(self) -> Floats:
        case, missing = self.billing.case, Notices()
        need_reactances(case, case.lines.active, "el precio por MW-km", missing)
        need_limits(case, case.lines.active & (self.billing.annuities > 0), "el precio por MW-km", missing)
        missing.raise_errors()
        injections = np.zeros((len(case.transactions), len(case.nodes.ids)))
        for row, transaction in enumerate(case.transactions):
            injections[row, [transaction.start, transaction.end]] = (
                transaction.megawatts,
                -transaction.megawatts,
            )
        costs, sizes = self.billing.capacity_costs, np.zeros(len(injections))
        for (network, *_), weights in zip(case.topologies, self.weights, strict=True):
            if weights.any():
                sizes += weights * (np.abs(network.on_lines(network.flow_changes(injections))) @ costs)
        return self._share_of_everything(sizes, float(self._peak_flows @ costs))

    @property
    def _closed(self) -> bool:
        return self.billing.case.settings.transaction_basis is TransactionBasis.TRANSACTIONS

    @property
    def _megawatts(self) -> Floats:
        return np.array([transaction.megawatts for transaction in self.billing.case.transactions])

    @property
    def _peak_flows(self) -> Floats:
        return self.billing.states.peak_flows(self.billing.case.scenarios.with_hours)

    def _share_of_everything(self, sizes: Floats, network_size: float) -> Floats:
        """Together, the transactions never pay more than the whole."""
        total = float(sizes.sum())
        return self.billing.line_charges.sum() * ratio(
            sizes, total if self._closed else max(total, network_size)
        )

    def _shortest(self, km: Floats) -> Floats:
        case = self.billing.case
        lines, lengths = case.lines, np.zeros(len(case.transactions))
        for topology, weights in zip(case.topologies, self.weights, strict=True):
            serving = lines.active & ~mask_of(topology.out, len(km))
            graph = lines.start[serving], lines.end[serving], km[serving], len(case.nodes.ids)
            for row in np.flatnonzero(weights).tolist():
                deal = case.transactions[row]
                lengths[row] += weights[row] * distances(*graph, np.array([deal.start]))[deal.end]
        return lengths
