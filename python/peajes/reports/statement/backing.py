"""The sheets behind a statement. Their formulas need no add-in, and lead from the agent's MW to its bill."""

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.causes import Cause
from peajes.model.arrays import NO_LINE
from peajes.model.text import typed_identifier
from peajes.reports.statement.grounds import ANNUITIES, OWED, Grounds, line_columns
from peajes.reports.statement.listing import Listing
from peajes.reports.statement.workings import CHARGES, Workings
from peajes.results.accounts import SIDE_TITLES
from peajes.results.charges import per_megawatt_hour
from peajes.results.statement.bill import Statement
from peajes.results.statement.items import Item
from peajes.results.tables import Column, Format
from peajes.workbook.layout.page import Page, Sheet

ITEMS, SOCIALISED, PAYMENTS, POINTS = "Detalle", "Socializado", "Pagos", "Instalaciones"
_AMOUNT, _MONTHLY = "Importe", "Ajuste por meses"


class Backing:
    def __init__(self, statement: Statement) -> None:
        self._statement, self._currency = statement, statement.case.settings.currency
        self._grounds = Grounds(statement)
        self._workings = Workings(statement, self._grounds)
        self._socialised = self._list_socialised() if causes.SOCIALISED in statement.by_cause() else None
        self._items = self._list_items()

    def sum_of_concept(self, cause: Cause) -> str:
        """A formula for another sheet."""
        concepts, amounts = (
            self._items.cells(header, range(len(self._items))) for header in ("Concepto", _AMOUNT)
        )
        return f'SUMIF({concepts},"{cause.concept}",{amounts})'

    def sum_of_line(self, line: int) -> str:
        rows = (row for row, item in enumerate(self._statement.items) if item.line == line)
        return "+".join(self._items.cell(_AMOUNT, row) for row in rows)

    def sum_of_lines(self) -> str:
        count = sum(item.line != NO_LINE for item in self._statement.items)
        return f"SUM({self._items.cells(_AMOUNT, range(count))})"

    def charge_of_line(self, line: int) -> str:
        return self._items.cell("Cargo del tramo", [item.line for item in self._statement.items].index(line))

    def sheets(self, with_payments: bool = True) -> list[Sheet]:
        monthly = (
            f" El {_MONTHLY.lower()} corrige su cuota media cuando el cargo del tramo no se reparte entre "
            "los meses como el de la red."
        )
        items = self._items.page(
            "El peaje, tramo por tramo",
            "Importe = (Anualidad − Ingreso descontado) × Su cuota. La anualidad es lo que se debe al "
            "tramo por los meses calculados, con las subestaciones que lleva, y sale de la hoja "
            f"{ANNUITIES}. La última columna dice de dónde sale la "
            f"cuota.{monthly * self._items.has(_MONTHLY)}",
        )
        sheets = [items, *self._workings.sheets(), *self._grounds.pages()]
        if self._socialised is not None:
            basis = self._statement.socialised.basis
            remark = f"La parte de cada tramo que el uso no explica, en todo el sistema. {basis}"
            sheets.append(self._socialised.page("Lo socializado, tramo por tramo", remark))
        return [*sheets, *([self._payments()] if with_payments else []), self._points()]

    def _list_items(self) -> Listing:
        items, listing, workings = self._statement.items, Listing(ITEMS, self._currency), self._workings
        owed, charge, amount = (
            np.array([getattr(item, name) for item in items]) for name in ("owed", "charge", "amount")
        )
        listing.show(
            Column("Concepto", [item.cause.concept for item in items]),
            *line_columns(self._statement.case, [item.line for item in items]),
            Column("Lado", [SIDE_TITLES[item.side] for item in items]),
        )
        listing.figures("Anualidad", owed, formulas=list(map(self._owed, items)))
        deducted = [
            f"{self._owed(item)}-{workings.charge(item)}" if workings.source(item) == CHARGES else ""
            for item in items
        ]
        listing.figures("Ingreso descontado", owed - charge, formulas=deducted)
        listing.figures("Cargo del tramo", charge, formulas="{Anualidad}-{Ingreso descontado}")
        monthly = [1.0 if item.line == NO_LINE else item.share / workings.mean_share(item) for item in items]
        listing.figures("Su cuota", amount / charge, Format.FINE_SHARE, list(map(self._share, items)))
        listing.figures(_AMOUNT, amount, formulas="{Cargo del tramo}*{Su cuota}", summed=True)
        listing.figures(_MONTHLY, monthly, Format.FINE_SHARE, unless_all=1)
        listing.show(Column("Origen de la cuota", list(map(self._origin, items))))
        return listing

    def _owed(self, item: Item) -> str:
        if item.cause is causes.SOCIALISED and self._socialised is not None:
            return self._socialised.cell(SOCIALISED, len(self._socialised))
        return "" if item.line == NO_LINE else self._grounds.of_line(OWED, item.line)

    def _share(self, item: Item) -> str:
        if not self._workings.source(item):
            return ""
        whole = self._owed(item) if item.cause is causes.SOCIALISED else self._workings.charge(item)
        return f"{self._workings.amount(item)}/{whole}*{{{_MONTHLY}}}"

    def _origin(self, item: Item) -> str:
        if source := self._workings.source(item):
            return f"Hoja {source}"
        return "Pagador del tramo" if item.cause is causes.ALONE else "Cifra del método"

    def _list_socialised(self) -> Listing:
        found, listing = self._statement.socialised, Listing(SOCIALISED, self._currency)
        listing.show(
            *line_columns(self._statement.case, found.line.tolist()),
            Column("Motivo", [found.causes[cause] for cause in found.cause]),
        )
        listing.figures(SOCIALISED, found.amount, summed=True)
        return listing

    def _payments(self) -> Page:
        statement, listing = self._statement, Listing(PAYMENTS, self._currency)
        names, order = statement.case.scenarios.period_names, statement.case.scenarios.period_order
        paid = np.array(list(statement.payments.values())).reshape(-1, len(names))
        listing.show(Column("Propietario", list(map(typed_identifier, statement.payments))))
        for period in order:
            listing.figures(names[period], paid[:, period], summed=True)
        if len(names) > 1:
            added = f"SUM({{{names[order[0]]}}}:{{{names[order[-1]]}}})"
            listing.figures("Total", paid.sum(axis=1), formulas=added, summed=True)
        return listing.page(
            "A quién paga", "Lo que corresponde a cada propietario de la red, en cada periodo."
        )

    def _points(self) -> Page:
        points, case = self._statement.points, self._statement.case
        charge, energy = (
            np.array([getattr(point, name) for point in points]) for name in ("charge", "energy")
        )
        at, listing = [case.users.node[point.user] for point in points], Listing(POINTS, self._currency)
        listing.show(
            Column("Grupo o carga", [typed_identifier(case.users.ids[point.user]) for point in points]),
            Column("Nudo", [typed_identifier(case.nodes.ids[node]) for node in at]),
            Column("Nombre del nudo", [case.nodes.names[node] or None for node in at]),
            Column("Lado", [SIDE_TITLES[point.side] for point in points]),
        )
        listing.figures("Cargo", charge, summed=True)
        listing.figures("MWh", energy, Format.WHOLE, summed=True)
        listing.figures("Por MWh", per_megawatt_hour(charge, energy), Format.RATE)
        remark = "El mismo peaje, repartido entre los grupos y las cargas del agente."
        return listing.page("El peaje de cada instalación", remark)
