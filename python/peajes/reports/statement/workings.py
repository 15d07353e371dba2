"""The statement's sheets that turn the agent's MW into its shares: Uso, Cargos and Reparto."""

from collections import Counter
from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.methods.registry import method_named
from peajes.engine.tolls.deduction import net_of_own_income
from peajes.model.arrays import ratio
from peajes.model.options import IncomeSharing, Weighting
from peajes.model.parts import Side
from peajes.model.text import figure, percent, typed_identifier
from peajes.reports.statement.grounds import CHARGED_PART, SHARED, Grounds
from peajes.reports.statement.listing import Listing
from peajes.results.accounts import SIDE_TITLES
from peajes.results.statement.bill import Statement
from peajes.results.statement.items import Item
from peajes.results.tables import Column, Format, Labels
from peajes.workbook.layout.page import Sheet

USE, CHARGES, SIZES = "Uso", "Cargos", "Reparto"
_CHARGE, _SIDE_PART, _SHARE, _AMOUNT, _WEIGHT = "Cargo", "Parte de su lado", "Su cuota", "Importe", "Peso"
_HOURLY = "Factor horario"
_Key = TypeVar("_Key")


class Workings:
    def __init__(self, statement: Statement, grounds: Grounds) -> None:
        self._statement, self._grounds, self._shares = statement, grounds, statement.shares
        currency, of_lines = statement.case.settings.currency, statement.shares.of_lines
        self._use, self._charges, self._sizes = (
            Listing(USE, currency, True),
            Listing(CHARGES, currency),
            Listing(SIZES, currency),
        )
        # Each is the rows of one key, in the sheet of that name.
        self._use_rows = _ranges(
            {
                (item, period): count
                for item, rows in of_lines.items()
                for period, count in Counter(rows.period.tolist()).items()
            }
        )
        self._charge_rows = _ranges(Counter(item for item, _ in self._use_rows))
        self._size_rows = _ranges({key: len(rows) for key, rows in statement.shares.by_size.items()})
        if of_lines:
            self._list_use()
            self._list_charges()
        if self._size_rows:
            self._list_sizes()

    def source(self, item: Item) -> str:
        """The sheet that gives the item's share, if any does."""
        return CHARGES if item in self._charge_rows else SIZES * ((item.cause, item.side) in self._size_rows)

    def amount(self, item: Item) -> str:
        """A formula for what the rows that give its share add up to."""
        return self._sum(item, _AMOUNT)

    def charge(self, item: Item) -> str:
        return self._sum(item, _CHARGE)

    def mean_share(self, item: Item) -> float:
        """The value of `amount` over that of `charge`."""
        rows = self._shares.by_size.get((item.cause, item.side))
        return sum(row.amount for row in rows) / sum(row.charge for row in rows) if rows else item.share

    def sheets(self) -> list[Sheet]:
        sheets: list[Sheet] = []
        if self._charge_rows:
            sheets += [
                self._charges.page("Su parte de cada tramo, periodo a periodo", self._charges_remark()),
                self._use.table(
                    "Sus MW en cada tramo. Si cambia una cifra, se recalculan su cuota y su peaje"
                ),
            ]
        if self._size_rows:
            remark = (
                "Importe = Cargo × Parte de su lado × Su cuota, que es lo suyo entre lo de todo su lado. "
                "En lo socializado, el cargo ya es solo el de su lado. Si cambia una cifra, se recalculan su "
                "cuota y su peaje."
            )
            sheets.append(
                self._sizes.page("Lo que se reparte por tamaño", remark + self._summed(self._sizes))
            )
        return sheets

    def _sum(self, item: Item, header: str) -> str:
        if item in self._charge_rows:
            return f"SUM({self._charges.cells(header, self._charge_rows[item])})"
        return f"SUM({self._sizes.cells(header, self._size_rows[item.cause, item.side])})"

    def _list_use(self) -> None:
        case, listing, found = self._statement.case, self._use, self._shares.of_lines
        counts = [len(rows.period) for rows in found.values()]

        def joined(name: str) -> Any:
            return np.concatenate([getattr(rows, name) for rows in found.values()])

        listing.show(
            Column(
                "Tramo",
                Labels.of_ids(
                    [case.lines.ids[item.line] for item in found], np.repeat(np.arange(len(found)), counts)
                ),
            ),
            Column(
                "Lado",
                Labels(list(SIDE_TITLES.values()), np.repeat([item.side.axis for item in found], counts)),
            ),
            Column("Periodo", Labels(case.scenarios.period_names, joined("period"))),
            Column("Escenario", Labels.of_ids((*case.scenarios.ids, "Media de todos"), joined("scenario"))),
        )
        listing.figures("Horas", joined("hours"))
        listing.figures("Flujo [MW]", joined("flow"), Format.POWER)
        base = "Flujo [MW]"
        if not np.array_equal(joined("total"), joined("flow")):
            listing.figures(base := "MW de todos", joined("total"), Format.POWER)
        listing.figures("Sus MW", joined("own"), Format.POWER)
        part = _HOURLY if self._shares.is_by_period else "Parte que paga el uso"
        listing.figures(part, joined("part"), Format.FINE_SHARE, unless_all=1)
        share = f"IF({{{base}}}=0,0,{{Sus MW}}/{{{base}}}*{{{part}}})"
        listing.figures(_SHARE, joined("share"), Format.FINE_SHARE, share)
        by_energy = case.settings.weighting is Weighting.ENERGY
        listing.figures(_WEIGHT, joined("weight"), formulas="{Horas}" + "*{Flujo [MW]}" * by_energy)

    def _list_charges(self) -> None:
        dues, case, listing, grounds = (
            self._statement.dues,
            self._statement.case,
            self._charges,
            self._grounds,
        )
        items, periods = zip(*self._use_rows, strict=True)
        lines, count = [item.line for item in items], len(case.scenarios.periods)
        at, net = (list(periods), lines), net_of_own_income(case, dues.owed, dues.income.by_line)
        listing.show(
            Column("Tramo", [typed_identifier(case.lines.ids[line]) for line in lines]),
            Column("Lado", [SIDE_TITLES[item.side] for item in items]),
            Column("Periodo", [case.scenarios.period_names[period] for period in periods]),
        )
        listing.figures(
            "Anualidad",
            dues.annuities.lines[lines],
            formulas=[grounds.of_line("Anualidad", line) for line in lines],
        )
        listing.figures("Parte del año", case.line_years[at], Format.FINE_SHARE, unless_all=1)
        listing.figures("Subestaciones", dues.owed_for_substations[at], unless_all=0)
        by_line = case.settings.income_sharing is IncomeSharing.BY_LINE
        listing.figures("Ingreso propio", dues.income.by_line[at] * by_line, unless_all=0)
        listing.figures(
            "Pendiente",
            net[at],
            formulas="MAX({Anualidad}*{Parte del año}+{Subestaciones}-{Ingreso propio},0)",
        )
        charges, parts = (
            dues.line_charges[at],
            [grounds.of_period(CHARGED_PART, period) for period in periods],
        )
        listing.figures(CHARGED_PART, ratio(charges, net[at]), Format.FINE_SHARE, parts)
        # A line that is due nothing is charged only to cover a negative income.
        formulas = [f"{{Pendiente}}*{{{CHARGED_PART}}}" * (due > 0) for due in net[at].tolist()]
        listing.figures(_CHARGE, charges, formulas=formulas)
        sides = np.array([dues.billing.side_share(item.side) for item in items])
        listing.figures(_SIDE_PART, sides, Format.SHARE, [self._side_part(item.side) for item in items])
        by_period = {item: rows.by_period(count) for item, rows in self._shares.of_lines.items()}
        shares = np.array([by_period[item][period] for item, period in self._use_rows])
        spans = [
            (self._use.cells(_SHARE, rows), self._use.cells(_WEIGHT, rows))
            for rows in self._use_rows.values()
        ]
        means = [
            f"IF(SUM({weight})=0,0,SUMPRODUCT({share},{weight})/SUM({weight}))" for share, weight in spans
        ]
        listing.figures(_SHARE, shares, Format.FINE_SHARE, means)
        formula = f"{{{_CHARGE}}}*{{{_SIDE_PART}}}*{{{_SHARE}}}"
        listing.figures(_AMOUNT, charges * sides * shares, formulas=formula, summed=True)

    def _side_part(self, side: Side) -> str:
        return "1-" * (side is Side.DEMAND) + self._grounds.parameter("Peso_generacion")

    def _list_sizes(self) -> None:
        case, listing = self._statement.case, self._sizes
        keyed = [(cause, side, row) for (cause, side), rows in self._shares.by_size.items() for row in rows]
        rows, by_parameter = (
            [row for *_, row in keyed],
            method_named(case.settings.method).takes_generation_share,
        )
        listing.show(
            Column("Concepto", [cause.concept for cause, *_ in keyed]),
            Column("Lado", [SIDE_TITLES[side] for _, side, _ in keyed]),
            Column("Periodo", [case.scenarios.period_names[row.period] for row in rows]),
            *[Column("Hora o escenario", [row.when or None for row in rows])] * any(row.when for row in rows),
            Column("Medida", [row.measure for row in rows]),
        )
        is_stamp = [cause is causes.PRO_RATA for cause, *_ in keyed]
        links = [
            self._grounds.of_period(SHARED, row.period) * linked
            for row, linked in zip(rows, is_stamp, strict=True)
        ]
        listing.figures(_CHARGE, [row.charge for row in rows], formulas=links)
        parts = [
            self._side_part(side) * (cause is causes.PRO_RATA and by_parameter) for cause, side, _ in keyed
        ]
        listing.figures(_SIDE_PART, [row.side_part for row in rows], Format.SHARE, parts)
        own, total, part = np.array([(row.own, row.total, row.part) for row in rows]).T
        listing.figures("Lo suyo", own, Format.POWER)
        listing.figures("Todo el sistema", total, Format.POWER)
        listing.figures(_HOURLY, part, Format.FINE_SHARE, unless_all=1)
        share = f"IF({{Todo el sistema}}=0,0,{{Lo suyo}}/{{Todo el sistema}}*{{{_HOURLY}}})"
        listing.figures(_SHARE, ratio(own, total) * part, Format.FINE_SHARE, share)
        formula = f"{{{_CHARGE}}}*{{{_SIDE_PART}}}*{{{_SHARE}}}"
        listing.figures(_AMOUNT, [row.amount for row in rows], formulas=formula, summed=True)

    def _charges_remark(self) -> str:
        statement, shown = self._statement, sum(item.amount for item in self._shares.of_lines)
        used = [item for item in statement.items if item.cause is causes.USE]
        which = "todos los tramos que usa"
        if len(used) > len(self._shares.of_lines):
            part = percent(shown / sum(item.amount for item in used))
            which = f"los tramos que suman el {part} de lo que paga por uso"
        weight = "su energía" if statement.case.settings.weighting is Weighting.ENERGY else "sus horas"
        own = "Sus MW son la parte del flujo que el método le atribuye."
        if self._use.has("MW de todos"):
            own = (
                "Sus MW son su potencia por el factor de su nudo, si va en el sentido del flujo. Los "
                "contraflujos no cuentan, así que los MW de todos pueden pasar del flujo."
            )
        return (
            f"Están {which}. Su cuota es la media de las de la hoja {USE}, donde cada escenario pesa por "
            f"{weight}. {own}{self._summed(self._use)}"
        )

    def _summed(self, listing: Listing) -> str:
        if not self._shares.is_by_period or (listing is self._sizes and not listing.has(_HOURLY)):
            return ""
        count = figure(len(self._statement.case.scenarios.with_hours))
        return (
            f" Los {count} escenarios se suman por periodo, y el {_HOURLY.lower()} pasa del cociente de las "
            "medias a la cuota calculada hora a hora. Para tenerlos todos, pida el estado de cuenta con el "
            "parámetro Detalle en «escenario», o con «peajes explain --set Detalle=escenario»."
        )


def _ranges(counts: Mapping[_Key, int]) -> dict[_Key, range]:
    ends = pairwise(accumulate(counts.values(), initial=0))
    return {key: range(*end) for key, end in zip(counts, ends, strict=True)}
