"""The statement's one printed page."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from peajes.engine.bills import causes
from peajes.engine.methods.registry import method_named
from peajes.model.arrays import NO_LINE, ratio
from peajes.model.options import StampBasis
from peajes.model.parts import Side
from peajes.model.text import capitalised
from peajes.reports.pages.scope import scope
from peajes.reports.statement.backing import ITEMS, PAYMENTS, SOCIALISED, Backing
from peajes.reports.statement.grounds import ANNUITIES, INCOME, PARAMETERS, line_columns
from peajes.results.accounts import SIDE_TITLES
from peajes.results.charges import per_megawatt_hour
from peajes.results.statement.bill import Statement
from peajes.results.tables import Column, Format, Value
from peajes.workbook.cells.grid import address
from peajes.workbook.layout.page import PLAIN, REMARK, SECTION, TITLE, TOTAL, Page, Style

STATEMENT = "Estado de cuenta"
_LAST_COLUMN = 5
_MOST_LINES, _MOST_OWNERS = 8, 5
_STAMP_BASES = {
    StampBasis.SYSTEM_PEAK: "la punta del sistema en cada periodo",
    StampBasis.ANNUAL_PEAK: "la mayor punta del sistema",
    StampBasis.OWN_PEAK: "la punta de cada usuario",
    StampBasis.ENERGY: "la energía",
    StampBasis.FIRM_POWER: "la potencia firme y la punta del sistema",
}


class Invoiced(Protocol):
    """What was issued to the agent, where the statement is of a settled month."""

    @property
    def total(self) -> float: ...

    @property
    def payments(self) -> list[tuple[str, float]]: ...

    @property
    def payments_sheet(self) -> str: ...

    def show(self, page: Page, exact: float) -> None: ...


def titled_page(agent: str, largest: float, has_node_names: bool = False) -> Page:
    width = max(15, 1.35 * len(f"{largest:,.2f}"))
    page = Page(
        STATEMENT, [22, *[max(width, 19 * has_node_names)] * 2, *[width] * (_LAST_COLUMN - 2)], one_page=True
    )
    page.line("Estado de cuenta del peaje de transmisión", SECTION)
    page.line(agent, replace(TITLE, size=20))
    return page


def statement_page(statement: Statement, backing: Backing, invoiced: Invoiced | None = None) -> Page:
    case = statement.case
    largest = max(abs(statement.total), *(item.charge for item in statement.items), 0.0)
    page = titled_page(statement.agent, largest, any(case.nodes.names))
    page.line(f"Método: {method_named(case.settings.method).title}. {scope(case)}", REMARK)
    if invoiced:
        invoiced.show(page, statement.total)
    _bill(page, statement, backing)
    _remarks(page, statement)
    _tariffs(page, statement)
    _periods(page, statement)
    _lines(page, statement, backing)
    _socialised(page, statement)
    _owners(page, statement, invoiced)
    page.section(
        "Cómo comprobarlo",
        f"Su peaje y sus tramos son fórmulas. Parten de la hoja {ITEMS}, que remite a sus MW y a las hojas "
        f"{ANNUITIES} e {INCOME}. Las reglas en vigor están en {PARAMETERS}. Los flujos, los totales del "
        "sistema y las demás tablas de esta página son cifras fijas.",
    )
    return page


def _remarks(page: Page, statement: Statement) -> None:
    if statement.remarks:
        page.section("Avisos sobre su peaje")
    for text in statement.remarks:
        page.line(f"• {capitalised(text)}", Style(size=10))


def figure_row(
    page: Page, label: str, value: float, style: Style = PLAIN, formula: str = "", share: float | None = None
) -> None:
    """Figures go in cells and not in the label, so that all have the reader's own decimal mark."""
    page.put(
        page.row,
        0,
        label,
        replace(style, wrap=True, format=Format.GENERAL),
        span=_LAST_COLUMN - (share is not None),
    )
    if share is not None:
        page.put(page.row, _LAST_COLUMN - 1, share, replace(style, format=Format.SHARE))
    format = Format.MONEY if style.format is Format.GENERAL else style.format
    page.put(page.row, _LAST_COLUMN, value, replace(style, format=format, indent=0))
    page.calculate(page.row, _LAST_COLUMN, formula)
    page.row += 1


def _bill(page: Page, statement: Statement, backing: Backing) -> None:
    page.section(statement.case.settings.in_currency("Su peaje"))
    top = page.row
    for cause, value in statement.by_cause().items():
        figure_row(page, cause.explanation, value, formula=backing.sum_of_concept(cause))
    added = (
        f"SUM({address(top, _LAST_COLUMN)}:{address(page.row - 1, _LAST_COLUMN)})" if page.row > top else ""
    )
    figure_row(page, "Total del peaje", statement.total, replace(TOTAL, size=13), added)
    if statement.operator:
        figure_row(page, "Aparte, su parte del coste del operador del sistema", statement.operator)
    if statement.stamp is not None and statement.case.settings.method != "sello_correos":
        stamp, basis = float(statement.stamp.sum()), _STAMP_BASES[statement.case.settings.stamp_basis]
        figure_row(page, f"Con un sello de correos según {basis} pagaría", stamp, REMARK)
        change = round(statement.total - stamp, 2)
        label = f"Con este método paga {'de menos' if change < 0 else 'de más'}"
        figure_row(page, label, abs(change), REMARK, share=abs(change) / stamp if stamp >= 0.01 else None)


