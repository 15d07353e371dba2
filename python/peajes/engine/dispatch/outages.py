"""Nodal prices with one line out, re-solved warm."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from peajes.engine.dispatch.general import GeneralEngine
from peajes.engine.dispatch.market import Market
from peajes.engine.dispatch.problems import Engine
from peajes.engine.dispatch.programme import Programme
from peajes.engine.dispatch.solver import Solver, new_programme
from peajes.model.arrays import Floats, Mask, batches, scenario_batches, sum_by
from peajes.model.network import Network


@dataclass(frozen=True)
class Prices:
    feasible: Mask  # [scenario]
    prices: Floats  # [scenario, node]


@dataclass(frozen=True)
class Outages:
    network: Network
    market: Market
    programmes: list[tuple[Programme, Market]]  # each with the consecutive scenarios that it serves

    @classmethod
    def of(cls, network: Network, market: Market) -> "Outages":
        market = _with_spill(market)
        return cls(network, market, _programmes(network, market))

    def intact(self) -> Prices:
        return self._prices(self.network, None, self._engines())

    def without_each(self, lines: list[int]) -> Iterator[Prices]:
        engines = self._engines()
        for line in lines:
            network = self.network.without(line)
            if self.network.branch_of_line[line] in self.network.ringed_couplers:
                # Its loss changes which couplers form rings, and so the model's rows.
                yield Outages(network, self.market, _programmes(network, self.market)).intact()
            else:
                yield self._prices(network, line, engines)

    def _engines(self) -> list[Engine]:
        return [GeneralEngine(programme, prices_only=True) for programme, _ in self.programmes]

    def _prices(self, network: Network, out: int | None, engines: list[Engine]) -> Prices:
        parts = []
        for (programme, whole), general in zip(self.programmes, engines, strict=True):
            market = whole if out is None else whole.without(out)
            solver = Solver(programme, network, market.limited, general)
            for part in scenario_batches(len(market), network.node_count):
                optima, _ = solver.solve(market.select(part))
                parts.append((optima.found & optima.unique, optima.prices))
        return Prices(*map(np.concatenate, zip(*parts, strict=True)))


def _programmes(network: Network, market: Market) -> list[tuple[Programme, Market]]:
    first = new_programme(network, market)
    if first.is_standard:
        return [(first, first.to_solve(market))]
    each = (new_programme(network, market.select(part)) for part in batches(len(market), 1))
    return [(programme, programme.own_market(market)) for programme in each]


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
