"""Resp_Zonas: what each zone's users pay for each zone's lines, and the net transfers."""

import numpy as np

from peajes.arrays import Floats, ratio, sum_by
from peajes.case import Case
from peajes.report import names
from peajes.report.layout import REMARK, TITLE, Column, Format, Labels, Page
from peajes.tolls.settlement import Tolls


def zone_payments(case: Case, tolls: Tolls) -> Floats:
    """[zone of the user, zone of the line], tie lines last."""
    count = len(case.zones)
    line_charges = tolls.line_charges.sum(axis=0)

    def by_annuity(charges: Floats, lines: Floats) -> Floats:
        return np.outer(
            charges.sum(axis=0), ratio(sum_by(lines, case.line_zone, count + 1), float(lines.sum()))
        )

    paid = by_annuity(tolls.planned, line_charges * case.lines.planned)
    for side in tolls.allocations[tolls.chosen].values():
        paid += (
            by_annuity(side.charges, line_charges * ~case.lines.planned)
            if side.by_zone is None
            else side.by_zone
        )
    return sum_by(paid.T, case.nodes.zone[case.users.node], count).T


def zones_page(case: Case, tolls: Tolls) -> Page:
    zones, paid = [zone.name for zone in case.zones], zone_payments(case, tolls)
    page = Page(names.ZONES, [24, *[19] * (len(zones) + 2)], landscape=True)
    page.line("Pagos entre zonas", TITLE)
    page.line(f"Importes del año con el método {tolls.chosen}.", REMARK)

    def matrix(corner: str, headers: list[str], amounts: Floats, format: Format) -> None:
        amounts = np.column_stack([amounts, amounts.sum(axis=1)])
        columns = [Column(header, values, format) for header, values in zip(headers, amounts.T, strict=True)]
        page.table(
            [Column(corner, Labels.of_ids(zones)), *columns],
            ["Total", *amounts.sum(axis=0).round(4).tolist()],
        )

    page.section(
        "Quién paga qué tramos",
        "Cada fila son los usuarios de una zona; cada columna, los tramos de una zona.",
    )
    matrix("Usuarios de", [*zones, "Interconexiones", "Total"], paid, Format.MONEY)
    page.section(
        "Transferencias netas",
        "Lo que la zona de la fila paga a la de la columna, menos lo que recibe de ella. "
        "No incluye las interconexiones.",
    )
    matrix("Paga", [*zones, "Pago neto"], paid[:, :-1] - paid[:, :-1].T, Format.MONEY_CHANGE)
    return page
