"""Resp_Resumen: one printed page."""

from dataclasses import replace
from typing import Any

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results
from peajes.engine.methods.registry import method_named
from peajes.engine.review.findings import FAILED
from peajes.model.arrays import ratio
from peajes.model.case import Case
from peajes.model.fields import Field, Kind, declared_in
from peajes.model.notices import Level, Notices
from peajes.model.settings import Settings
from peajes.model.text import figure, percent
from peajes.reports.pages.scope import scope
from peajes.results import names
from peajes.results.accounts import Accounts, with_the_rest
from peajes.results.notices import sentence
from peajes.results.summary import Summary
from peajes.results.tables import Column, Format, Table
from peajes.workbook.layout.page import (
    GREY,
    HEADER,
    PLAIN,
    REMARK,
    SECTION,
    TITLE,
    TOTAL,
    Area,
    Chart,
    Page,
    Style,
)

_WIDTHS = (35, 20, 11, 11, 22, 20)
_MOST_AGENTS, _MOST_LINES, _MOST_WARNINGS = 10, 5, 6
_LOADING_HEADERS = ("Tramo", "Flujo máximo [MW]", "FMAX", "Uso máx.", "Uso medio", "Horas al límite")
_MINOR = Style(size=10, color=GREY)
_TERM_STYLES = {
    "sumando": PLAIN,
    "desglose": _MINOR,
    "total": TOTAL,
    "diferencia": _MINOR,
    "aparte": PLAIN,
}
_ALWAYS_SHOWN = {
    "Metodo",
    "Comparar",
    "Peso_generacion",
    "Tasa",
    "Vida_util",
    "OyM",
    "Descontar_ingreso",
    "Ponderacion",
    "Flujos_circulares",
    "Neteo",
    "CENS",
    "Base_sello",
}


def summary_page(results: Results, summary: Summary, notices: Notices) -> Page:
    case, tolls = results.case, results.tolls
    page = Page(names.SUMMARY, _WIDTHS, one_page=True)
    page.line("Peajes de transmisión: resumen", replace(TITLE, size=18))
    page.line(
        f"Método: {method_named(case.settings.method).title}. Estados de la red: {origin_of_states(case)}. "
        + scope(case),
        REMARK,
    )
    _totals(page, summary, case.settings)
    if tolls:
        _agents(page, results.billed_case, tolls)
        _review(page, summary.checks_table())
    else:
        page.section(
            "Peajes", "No hay costes. Escriba en Tramos la Anualidad de cada tramo, su VNR, o km y Coste_km."
        )
    _loaded_lines(page, summary.loading)
    _warnings(page, notices)
    _parameters(page, case.settings)
    return page


def origin_of_states(case: Case) -> str:
    if not case.is_dispatched:
        return "flujos dados" if case.given else "inyecciones medidas con flujo de cargas DC"
    return "despacho económico con flujo de cargas DC" + " y pérdidas" * case.settings.with_losses


def _totals(page: Page, summary: Summary, settings: Settings) -> None:
    """The reconciliation on the left, and the size of the system on the right."""
    page.row += 1
    top = page.row
    left, span = (3, 2) if summary.terms else (0, 1)
    page.put(top, left, "El sistema", SECTION)
    for row, (label, value) in enumerate(summary.system.items(), top + 1):
        page.put(row, left, label, span=span)
        page.put(row, left + span, value, Style(Format.WHOLE))
    if summary.terms:
        page.put(top, 0, settings.in_currency("Conciliación"), SECTION)
    for row, term in enumerate(summary.terms, top + 1):
        style = _TERM_STYLES[term.role]
        part = f": la parte del {summary.span}" * (term.role == "total" and summary.span != "año")
        page.put(row, 0, "    " * (term.role == "desglose") + term.concept + part, style)
        page.put(row, 1, float(term.amounts.sum()), replace(style, format=Format.MONEY))
    page.row = top + 1 + max(len(summary.system), len(summary.terms))


