"""Resp_Comparacion: who gains and who loses if the method changes."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from peajes.arrays import Floats, ratio
from peajes.case import ANNUAL, Case
from peajes.methods import METHODS
from peajes.report import names
from peajes.report.accounts import Accounts
from peajes.report.charges import per_megawatt_hour
from peajes.report.layout import REMARK, TITLE, Area, Column, Format, Page, Value
from peajes.tolls.settlement import Tolls

_MOST_CHARTED = 15
_ROWS_A_PAGE = 44
_HALF_CENT = 0.005


def comparison_page(case: Case, tolls: Tolls) -> Page:
    baseline = next((method for method in case.settings.compared if method != tolls.chosen), None)
    methods = list(dict.fromkeys([baseline or tolls.chosen, *tolls.allocations]))
    accounts = Accounts.with_any(case, *(partial(tolls.charges, method) for method in methods))
    if not len(accounts):
        accounts = Accounts.with_any(case, tolls.energy.__getitem__)
    own = accounts.gather(partial(tolls.charges, tolls.chosen)).sum(axis=0)
    accounts = accounts.select(np.argsort(-own.round(2), kind="stable"))
    charges = {METHODS[method].title: accounts.gather(partial(tolls.charges, method)) for method in methods}

    sheet = _Comparison(case, accounts, len(methods))
    sheet.page.line("Comparación de métodos de reparto", TITLE)
    chosen, reference = METHODS[tolls.chosen].title, METHODS[methods[0]].title
    against = (
        f"Referencia: {reference}."
        if baseline
        else "Para comparar, escriba otros métodos en el parámetro Comparar."
    )
    sheet.page.line(
        f"Método elegido: {chosen}. {against} Todos los métodos reparten el mismo cargo complementario.",
        REMARK,
    )
    yearly = {title: amounts.sum(axis=0) for title, amounts in charges.items()}
    sheet.by_method(yearly, accounts.gather(tolls.energy.__getitem__).sum(axis=0))
    sheet.by_month({title: charges[title] for title in dict.fromkeys([reference, chosen])})
    return sheet.page


class _Comparison:
    def __init__(self, case: Case, accounts: Accounts, method_count: int) -> None:
        self._periods = [] if case.scenarios.periods == (ANNUAL,) else list(case.scenarios.periods)
        self._keys = [Column("Lado", accounts.side_titles()), Column("Agente", accounts.titles())]
        self._count = len(accounts)
        columns = max(len(self._periods) + 1, method_count, 8)
        self.page = Page(names.COMPARISON, [12, self._keys[1].width + 2, *[16] * columns], landscape=True)
        self._page_top = 0

    def by_method(self, charges: Mapping[str, Floats], energy: Floats) -> None:
        reference, *others = charges
        total = float(charges[reference].sum())
        money = self._block("Cargo anual", "", charges, Format.MONEY)
        if self._count:
            shown = min(self._count, _MOST_CHARTED)
            title = "Cargo anual por agente" + ("" if shown == self._count else f" (los {shown} mayores)")
            self.page.chart("column", title, Area(money.top, 1, money.top + shown, money.right), rows=17)
        if others:
            changes = {method: charges[method] - charges[reference] for method in others}
            remark = f"Diferencia frente a {reference}. Un importe negativo es un ahorro para el agente."
            self._block(
                "Quién gana y quién pierde",
                remark,
                changes,
                Format.MONEY_CHANGE,
                extra=self._verdicts(changes, charges[reference]),
            )
        self._block(
            "Cuota del cargo",
            "",
            {method: ratio(amounts, total) for method, amounts in charges.items()},
            Format.SHARE,
        )
        rates = {method: per_megawatt_hour(amounts, energy) for method, amounts in charges.items()}
        self._block("Cargo por MWh", "", rates, Format.RATE, totalled=False)

    def by_month(self, charges: Mapping[str, Floats]) -> None:
        shares = {}
        for method, amounts in charges.items():
            columns = np.vstack([amounts[: len(self._periods)], amounts.sum(axis=0)])
            shares[method] = ratio(columns, columns.sum(axis=1, keepdims=True))
        tables = [(f"Cuota por mes: {method}", values, Format.SHARE) for method, values in shares.items()]
        if len(shares) == 2:
            (reference, before), (chosen, after) = shares.items()
            tables.append((f"Diferencia: {chosen} menos {reference}", after - before, Format.SHARE_CHANGE))
        self._new_page()
        for title, values, format in tables:
            self._block(title, "", dict(zip([*self._periods, ANNUAL], values, strict=True)), format)

    def _verdicts(self, changes: Mapping[str, Floats], before: Floats) -> list[Column]:
        if len(changes) > 1:
            return []
        (change,) = changes.values()
        verdict: list[Value] = [
            "gana" if amount < -_HALF_CENT else "pierde" if amount > _HALF_CENT else "igual"
            for amount in change
        ]
        return [
            Column(
                "Variación", np.where(before > _HALF_CENT, ratio(change, before), np.nan), Format.SHARE_CHANGE
            ),
            Column("El agente", verdict, Format.WHOLE),
        ]

    def _block(
        self,
        title: str,
        remark: str,
        figures: Mapping[str, Floats],
        format: Format,
        totalled: bool = True,
        extra: Sequence[Column] = (),
    ) -> Area:
        if self.page.row - self._page_top + self._count + 5 > _ROWS_A_PAGE:
            self._new_page()
        self.page.section(title, remark)
        # Differences add up to 0, give or take a rounding error that would show with a sign.
        digits = 4 if format in (Format.MONEY, Format.MONEY_CHANGE) else 12
        totals: list[Value] = [
            "Total",
            None,
            *(round(float(values.sum()), digits) for values in figures.values()),
            *[None] * len(extra),
        ]
        columns = [Column(header, values, format) for header, values in figures.items()]
        return self.page.table([*self._keys, *columns, *extra], totals if totalled else ())

    def _new_page(self) -> None:
        if self.page.row > self._page_top + 2:
            self.page.breaks.append(self.page.row + 1)
            self._page_top = self.page.row
