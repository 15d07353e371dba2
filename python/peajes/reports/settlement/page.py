"""Resp_Liquidacion: a printed page for each month that the last settlement was asked for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from peajes.ledger.history import History
from peajes.ledger.revision import UNITS, Amounts, Revision
from peajes.model.arrays import batches
from peajes.model.notices import Level, Notices
from peajes.model.periods import Month
from peajes.model.text import figure, typed_identifier
from peajes.reports.pages.notices import WARNING, list_notices
from peajes.reports.settlement.tables import money_format
from peajes.results import names
from peajes.results.tables import Column, Format
from peajes.version import __version__
from peajes.workbook.cells.grid import Grid
from peajes.workbook.layout.page import PLAIN, REMARK, TITLE, TOTAL, Page

NOT_FISCAL = "Es un documento de liquidación, y no una factura fiscal."
_MATRIX = "Lo que cada agente debe a cada propietario"
_OWNERS_ACROSS = 5
_SIGNATURE = re.compile(
    r"Sello del archivo de liquidaciones: ([0-9a-f]{32})\. Meses: ([-0-9, ]+)\. Escrito con peajes (\S+)\."
)


class Signature(NamedTuple):
    """At the foot of the page: the state of the ledger that the sheets show."""

    seal: str
    months: Sequence[Month]
    release: str = __version__

    @classmethod
    def stored_in(cls, page: Grid) -> Self | None:
        texts = (cell for row in reversed(page) for cell in row if isinstance(cell, str))
        if not (found := next(filter(None, map(_SIGNATURE.fullmatch, texts)), None)):
            return None
        months = [Month(*map(int, each)) for each in re.findall(r"([0-9]{4})-([0-9]{2})", found[2])]
        return cls(found[1], months, found[3])

    def is_of(self, seal: str) -> bool:
        return seal[:32] == self.seal[:32]

    def __str__(self) -> str:
        months = ", ".join(map(str, self.months))
        return (
            f"Sello del archivo de liquidaciones: {self.seal[:32]}. Meses: {months}. "
            f"Escrito con peajes {self.release}."
        )


def settlement_page(history: History, signature: Signature, notices: Notices) -> Page:
    warnings = sum(notice.level is Level.WARNING for notice in notices)
    largest = max(sum(map(abs, history.standing(month).values())) for month in signature.months) / UNITS
    width = max(20, 1.3 * len(f"{largest:,.4f}"))
    page = Page(names.SETTLEMENT, [30, *[width] * (_OWNERS_ACROSS + 1)], landscape=True)
    for number, month in enumerate(signature.months):
        if number:
            page.row += 1
            page.breaks.append(page.row)
        revisions, standing = history.of_month(month), history.standing(month)
        _heading(page, revisions)
        if warnings:
            count = "un aviso" if warnings == 1 else f"{warnings} avisos"
            page.line(f"Hay {count} al final de esta hoja.", WARNING, audited=False)
        _balance(page, revisions, standing)
        _matrix(page, standing, money_format(revisions))
        _changes(page, revisions, standing)
    list_notices(page, notices, "La liquidación no produjo avisos.")
    page.row += 1
    page.line(str(signature), REMARK, audited=False)
    return page


def _heading(page: Page, revisions: Sequence[Revision]) -> None:
    last = revisions[-1]
    issuing = next(each for each in revisions if each.version == last.version)
    version = f"Versión {last.version}, emitida el {issuing.issued[:10]}."
    page.line(f"Liquidación de los peajes de {last.month.in_words}", replace(TITLE, size=16))
    currency = f" Importes en {last.currency}." * bool(last.currency)
    page.line(f"{version} Método: {last.method}.{currency} {NOT_FISCAL}", REMARK)
    origin = "Se calcula con los escenarios del libro, sin medidas."
    if meters := last.meters.values():
        readings, gaps = sum(each.readings for each in meters), sum(each.gaps for each in meters)
        count = "un medidor" if len(meters) == 1 else f"{figure(len(meters))} medidores"
        origin = f"Se calcula con {figure(readings)} lecturas de {count}."
        if gaps:
            energy = sum(abs(each.estimated) for each in meters)
            outcome = f"se estiman {figure(energy)} MWh" if energy else "cuentan como 0"
            origin += f" Intervalos sin lectura: {figure(gaps)}; {outcome}."
    page.line(origin, REMARK)


def _balance(page: Page, revisions: Sequence[Revision], standing: Amounts) -> None:
    balance, format = revisions[-1].balance, money_format(revisions)
    page.section("De dónde sale el total")
    for label, amount, style in (
        ("Adeudado a los propietarios por el mes", balance.owed, PLAIN),
        ("Menos el ingreso tarifario", -balance.income, PLAIN),
        ("Más el ingreso tarifario que sobra", max(-balance.due, 0) or None, PLAIN),
        ("Menos el excedente de meses anteriores", -balance.carried or None, PLAIN),
        ("Total facturado, con sus notas", sum(standing.values()) / UNITS, TOTAL),
    ):
        if amount is not None:
            page.put(page.row, 0, label, style, span=2)
            page.put(page.row, 2, amount, replace(style, format=format))
            page.row += 1


def _matrix(page: Page, standing: Amounts, format: Format) -> None:
    page.section(_MATRIX, "" if standing else "No hay nada que cobrar.")
    by_agent, by_owner = (
        _totals((pair[axis], amount) for pair, amount in standing.items()) for axis in (0, 1)
    )
    agents, owners = list(by_agent), list(by_owner)
    for part in batches(len(owners), _OWNERS_ACROSS):
        columns = {"Total del agente": list(by_agent.values())} if not part.start else {}
        figures = [
            *columns.items(),
            *((owner, [standing.get((agent, owner), 0) for agent in agents]) for owner in owners[part]),
        ]
        if part.start:
            page.make_room(len(agents) + 3)
            page.section(f"{_MATRIX} (continuación)")
        page.table(
            [_agents(agents), *(Column(header, np.array(own) / UNITS, format) for header, own in figures)],
            ["Total", *(sum(own) / UNITS for _, own in figures)],
        )


def _changes(page: Page, revisions: Sequence[Revision], standing: Amounts) -> None:
    version = revisions[-1].version
    issuing, *silent = (each for each in revisions if each.version == version)
    if version > 1:
        moved, now = (
            _totals((row.agent, row.amount) for row in issuing.rows),
            _totals((agent, amount) for (agent, _), amount in standing.items()),
        )
        page.make_room(len(moved) + 4)
        page.section(f"Qué cambió desde la versión {version - 1}")
        _moves(page, issuing, moved, now, money_format(revisions))
        # What changed in between without moving any amount may count now.
        since = [*[each for each in revisions if each.version == version - 1][1:], issuing]
        _reasons(page, "Por qué", since)
    if any(each.reasons for each in silent):
        _reasons(page, "Cambios posteriores, que no mueven ningún importe", silent)


def _moves(
    page: Page, issuing: Revision, moved: Mapping[str, int], now: Mapping[str, int], format: Format
) -> None:
    notes = defaultdict[str, dict[str, None]](dict)
    for each in issuing.rows:
        notes[each.agent][each.document] = None
    after, change = np.array([now.get(agent, 0) for agent in moved]), np.array(list(moved.values()))
    figures = {"Antes": after - change, "Ahora": after, "Diferencia": change}
    top = page.row
    page.table(
        [_agents(list(moved)), *(Column(header, own / UNITS, format) for header, own in figures.items())],
        ["Total de estos agentes", *(int(own.sum()) / UNITS for own in figures.values())],
    )
    for row, text in enumerate(["Notas", *(", ".join(notes[agent]) for agent in moved), None], top):
        page.put(row, 4, text, replace(page.entries[row, 0].style, indent=1), span=3)


def _reasons(page: Page, title: str, revisions: Sequence[Revision]) -> None:
    reasons = [reason for each in revisions for reason in each.reasons]
    page.make_room(len(reasons) + 2)
    page.section(title)
    for reason in reasons or ["Solo cambia el redondeo, o las últimas cifras del cálculo."]:
        page.line(f"• {reason}")


def _agents(agents: Sequence[str]) -> Column:
    return Column("Agente", list(map(typed_identifier, agents)), wrapped_width=1)


def _totals(amounts: Iterable[tuple[str, int]]) -> dict[str, int]:
    """From the largest."""
    totals = Counter[str]()
    for name, amount in amounts:
        totals[name] += amount
    return dict(sorted(totals.items(), key=lambda item: (-abs(item[1]), item[0])))
