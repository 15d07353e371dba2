"""What the company and the planner maximise, each as the gain over building nothing more."""

import numpy as np
from scipy.linalg import block_diag

from peajes.arrays import Floats
from peajes.schema.studies import HrvSettings
from peajes.studies.hrv.clearing import NoClearing
from peajes.studies.hrv.market import Market
from peajes.studies.hrv.search import Piece


class Profit:
    """The cap binds, so revenue is R_t = growth·R_(t−1) + p_t·(q_t − q_(t−1)): only the capacities count."""

    def __init__(self, market: Market, settings: HrvSettings, built: Floats, periods: int) -> None:
        self._market, self._built = market, built
        self._discount = (1 + settings.discount) ** -np.arange(periods, dtype=np.float64)
        growth = settings.cap_growth ** np.arange(periods, dtype=np.float64)
        # Revenue won in a period is kept, indexed, in all those that follow.
        self._kept = (np.cumsum((self._discount * growth)[::-1])[::-1] / growth).tolist()
        # Those of the last piece: paths near it are likely to have the same limits binding.
        self._years = [market.year(built)] * (periods + 1)

    def __call__(self, path: Floats) -> float:
        years, total = (
            self._years.copy(),
            -float(self._discount @ (path - self._built) @ self._market.problem.cost),
        )
        for period, (added, kept) in enumerate(zip(path, self._kept, strict=True), 1):
            try:
                year = years[period] = self._market.year(added, years[period])
            except NoClearing:
                return -np.inf
            total += kept * float(np.vdot(year.prices, year.withdrawals - years[period - 1].withdrawals))
        return total

    def piece(self, path: Floats) -> Piece:
        tangents, (periods, lines) = [self._market.tangent(added) for added in path], path.shape
        self._years[1:] = [tangent.year for tangent in tangents]
        gradient = -np.outer(self._discount, self._market.problem.cost)
        products = np.zeros((periods, lines, periods, lines))
        for period, (now, kept) in enumerate(zip(tangents, self._kept, strict=True)):
            before = self._years[period]
            prices, growth = now.year.prices.ravel(), (now.year.withdrawals - before.withdrawals).ravel()
            gradient[period] += kept * (growth @ now.prices + prices @ now.withdrawals)
            products[period, :, period] = kept * now.prices.T @ now.withdrawals
            if period:
                gradient[period - 1] -= kept * prices @ tangents[period - 1].withdrawals
                products[period, :, period - 1] = -kept * now.prices.T @ tangents[period - 1].withdrawals
        square = products.reshape(path.size, path.size)
        margins = np.concatenate([tangent.margins for tangent in tangents])
        return Piece(
            gradient.ravel(),
            square + square.T,
            margins,
            block_diag(*(tangent.slopes for tangent in tangents)),
        )


class Welfare:
    """Of a path of one period."""

    def __init__(self, market: Market) -> None:
        self._market = market
        self._initial = self._last = market.year(np.zeros(len(market.problem.cost)))

    def __call__(self, path: Floats) -> float:
        try:
            self._last = self._market.year(path[0], self._last)
        except NoClearing:
            return -np.inf
        return (
            self._last.gross_welfare
            - self._initial.gross_welfare
            - float(self._market.problem.cost @ path[0])
        )

    def piece(self, path: Floats) -> Piece:
        tangent = self._market.tangent(path[0])
        # A MWh more at a node is worth its price.
        gradient = tangent.year.prices.ravel() @ tangent.withdrawals - self._market.problem.cost
        return Piece(gradient, tangent.prices.T @ tangent.withdrawals, tangent.margins, tangent.slopes)
