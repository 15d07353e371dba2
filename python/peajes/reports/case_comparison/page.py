"""The comparison's first page: who pays more, who pays less, and why."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from peajes.model.arrays import HALF_CENT, Floats
from peajes.model.text import figure, listing
from peajes.reports.case_comparison.changed_inputs import CHANGES, Change
from peajes.results.accounts import account_titles, with_the_rest
from peajes.results.case_comparison import AGENTS, LINES, Differences, clean
from peajes.results.tables import Column, Format, Value
from peajes.workbook.layout.page import REMARK, TITLE, Area, Page, Style

SUMMARY = "Resp_Diferencias_Resumen"
_WIDTHS = (34, 18, 18, 18, 20, 20)
_MOST_AGENTS, _MOST_CHANGES = 12, 10
_SMALL = Style(size=10)


def differences_page(found: Differences, changes: Sequence[Change], cases: Sequence[str]) -> Page:
    """`cases` says in a line what A and B are."""
    page = Page(SUMMARY, _WIDTHS, one_page=True)
    page.line("Comparación de dos casos", replace(TITLE, size=18))
    for letter, case in zip("AB", cases, strict=True):
        page.line(f"{letter}: {case}", REMARK)
    _totals(page, found)
    _agents(page, found)
    _newcomers(page, found)
    _changes(page, changes)
    return page


def _totals(page: Page, found: Differences) -> None:
    page.section("El total que se reparte")
    amounts = np.array([found.owed, found.totals - found.owed])
    page.table(
        [
            Column("Concepto", ["Anualidades", "Menos el ingreso tarifario descontado"]),
            Column("A", clean(amounts[:, 0]), Format.MONEY),
            Column("B", clean(amounts[:, 1]), Format.MONEY),
            Column("Diferencia", clean(amounts[:, 1] - amounts[:, 0]), Format.MONEY_CHANGE),
        ],
        ["Cargos a los agentes", *found.totals.tolist(), *clean(np.diff(found.totals)).tolist()],
    )


def _agents(page: Page, found: Differences) -> None:
    titles = account_titles([(side, agent) for agent, side in found.agents.keys])
    figures = np.array([found.by_total, found.by_use, found.change, *found.charges]).reshape(5, -1)
    paying = np.flatnonzero(np.abs(figures).max(axis=0) >= HALF_CENT)
    titles, figures = with_the_rest([titles[index] for index in paying], figures[:, paying], _MOST_AGENTS)
    page.section(
        "Quién paga más y quién menos",
        "«Por monto» es lo que cambiaría su peaje si conservara la cuota que tiene en A, porque cambia el "
        "total. "
        f"«Por uso» es el resto, porque cambia su cuota. Todos los agentes están en {AGENTS}.",
    )
    headers = ("Por monto", "Por uso", "Diferencia", "Cargo en A", "Cargo en B")
    formats = (*[Format.MONEY_CHANGE] * 3, Format.MONEY, Format.MONEY)
    columns = [Column(*each) for each in zip(headers, clean(figures), formats, strict=True)]
    area = page.table([Column("Agente", titles), *columns], ["Total", *_sums(figures)])
    if np.abs(figures[:2]).max(initial=0) >= HALF_CENT:
        source = Area(area.top, 0, area.bottom, 2)
        page.chart("bar", "Cambio del peaje, de A a B", source, rows=8 + len(titles))


def _sums(figures: Floats) -> list[Value]:
    return [round(float(total), 2) for total in figures.sum(axis=1)]


def _newcomers(page: Page, found: Differences) -> None:
    agents, lines = found.agents, found.lines
    sentences = []
    for case, letter in enumerate("AB"):
        others = {
            agent
            for (agent, _), is_there in zip(agents.keys, agents.present[1 - case], strict=True)
            if is_there
        }
        alone = list(dict.fromkeys(agent for agent, _ in agents.only_in(case) if agent not in others))
        for noun, names in (("Agentes", alone), ("Tramos", lines.only_in(case))):
            if names:
                sentences.append(f"{noun} que solo están en {letter}: {listing(names, 8)}.")
    if sentences:
        page.section("Lo que solo está en un caso", f"El cargo de cada tramo está en {LINES}.")
    for sentence in sentences:
        page.line(sentence, _SMALL)


def _changes(page: Page, changes: Sequence[Change]) -> None:
    if not changes:
        page.section("Los datos que difieren", "Ninguno.")
        return
    counts = listing(
        [f"{figure(count)} en {sheet}" for sheet, count in Counter(each.sheet for each in changes).items()]
    )
    rest = f" Aquí van los primeros; todos están en {CHANGES}." * (len(changes) > _MOST_CHANGES)
    page.section("Los datos que difieren", f"Diferencias: {counts}.{rest}")
    shown = changes[:_MOST_CHANGES]
    page.table(
        [
            Column(header, [getattr(change, name) for change in shown])
            for header, name in (
                ("Elemento", "item"),
                ("Hoja", "sheet"),
                ("Dato", "field"),
                ("Cambio", "kind"),
                ("En A", "before"),
                ("En B", "after"),
            )
        ]
    )
