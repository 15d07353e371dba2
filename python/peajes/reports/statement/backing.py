"""The sheets behind a statement. Their formulas need no add-in, and add up to the bill."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.bills.causes import Cause
from peajes.model.text import typed_identifier
from peajes.results.accounts import SIDE_TITLES
from peajes.results.charges import per_megawatt_hour
from peajes.results.socialised import NO_LINE
from peajes.results.statement import Statement
from peajes.results.tables import Column, Format, Value
from peajes.workbook.cells.grid import column_letters
from peajes.workbook.layout.page import REMARK, TITLE, Page, column_width

ITEMS, SOCIALISED, PAYMENTS, POINTS = "Detalle", "Socializado", "Pagos", "Instalaciones"
_FIRST_ROW = 4  # of data, as Excel counts
_CONCEPT, _CHARGE, _SHARE, _AMOUNT = 0, 7, 8, 9


def backing_sheets(statement: Statement) -> list[Page]:
    pages = [_items(statement), _payments(statement), _points(statement)]
    if causes.SOCIALISED in statement.by_cause():
        pages.insert(1, _socialised(statement))
    return pages


def sum_of_concept(statement: Statement, cause: Cause) -> str:
    """A formula for another sheet."""
    concepts, amounts = (f"{ITEMS}!{_span(column, len(statement.items))}" for column in (_CONCEPT, _AMOUNT))
    return f'SUMIF({concepts},"{cause.concept}",{amounts})'


def _line_label(statement: Statement, line: int) -> list[Value]:
    """Its name and its two nodes."""
    if line == NO_LINE:
        return [None] * 3
    lines, nodes = statement.case.lines, statement.case.nodes
    ends = (
        f"{nodes.ids[node]} {nodes.names[node]}" if nodes.names[node] else typed_identifier(nodes.ids[node])
        for node in (lines.start[line], lines.end[line])
    )
    return [typed_identifier(lines.ids[line]), *ends]


def line_columns(statement: Statement, lines: Sequence[int]) -> list[Column]:
    labels = [_line_label(statement, line) for line in lines]
    return [
        Column(header, [label[index] for label in labels])
        for index, header in enumerate(("Tramo", "De", "A"))
    ]


def _items(statement: Statement) -> Page:
    items = statement.items
    owed, charge, amount = (
        np.array([getattr(item, name) for item in items]) for name in ("owed", "charge", "amount")
    )
    columns = [
        Column("Concepto", [item.cause.concept for item in items]),
        *line_columns(statement, [item.line for item in items]),
        Column("Lado", [SIDE_TITLES[item.side] for item in items]),
        Column("Anualidad", owed, Format.MONEY),
        Column("Ingreso descontado", owed - charge, Format.MONEY),
        Column("Cargo del tramo", charge, Format.MONEY),
        Column("Su cuota", amount / charge, Format.FINE_SHARE),
        Column("Importe", amount, Format.MONEY),
    ]
    page = _listing(
        ITEMS,
        "El peaje, tramo por tramo",
        "Importe = (Anualidad − Ingreso descontado) × Su cuota. La anualidad es lo que se debe al tramo por "
        "los meses calculados, con las subestaciones que lleva. La cuota guarda todos sus decimales.",
        columns,
        [_AMOUNT],
    )
    for row, item in enumerate(items, _FIRST_ROW):
        if item.cause is causes.SOCIALISED:
            page.calculate(row - 1, 5, f"{SOCIALISED}!E{_FIRST_ROW + len(statement.socialised.line)}")
        page.calculate(row - 1, _CHARGE, f"F{row}-G{row}")
        page.calculate(row - 1, _AMOUNT, f"{column_letters(_CHARGE)}{row}*{column_letters(_SHARE)}{row}")
    return page


def _socialised(statement: Statement) -> Page:
    found = statement.socialised
    columns = [
        *line_columns(statement, found.line.tolist()),
        Column("Motivo", [found.causes[cause] for cause in found.cause]),
        Column("Socializado", found.amount, Format.MONEY),
    ]
    remark = f"La parte de cada tramo que el uso no explica, en todo el sistema. {found.basis}"
    return _listing(SOCIALISED, "Lo socializado, tramo por tramo", remark, columns, [4])


def _payments(statement: Statement) -> Page:
    periods, order = statement.case.scenarios.period_names, statement.case.scenarios.period_order
    paid = np.array(list(statement.payments.values())).reshape(-1, len(periods))
    columns = [
        Column("Propietario", list(map(typed_identifier, statement.payments))),
        *(Column(periods[period], paid[:, period], Format.MONEY) for period in order),
    ]
    if len(periods) > 1:
        columns.append(Column("Total", paid.sum(axis=1), Format.MONEY))
    remark = "Lo que corresponde a cada propietario de la red, en cada periodo."
    page = _listing(PAYMENTS, "A quién paga", remark, columns, range(1, len(columns)))
    for row in range(_FIRST_ROW, _FIRST_ROW + len(paid)) if len(periods) > 1 else ():
        page.calculate(row - 1, len(periods) + 1, f"SUM(B{row}:{column_letters(len(periods))}{row})")
    return page


def _points(statement: Statement) -> Page:
    points, users, nodes = statement.points, statement.case.users, statement.case.nodes
    charge, energy = (np.array([getattr(point, name) for point in points]) for name in ("charge", "energy"))
    at = [users.node[point.user] for point in points]
    columns = [
        Column("Grupo o carga", [typed_identifier(users.ids[point.user]) for point in points]),
        Column("Nudo", [typed_identifier(nodes.ids[node]) for node in at]),
        Column("Nombre del nudo", [nodes.names[node] or None for node in at]),
        Column("Lado", [SIDE_TITLES[point.side] for point in points]),
        Column("Cargo", charge, Format.MONEY),
        Column("MWh", energy, Format.WHOLE),
        Column("Por MWh", per_megawatt_hour(charge, energy), Format.RATE),
    ]
    remark = "El mismo peaje, repartido entre los grupos y las cargas del agente."
    return _listing(POINTS, "El peaje de cada instalación", remark, columns, [4, 5])


def _listing(name: str, title: str, remark: str, columns: list[Column], summed: Sequence[int]) -> Page:
    """A table under a title, whose total row is made of formulas."""
    widths = [
        max(column_width(column) - 2, 16 if index in summed else 9) for index, column in enumerate(columns)
    ]
    page = Page(name, widths, landscape=True, frozen_rows=_FIRST_ROW - 1)
    page.line(title, replace(TITLE, size=16))
    page.line(remark, REMARK)
    totals: list[Value] = [
        float(np.sum(np.asarray(column.values))) if index in summed else None
        for index, column in enumerate(columns)
    ]
    page.table(columns, ["Total", *totals[1:]])
    for index in summed if (count := len(columns[0].values)) else ():
        page.calculate(page.row - 1, index, f"SUM({_span(index, count)})")
    return page


def _span(column: int, count: int) -> str:
    letters = column_letters(column)
    return f"{letters}{_FIRST_ROW}:{letters}{_FIRST_ROW + count - 1}"
