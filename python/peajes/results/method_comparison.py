"""Each agent's charge under every method, against a reference method."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.model.arrays import HALF_CENT, Floats, Indices, ratio
from peajes.model.case import Case
from peajes.model.periods import ANNUAL
from peajes.results import names
from peajes.results.accounts import Accounts
from peajes.results.charges import per_megawatt_hour
from peajes.results.tables import Column, Format, Labels, Table

ByMethod = Mapping[str, Floats]  # the reference first


@dataclass(frozen=True)
class MethodComparison:
    """The reference is the first method in Comparar other than the chosen one, else the chosen one."""

    accounts: Accounts  # from the largest bill down
    chosen: str
    periods: tuple[str, ...]  # the months, if the case has any, then the year
    by_period: ByMethod  # [period, account]
    energy: Floats  # [account]

    @classmethod
    def of(cls, case: Case, tolls: Tolls) -> Self:
        reference = next(
            (method for method in case.settings.compared if method != tolls.chosen), tolls.chosen
        )
        bills = {method: tolls.by_method[method].charges for method in (reference, *tolls.by_method)}
        accounts = Accounts.with_any(case, *bills.values())
        if not len(accounts):
            accounts = Accounts.with_any(case, tolls.energy)
        own = accounts.gather(bills[tolls.chosen]).sum(axis=0)
        accounts = accounts.select(np.argsort(-own.round(2), kind="stable"))
        months = tuple(period for period in case.scenarios.period_names if period != ANNUAL)
        by_period = {}
        for method, bill in bills.items():
            amounts = accounts.gather(bill)
            by_period[method] = np.vstack([amounts[: len(months)], amounts.sum(axis=0)])
        energy = accounts.gather(tolls.energy).sum(axis=0)
        return cls(accounts, tolls.chosen, (*months, ANNUAL), by_period, energy)

    @property
    def reference(self) -> str:
        return next(iter(self.by_period))

    @cached_property
    def charges(self) -> ByMethod:
        return {method: amounts[-1] for method, amounts in self.by_period.items()}

    @property
    def total(self) -> float:
        return float(self.charges[self.reference].sum())

    @cached_property
    def changes(self) -> ByMethod:
        """What each account pays more than under the reference, without rounding dust."""
        changes = {method: amounts - self.charges[self.reference] for method, amounts in self.charges.items()}
        return {
            method: np.where(np.abs(change) < max(1e-4, 1e-12 * self.total), 0.0, change)
            for method, change in changes.items()
        }

    @property
    def relative_changes(self) -> ByMethod:
        before = self.charges[self.reference]
        return {
            method: np.where(before > HALF_CENT, ratio(change, before), np.nan)
            for method, change in self.changes.items()
        }

    @property
    def shares(self) -> ByMethod:
        return {method: _shares(amounts) for method, amounts in self.charges.items()}

    @property
    def rates(self) -> ByMethod:
        return {method: per_megawatt_hour(amounts, self.energy) for method, amounts in self.charges.items()}

    @cached_property
    def period_shares(self) -> ByMethod:
        """[period, account]."""
        return {method: _shares(amounts) for method, amounts in self.by_period.items()}

    @property
    def period_share_changes(self) -> ByMethod:
        before = self.period_shares[self.reference]
        return {method: (shares - before).round(14) for method, shares in self.period_shares.items()}

    def tables(self) -> list[Table]:
        methods, count = list(self.by_period), len(self.accounts)

        def keys(method: Indices, account: Indices) -> list[Column]:
            rows = self.accounts.select(account)
            return [
                Column("Agente", rows.agents()),
                Column("Lado", rows.sides()),
                Column("Metodo", Labels(methods, method)),
            ]

        def stacked(header: str, figures: ByMethod, format: Format) -> Column:
            return Column(header, np.ravel(list(figures.values())), format)

        yearly = (
            *keys(*np.indices((len(methods), count)).reshape(2, -1)),
            stacked("Cargo", self.charges, Format.MONEY),
            stacked("Diferencia", self.changes, Format.MONEY_CHANGE),
            stacked("Variacion", self.relative_changes, Format.SHARE_CHANGE),
            stacked("Cuota", self.shares, Format.SHARE),
            stacked("Cargo_MWh", self.rates, Format.RATE),
        )
        method, period, account = np.indices((len(methods), len(self.periods), count)).reshape(3, -1)
        by_period = (
            *keys(method, account),
            Column("Periodo", Labels(self.periods, period)),
            stacked("Cuota", self.period_shares, Format.SHARE),
            stacked("Diferencia", self.period_share_changes, Format.SHARE_CHANGE),
        )
        return [
            Table(
                names.COMPARISON,
                f"Cargo {self.accounts.case.scenarios.of_span} con cada método, frente a {self.reference}",
                yearly,
            ),
            Table(names.COMPARISON_BY_PERIOD, f"Cuota de cada periodo, frente a {self.reference}", by_period),
        ]


def _shares(amounts: Floats) -> Floats:
    """Along the last axis. Where credits cancel the charges, there is no total to take a share of."""
    total = amounts.sum(axis=-1, keepdims=True)
    return ratio(
        amounts, np.where(np.abs(total) > 1e-9 * np.abs(amounts).sum(axis=-1, keepdims=True), total, 0)
    )
