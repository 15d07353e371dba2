"""Resp_Comparacion: who gains and who loses if the method changes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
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
_HALF_CENT = 0.005
# Printed rows for each character of the page's width, on landscape paper fitted to that width.
_ROWS_PER_WIDTH = 0.25
_CHANGES = (Format.WHOLE_CHANGE, Format.MONEY_CHANGE, Format.SHARE_CHANGE)
_ByMethod = Mapping[str, Floats]  # by title, the reference first


def comparison_page(case: Case, tolls: Tolls) -> Page:
    baseline = next((method for method in case.settings.compared if method != tolls.chosen), None)
    methods = list(dict.fromkeys([baseline or tolls.chosen, *tolls.allocations]))
    accounts = Accounts.with_any(case, *(partial(tolls.charges, method) for method in methods))
    if not len(accounts):
        accounts = Accounts.with_any(case, tolls.energy.__getitem__)
    own = accounts.gather(partial(tolls.charges, tolls.chosen)).sum(axis=0)
    accounts = accounts.select(np.argsort(-own.round(2), kind="stable"))
    charges = {METHODS[method].title: accounts.gather(partial(tolls.charges, method)) for method in methods}
    yearly = {title: amounts.sum(axis=0) for title, amounts in charges.items()}

    sheet = _Comparison(case, accounts, yearly, accounts.gather(tolls.energy.__getitem__).sum(axis=0))
    sheet.page.line("Comparación de métodos de reparto", replace(TITLE, size=18))
    chosen, reference = METHODS[tolls.chosen].title, METHODS[methods[0]].title
    against = (
        f"Referencia: {reference}. Gana quien paga menos que con ella."
        if baseline
        else "Para comparar, escriba otros métodos en el parámetro Comparar."
    )
    sheet.page.line(
        f"Método elegido: {chosen}. {against} Todos los métodos reparten el mismo cargo complementario.",
        REMARK,
    )
    if len(methods) > 2:
        sheet.table_for_each_figure()
    else:
        sheet.one_table()
    sheet.by_period({title: charges[title] for title in dict.fromkeys([reference, chosen])})
    return sheet.page


class _Comparison:
    def __init__(self, case: Case, accounts: Accounts, charges: _ByMethod, energy: Floats) -> None:
        self._periods = [] if case.scenarios.periods == (ANNUAL,) else list(case.scenarios.periods)
        self._keys = [Column("Lado", accounts.side_titles()), Column("Agente", accounts.titles())]
        self._count, self._charges = len(accounts), charges
        self._reference, *others = charges
        total = float(charges[self._reference].sum())
        self._changes = {
            method: _without_dust(charges[method] - charges[self._reference]) for method in others
        }
        self._shares = {method: ratio(amounts, total) for method, amounts in charges.items()}
        self._rates = {method: per_megawatt_hour(amounts, energy) for method, amounts in charges.items()}
        # The cells keep their cents; in the millions, showing them only widens the page.
        self._money, self._change = (
            (Format.WHOLE, Format.WHOLE_CHANGE) if total >= 1e6 else (Format.MONEY, Format.MONEY_CHANGE)
        )
        largest = max(total, *(np.abs(amounts).max(initial=0) for amounts in charges.values()))
        widths = [max(15, len(f"{largest:,.0f}") + 3)] * max(len(self._periods) + 1, len(charges), 9)
        self.page = Page(names.COMPARISON, [12, self._keys[1].width + 2, *widths], landscape=True)
        self._page_top = 0

    def one_table(self) -> None:
        columns = _columns(self._charges, self._money)
        before = self._charges[self._reference]
        for change in self._changes.values():
            verdicts: list[Value] = [
                "gana" if amount < 0 else "pierde" if amount > 0 else "igual" for amount in change
            ]
            columns += [
                Column("Diferencia", change, self._change),
                Column(
                    "Variación",
                    np.where(before > _HALF_CENT, ratio(change, before), np.nan),
                    Format.SHARE_CHANGE,
                ),
                Column("El agente", verdicts, self._money),
            ]
        columns += _columns(self._shares, Format.SHARE, "Cuota: ") + _columns(
            self._rates, Format.RATE, "Por MWh: "
        )
        summed = {*self._charges, "Diferencia", *(f"Cuota: {method}" for method in self._charges)}
        self._chart(self._block("Cargo anual por agente", columns, summed))

    def table_for_each_figure(self) -> None:
        self._chart(
            self._block("Cargo anual por agente", _columns(self._charges, self._money), self._charges)
        )
        changes = {self._reference: np.zeros(self._count), **self._changes}
        self._block(
            f"Quién gana y quién pierde: diferencia frente a {self._reference}",
            _columns(changes, self._change),
            changes,
        )
        for label, sign in (("Agentes que ganan", -1), ("Agentes que pierden", 1)):
            self.page.put(self.page.row, 1, label, REMARK)
            for column, change in enumerate(changes.values(), 2):
                self.page.put(
                    self.page.row,
                    column,
                    int((sign * change > 0).sum()),
                    replace(REMARK, format=Format.WHOLE),
                )
            self.page.row += 1
        self._block("Cuota del cargo", _columns(self._shares, Format.SHARE), self._shares)
        self._block("Cargo por MWh", _columns(self._rates, Format.RATE), ())

    def by_period(self, charges: _ByMethod) -> None:
        shares = {}
        for method, amounts in charges.items():
            columns = np.vstack([amounts[: len(self._periods)], amounts.sum(axis=0)])
            shares[method] = ratio(columns, columns.sum(axis=1, keepdims=True))
        tables = [(f"Cuota por periodo: {method}", values, Format.SHARE) for method, values in shares.items()]
        if len(shares) == 2:
            (reference, before), (chosen, after) = shares.items()
            tables.append(
                (f"Diferencia: {chosen} menos {reference}", (after - before).round(14), Format.SHARE_CHANGE)
            )
        self._make_room(len(tables) * (self._count + 4))
        periods = [*self._periods, ANNUAL]
        for title, values, format in tables:
            self._block(title, _columns(dict(zip(periods, values, strict=True)), format), periods)

    def _chart(self, table: Area) -> None:
        if shown := min(self._count, _MOST_CHARTED):
            title = "Cargo anual por agente" + ("" if shown == self._count else f" (los {shown} mayores)")
            self._make_room(22)
            self.page.chart(
                "column", title, Area(table.top, 1, table.top + shown, 1 + len(self._charges)), rows=21
            )

    def _block(self, title: str, columns: Sequence[Column], summed: Collection[str]) -> Area:
        self._make_room(self._count + 7)
        self.page.section(title)
        totals = [_total(column) if column.header in summed else None for column in columns]
        return self.page.table([*self._keys, *columns], ["Total", None, *totals] if summed else ())

    def _make_room(self, rows: int) -> None:
        """Start a printed page, if that keeps the next rows together."""
        capacity = sum(self.page.widths) * _ROWS_PER_WIDTH
        if rows <= capacity < self.page.row - self._page_top + rows and self.page.row > self._page_top + 2:
            self.page.breaks.append(self.page.row + 1)
            self._page_top = self.page.row


def _columns(figures: _ByMethod, format: Format, prefix: str = "") -> list[Column]:
    return [Column(prefix + header, values, format) for header, values in figures.items()]


def _total(column: Column) -> float:
    """Differences add up to 0, give or take a rounding error that would show with a sign."""
    total = float(np.sum(np.asarray(column.values)))
    return 0.0 if column.format in _CHANGES and abs(total) < 1e-4 * len(column.values) else total


def _without_dust(amounts: Floats) -> Floats:
    return np.where(np.abs(amounts) < 1e-4, 0.0, amounts)
