"""The result tables of HRV."""

from dataclasses import replace

import numpy as np

from peajes.arrays import Floats
from peajes.report.layout import Column, Format, Labels, Table
from peajes.schema.studies import HrvSettings
from peajes.studies.hrv.accounts import Accounts, Comparison, Tariffs
from peajes.studies.hrv.inputs import Problem

TABLES = PERIODS, LINES, PRICES, TARIFFS = (
    "Resp_HRV",
    "Resp_HRV_Tramos",
    "Resp_HRV_Precios",
    "Resp_HRV_Tarifas",
)


def hrv_tables(problem: Problem, comparison: Comparison, settings: HrvSettings) -> list[Table]:
    tables = [
        _periods(comparison),
        _lines(problem, comparison),
        _prices(problem, comparison),
        _tariffs(comparison.regulated, settings),
    ]
    if comparison.converged and comparison.optimum_converged:
        return tables
    return [
        replace(table, title=f"{table.title}. La búsqueda no convergió: no es un óptimo") for table in tables
    ]


def _periods(comparison: Comparison) -> Table:
    count = len(comparison.regulated.fee)

    def column(header: str, name: str, format: Format = Format.WHOLE, capped: bool = False) -> Column:
        paths = [getattr(accounts, name) for accounts in (comparison.regulated, comparison.unexpanded)]
        values = np.concatenate([*paths, [np.nan] if capped else getattr(comparison.optimum, name)[-1:]])
        return Column(header, values, format)

    cases = [comparison.regulated_name, "Sin ampliar", comparison.optimum_name]
    return Table(
        PERIODS,
        "Importes anuales de cada periodo; el tope se cumple si Laspeyres no supera Tope",
        (
            Column("Caso", Labels(cases, np.repeat([0, 1, 2], [count, count, 1]))),
            Column("Periodo", [*range(count), *range(count), None]),
            column("MW_añadidos", "total_added", Format.POWER),
            column("Renta", "rent"),
            column("Cargo_fijo", "fee", capped=True),
            column("Coste_ampliacion", "expansion_cost"),
            column("Beneficio", "profit", capped=True),
            column("Excedente_demanda", "consumers"),
            column("Excedente_generacion", "producers"),
            column("Bienestar", "welfare"),
            column("MWh", "energy"),
            column("Precio_medio", "mean_price", Format.MONEY),
            column("Dispersion", "spread", Format.MONEY),
            column("Laspeyres", "laspeyres", capped=True),
            column("Tope", "cap", capped=True),
        ),
    )


def _by_period(name: str, title: str, key: Column, figures: dict[str, Floats], format: Format) -> Table:
    """`figures` are [period, item], or [item] if they are the same in every period."""
    assert isinstance(key.values, Labels)
    shape = np.broadcast_shapes(*(values.shape for values in figures.values()))
    period, item = np.indices(shape).reshape(2, -1)
    columns = [
        Column(header, np.broadcast_to(values, shape).ravel(), format) for header, values in figures.items()
    ]
    items = Labels(key.values.names, key.values.codes[item])
    return Table(name, title, (Column(key.header, items), Column("Periodo", period.tolist()), *columns))


def _lines(problem: Problem, comparison: Comparison) -> Table:
    lines, regulated = problem.case.lines, comparison.regulated
    initial = lines.limit[problem.candidates]
    figures = {
        "Capacidad": initial + regulated.added,
        "MW_añadidos": regulated.added,
        "Flujo_maximo": regulated.flows,
        "Sin_ampliar": initial,
        "Optimo_social": initial + comparison.optimum.added[-1],
    }
    key = Column("Tramo", Labels.of_ids(lines.ids, problem.candidates))
    return _by_period(LINES, "Capacidad de cada tramo ampliable, en MW", key, figures, Format.POWER)


def _prices(problem: Problem, comparison: Comparison) -> Table:
    figures = {
        "Precio": comparison.regulated.prices,
        "Sin_ampliar": comparison.unexpanded.prices,
        "Optimo_social": comparison.optimum.prices[-1],
    }
    key = Column("Nudo", Labels.of_ids(problem.case.nodes.ids))
    return _by_period(PRICES, "Precio medio de cada nudo, por MWh", key, figures, Format.MONEY)


def _tariffs(accounts: Accounts, settings: HrvSettings) -> Table:
    tariffs = Tariffs.of(accounts, settings)
    columns = [
        Column(f"{name}_{side}", by_side[index], Format.RATE)
        for name, by_side in (
            ("Tarifa", tariffs.regulated),
            ("Sello", tariffs.stamp),
            ("Cargo_fijo", tariffs.fee),
        )
        for index, side in enumerate(("generacion", "demanda"))
    ]
    return Table(
        TARIFFS,
        "Importes por MWh; la tarifa suma la renta de congestión y el cargo fijo",
        (Column("Periodo", list(range(len(accounts.fee)))), *columns),
    )
