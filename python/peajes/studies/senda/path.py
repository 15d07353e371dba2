"""Calculating the years in order, each capped by the one before."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.cap import Legacy, capped
from peajes.engine.bills.causes import Cause
from peajes.engine.variants.notices import naming_variant, tell_once
from peajes.engine.variants.recalculation import Recalculation
from peajes.engine.workers import Workers
from peajes.model.arrays import HALF_CENT, Floats, Mask
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.text import listing, percent
from peajes.results.accounts import Account, Accounts, Bill, account_titles, bills_by_account
from peajes.results.series import BillSeries
from peajes.studies.senda.inputs import YearCase, Years
from peajes.studies.senda.years import Year

ADJUSTMENTS = (causes.RECOVERED, causes.CAPPED, causes.DEFERRED)
_CAP = Subject.parameter("Tope_subida")


class _Outcome(NamedTuple):
    plain: Mapping[Account, Bill]
    billed: Mapping[Account, Bill]
    adjustments: Mapping[Cause, Mapping[Account, float]]
    ceilings: Mapping[Account, float]
    owed: float
    income: float
    surplus: float
    deferred: float


@dataclass
class _Years:
    """Bills each year with what the last one left."""

    cap: float | None
    legacy: Legacy = field(default_factory=Legacy)

    def __call__(self, recalculation: Recalculation, year: YearCase) -> _Outcome:
        with naming_variant(f"en {year.year.number}"):
            _, tolls = recalculation.bills(year.case, year.notices)
        bills, ceilings = tolls.bills, np.full((2, len(tolls.case.users.agents)), np.nan)
        if self.cap is not None:
            bills, ceilings, self.legacy = capped(bills, self.cap, self.legacy)
        accounts = Accounts.with_any(tolls.case, tolls.energy, tolls.bills.charges)
        names, deduction = accounts.names(), tolls.deduction
        left = float(deduction.surplus.sum() - deduction.carried.sum())
        return _Outcome(
            bills_by_account(tolls.bills),
            bills_by_account(bills),
            {
                entry.cause: dict(zip(names, accounts.gather(entry.amounts).sum(axis=0), strict=True))
                for entry in bills.added
                if entry.cause in ADJUSTMENTS
            },
            dict(zip(names, ceilings[accounts.side, accounts.agent], strict=True)),
            float(tolls.owed.sum()),
            float(tolls.income.total.sum()) - left,
            left,
            float(self.legacy.deferred.sum()),
        )


@dataclass(frozen=True)
class TariffPath:
    """Amounts are by [year] or by [year, account]."""

    years: Sequence[Year]
    cases: Sequence[Case]
    cap: float | None
    plain: BillSeries  # each year by itself
    billed: BillSeries
    adjustments: Mapping[Cause, Floats]  # that take the one to the other
    ceilings: Floats  # per MWh; NaN where there is none
    owed: Floats
    income: Floats  # as deducted
    surplus: Floats  # of income, that nothing was left to absorb
    deferred: Floats  # at the year's end

    @classmethod
    def of(cls, years: Years, workers: Workers, notices: Notices) -> Self:
        """Raises InputError if some year cannot be calculated."""
        found = list(Recalculation(workers).in_turn("Senda", _Years(years.cap), years.cases))
        told = {str(each.year.number): list(each.notices) for each in years.cases}
        if years.cap is not None:  # Tasa may be idle in the annuities, but not in what is deferred
            told = {
                year: [each for each in own if not each.message.startswith("Tasa no tiene")]
                for year, own in told.items()
            }
        tell_once(told, "en", notices)
        plain = BillSeries.of([year.plain for year in found])

        def gathered(by_year: Sequence[Mapping[Account, float]], absent: float) -> Floats:
            return np.array([[year.get(account, absent) for account in plain.accounts] for year in by_year])

        path = cls(
            [each.year for each in years.cases],
            [each.case for each in years.cases],
            years.cap,
            plain,
            BillSeries.of([year.billed for year in found], plain.accounts),
            {
                cause: gathered([year.adjustments.get(cause, {}) for year in found], 0)
                for cause in ADJUSTMENTS
            },
            gathered([year.ceilings for year in found], np.nan),
            *np.array([(year.owed, year.income, year.surplus, year.deferred) for year in found]).T,
        )
        if years.cap is not None:
            _review_cap(path, years.cap, notices)
        return path

    @property
    def numbers(self) -> list[int]:
        return [year.number for year in self.years]

    @property
    def brought_forward(self) -> Floats:
        return np.concatenate([[0.0], self.deferred[:-1]])

    @property
    def interest(self) -> Floats:
        return self.brought_forward * self.cases[0].settings.rate

    @property
    def rises(self) -> Floats:
        """[year, account] of the charge per MWh, over the year before; NaN where either has none."""
        tariffs = self.billed.tariffs
        last = np.vstack([np.full_like(tariffs[0], np.nan), tariffs[:-1]])
        return (tariffs - last) / np.where(np.abs(last) > 1e-9, np.abs(last), np.nan)


def _review_cap(path: TariffPath, cap: float, notices: Notices) -> None:
    """The cap's rule can give bills that add up and are still hard to defend."""
    money, titles = path.cases[0].settings.money, account_titles(path.plain.accounts)
    own, added = path.plain.charges, path.billed.charges - path.plain.charges
    least = np.maximum(0.001 * own.sum(axis=1, keepdims=True), HALF_CENT)

    def told(is_chosen: Mask, amounts: Floats) -> str:
        found = sorted(np.argwhere(is_chosen).tolist(), key=lambda at: -round(amounts[*at], 2))
        return listing(
            [
                f"«{titles[account]}» en {path.numbers[year]} ({money(amounts[year, account])})"
                for year, account in found
            ],
            6,
        )

    if (left := float(path.deferred[-1])) >= HALF_CENT:
        grows = left > float(path.brought_forward[-1]) >= HALF_CENT
        notices.warn(
            _CAP,
            f"al acabar {path.numbers[-1]} quedan {money(left)} diferidos, sin cobrar"
            f"{', y el saldo sigue creciendo' * grows}. Para recuperarlos, suba el tope o añada años.",
            left,
        )
    if (is_burdened := np.isnan(path.ceilings) & (added > cap * np.abs(own)) & (added > least)).any():
        notices.warn(
            _CAP,
            "un agente nuevo no tiene tope, y recibe el exceso de los demás. Pagan por eso más de un "
            f"{percent(cap)} sobre su propio cargo: {told(is_burdened, added)}.",
            float(added[is_burdened].sum()),
        )
    if (is_spared := (np.abs(path.ceilings) < 1e-9) & (own > least)).any():
        notices.warn(
            _CAP,
            "una tarifa de 0 no puede subir con ningún tope. No pagan nada de su cargo: "
            f"{told(is_spared, own)}. Si no es lo que quiere, empiece la senda en un año en que paguen.",
            float(own[is_spared].sum()),
        )
