"""The tables of a quote, and its colours on the map."""

from collections.abc import Sequence

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.text import figure, typed_identifier
from peajes.reports.map.content import NodeLayer
from peajes.results.accounts import Bill, account_columns, account_titles
from peajes.results.names import QUOTE, QUOTE_AGENTS, QUOTE_LINES
from peajes.results.node_names import name_column
from peajes.results.tables import Column, Format, Labels, Table
from peajes.review.quote.quotes import Quote, Quotes
from peajes.review.quote.strains import Effect

# A cell takes 32,767 characters, and nobody reads that many names in one.
_MOST_NAMES = 100


def quote_table(quotes: Quotes) -> Table:
    ranked = quotes.ranked
    others = np.array([np.nan if quote.obstacle else sum(quote.changes.values()) for quote in ranked])
    return Table(
        QUOTE,
        f"Lo que pagaría {offer(quotes)} en cada nudo, del más barato al más caro",
        (
            *node_columns(quotes, ranked),
            *charge_columns(quotes, ranked),
            _lines_column("Tramos_sobrecargados", ranked, Effect.OVERLOADS),
            _lines_column("Tramos_congestionados", ranked, Effect.FILLS)
            if quotes.case.is_dispatched
            else _lines_column("Sobrecargas_agravadas", ranked, Effect.WORSENS),
            Column("Cambio_de_los_demas", others.round(2), Format.MONEY_CHANGE),
            *_most_affected(quotes),
            Column("MWh", np.array([quote.energy for quote in ranked]), Format.WHOLE),
            Column("kV", quotes.case.nodes.kv[[quote.node for quote in ranked]], Format.WHOLE),
            Column("Observacion", [remark(quote) or None for quote in ranked], wrapped_width=70),
        ),
    )


def agents_table(quotes: Quotes) -> Table:
    rows = [
        (quote, account)
        for quote in quotes.ranked
        for account in sorted(quote.changes, key=lambda each: -round(quote.changes[each], 2))
    ]
    before = np.array([quotes.bills.get(account, Bill()).charge for _, account in rows])
    change = np.array([quote.changes[account] for quote, account in rows])
    return Table(
        QUOTE_AGENTS,
        "Los agentes cuyo peaje cambia, según el nudo en que entre el usuario nuevo. Filtre por Nudo",
        (
            *node_columns(quotes, [quote for quote, _ in rows]),
            *account_columns([account for _, account in rows]),
            Column("Cargo_antes", before, Format.MONEY),
            Column("Cargo", before + change, Format.MONEY),
            Column("Diferencia", change, Format.MONEY_CHANGE),
        ),
    )


def lines_table(quotes: Quotes) -> Table:
    rows = [(quote, strain) for quote in quotes.ranked for strain in quote.strains]
    found = [strain for _, strain in rows]
    limit, before, after = (
        np.array([(each.limit, each.before, each.after) for each in found]).reshape(-1, 3).T
    )
    return Table(
        QUOTE_LINES,
        "Los tramos que el usuario nuevo lleva a su límite o más allá, en su peor escenario. Filtre por Nudo",
        (
            *node_columns(quotes, [quote for quote, _ in rows]),
            Column("Tramo", [typed_identifier(strain.name) for strain in found]),
            Column("Efecto", [strain.effect.value for strain in found]),
            Column(
                "Escenario", [typed_identifier(quotes.case.scenarios.ids[each.scenario]) for each in found]
            ),
            Column("FMAX", limit, Format.POWER),
            Column("Flujo_antes", before, Format.POWER),
            Column("Flujo", after, Format.POWER),
            Column("Uso_antes", before / limit, Format.SHARE),
            Column("Uso", after / limit, Format.SHARE),
        ),
    )


def map_layer(quotes: Quotes) -> NodeLayer:
    """A node that was not quoted, or where the user does not fit, has no colour."""
    (rates, energy), notes = np.full((2, len(quotes.case.nodes.ids)), np.nan), {}
    for quote in quotes.ranked:
        rates[quote.node], energy[quote.node] = quote.charge / quote.energy, quote.energy
        lines = strained(quote, Effect.OVERLOADS, 8)
        notes[quote.node] = remark(quote) or (f"Sobrecarga {lines}." if lines else "")
    user = offer(quotes).rstrip(",")
    meaning = (
        f"El color «Cotización» es lo que pagaría en cada nudo {user}"
        if quotes.feasible
        else f"Ningún nudo tiene cotización para {user}. La columna Observacion de {QUOTE} dice por qué"
    )
    return NodeLayer(
        "Cotización",
        "por MWh",
        QUOTE,
        {"Cotización": rates},
        {"Cotización": energy},
        "la energía que tendría el usuario nuevo en cada nudo",
        f"{meaning}. Los flujos y los peajes son los de hoy, sin ese usuario.",
        {node: note for node, note in notes.items() if note},
        marks_its_nodes=True,
    )


def offer(quotes: Quotes) -> str:
    user = quotes.user
    factor = f", con un factor de {figure(100 * user.factor)} %," * (user.factor != 1)
    return f"{'un consumidor' if user.side.axis else 'una central'} de {figure(user.capacity)} MW{factor}"


def node_columns(quotes: Quotes, rows: Sequence[Quote]) -> tuple[Column, Column]:
    nodes, chosen = quotes.case.nodes, np.array([quote.node for quote in rows], dtype=np.intp)
    return Column("Nudo", Labels.of_ids(nodes.ids, chosen)), name_column(nodes, chosen)


def charge_columns(quotes: Quotes, rows: Sequence[Quote]) -> tuple[Column, Column, Column]:
    charge: Floats = np.array([quote.charge for quote in rows])
    kilowatt_months = 1000 * quotes.user.capacity * quotes.case.scenarios.month_count
    return (
        Column("Cargo", charge, Format.MONEY),
        Column("Cargo_MWh", charge / np.array([quote.energy for quote in rows]), Format.RATE),
        Column("Cargo_kW_mes", charge / kilowatt_months, Format.RATE),
    )


def strained(quote: Quote, effect: Effect, most: int = _MOST_NAMES) -> str:
    names = [strain.name for strain in quote.strains if strain.effect is effect]
    names += quote.in_the_way if effect is Effect.OVERLOADS else ()
    return "; ".join(names[:most]) + f" y {len(names) - most} más" * (len(names) > most)


def remark(quote: Quote) -> str:
    return quote.obstacle or f"Obliga a racionar {figure(quote.unserved, 1)} MWh." * quote.is_rationed


def _lines_column(header: str, ranked: Sequence[Quote], effect: Effect) -> Column:
    return Column(header, [strained(quote, effect) or None for quote in ranked])


def _most_affected(quotes: Quotes) -> list[Column]:
    every = list({**quotes.bills, **{account: None for quote in quotes.ranked for account in quote.changes}})
    titles, columns = dict(zip(every, account_titles(every), strict=True)), []
    for who, how_much, sign in (("Quien_mas_pierde", "Pierde", 1), ("Quien_mas_gana", "Gana", -1)):
        agents: list[str | int | None] = []
        amounts = []
        for quote in quotes.ranked:
            moved = {account: sign * change for account, change in quote.changes.items() if sign * change > 0}
            first = max(moved, key=lambda account: round(moved[account], 2), default=None)
            agents.append(first and titles[first])
            amounts.append(moved[first] if first else np.nan)
        columns += [Column(who, agents), Column(how_much, np.array(amounts), Format.MONEY)]
    return columns
