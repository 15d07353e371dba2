"""The sheet Consulta: an agent on the left, and a line on the right."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from peajes.engine.calculation import Results, Stage
from peajes.engine.methods.registry import method_named
from peajes.model.notices import InputError, Notices, Place
from peajes.reports.lookup import agent, line, profiles
from peajes.reports.lookup.cells import FIRST_ROW, Found, Panel, Source
from peajes.reports.lookup.choice import ALERT, CHOICE_COLUMN, choose
from peajes.reports.pages.scope import scope
from peajes.results import names
from peajes.results.tables import Table, Value
from peajes.workbook.cells import sources
from peajes.workbook.cells.grid import Cell, Grid, cell_at
from peajes.workbook.layout.overflow import DATA_ROWS
from peajes.workbook.layout.page import REMARK, TITLE, Page, Sheet

_AGENT, _LINE = range(6), range(7, 11)  # their columns
_CHOICE_ROW = 4
_DRAWN_ON = (names.TOLLS, names.STATEMENT, names.LINE_COSTS)


class Book(sources.Source, Protocol):
    def can_add(self, sheet: str) -> bool: ...


def lookup_sheets(book: Book, results: Results, tables: Mapping[str, Table], notices: Notices) -> list[Sheet]:
    """Consulta and its table, after a whole calculation. A user's sheet of either name is left alone."""
    if results.stage is not Stage.TOLLS:
        return []
    present = {name.casefold(): name for name in book.sheet_names()}
    page, table = (present.get(name.casefold()) for name in (names.LOOKUP, names.LOOKUP_DATA))
    earlier = _if_ours(book, page, names.LOOKUP_TITLE, is_likely=bool(table)) if page else []
    if earlier is None or (table and not page and _if_ours(book, table, profiles.TITLE) is None):
        notices.note(
            Place(page or table or ""),
            "esta hoja no la escribió peajes, y se deja como está. Para consultar los peajes por agente y "
            "por tramo, cámbiele el nombre.",
        )
        return []
    # Workbooks of earlier releases lack both sheets, and must still run.
    if not ((page or book.can_add(names.LOOKUP)) and (table or book.can_add(names.LOOKUP_DATA))):
        notices.note(
            Place(),
            f"no se añade la hoja {names.LOOKUP}, porque el libro está protegido o una hoja de gráfico ocupa "
            "su nombre." + " La que hay queda desactualizada." * bool(page),
        )
        return []
    chosen = earlier[_CHOICE_ROW] if len(earlier) > _CHOICE_ROW else []
    typed = [_as_text(cell_at(chosen, columns[CHOICE_COLUMN])) for columns in (_AGENT, _LINE)]
    data = profiles.profiles_table(results, tables)
    return [data, _page(results, tables, Source(data), *typed)]


def _if_ours(book: Book, sheet: str, title: str, is_likely: bool = False) -> Grid | None:
    """Its cells. One whose part is damaged is written again, like any result, if it `is_likely` ours."""
    try:
        rows = book.cells(sheet)
    except InputError as problem:
        return [] if is_likely and problem.notices[0].sheet != sheet else None
    return rows if rows and cell_at(rows[0], 0) == title else None


def _as_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell or "")


def _page(results: Results, tables: Mapping[str, Table], data: Source, of_agent: str, of_line: str) -> Page:
    case = results.case
    whole = {name: Source(tables[name]) for name in _DRAWN_ON if 0 < len(tables.get(name, ())) <= DATA_ROWS}
    tolls, costs = whole.get(names.TOLLS), whole.get(names.LINE_COSTS)
    statement = whole.get(names.STATEMENT) or _lacking(results, tables, names.STATEMENT)
    page = Page(
        names.LOOKUP, _widths(data, costs), landscape=True, one_page=True, frozen_rows=_CHOICE_ROW + 2
    )
    top = Panel(page, range(_LINE.stop), _LINE.stop)
    top.line(names.LOOKUP_TITLE, TITLE)
    top.line(
        "Elija o escriba un nombre en las celdas amarillas. Las cifras son de la última ejecución completa. "
        + f"Método: {method_named(case.settings.method).title}. " * bool(tolls)
        + scope(case),
        REMARK,
    )
    top.line(_staleness(list(whole.values())), ALERT)
    page.heights[0], page.row = 24, top.row
    left, right = Panel(page, _AGENT, _LINE.stop), Panel(page, _LINE, _LINE.stop + 1)

    left.title("Un agente")
    if tolls and results.tolls:
        method = results.tolls.chosen
        chosen = choose(left, data, "Agente", of_agent, _largest_payer(tolls, method))
        bill = agent.show_bill(left, tolls, chosen, method, case.scenarios.period_names)
        agent.show_lines(left, statement, chosen, bill)
    else:
        left.line(_lacking(results, tables, names.TOLLS))

    right.title("Un tramo")
    carried = data.values("Flujo_absoluto")[: len(case.lines.ids)].round(4)
    busiest = case.lines.ids[np.where(case.is_line_external, -1, carried).argmax()]
    chosen = choose(right, data, "Tramo", of_line, busiest)
    line.show_flow(right, data, chosen)
    if costs:
        line.show_payers(right, costs, statement, chosen)
    line.show_users(right, data, chosen)
    page.row = max(row for row, _ in page.entries) + 1
    return page


def _widths(data: Source, costs: Source | None) -> list[float]:
    def of_names(header: str) -> float:
        return min(max(22, *(1.1 * len(str(name)) + 1 for name in data.values(header))), 40)

    owed = np.abs(costs.values("Adeudado")).sum() if costs else 0
    money = max(15, len(f"{owed:,.2f}") + 2)
    return [of_names("Tramo"), money, money, money, 13, 11, 3, of_names("Agente"), 12, money, 9, 0, 0]


def _largest_payer(tolls: Source, method: str) -> Value:
    rows = tolls.values("Metodo") == method
    paid: dict[Value, float] = {}
    for name, charge in zip(tolls.values("Agente")[rows], tolls.values("Cargo")[rows], strict=True):
        paid[name] = paid.get(name, 0) + charge
    return max(paid, key=lambda name: round(paid[name], 2))


def _lacking(results: Results, tables: Mapping[str, Table], name: str) -> str:
    """Why the page cannot draw on that table."""
    if len(tables.get(name, ())):
        return f"{name} ocupa varias hojas: fíltrelo allí."
    if name == names.TOLLS or not results.tolls:
        return "No hay peajes: vea Resp_Avisos."
    if name in tables:
        return "Ningún tramo tiene cargo."
    if not results.tolls.bills.shared.is_by_line:
        return "Este método no reparte tramo por tramo."
    return line.NO_DETAIL if names.GENERATORS not in tables else "Son demasiados agentes y tramos."


def _staleness(drawn_on: Sequence[Source]) -> Found | None:
    """The formulas' ranges are those of this run, and a copy of the sheet would outlive it."""
    same = [f"COUNTA({source.table.name}!$A:$A)={len(source.table) + FIRST_ROW - 1}" for source in drawn_on]
    warning = (
        "Los resultados cambiaron después de escribirse esta hoja: no use sus cifras sin ejecutar de nuevo."
    )
    return Found(f'IF(AND({",".join(same)}),"","{warning}")', None) if same else None
