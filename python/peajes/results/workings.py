"""The tables that explain the charges of the adapted network and of the games."""

from collections.abc import Mapping

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.methods.workings import ExtendedPrices, SideGame, WorkedAllocation
from peajes.model.arrays import sum_by
from peajes.model.case import Case
from peajes.model.parts import Side
from peajes.model.text import typed_identifier
from peajes.results import names
from peajes.results.tables import Column, Format, Labels, Table


def workings_tables(case: Case, tolls: Tolls) -> list[Table]:
    tables = []
    games: dict[tuple[str, Side], SideGame] = {}
    for method, bills in tolls.by_method.items():
        if isinstance(allocation := bills.shared.allocation, WorkedAllocation):
            if isinstance(allocation.workings, ExtendedPrices):
                tables.append(_prices(case, allocation.workings))
            else:
                games |= {(method, side): game for side, game in allocation.workings.items()}
    return [*tables, _games(case, tolls, games)] if games else tables


def _prices(case: Case, prices: ExtendedPrices) -> Table:
    scenario, node = np.indices(prices.extended.shape).reshape(2, -1)
    return Table(
        names.EXTENDED_PRICES,
        "Precio de cada nudo con la red real y con la adaptada, ambos sin pérdidas",
        (
            Column("Escenario", Labels.of_ids(case.scenarios.ids, prices.scenarios[scenario])),
            Column("Nudo", Labels.of_ids(case.nodes.ids, node)),
            Column("Precio", prices.real.ravel(), Format.RATE),
            Column("Precio_extendido", prices.extended.ravel(), Format.RATE),
            Column("Diferencia", (prices.extended - prices.real).ravel().round(9), Format.RATE),
        ),
    )


def _games(case: Case, tolls: Tolls, games: Mapping[tuple[str, Side], SideGame]) -> Table:
    users, rows = case.users, []
    for (method, side), game in games.items():
        paid = sum_by(tolls.by_method[method].shared.amounts[side.axis], users.agent, len(users.agents))
        rows += [
            (
                typed_identifier(users.agents[agent]),
                side.value,
                case.scenarios.period_names[period],
                method,
                paid[period, agent],
                game.alone[period, player],
                game.incremental[period, player],
                "sí" if game.in_core[period] else "no",
            )
            for player, agent in enumerate(game.agents)
            for period in np.flatnonzero(~np.isnan(game.alone[:, player]))
        ]
    formats = {
        **dict.fromkeys(("Agente", "Lado", "Periodo", "Metodo"), Format.GENERAL),
        **dict.fromkeys(("Cargo", "Coste_solo", "Coste_incremental"), Format.MONEY),
        "En_nucleo": Format.GENERAL,
    }
    return Table.of_rows(
        names.GAMES,
        "Lo que paga cada agente en los juegos, lo que costaría solo y lo que añade a los demás. "
        "En_nucleo se refiere a todo su lado",
        formats,
        rows,
    )
