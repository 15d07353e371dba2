"""Nodal prices with one line out, re-solved warm."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import highspy
import numpy as np

from peajes.arrays import Floats, Mask, sum_by
from peajes.dispatch.market import Market
from peajes.dispatch.optimum import Sensitivities
from peajes.dispatch.programme import Programme, solved
from peajes.dispatch.projection import NoProjection
from peajes.dispatch.solver import new_programme, read_optimum, settle
from peajes.network import Network


@dataclass(frozen=True)
class Prices:
    feasible: Mask  # [scenario]
    prices: Floats  # [scenario, node]


@dataclass(frozen=True)
class Outages:
    network: Network
    market: Market
    programme: Programme

    @classmethod
    def of(cls, network: Network, market: Market) -> "Outages":
        market = _with_spill(market)
        return cls(network, market, new_programme(network, market))

    def intact(self) -> Prices:
        return self._prices(self.network, self.programme, self.programme.new_solver())

    def without_each(self, branches: list[int]) -> Iterator[Prices]:
        programme, solver = self.programme, self.programme.new_solver()
        for branch in branches:
            network = self.network.without(branch)
            if branch in self.network.ringed_couplers:
                # Its loss changes which couplers form rings, and so the model's rows.
                own = new_programme(network, self.market)
                yield self._prices(network, own, own.new_solver())
                continue
            column, row = int(programme.flow_columns[branch]), int(programme.law_rows[branch])
            solver.changeColBounds(column, 0, 0)
            solver.changeRowBounds(row, -np.inf, np.inf)
            yield self._prices(
                network, replace(programme, flow_columns=np.delete(programme.flow_columns, branch)), solver
            )
            solver.changeColBounds(column, programme.lower[column], programme.upper[column])
            solver.changeRowBounds(row, programme.right_side[row], programme.right_side[row])

    def _prices(self, network: Network, programme: Programme, solver: highspy.Highs) -> Prices:
        market, sensitivities = self.market, Sensitivities(network)
        found = Prices(np.zeros(len(market), dtype=bool), np.zeros_like(market.demand))
        for scenario in range(len(market)):
            programme.load(solver, market, scenario)
            if solved(solver):
                with suppress(NoProjection):
                    found.prices[scenario] = settle(
                        read_optimum(solver, programme, market, scenario, network.limit),
                        sensitivities,
                        prices_only=True,
                    )[1]
                    found.feasible[scenario] = True
        return found


def _with_spill(market: Market) -> Market:
    """An outage can strand forced generation. Spilling it at a price of −CENS mirrors unserved energy."""
    units, nodes = market.unit_count, market.demand.shape[1]
    forced = sum_by(np.maximum(market.lower, 0), market.node, nodes) + np.maximum(-market.demand, 0)
    at = np.flatnonzero(forced.any(axis=0))

    def inserted(values: Floats, spill: Floats | float) -> Floats:
        return np.hstack(
            [values[:, :units], np.broadcast_to(spill, (len(market), len(at))), values[:, units:]]
        )

    return replace(
        market,
        node=np.concatenate([market.node[:units], at, market.node[units:]]),
        # Room to spare keeps the spill marginal, and so sets the price.
        lower=inserted(market.lower, np.where(forced[:, at] > 0, -forced[:, at] - 1, 0)),
        upper=inserted(market.upper, 0.0),
        cost=inserted(market.cost, -market.cost[:, -1:]),
    )
