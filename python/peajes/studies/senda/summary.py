"""Resp_Senda_Resumen."""

from dataclasses import replace

from peajes.engine.methods.registry import method_named
from peajes.model.notices import Notices
from peajes.model.text import percent
from peajes.results.tables import Format
from peajes.studies.pages import summary_page
from peajes.studies.senda import tables
from peajes.studies.senda.path import TariffPath
from peajes.workbook.layout.page import HEADER, Page, Style

_WIDTHS = (9, *[21] * 6)
_CHART_ROWS = 15


def summary(path: TariffPath, notices: Notices) -> Page:
    case, rows = path.cases[0], len(path.years) + 4
    remark = f"Método: {method_named(case.settings.method).title}. {rule_in_words(path)}"
    page = summary_page(tables.SUMMARY, title_of(path), remark, _WIDTHS, notices)
    _assumptions(page, path)
    page.make_room(rows)
    page.section("Conciliación de cada año", f"Cada término está en {tables.RECONCILIATION}.")
    page.table(tables.reconciled_columns(path))
    if path.cap is not None:
        page.make_room(rows)
        page.section("Lo que hace el tope")
        page.table(tables.cap_columns(path))
    charges, tariffs = tables.agent_columns(path)
    for title, note, columns in (
        ("Tarifa media, por MWh", "", tables.mean_tariff_columns(path)),
        ("Tarifa de quienes más pagan, por MWh", f"Todos los agentes están en {tables.PATH}.", tariffs),
    ):
        if len(columns) > 1:
            page.make_room(rows + _CHART_ROWS)
            page.section(title, note)
            page.chart(
                "line" if len(path.years) > 1 else "column",
                "",
                page.table(columns),
                Format.MONEY,
                _CHART_ROWS,
            )
    if len(charges) > 1:
        page.make_room(rows)
        page.section("Cargo de cada agente")
        page.table(charges)
    return page


def title_of(path: TariffPath) -> str:
    first, last = path.numbers[0], path.numbers[-1]
    return f"Senda tarifaria de {first}" + f" a {last}" * (last > first)


def rule_in_words(path: TariffPath) -> str:
    if path.cap is None:
        return "No hay tope de subida, así que cada año se cobra entero."
    return (
        f"El cargo por MWh de un agente no sube más de un {percent(path.cap)} al año. El exceso pasa a los "
        "demás agentes de su lado, hasta sus propios topes. Lo que no cabe se difiere al año siguiente, con "
        f"un interés del {percent(path.cases[0].settings.rate)}. El primer año y un agente nuevo no tienen "
        "tope."
    )


def _assumptions(page: Page, path: TariffPath) -> None:
    page.section("Lo que cambia cada año", "Los factores multiplican las cifras del libro.")
    *figures, changes = tables.assumed_columns(path)
    area, span = page.table(figures), len(_WIDTHS) - len(figures)
    page.put(area.top, len(figures), changes.header, replace(HEADER, align="left", indent=1), span)
    for row, text in enumerate(changes.cells(slice(None)), area.top + 1):
        page.put(row, len(figures), text, Style(align="left", wrap=True, indent=1), span)