def _tariffs(page: Page, statement: Statement) -> None:
    charges, sizes = statement.charges.sum(axis=1), statement.sizes
    if not len(sides := np.flatnonzero((sizes.energy > 0) | (charges != 0))):
        return
    page.section(statement.case.settings.in_currency("Su tarifa"))
    page.table(
        [
            Column("Lado", [SIDE_TITLES[list(Side)[side]] for side in sides]),
            Column("Cargo", charges[sides], Format.MONEY),
            Column("Energía [MWh]", sizes.energy[sides], Format.WHOLE),
            Column("Por MWh", per_megawatt_hour(charges, sizes.energy)[sides], Format.RATE),
            Column("Su punta [MW]", sizes.peak[sides], Format.POWER),
            Column("Por kW-mes", sizes.per_kilowatt_month(charges)[sides], Format.RATE),
        ]
    )


def _periods(page: Page, statement: Statement) -> None:
    periods = statement.case.scenarios.period_names
    heading = (
        "Su cargo de cada mes" if len(periods) > 1 else f"Su cargo en el {statement.case.scenarios.span}"
    )
    page.section(statement.case.settings.in_currency(heading))
    order = statement.case.scenarios.period_order
    charges, energy = statement.charges.sum(axis=0)[order], statement.energy.sum(axis=0)[order]
    figures = [("Cargo", charges, Format.MONEY), ("Energía [MWh]", energy, Format.WHOLE)]
    if statement.stamp is not None:
        stamp = statement.stamp.sum(axis=0)[order]
        figures += [
            ("Con el sello", stamp, Format.MONEY),
            ("Diferencia", charges - stamp, Format.MONEY_CHANGE),
        ]
    columns = [Column(*each) for each in figures]
    totals: list[Value] = [float(values.sum()) for _, values, _ in figures]
    columns.insert(2, Column("Por MWh", per_megawatt_hour(charges, energy), Format.RATE))
    totals.insert(2, float(per_megawatt_hour(charges.sum(), energy.sum())))
    names = Column("Periodo", [periods[period] for period in order])
    page.table([names, *columns], ["Total", *totals] if len(periods) > 1 else ())


def _lines(page: Page, statement: Statement, backing: Backing) -> None:
    by_line: dict[int, float] = {}
    charge = {item.line: item.charge for item in statement.items}
    for item in statement.items:
        if item.line != NO_LINE:
            by_line[item.line] = by_line.get(item.line, 0.0) + item.amount
    if not by_line:
        return
    lines = sorted(by_line, key=lambda line: -round(by_line[line], 2))
    shown, rest = lines[:_MOST_LINES], lines[_MOST_LINES:]
    remark = f"Todos están en la hoja {ITEMS}, con sus fórmulas."
    if causes.PRO_RATA in statement.by_cause():
        remark = f"Este método no reparte tramo por tramo, así que paga la misma cuota de todos. {remark}"
    page.section(statement.case.settings.in_currency("Los tramos que más le cuestan"), remark)
    charges, amounts = (np.array([figures[line] for line in shown]) for figures in (charge, by_line))
    rows = range(page.row + 2, page.row + 2 + len(shown))
    page.table(
        [
            *(replace(column, wrapped_width=1) for column in line_columns(statement.case, shown)),
            Column(
                "Cargo del tramo", charges, Format.MONEY, formulas=list(map(backing.charge_of_line, shown))
            ),
            Column(
                "Su cuota", ratio(amounts, charges), Format.SHARE, formulas=[f"F{row}/D{row}" for row in rows]
            ),
            Column("Importe", amounts, Format.MONEY, formulas=list(map(backing.sum_of_line, shown))),
        ]
    )
    others = f"{backing.sum_of_lines()}-SUM(F{rows[0]}:F{rows[-1]})"
    _others(page, "tramo", [by_line[line] for line in rest], others)


def _others(page: Page, noun: str, amounts: Sequence[float], formula: str = "") -> None:
    if amounts:
        label = f"Otros {len(amounts)} {noun}s" if len(amounts) > 1 else f"Otro {noun}"
        figure_row(page, label, sum(amounts), formula=formula)


def _socialised(page: Page, statement: Statement) -> None:
    own, found = statement.by_cause().get(causes.SOCIALISED), statement.socialised
    if own is None:
        page.section("Lo socializado", "No paga nada por este concepto.")
        return
    page.section(
        statement.case.settings.in_currency("Lo socializado"),
        f"Es la parte de la red que el uso no explica. {found.basis} Los tramos están en la hoja "
        f"{SOCIALISED}.",
    )
    for reason, value in found.by_cause().items():
        figure_row(page, f"{reason}, en todo el sistema", value)
    figure_row(page, "Su parte", own, TOTAL, share=own / found.total)


def _owners(page: Page, statement: Statement, invoiced: Invoiced | None) -> None:
    paid = [(owner, float(amounts.sum())) for owner, amounts in statement.payments.items()]
    paid, total, sheet = (
        (invoiced.payments, invoiced.total, invoiced.payments_sheet)
        if invoiced
        else (paid, statement.total, PAYMENTS)
    )
    if not paid:
        return
    monthly = len(statement.case.scenarios.periods) > 1
    page.section(
        statement.case.settings.in_currency("A quién paga"),
        f"La hoja {sheet} tiene a todos los propietarios{', mes a mes' * monthly}.",
    )
    for owner, value in paid[:_MOST_OWNERS]:
        figure_row(page, owner, value)
    _others(page, "propietario", [value for _, value in paid[_MOST_OWNERS:]])
    figure_row(page, "Total", total, TOTAL)
