"""A quote's first page: the cheapest nodes, and what a low charge does not tell."""

from dataclasses import replace

import numpy as np

from peajes.model.parts import Side
from peajes.model.text import figure
from peajes.results.names import QUOTE, QUOTE_AGENTS, QUOTE_LINES, QUOTE_SUMMARY
from peajes.results.tables import Column, Format
from peajes.review.quote.quotes import Quote, Quotes
from peajes.review.quote.strains import Effect
from peajes.review.quote.tables import charge_columns, offer, remark, strained
from peajes.workbook.layout.page import REMARK, TITLE, Page, Style

_WIDTHS = (24, 17, 11, 13, 18, 42)
_CHEAPEST, _DEAREST, _MOST_REFUSED = 10, 5, 5


def quote_page(quotes: Quotes, description: str) -> Page:
    page = Page(QUOTE_SUMMARY, _WIDTHS)
    page.line(f"Cotización de {offer(quotes).rstrip(',')}", replace(TITLE, size=18))
    page.line(description, REMARK)
    page.line(_assumption(quotes), REMARK)
    if quotes.feasible:
        _verdict(page, quotes)
        _ranking(page, quotes)
    if refused := quotes.ranked[len(quotes.feasible) :]:
        rest = f"Son {len(refused)} nudos, y están todos en {QUOTE}." * (len(refused) > _MOST_REFUSED)
        page.section("Los nudos sin cotización", rest)
        for quote in refused[:_MOST_REFUSED]:
            page.line(f"Nudo {quotes.case.nodes.label(quote.node)}. {quote.obstacle}", Style(size=10))
    return page


def _assumption(quotes: Quotes) -> str:
    is_plant = quotes.user.side is Side.GENERATION
    if quotes.case.is_dispatched:
        rest = "El despacho se repite" + ", y la central tiene que generar" * is_plant
    else:
        rest = (
            "Los demás grupos de su isla le ceden esa potencia"
            if is_plant
            else "Los grupos de su isla generan esa potencia de más"
        ) + ", a prorrata de su generación, y los flujos cambian en consecuencia"
    return (
        f"{'Inyecta' if is_plant else 'Retira'} {figure(quotes.user.megawatts)} MW en todos los escenarios. "
        f"{rest}. No se cuenta su conexión, ni ningún refuerzo de la red."
    )


def _verdict(page: Page, quotes: Quotes) -> None:
    def at(quote: Quote) -> str:
        return f"el {quotes.case.nodes.label(quote.node)}, con {quotes.case.settings.money(quote.charge)}"

    served = [quote for quote in quotes.feasible if not quote.is_rationed]
    clear = [quote for quote in served if not _overloads(quote)]
    if not served:
        sentences = ["En todos los nudos obliga a racionar."]
    elif len(quotes.ranked) == 1:
        sentences = [f"El nudo cotizado es {at(served[0])}."]
    else:
        sentences = [f"El nudo más barato es {at(served[0])}."]
        sentences += [f"El más caro es {at(served[-1])}."] * (len(served) > 1)
    if served and not clear:
        sentences.append("Sobrecarga algún tramo" + " en todos ellos" * (len(served) > 1) + ".")
    elif served and clear[0] is not served[0]:
        sentences.append(f"El más barato de los que no sobrecargan ningún tramo es {at(clear[0])}.")
    page.row += 1
    page.line(" ".join(sentences), Style(bold=True))


def _ranking(page: Page, quotes: Quotes) -> None:
    shown, count = quotes.feasible, len(quotes.feasible)
    del shown[_CHEAPEST:-_DEAREST]
    page.section(
        "El peaje en cada nudo"
        if count == len(shown)
        else f"Los {_CHEAPEST} primeros nudos y los {_DEAREST} últimos, de {count}",
        f"Todos están en {QUOTE}. Lo que cambia para cada agente está en {QUOTE_AGENTS}, y para cada tramo, "
        f"en {QUOTE_LINES}.",
    )
    headers = (f"Cargo {quotes.case.scenarios.of_span}", "Por MWh", "Por kW-mes")
    area = page.table(
        [
            Column("Nudo", [quotes.case.nodes.label(quote.node) for quote in shown]),
            *(
                replace(each, header=header)
                for each, header in zip(charge_columns(quotes, shown), headers, strict=True)
            ),
            Column(
                "Cambio de los demás",
                np.array([round(sum(quote.changes.values()), 2) for quote in shown]),
                Format.MONEY_CHANGE,
            ),
            Column("En la red", [_on_the_grid(quote) for quote in shown], wrapped_width=_WIDTHS[-1]),
        ]
    )
    page.chart(
        "bar", quotes.case.settings.in_currency(headers[0]), area._replace(right=1), rows=7 + len(shown)
    )


def _overloads(quote: Quote) -> bool:
    return any(strain.effect is not Effect.FILLS for strain in quote.strains)


def _on_the_grid(quote: Quote) -> str:
    verbs = {Effect.OVERLOADS: "Sobrecarga", Effect.WORSENS: "Agrava", Effect.FILLS: "Congestiona"}
    found = [f"{verb} {names}." for effect, verb in verbs.items() if (names := strained(quote, effect, 2))]
    return " ".join([remark(quote), *found]).strip() or "Cabe."
