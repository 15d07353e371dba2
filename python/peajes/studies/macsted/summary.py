"""Resp_MACSTED_Resumen."""

import numpy as np

from peajes.model.arrays import sum_by
from peajes.model.fields import declared_in
from peajes.model.notices import Notices
from peajes.model.settings import Settings
from peajes.results.tables import Column, Format, Labels
from peajes.studies.macsted.outcome import Outcome
from peajes.studies.macsted.tables import LOSSES, OPTIONS, SECTIONS, STATEMENT, USERS, roles
from peajes.studies.pages import assumptions, figures, largest, new_printed_page, summary_page
from peajes.workbook.layout.page import Area, Page, column_width
from peajes.workbook.schema.studies.macsted import MacstedSettings

SUMMARY = "Resp_MACSTED_Resumen"
_GROUPS = ("Demanda", "Generación", "Transportistas")  # in the order of `roles`


def summary(outcome: Outcome, settings: MacstedSettings, notices: Notices) -> Page:
    system, sizing, payers = outcome.system, outcome.sizing, outcome.payers
    users, names = system.case.users, system.conductors.ids
    first = Column("", Labels.of_ids([*system.ids, *(users.ids[user] for user in payers.user)]))
    page = summary_page(
        SUMMARY,
        "MACSTED: peaje del sistema económicamente dimensionado",
        "Cada tramo cobra la anualidad de su conductor ideal, más la mitad de la diferencia entre "
        "el coste de "
        "sus pérdidas y el de las reales. La NCC 9 reparte las anualidades reales por MVA × km.",
        [max(column_width(first), 16), 16, 16, 16, 16, 16],
        notices,
    )
    macsted, ncc9 = float(outcome.macsted.sum()), float(outcome.ncc9.sum())
    totals = [float(amounts.sum()) for amounts in (sizing.ideal_annuity, sizing.adjustment, sizing.toll)]
    page.section("Resultado anual")
    figures(
        page,
        [
            ("Anualidades de los conductores ideales", totals[0], Format.MONEY),
            ("Ajuste por pérdidas", totals[1], Format.MONEY_CHANGE),
            ("Pagan los usuarios con MACSTED", macsted, Format.MONEY),
            ("Pagan con la NCC 9 (anualidades reales)", ncc9, Format.MONEY),
        ],
    )
    shown, omitted = largest(np.abs(sizing.toll))
    page.section("Peaje por tramo", f"{omitted}El detalle está en {SECTIONS} y {OPTIONS}.")
    page.table(
        [
            Column("Tramo", Labels.of_ids(system.ids, shown)),
            Column("Instalado", Labels.of_ids(names, system.installed[shown])),
            Column("Ideal", Labels.of_ids(names, sizing.ideal[shown])),
            Column("Anualidad ideal", sizing.ideal_annuity[shown], Format.MONEY),
            Column("Ajuste", sizing.adjustment[shown], Format.MONEY_CHANGE),
            Column("Peaje", sizing.toll[shown], Format.MONEY),
        ],
        () if omitted else ("Total", None, None, *totals),
    )
    _losses(page, outcome)
    common = declared_in(Settings)
    assumptions(
        page,
        settings,
        [(common[name], getattr(system.case.settings, name)) for name in ("rate", "useful_life", "upkeep")],
    )
    new_printed_page(page)
    shown, omitted = largest(np.maximum(outcome.macsted, outcome.ncc9))
    page.section(
        "Peaje por usuario",
        f"{omitted}Una diferencia negativa es un ahorro. El detalle está en {USERS} y {STATEMENT}.",
    )
    area = page.table(
        [
            Column("Usuario", Labels.of_ids(users.ids, payers.user[shown])),
            Column("MACSTED", outcome.macsted[shown], Format.MONEY),
            Column("NCC 9", outcome.ncc9[shown], Format.MONEY),
            Column("Diferencia", (outcome.macsted - outcome.ncc9)[shown], Format.MONEY_CHANGE),
            Column("MVA de punta", payers.peak[shown], Format.POWER),
            Column("km", payers.distance[shown], Format.POWER),
        ],
        () if omitted else ("Total", macsted, ncc9, round(macsted - ncc9, 4), None, None),
    )
    page.chart("column", "Peaje anual por usuario", Area(area.top, 0, area.bottom, 2))
    return page


def _losses(page: Page, outcome: Outcome) -> None:
    losses, role = outcome.losses, roles(outcome).codes
    present = np.unique(role)
    columns = [
        Column(header, sum_by(values, role, len(_GROUPS))[present], format)
        for header, values, format in (
            ("MWh reales", losses.real, Format.POWER),
            ("MWh ideales", losses.ideal, Format.POWER),
            ("Coste real", losses.cost, Format.MONEY),
            ("Ajuste", losses.adjustment, Format.MONEY_CHANGE),
            ("Coste neto", losses.net_cost, Format.MONEY),
        )
    ]
    page.section(
        "Quién paga las pérdidas del primer año",
        "Los usuarios pagan las pérdidas reales al comprar o vender energía, fuera del peaje. Con el ajuste, "
        "el transportista asume la mitad de lo que su conductor pierde de más, o cobra la mitad de lo que "
        f"ahorra. El detalle está en {LOSSES}.",
    )
    page.table(
        [Column("Parte", Labels(_GROUPS, present)), *columns],
        ("Total", *(round(float(column.array().sum()), 6) for column in columns)),
    )
