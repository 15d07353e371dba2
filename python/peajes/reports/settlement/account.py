"""What the statement of a settled month adds to the usual one: its documents, and its meters."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from peajes.ledger.revision import UNITS, DocumentKind, DocumentRow, Revision
from peajes.meters.usage import Usage
from peajes.model.arrays import Floats
from peajes.model.text import listing, typed_identifier
from peajes.reports.settlement.page import NOT_FISCAL
from peajes.reports.settlement.tables import money_format
from peajes.reports.statement.listing import Listing
from peajes.reports.statement.page import figure_row, titled_page
from peajes.results.accounts import SIDE_TITLES
from peajes.results.tables import Column, Format
from peajes.workbook.layout.page import PLAIN, REMARK, TOTAL, Page

DOCUMENTS, METERS = "Documentos", "Medidas"
_KINDS = {
    DocumentKind.INVOICE: "Factura",
    DocumentKind.DEBIT: "Nota de débito",
    DocumentKind.CREDIT: "Nota de crédito",
}


class Issued(NamedTuple):
    revision: Revision
    row: DocumentRow

    @property
    def title(self) -> str:
        return _KINDS[DocumentKind(self.row.kind)]


@dataclass(frozen=True)
class Account:
    agent: str
    revision: Revision  # the month's last
    issued: Sequence[Issued]
    usage: Sequence[Usage]
    hours: Floats  # of each interval

    @property
    def total(self) -> float:
        return sum(each.row.amount for each in self.issued) / UNITS

    @property
    def payments(self) -> list[tuple[str, float]]:
        paid = Counter[str]()
        for each in self.issued:
            paid[each.row.owner] += each.row.amount
        return [(owner, amount / UNITS) for owner, amount in paid.most_common() if amount]

    @property
    def payments_sheet(self) -> str:
        return DOCUMENTS

    def show(self, page: Page, exact: float) -> None:
        """Its documents and its energy, before the bill that explains them."""
        revision = self.revision
        format = money_format([revision, *(each.revision for each in self.issued)])
        currency = f" [{revision.currency}]" * bool(revision.currency)
        page.section(f"Lo facturado{currency}", f"Versión {revision.version} de la liquidación. {NOT_FISCAL}")
        documents = Counter[str]()
        for each in self.issued:
            documents[f"{each.title} {each.row.document}, del {each.revision.issued[:10]}"] += each.row.amount
        for label, amount in documents.items():
            figure_row(page, label, amount / UNITS, replace(PLAIN, format=format))
        figure_row(page, "Total facturado", self.total, replace(TOTAL, size=13, format=format))
        if abs(gap := self.total - exact) >= 10.0**-revision.decimals + 1e-12 * abs(exact):
            figure_row(
                page,
                f"Diferencia con este cálculo, pues se liquidó con peajes {revision.release}",
                gap,
                REMARK,
            )
        elif round(exact, 2) != self.total:
            page.line(
                "Difiere del peaje de abajo por el redondeo, que cuadra también el total de cada "
                "propietario.",
                REMARK,
            )
        if self.usage:
            self._energy(page)

    def bare_page(self) -> Page:
        page = titled_page(self.agent, max((abs(each.row.amount) / UNITS for each in self.issued), default=0))
        page.line(
            f"Periodo: {self.revision.month.in_words}. En la última versión no tiene ningún usuario.", REMARK
        )
        self.show(page, 0.0)
        return page

    def sheets(self) -> list[Page]:
        return [self._documents(), *([self._meters()] if self.usage else [])]

    def _energy(self, page: Page) -> None:
        page.section("Su energía [MWh]", f"La hoja {METERS} tiene la de cada medidor.")
        for side, title in SIDE_TITLES.items():
            if own := [each for each in self.usage if each.entry.side is side]:
                energy = float(sum(self.hours @ each.megawatts for each in own))
                figure_row(page, title, energy, replace(PLAIN, format=Format.POWER))
                if estimated := sum(each.estimated for each in own):
                    figure_row(
                        page, "De ella, estimada", estimated, replace(REMARK, format=Format.POWER, indent=1)
                    )
        if lacking := [f"«{each.entry.meter}» en {each.gaps}" for each in self.usage if each.gaps]:
            outcome = "Se han estimado" if any(each.estimated for each in self.usage) else "Cuentan como 0"
            page.line(f"Faltan lecturas de {listing(lacking, 3)}. {outcome}.", REMARK)

    def _documents(self) -> Page:
        sheet, issued = Listing(DOCUMENTS, self.revision.currency), self.issued
        sheet.show(
            Column("Documento", [each.row.document for each in issued]),
            Column("Tipo", [each.title for each in issued]),
            Column("Emitido", [each.revision.issued[:10] for each in issued]),
            Column("Propietario", [typed_identifier(each.row.owner) for each in issued]),
        )
        amounts = [each.row.amount / UNITS for each in issued]
        sheet.figures("Importe", amounts, money_format(each.revision for each in issued), summed=True)
        return sheet.page("La factura y las notas del mes", "Lo que cada documento debe a cada propietario.")

    def _meters(self) -> Page:
        sheet, usage = Listing(METERS, None), self.usage
        entries, days = [each.entry for each in usage], [np.flatnonzero(each.days) + 1 for each in usage]
        sheet.show(
            Column("Medidor", [typed_identifier(entry.meter) for entry in entries]),
            Column("Usuario", [typed_identifier(entry.user) for entry in entries]),
            Column("Nudo", [typed_identifier(entry.node) for entry in entries]),
            Column("Lado", [SIDE_TITLES[entry.side] for entry in entries]),
            Column("Días", [f"del {own[0]} al {own[-1]}" for own in days]),
        )
        sheet.figures("Factor", [entry.factor for entry in entries], Format.RATE, unless_all=1)
        sheet.figures("MWh", [self.hours @ each.megawatts for each in usage], Format.POWER, summed=True)
        sheet.figures("MWh estimados", [each.estimated for each in usage], Format.POWER, summed=True)
        if any(each.gaps for each in usage):
            sheet.show(Column("Sin lectura", [each.gaps or None for each in usage], wrapped_width=50))
        return sheet.page(
            "La energía de cada medidor",
            "La de los días en que fue suyo, con su Factor. Incluye la estimada.",
        )
