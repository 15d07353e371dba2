"""Resp_Comparacion: who gains and who loses if the method changes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from peajes.engine.methods.registry import method_named
from peajes.model.arrays import Floats
from peajes.reports.pages.scope import scope
from peajes.results import names
from peajes.results.method_comparison import ByMethod, MethodComparison
from peajes.results.tables import Column, Format, Value
from peajes.workbook.layout.page import REMARK, TITLE, Area, Page, column_width

_MOST_CHARTED, _MOST_BARS = 15, 120
_CHANGES = (Format.WHOLE_CHANGE, Format.MONEY_CHANGE, Format.SHARE_CHANGE)


def comparison_page(comparison: MethodComparison) -> Page:
    sheet = _ComparisonPage(comparison)
    sheet.page.line("Comparación de métodos de reparto", replace(TITLE, size=18))
    chosen, reference = method_named(comparison.chosen).title, method_named(comparison.reference).title
    against = (
        f"Referencia: {reference}. Gana quien paga menos que con ella."
        if reference != chosen
        else "Para comparar, escriba otros métodos en el parámetro Comparar."
    )
    sheet.page.line(
        f"Método elegido: {chosen}. {against} Todos los métodos reparten el mismo cargo complementario. "
        + scope(comparison.accounts.case),
        REMARK,
    )
    if len(comparison.charges) > 2:
        sheet.table_for_each_figure()
    else:
        sheet.one_table()
    sheet.by_period()
    return sheet.page


class _ComparisonPage:
    def __init__(self, comparison: MethodComparison) -> None:
        accounts, total = comparison.accounts, comparison.total
        self._comparison, self._count, case = comparison, len(accounts), accounts.case
        self._heading = case.settings.in_currency(f"Cargo {case.scenarios.of_span} por agente")
        self._keys = [Column("Lado", accounts.side_titles()), Column("Agente", accounts.titles())]
        self._charges = charges = _by_title(comparison.charges)
        self._shares, self._rates = _by_title(comparison.shares), _by_title(comparison.rates)
        # The cells keep their cents; in the millions, showing them only widens the page.
        self._money, self._change = (
            (Format.WHOLE, Format.WHOLE_CHANGE) if total >= 1e6 else (Format.MONEY, Format.MONEY_CHANGE)
        )
        largest = max(total, *(np.abs(amounts).max(initial=0) for amounts in charges.values()))
        widths = [max(15, len(f"{largest:,.0f}") + 3)] * max(len(comparison.periods), len(charges), 9)
        self.page = Page(names.COMPARISON, [12, column_width(self._keys[1]) + 2, *widths], landscape=True)

    def one_table(self) -> None:
        columns = _columns(self._charges, self._money)
        comparison = self._comparison
        if comparison.chosen != comparison.reference:
            change = comparison.changes[comparison.chosen]
            verdicts: list[Value] = [
                "gana" if amount < 0 else "pierde" if amount > 0 else "igual" for amount in change
            ]
            columns += [
                Column("Diferencia", change, self._change),
                Column("Variación", comparison.relative_changes[comparison.chosen], Format.SHARE_CHANGE),
                Column("El agente", verdicts, self._money),
            ]
        columns += _columns(self._shares, Format.SHARE, "Cuota: ") + _columns(
            self._rates, Format.RATE, "Por MWh: "
        )
        summed = {*self._charges, "Diferencia", *(f"Cuota: {method}" for method in self._charges)}
        self._chart(self._block(self._heading, columns, summed))

    def table_for_each_figure(self) -> None:
        self._chart(self._block(self._heading, _columns(self._charges, self._money), self._charges))
        changes = _by_title(self._comparison.changes)
        self._block(
            f"Quién gana y quién pierde: diferencia frente a {next(iter(changes))}",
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

    def by_period(self) -> None:
        comparison, periods = self._comparison, self._comparison.periods
        if not comparison.accounts.case.scenarios.is_whole_year:
            periods = (*periods[:-1], "Total")
        titles = {method: method_named(method).title for method in (comparison.reference, comparison.chosen)}
        tables = [
            (f"Cuota por periodo: {title}", comparison.period_shares[method], Format.SHARE)
            for method, title in titles.items()
        ]
        if len(titles) == 2:
            reference, chosen = titles.values()
            change = comparison.period_share_changes[comparison.chosen]
            tables.append((f"Diferencia: {chosen} menos {reference}", change, Format.SHARE_CHANGE))
        self.page.make_room(len(tables) * (self._count + 4))
        for title, values, format in tables:
            self._block(title, _columns(dict(zip(periods, values, strict=True)), format), periods)

    def _chart(self, table: Area) -> None:
        if shown := min(self._count, _MOST_CHARTED, _MOST_BARS // len(self._charges)):
            title = self._heading + ("" if shown == self._count else f" (los {shown} mayores)")
            self.page.make_room(22)
            self.page.chart(
                "column", title, Area(table.top, 1, table.top + shown, 1 + len(self._charges)), rows=21
            )

    def _block(self, title: str, columns: Sequence[Column], summed: Collection[str]) -> Area:
        self.page.make_room(self._count + 7)
        self.page.section(title)
        totals = [_total(column) if column.header in summed else None for column in columns]
        return self.page.table([*self._keys, *columns], ["Total", None, *totals] if summed else ())


def _columns(figures: Mapping[str, Floats], format: Format, prefix: str = "") -> list[Column]:
    return [Column(prefix + header, values, format) for header, values in figures.items()]


def _total(column: Column) -> float:
    """Differences add up to 0, give or take a rounding error that would show with a sign."""
    total = float(np.sum(np.asarray(column.values)))
    return 0.0 if column.format in _CHANGES and abs(total) < 1e-4 * len(column.values) else total


def _by_title(figures: ByMethod) -> dict[str, Floats]:
    return {method_named(method).title: values for method, values in figures.items()}
