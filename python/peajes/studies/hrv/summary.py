"""Resp_HRV_Resumen."""

from dataclasses import replace

import numpy as np

from peajes.notices import Notices
from peajes.report.layout import HEADER, PLAIN, Area, Column, Format, Page, Style
from peajes.schema.studies import HrvSettings
from peajes.studies.hrv.accounts import Comparison, Tariffs
from peajes.studies.hrv.tables import LINES, PERIODS, PRICES, TARIFFS
from peajes.studies.pages import assumptions, new_printed_page, summary_page

SUMMARY = "Resp_HRV_Resumen"
# Label, attribute of Accounts, format, and whether it exists only under the cap.
_LAST_PERIOD = (
    ("MW añadidos", "total_added", Format.MONEY, False),
    ("Precio medio por MWh", "mean_price", Format.MONEY, False),
    ("Dispersión de los precios", "spread", Format.MONEY, False),
    ("Excedente de la demanda", "consumers", Format.WHOLE, False),
    ("Excedente de la generación", "producers", Format.WHOLE, False),
    ("Renta de congestión", "rent", Format.WHOLE, False),
    ("Coste anual de las ampliaciones", "expansion_cost", Format.WHOLE, False),
    ("Bienestar", "welfare", Format.WHOLE, False),
    ("Cargo fijo", "fee", Format.WHOLE, True),
    ("Beneficio de la empresa", "profit", Format.WHOLE, True),
)


def summary(comparison: Comparison, settings: HrvSettings, notices: Notices) -> Page:
    outlook = "mirando un solo periodo cada vez" if settings.foresight == "miope" else "en todo el horizonte"
    search = (
        "La senda es un óptimo local: "
        "ningún cambio cercano de los probados la mejora, pero puede haber otra mejor."
        if comparison.converged
        else "La búsqueda no convergió: la senda es la mejor que se halló, no un óptimo."
    )
    page = summary_page(
        SUMMARY,
        "HRV: ampliación de la red bajo un tope de precios",
        f"La empresa elige las ampliaciones y un cargo fijo buscando su mayor beneficio {outlook}. {search}",
        [12, 20, 20, 20, 20],
        notices,
    )
    _last_period(page, comparison, settings.periods)
    assumptions(page, settings)
    regulated, unexpanded, optimum = comparison.regulated, comparison.unexpanded, comparison.optimum
    periods = Column("Periodo", list(range(settings.periods + 1)))

    def charted(title: str, remark: str, columns: list[Column], series: int) -> None:
        new_printed_page(page)
        page.section(title, remark)
        area = page.table([periods, *columns])
        page.chart("line", title, Area(area.top, 0, area.bottom, series), columns[0].format)

    def three_cases(name: str, format: Format, base: float = 0.0) -> list[Column]:
        best = np.full(settings.periods + 1, getattr(optimum, name)[-1])
        return [
            Column(comparison.regulated_name, getattr(regulated, name) - base, format),
            Column("Sin ampliar", getattr(unexpanded, name) - base, format),
            Column(comparison.optimum_name, best - base, format),
        ]

    charted(
        "Bienestar anual ganado",
        f"Frente a la red sin ampliar. El detalle está en {PERIODS} y {LINES}.",
        [
            *three_cases("welfare", Format.WHOLE, unexpanded.welfare[0]),
            Column("MW añadidos", regulated.total_added, Format.MONEY),
        ],
        3,
    )
    charted(
        "Dispersión de los precios de nudo",
        f"Desviación típica entre nudos, por MWh. El precio de cada uno está en {PRICES}.",
        [*three_cases("spread", Format.MONEY), Column("Precio medio", regulated.mean_price, Format.MONEY)],
        3,
    )
    tariffs = Tariffs.of(regulated, settings)
    charted(
        "Tarifa HRV y sello indexado, por MWh",
        "La tarifa es todo el ingreso de la empresa: renta y cargo fijo. "
        f"El cargo fijo por separado está en {TARIFFS}.",
        [
            Column(f"{name}, {side}", by_side[index], Format.MONEY)
            for index, side in enumerate(("generación", "demanda"))
            for name, by_side in (("HRV", tariffs.regulated), ("Sello", tariffs.stamp))
        ],
        4,
    )
    return page


def _last_period(page: Page, comparison: Comparison, period: int) -> None:
    page.section(
        f"Resultado en el periodo {period}",
        "Bienestar = excedentes + renta − coste de las ampliaciones. Los excedentes son anteriores al cargo "
        "fijo, que solo pasa de los usuarios a la empresa. "
        "Los importes son exactos hasta una millonésima del gasto en energía.",
    )
    cases = {
        "Sin ampliar": comparison.unexpanded,
        comparison.regulated_name: comparison.regulated,
        comparison.optimum_name: comparison.optimum,
    }
    page.put(page.row, 0, "Al año", replace(HEADER, align="left"), 2)
    for column, name in enumerate(cases, 2):
        page.put(page.row, column, name, replace(HEADER, align="right"))
    for label, attribute, format, capped in _LAST_PERIOD:
        page.row += 1
        bold = attribute == "welfare"
        page.put(page.row, 0, label, replace(PLAIN, bold=bold), 2)
        for column, accounts in enumerate(cases.values(), 2):
            if not (capped and accounts is comparison.optimum):
                page.put(page.row, column, float(getattr(accounts, attribute)[-1]), Style(format, bold))
    page.row += 1
