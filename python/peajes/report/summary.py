"""Resp_Resumen: one printed page."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from peajes.arrays import batches, ratio
from peajes.calculation import Results
from peajes.case import Case, Side
from peajes.methods import METHODS
from peajes.notices import Level, Notices
from peajes.report import names
from peajes.report.accounts import Accounts
from peajes.report.fingerprint import fingerprint
from peajes.report.layout import (
    GREY,
    PALE,
    PLAIN,
    REMARK,
    SECTION,
    TITLE,
    Area,
    Chart,
    Column,
    Format,
    Labels,
    Page,
    Style,
    Value,
)
from peajes.report.notices import sentence
from peajes.schema.fields import Field, Kind, parameters_of
from peajes.schema.settings import Settings
from peajes.text import figure, percent
from peajes.tolls.settlement import Tolls
from peajes.version import __version__

FINGERPRINT_LABEL = "Huella de los datos"
_WIDTHS = (33, 20, 11, 11, 22, 20)
_MOST_AGENTS, _MOST_LINES, _MOST_WARNINGS = 10, 5, 4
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


def summary_page(results: Results, notices: Notices) -> Page:
    case, tolls = results.case, results.tolls
    page = Page(names.SUMMARY, _WIDTHS, one_page=True)
    page.line("Peajes de transmisión: resumen", replace(TITLE, size=18))
    origin = "flujos dados" if case.given else "despacho económico con flujo de cargas DC"
    page.line(f"Método: {METHODS[case.settings.method].title}. Estados de la red: {origin}.", REMARK)
    _totals(page, results)
    if tolls:
        _agents(page, case, tolls)
    else:
        page.section(
            "Peajes", "No hay costes. Escriba en Tramos la Anualidad de cada tramo, su VNR, o km y Coste_km."
        )
    _loaded_lines(page, results)
    _warnings(page, notices)
    _parameters(page, case.settings)
    page.row += 1
    for label, value, audited in (
        (FINGERPRINT_LABEL, fingerprint(case), True),
        ("Calculado con", f"peajes {__version__}", False),
    ):
        page.put(page.row, 0, label, REMARK)
        page.put(page.row, 1, value, REMARK, span=5, audited=audited)
        page.row += 1
    return page


def _totals(page: Page, results: Results) -> None:
    """The reconciliation on the left, and the size of the system on the right."""
    case, states, tolls = results.case, results.states, results.tolls
    hours = case.scenarios.total_hours
    served = np.concatenate(
        [states.select(part).side_power(Side.DEMAND).sum(axis=1) for part in batches(len(states), 512)]
    )
    system: list[tuple[str, Value]] = [
        ("Nudos", len(case.nodes.ids)),
        ("Tramos", len(case.lines.ids)),
        ("Escenarios", len(states)),
        ("Horas", float(hours.sum())),
        ("Demanda máxima [MW]", float((served + states.unserved).max())),
        ("Energía servida [MWh]", float(served @ hours)),
        ("Energía no suministrada [MWh]", float(states.unserved @ hours)),
    ]
    if not case.given:
        system.append(("Coste de operación, con ENS", float(states.cost @ hours)))
    page.row += 1
    top, left = page.row, 3 if tolls else 0
    span = 2 if tolls else 1
    page.put(top, left, "El sistema", SECTION)
    for row, (label, value) in enumerate(system, top + 1):
        page.put(row, left, label, span=span)
        page.put(row, left + span, value, Style(Format.WHOLE))
    page.row = top + 1 + len(system)
    if tolls:
        page.put(top, 0, "Conciliación", SECTION)
        rows = _reconciliation(case, tolls)
        for row, (label, amount, style) in enumerate(rows, top + 1):
            page.put(row, 0, label, style)
            page.put(row, 1, amount, replace(style, format=Format.MONEY))
        page.row = max(page.row, top + 1 + len(rows))


def _reconciliation(case: Case, tolls: Tolls) -> list[tuple[str, float, Style]]:
    generation, demand = (float(tolls.charges(tolls.chosen, side).sum()) for side in Side)
    socialised = sum(float(tolls.socialised(tolls.chosen, side).sum()) for side in Side)
    owed, income, surplus = (float(amounts.sum()) for amounts in (tolls.owed, tolls.income, tolls.surplus))
    part, strong = Style(size=10, color=GREY), Style(bold=True, fill=PALE, rule_above=True)
    return [
        ("Ingreso tarifario" + ("" if case.settings.deduct_income else " (no se descuenta)"), income, PLAIN),
        *([("Menos el excedente", -surplus, PLAIN)] if surplus else []),
        ("Cargos a los agentes", generation + demand, PLAIN),
        ("    a la generación", generation, part),
        ("    a la demanda", demand, part),
        ("    del total, socializado", socialised, part),
        ("    del total, por tramos planificados", float(tolls.planned.sum()), part),
        ("Anualidades", owed, strong),
        ("Diferencia", round(income - surplus + generation + demand - owed, 2), part),
    ]


def _agents(page: Page, case: Case, tolls: Tolls) -> None:
    bills = partial(tolls.charges, tolls.chosen)
    accounts = Accounts.with_any(case, bills)
    if not len(accounts):
        page.section("Cargos por agente", "No queda nada que cobrar a los agentes.")
        return
    charges = accounts.gather(bills).sum(axis=0)
    order = np.argsort(-charges.round(2), kind="stable")
    titles, charges = accounts.select(order).titles(), charges[order]
    if len(titles) > _MOST_AGENTS:
        kept = _MOST_AGENTS - 1
        titles, charges = (
            [*titles[:kept], f"Otros {len(titles) - kept}"],
            np.append(charges[:kept], charges[kept:].sum()),
        )
    page.section("Cargos por agente")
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


def _loaded_lines(page: Page, results: Results) -> None:
    case, flows = results.case, results.states.flows
    if not case.lines.ids:
        return
    peak = results.states.peak_flows()
    limit = np.where(np.isfinite(case.lines.limit), case.lines.limit, np.nan)
    top = np.lexsort((-peak.round(6), -np.nan_to_num(peak / limit).round(9)))[:_MOST_LINES]
    carried = np.abs(flows[:, top])
    at_limit = case.scenarios.total_hours @ (carried >= limit[top] - 1e-6)
    page.section("Tramos más cargados")
    page.table(
        [
            Column("Tramo", Labels.of_ids(case.lines.ids, top)),
            Column("Flujo máximo [MW]", peak[top], Format.MONEY),
            Column("FMAX", limit[top], Format.WHOLE),
            Column("Uso máx.", peak[top] / limit[top], Format.SHARE),
            Column("Uso medio", case.scenarios.weights @ carried / limit[top], Format.SHARE),
            Column("Horas al límite", np.where(np.isnan(limit[top]), np.nan, at_limit), Format.WHOLE),
        ]
    )


def _warnings(page: Page, notices: Notices) -> None:
    warnings = [notice for notice in notices if notice.level is Level.WARNING]
    page.section("Avisos")
    for notice in warnings[:_MOST_WARNINGS]:
        text = sentence(notice)
        page.line(
            "• " + (text if len(text) <= 360 else f"{text[:330]}… (sigue en {names.NOTICES})"), Style(size=10)
        )
    if len(warnings) > _MOST_WARNINGS:
        page.line(f"Hay {len(warnings) - _MOST_WARNINGS} más en {names.NOTICES}.", REMARK)
    elif not warnings:
        page.line("Ninguno.", Style(size=10))


def _parameters(page: Page, settings: Settings) -> None:
    page.section("Parámetros")
    declared = [(field, getattr(settings, attribute)) for attribute, field in parameters_of(Settings).items()]
    shown = [
        f"{field.name}\u00a0=\u00a0{_shown(field, value)}"
        for field, value in declared
        if field.name in _ALWAYS_SHOWN or value != field.default
    ]
    page.line("; ".join(shown) + ". Los demás tienen su valor predeterminado.", Style(size=10))


def _shown(field: Field, value: Any) -> str:
    match field.kind:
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