def _agents(page: Page, case: Case, tolls: Tolls) -> None:
    bills = tolls.bills.charges
    accounts = Accounts.with_any(case, bills)
    if not len(accounts):
        page.section("Cargos por agente", "No queda nada que cobrar a los agentes.")
        return
    charges = accounts.gather(bills).sum(axis=0)
    order = np.argsort(-charges.round(2), kind="stable")
    titles, (charges,) = with_the_rest(accounts.select(order).titles(), charges[None, order], _MOST_AGENTS)
    page.section(case.settings.in_currency("Cargos por agente"))
    total = float(charges.sum())
    area = page.table(
        [
            Column("Agente", titles),
            Column("Cargo", charges, Format.MONEY),
            Column("Cuota", ratio(charges, total), Format.SHARE),
        ],
        ["Total", total, 1.0],
    )
    page.row = max(page.row, area.top + 11)
    page.charts.append(Chart("bar", "", area._replace(right=1), Area(area.top, 3, page.row - 1, 5)))


def _review(page: Page, checks: Table) -> None:
    page.section("Revisión de los peajes")
    rows = [
        (["Comprobación", "Valor", "Umbral", "Resultado"], HEADER),
        *((row, PLAIN) for row in checks.rows()),
    ]
    for (concept, share, limit, verdict), style in rows:
        if style is PLAIN and verdict == FAILED:
            style = Style(bold=True, color="9C3A00")
        page.put(page.row, 0, concept, replace(style, align="left"), span=3)
        for column, value in enumerate((share, limit, verdict), 3):
            page.put(page.row, column, value, replace(style, format=Format.SHARE, align="right"))
        page.row += 1


def _loaded_lines(page: Page, loading: Table) -> None:
    if len(loading):
        page.section("Tramos más cargados")
        page.table(
            [
                replace(column, header=header, values=column.values[:_MOST_LINES])
                for header, column in zip(_LOADING_HEADERS, loading.columns, strict=True)
            ]
        )


def _warnings(page: Page, notices: Notices) -> None:
    warnings = [notice for notice in notices if notice.level is Level.WARNING]
    page.section("Avisos")
    for notice in warnings[:_MOST_WARNINGS]:
        text = sentence(notice)
        page.line(
            "• " + (text if len(text) <= 800 else f"{text[:770]}… (sigue en {names.NOTICES})"),
            Style(size=10),
            audited=False,
        )
    if len(warnings) > _MOST_WARNINGS:
        page.line(f"Hay {len(warnings) - _MOST_WARNINGS} más en {names.NOTICES}.", REMARK, audited=False)
    elif not warnings:
        page.line("Ninguno.", Style(size=10), audited=False)


def _parameters(page: Page, settings: Settings) -> None:
    page.section("Parámetros")
    shown = [
        f"{field.name}\u00a0=\u00a0{shown_value(field, value)}"
        for field, value in values_of(settings)
        if field.name in _ALWAYS_SHOWN or value != field.default
    ]
    page.line("; ".join(shown) + ". Los demás tienen su valor predeterminado.", Style(size=10))


def values_of(settings: object) -> list[tuple[Field, Any]]:
    return [(field, getattr(settings, name)) for name, field in declared_in(type(settings)).items()]


def parameter_format(field: Field) -> Format:
    return {Kind.SHARE: Format.SHARE, Kind.NUMBER: Format.MONEY}.get(field.kind, Format.GENERAL)


def shown_value(field: Field, value: Any) -> str:
    match field.kind:
        case _ if value is None:
            return "en blanco"
        case Kind.SHARE:
            return percent(value)
        case Kind.NUMBER:
            return figure(value, 6)
        case Kind.FLAG:
            return "sí" if value else "no"
        case Kind.CHOICES:
            return ", ".join(value) or "ninguno"
        case _:
            return str(value)
