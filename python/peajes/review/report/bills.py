"""The sections on the money: the reconciliation, the agents, the nodes and the owners."""

import numpy as np

from peajes.engine.methods.registry import method_named
from peajes.engine.tolls.ownership import NO_OWNER
from peajes.model.arrays import HALF_CENT
from peajes.model.text import amount, figure, percent
from peajes.results.accounts import SIDE_TITLES
from peajes.results.tables import Column, Format
from peajes.review.report import listings
from peajes.review.report.contents import STAMP, Contents
from peajes.review.report.listings import clipped
from peajes.review.report.method import STAMP_BASES
from peajes.review.report.word import Word

AGENT_WIDTHS, NODE_WIDTHS, OWNER_WIDTHS = (24, 19, 10, 11, 19, 19), (34, 14, 20, 14, 14), (30, 20, 20, 20, 10)
_MOST_AGENTS, _MOST_NODES, _MOST_OWNERS = 12, 10, 10
_INDENT = "\u00a0" * 5


def reconciliation(word: Word, contents: Contents) -> None:
    terms, scenarios = contents.summary.terms, contents.case.scenarios
    word.paragraph(
        "El ingreso tarifario y los cargos a los agentes deben sumar las anualidades. Las filas con sangría "
        "son parte de la que tienen encima.",
        leads_in=True,
    )
    shown = [term for term in terms if term.role != "desglose" or np.abs(term.amounts).sum() >= HALF_CENT]
    concepts = [_INDENT * (term.role == "desglose") + term.concept for term in shown]
    totals = np.array([term.amounts.sum() for term in shown])
    heading = contents.case.settings.in_currency("Importe")
    word.table([Column("Concepto", concepts), Column(heading, totals, Format.MONEY)], (3, 1))
    word.remark()
    order, charges = scenarios.period_order, contents.tolls.bills.charges.sum(axis=(0, 2))
    if np.ptp(charges) >= HALF_CENT:
        months = [scenarios.period_names[period] for period in order]
        income = contents.tolls.owed.sum(axis=1) - charges
        series = {"Cargos a los agentes": charges, "Ingreso tarifario descontado": income}
        columns = [
            Column(name, each[order], Format.MONEY) for name, each in series.items() if each.round(2).any()
        ]
        title = contents.case.settings.in_currency("Cómo se cubre cada mes")
        word.chart("column", title, [Column("Mes", months), *columns], 5.5)


def agents(word: Word, contents: Contents) -> None:
    every, settings = listings.agents(contents), contents.case.settings
    if not every.names:
        word.paragraph("No queda nada que cobrar a los agentes.")
        return
    has_stamp, shown = contents.tolls.chosen != STAMP, every.first(_MOST_AGENTS)
    word.paragraph(
        "Junto al cargo de cada agente figura lo que pagaría con un sello de correos, que cobra a cada uno "
        f"según {STAMP_BASES[settings.stamp_basis]}, esté donde esté. Una diferencia positiva es lo que paga "
        "de más con el método elegido."
        if has_stamp
        else "El método elegido es el propio sello de correos, así que no hay con qué compararlo.",
        leads_in=True,
    )
    if not method_named(contents.tolls.chosen).takes_generation_share:
        word.paragraph(
            "El método decide por sí mismo cuánto paga cada lado. Con el sello, a la generación le "
            f"corresponde el {percent(settings.generation_share)}, y parte de la diferencia se debe a eso.",
            leads_in=True,
        )
    columns, total = listings.agent_columns(shown, has_stamp)
    word.table(columns, AGENT_WIDTHS[: len(columns)], total)
    word.remark("El anexo A tiene a todos los agentes que pagan.")
    series = [
        Column(header, each, Format.MONEY)
        for header, each in zip(("Cargo", "Con el sello")[: 1 + has_stamp], shown.amounts, strict=False)
    ]
    categories = Column("Agente", [clipped(name, 28) for name in shown.names])
    word.chart(
        "bar",
        settings.in_currency("Cargo de cada agente"),
        [categories, *series],
        3.2 + 0.45 * len(shown.names),
    )


def nodes(word: Word, contents: Contents) -> None:
    by_side = listings.tariffs(contents)
    if not by_side:
        word.paragraph("Ningún nudo tiene cargo.")
        return
    word.paragraph(
        "La tarifa de un nudo es el cargo de sus usuarios, dividido entre su energía o entre su potencia "
        "máxima y los meses del periodo. Aquí van los nudos que más pagan, y en el anexo B, todos."
    )
    for side, rows in by_side.items():
        rated = sorted(
            (row for row in rows if row["Cargo_MWh"] is not None), key=lambda row: round(row["Cargo_MWh"], 6)
        )
        if rated:
            mean = sum(row["Cargo"] for row in rows) / sum(row["MWh"] for row in rows)
            least, most = (
                f"{amount(row['Cargo_MWh'], 4)} en {clipped(listings.node_title(row, 'el nudo'))}"
                for row in (rated[0], rated[-1])
            )
            is_even = rated[-1]["Cargo_MWh"] - rated[0]["Cargo_MWh"] < 5e-5
            spread = "" if is_even else f" Entre sus {figure(len(rated))} nudos, va de {least} a {most}."
            word.paragraph(
                f"La {SIDE_TITLES[side].lower()} paga de media {amount(mean, 4)} por MWh.{spread}",
                leads_in=True,
            )
        shown = sorted(rows, key=lambda row: -round(row["Cargo"], 2))[:_MOST_NODES]
        titles = [clipped(listings.node_title(row)) for row in shown]
        word.table(listings.tariff_columns(side, shown, titles), NODE_WIDTHS)
        word.remark()


def owners(word: Word, contents: Contents) -> None:
    every = listings.owners(contents)
    word.paragraph(
        "El libro no dice de quién son los tramos, así que la remuneración figura en una sola fila."
        if every.names == [NO_OWNER]
        else "Cada propietario cobra las anualidades de sus instalaciones, en parte del ingreso tarifario y "
        "en parte de los peajes.",
        leads_in=True,
    )
    columns, total = listings.owner_columns(every.first(_MOST_OWNERS))
    word.table(columns, OWNER_WIDTHS, total)
    word.remark("El anexo C tiene a todos los propietarios.")
