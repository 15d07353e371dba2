"""The tables of agents, nodes, owners and parameters: whole for an annex, or cut short for the body."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from peajes.engine.tolls.ownership import NO_OWNER
from peajes.model.arrays import HALF_CENT, Floats
from peajes.model.fields import Field
from peajes.model.parts import Side
from peajes.reports.pages.summary import shown_value
from peajes.results import names
from peajes.results.accounts import SIDE_TITLES, account_titles, bills_by_account, with_the_rest
from peajes.results.charges import per_megawatt_hour
from peajes.results.series import BillSeries
from peajes.results.tables import Column, Format, Value
from peajes.review.report.contents import STAMP, Contents

_LONGEST_NAME = 45


@dataclass(frozen=True)
class Ranking:
    """Named rows of amounts that add up, from the largest in the first."""

    names: list[str]
    amounts: Floats  # [column, row]
    has_rest: bool = False  # whether the last row gathers all the others

    @classmethod
    def of(cls, names: Iterable[object], amounts: Sequence[Any]) -> Self:
        titles, figures = list(map(str, names)), np.array(amounts, dtype=np.float64)
        order = np.argsort(-figures[0].round(2), kind="stable")
        return cls([titles[row] for row in order], figures[:, order])

    def first(self, most: int) -> Self:
        """With short names, and the last row for all the rest if there are more."""
        titles, amounts = with_the_rest(list(map(clipped, self.names)), self.amounts, most)
        return replace(self, names=list(map(str, titles)), amounts=amounts, has_rest=len(self.names) > most)

    def with_total(self) -> Self:
        return replace(
            self,
            names=[*self.names, "Total"],
            amounts=np.column_stack([self.amounts, self.amounts.sum(axis=1)]),
        )


def clipped(text: str, most: int = _LONGEST_NAME) -> str:
    """The body has a limit of pages, and the annexes have everything whole."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


def agents(contents: Contents) -> Ranking:
    """Each account that pays: its charge, its charge under the stamp, and its MWh."""
    by_method = contents.tolls.by_method
    series = BillSeries.of([bills_by_account(by_method[name]) for name in (contents.tolls.chosen, STAMP)])
    paying = np.flatnonzero((np.abs(series.charges) >= HALF_CENT).any(axis=0))
    titles = account_titles([series.accounts[each] for each in paying.tolist()])
    return Ranking.of(titles, [*series.charges[:, paying], series.energy[0, paying]])


def agent_columns(ranking: Ranking, has_stamp: bool) -> tuple[list[Column], list[Value]]:
    """The columns, and their total."""
    whole = ranking.with_total()
    charge, stamp, energy = whole.amounts
    rate = per_megawatt_hour(charge, energy)
    rate[-1 - ranking.has_rest :] = np.nan  # those rows mix the two sides, whose MWh are the same ones
    columns = [
        Column("Agente", whole.names),
        Column("Cargo", charge, Format.MONEY),
        Column("Cuota", charge / (charge[-1] or np.nan), Format.SHARE),
        Column("Por MWh", rate, Format.RATE),
    ]
    if has_stamp:
        columns += [
            Column("Con el sello", stamp, Format.MONEY),
            Column("Diferencia", charge - stamp, Format.MONEY_CHANGE),
        ]
    return _total_apart(columns)


def owners(contents: Contents) -> Ranking:
    """Each one's remuneration, and the parts of it that come from nodal income and from tolls."""
    if names.OWNERS not in contents.tables:
        owed, charged = contents.tolls.owed.sum(), contents.tolls.line_charges.sum()
        return Ranking.of([NO_OWNER], [[owed], [owed - charged], [charged]])
    titles, *amounts = (column.array() for column in contents.tables[names.OWNERS].columns[:4])
    return Ranking.of(titles, amounts)


def owner_columns(ranking: Ranking) -> tuple[list[Column], list[Value]]:
    whole = ranking.with_total()
    headers, owed = ("Remuneración", "De ingreso tarifario", "De peajes"), whole.amounts[0]
    amounts = (
        Column(header, each, Format.MONEY) for header, each in zip(headers, whole.amounts, strict=True)
    )
    return _total_apart(
        [
            Column("Propietario", whole.names),
            *amounts,
            Column("Cuota", owed / (owed[-1] or np.nan), Format.SHARE),
        ]
    )


def tariffs(contents: Contents) -> dict[Side, list[dict[str, Any]]]:
    """The rows of Resp_Tarifas under the chosen method, for each side that pays."""
    rows = [row for row in contents.tables[names.TARIFFS].records() if row["Metodo"] == contents.tolls.chosen]
    found: dict[Side, list[dict[str, Any]]] = {
        side: [row for row in rows if row["Lado"] == side] for side in Side
    }
    return {side: own for side, own in found.items() if any(abs(row["Cargo"]) >= HALF_CENT for row in own)}


def node_title(row: dict[str, Any], unnamed: str = "Nudo") -> str:
    return f"{row['Nombre']} ({row['Nudo']})" if row["Nombre"] else f"{unnamed} {row['Nudo']}"


def tariff_columns(side: Side, rows: Sequence[dict[str, Any]], titles: Sequence[str]) -> list[Column]:
    figures = (
        ("MWh", "MWh", Format.WHOLE),
        ("Cargo", "Cargo", Format.MONEY),
        ("Por MWh", "Cargo_MWh", Format.RATE),
        ("Por kW-mes", "Cargo_kW_mes", Format.RATE),
    )
    return [
        Column(f"Nudo de {SIDE_TITLES[side].lower()}", titles),
        *(Column(header, [row[key] for row in rows], format) for header, key, format in figures),
    ]


def parameter_columns(values: Sequence[tuple[Field, Any]]) -> list[Column]:
    return [
        Column("Parámetro", [field.name for field, _ in values]),
        Column("Valor", [shown_value(field, value) for field, value in values]),
        Column("Qué significa", [field.help for field, _ in values]),
    ]


def _total_apart(columns: Sequence[Column]) -> tuple[list[Column], list[Value]]:
    return (
        [replace(column, values=column.values[:-1]) for column in columns],
        [column.cells(slice(-1, None))[0] for column in columns],
    )
