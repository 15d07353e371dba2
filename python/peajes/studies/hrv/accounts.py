"""The money of a path of capacities, period by period from 0."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.arrays import Floats, ratio
from peajes.schema.studies import HrvSettings
from peajes.studies.hrv.market import Market


@dataclass(frozen=True)
class Accounts:
    added: Floats  # [period, candidate]
    flows: Floats  # [period, candidate]: the largest of the year
    prices: Floats  # [period, node], mean over the hours
    energy: Floats  # [period] MWh consumed
    mean_price: Floats  # by energy
    spread: Floats  # the standard deviation of prices over the nodes, mean over the hours
    rent: Floats
    fee: Floats
    laspeyres: Floats  # the two sides of the cap; NaN in period 0
    cap: Floats
    expansion_cost: Floats
    consumers: Floats  # surpluses, before the fee
    producers: Floats

    @classmethod
    def of(cls, market: Market, path: Floats, settings: HrvSettings) -> Self:
        added = np.vstack([np.zeros(path.shape[1]), path])
        years, weights = (
            [market.year(row) for row in added],
            market.problem.hours / market.problem.hours.sum(),
        )
        prices = np.array([year.prices for year in years])
        withdrawals = np.array([year.withdrawals for year in years])
        consumption = np.array([year.consumption for year in years])
        rent, paid = (prices * withdrawals).sum(axis=(1, 2)), (prices * consumption).sum(axis=(1, 2))
        at_old_quantities = np.append(np.nan, (prices[1:] * withdrawals[:-1]).sum(axis=(1, 2)))
        fee, cap = np.full(len(years), settings.first_fee), np.full(len(years), np.nan)
        for period in range(1, len(years)):
            cap[period] = settings.cap_growth * (rent[period - 1] + fee[period - 1])
            fee[period] = cap[period] - at_old_quantities[period]
        utility, gross = np.array([(year.utility, year.gross_welfare) for year in years]).T
        energy = consumption.sum(axis=(1, 2))
        return cls(
            added=added,
            flows=np.array([np.abs(market.flows(row)).max(axis=0) for row in added]),
            prices=weights @ prices,
            energy=energy,
            mean_price=ratio(paid, energy),
            spread=prices.std(axis=2) @ weights,
            rent=rent,
            fee=fee,
            laspeyres=at_old_quantities + fee,
            cap=cap,
            expansion_cost=added @ market.problem.cost,
            consumers=utility - paid,
            producers=paid - rent - (utility - gross),
        )

    @property
    def total_added(self) -> Floats:
        return self.added.sum(axis=1)

    @property
    def profit(self) -> Floats:
        return self.rent + self.fee - self.expansion_cost

    @property
    def welfare(self) -> Floats:
        """The fee only passes from users to the company."""
        return self.consumers + self.producers + self.rent - self.expansion_cost


@dataclass(frozen=True)
class Tariffs:
    """Per MWh, by period. Each is [generation or demand, period]."""

    regulated: Floats  # rent and fee together, to compare with a stamp
    fee: Floats
    stamp: Floats

    @classmethod
    def of(cls, accounts: Accounts, settings: HrvSettings) -> Self:
        shares = [settings.generation_share, 1 - settings.generation_share]
        regulated = np.outer(shares, ratio(accounts.rent + accounts.fee, accounts.energy))
        typed = (settings.generation_stamp, settings.demand_stamp)
        first = [own if stamp is None else stamp for stamp, own in zip(typed, regulated[:, 0], strict=True)]
        growth = settings.inflation if settings.stamp_growth is None else settings.stamp_growth
        stamp = np.outer(first, (1 + growth) ** np.arange(len(accounts.fee)))
        return cls(regulated, np.outer(shares, ratio(accounts.fee, accounts.energy)), stamp)


@dataclass(frozen=True)
class Comparison:
    regulated: Accounts
    unexpanded: Accounts
    optimum: Accounts  # period 0, then the optimum; no cap applies to it
    converged: bool
    optimum_converged: bool

    @property
    def regulated_name(self) -> str:
        return "HRV" if self.converged else "HRV sin converger"

    @property
    def optimum_name(self) -> str:
        return "Óptimo social" if self.optimum_converged else "Mayor bienestar hallado"
