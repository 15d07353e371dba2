"""Resp_Zonas: what each zone's users pay for each zone's lines, and the net transfers."""

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.case import Case
from peajes.reports.pages.scope import scope
from peajes.results import names
from peajes.results.tables import Column, Format, Labels
from peajes.results.zones import TIE_LINES, ZonePayments
from peajes.workbook.layout.page import REMARK, TITLE, Page


def zones_page(payments: ZonePayments, case: Case) -> Page:
    zones, places = payments.zones, payments.places
    page = Page(names.ZONES, [24, *[19] * (len(places) + 1)], landscape=True)
    page.line("Pagos entre zonas", TITLE)
    page.line(f"Método: {case.settings.method}. {scope(case)}", REMARK)

    def matrix(corner: str, rows: list[str], headers: list[str], amounts: Floats, format: Format) -> None:
        amounts = np.column_stack([amounts, amounts.sum(axis=1)])
        columns = [Column(header, values, format) for header, values in zip(headers, amounts.T, strict=True)]
        page.table(
            [Column(corner, Labels.of_ids(rows)), *columns], ["Total", *amounts.sum(axis=0).round(4).tolist()]
        )

    def transfers(title: str, remark: str, amounts: Floats) -> None:
        shown = [place for place in range(len(amounts)) if place < len(zones) or amounts[place].any()]
        rows = [places[place] for place in shown]
        page.make_room(len(rows) + 5)
        page.section(title, remark)
        matrix("Paga", rows, [*rows, "Pago neto"], amounts[np.ix_(shown, shown)], Format.MONEY_CHANGE)

    page.section(
        "Quién paga qué tramos",
        "Cada fila son los usuarios de una zona; cada columna, los tramos de una zona.",
    )
    matrix("Usuarios de", zones, [*zones, TIE_LINES, "Total"], payments.paid, Format.MONEY)
    transfers(
        "Transferencias netas",
        "Lo que la zona de la fila paga a la de la columna, menos lo que recibe de ella. "
        "No incluye las interconexiones.",
        payments.by_use,
    )
    if payments.by_income.any():
        transfers(
            "Transferencias por el ingreso tarifario",
            "El ingreso que generan los tramos de la fila y que rebaja el cargo de los de la columna. "
            "Depende de Reparto_ingreso.",
            payments.by_income,
        )
    if payments.by_substations.any():
        transfers(
            "Transferencias por las subestaciones",
            "Lo que los tramos de la fila cargan de las subestaciones de la columna. Depende del Nudo de "
            "cada una.",
            payments.by_substations,
        )
    if payments.by_income.any() or payments.by_substations.any():
        transfers("Transferencias en total", "La suma de las anteriores.", payments.total)
    return page
