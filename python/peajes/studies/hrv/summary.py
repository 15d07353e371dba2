"""Resp_HRV_Resumen."""

import math
from collections.abc import Sequence
from dataclasses import replace

from peajes.model.arrays import Floats
from peajes.model.notices import Notices
from peajes.results.tables import Column, Format, Labels
from peajes.studies.hrv.accounts import SIDES, Accounts, Comparison
from peajes.studies.hrv.gains import PARTIES, Takings, who_gains
from peajes.studies.hrv.tables import GAINS, LINES, PERIODS, PRICES, TARIFFS
from peajes.studies.hrv.tariffs import Tariffs
from peajes.studies.pages import assumptions, new_printed_page, summary_page
from peajes.workbook.layout.page import HEADER, PLAIN, REMARK, Area, Page, Style
from peajes.workbook.schema.studies.hrv import Foresight, HrvSettings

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
    ("Queda a la demanda tras el cargo", "net_consumers", Format.WHOLE, True),
    ("Queda a la generación tras el cargo", "net_producers", Format.WHOLE, True),
)


def summary(comparison: Comparison, tariffs: Tariffs, settings: HrvSettings, notices: Notices) -> Page:
    outlook = (
        "mirando un solo periodo cada vez"
        if settings.foresight is Foresight.MYOPIC
        else "en todo el horizonte"
    )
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
        [15, 20, 20, 20, 20],
        notices,
    )
    _gains(page, comparison, settings.periods)
    _last_period(page, comparison, settings.periods)
    _payments(page, tariffs)
    _three_cases(page, comparison)
    _revenue(page, comparison.regulated)
    _against_the_stamp(page, tariffs)
    assumptions(page, settings)
    return page


def _charted(page: Page, title: str, remark: str, columns: list[Column], series: int) -> None:
    """A printed page with a table by period, and a chart of its first `series` columns."""
    new_printed_page(page)
    page.section(title, remark)
    area = page.table([Column("Periodo", list(range(len(columns[0].values)))), *columns])
    page.chart("line", title, Area(area.top, 0, area.bottom, series), columns[0].format)


def _three_cases(page: Page, comparison: Comparison) -> None:
    regulated, unexpanded, optimum = comparison.regulated, comparison.unexpanded, comparison.optimum

    def three_cases(name: str, format: Format, base: Floats | float = 0.0) -> list[Column]:
        return [
            Column(comparison.regulated_name, getattr(regulated, name) - base, format),
            Column("Sin ampliar", getattr(unexpanded, name) - base, format),
            Column(comparison.optimum_name, getattr(optimum, name) - base, format),
        ]

    _charted(
        page,
        "Bienestar anual ganado",
        f"Frente a la red sin ampliar. El detalle está en {PERIODS} y {LINES}.",
        [
            *three_cases("welfare", Format.WHOLE, unexpanded.welfare),
            Column("MW añadidos", regulated.total_added, Format.MONEY),
        ],
        3,
    )
    _charted(
        page,
        "Dispersión de los precios de nudo",
        f"Desviación típica entre nudos, por MWh. El precio de cada uno está en {PRICES}.",
        [*three_cases("spread", Format.MONEY), Column("Precio medio", regulated.mean_price, Format.MONEY)],
        3,
    )


def _revenue(page: Page, accounts: Accounts) -> None:
    _charted(
        page,
        "Renta de congestión y cargo fijo",
        "Al ampliar bajan las diferencias de precio, y el tope deja que el cargo fijo reponga la renta "
        "perdida. Un cargo fijo negativo es una devolución a los usuarios.",
        [
            Column("Renta", accounts.rent, Format.WHOLE),
            Column("Cargo fijo", accounts.fee, Format.WHOLE),
            Column("Ingreso total", accounts.rent + accounts.fee, Format.WHOLE),
            Column("Coste de ampliar", accounts.expansion_cost, Format.WHOLE),
        ],
        4,
    )


def _against_the_stamp(page: Page, tariffs: Tariffs) -> None:
    _charted(
        page,
        "Tarifa HRV y sello indexado, por MWh",
        "La tarifa es todo el ingreso de la empresa: renta y cargo fijo. "
        f"El cargo fijo por separado está en {TARIFFS}.",
        [
            Column(f"{name}, {side}", by_side[index], Format.MONEY)
            for index, side in enumerate(SIDES)
            for name, by_side in (("HRV", tariffs.regulated), ("Sello", tariffs.stamp))
        ],
        4,
    )
    _charted(
        page,
        "Ahorro anual frente al sello",
        "Lo que cada lado pagaría con el sello por la misma energía, menos su parte de la renta y del cargo "
        f"fijo. Un ahorro negativo es pagar más con HRV. Los pagos de cada periodo están en {TARIFFS}.",
        [
            *(
                Column(side.capitalize(), saved, Format.WHOLE)
                for side, saved in zip(SIDES, tariffs.saving, strict=True)
            ),
            Column("Total", tariffs.saving.sum(axis=0), Format.WHOLE),
        ],
        3,
    )


def _totalled(page: Page, parties: Sequence[str], amounts: dict[str, Floats]) -> None:
    """A row for each party, and their total."""
    names = Column("Parte", Labels.of_ids([party.capitalize() for party in parties]))
    page.table(
        [names, *(Column(header, values, Format.WHOLE) for header, values in amounts.items())],
        ("Total", *(round(math.fsum(values), 2) for values in amounts.values())),
    )


def _gains(page: Page, comparison: Comparison, period: int) -> None:
    gained = Takings.gained(comparison)
    page.section(f"Quién gana en el periodo {period}")
    page.line(who_gains(comparison), audited=False)  # the table below has its figures
    page.line(
        "Cambios frente a la red sin ampliar, con la misma demanda y el mismo tope. La ganancia acumulada "
        f"suma todos los periodos, sin descontar. El detalle está en {GAINS}.",
        REMARK,
    )
    amounts = {
        "Antes del cargo fijo": gained.surplus[:, -1],
        "Por el cargo fijo": -gained.fee[:, -1],
        "Ganancia anual": gained.net[:, -1],
        "Ganancia acumulada": gained.net.sum(axis=1),
    }
    _totalled(page, PARTIES, amounts)


def _payments(page: Page, tariffs: Tariffs) -> None:
    page.section(
        "Pagos acumulados con HRV y con el sello",
        "Desde el periodo 1, sin descontar y por la misma energía. El pago con HRV incluye la renta de "
        "congestión, que ya va en los precios. Un ahorro negativo es pagar más con HRV.",
    )
    yearly = {"Con HRV": tariffs.paid, "Con el sello": tariffs.paid_by_stamp, "Ahorro": tariffs.saving}
    _totalled(page, SIDES, {header: values[:, 1:].sum(axis=1) for header, values in yearly.items()})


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
