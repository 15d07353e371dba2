"""Settled nodal income: the sheets Precios_nudo and Ingresos_tarifarios."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from peajes.model.case import Case
from peajes.model.options import IncomeSharing
from peajes.model.parts import SettledIncome
from peajes.model.periods import Period
from peajes.model.profile import Profile
from peajes.model.text import listing
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.profiles import profile, read_scenario_values
from peajes.workbook.reading.sheets.scenario_names import ScenarioAxis
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue, InputTable
from peajes.workbook.schema.sheets.operation import SETTLED_PRICES
from peajes.workbook.schema.sheets.tariff import SETTLED_INCOME


def read_settled_prices(inputs: Inputs, nodes: Catalogue, scenarios: ScenarioAxis) -> Profile | None:
    series = read_scenario_values(inputs, SETTLED_PRICES, {"Nudo": nodes}, scenarios).of("Nudo")
    if all(np.isnan(prices).all() for prices in series.values()):
        return None
    return profile(np.full(len(nodes.ids), np.nan), np.ones(scenarios.count), series)


def read_settled_income(inputs: Inputs, case: Case, is_one_of_many: bool) -> SettledIncome | None:
    """Where the case `is_one_of_many` months, the rows of the others are passed over."""
    table, periods = inputs.table(SETTLED_INCOME), case.scenarios.periods
    if not len(table):
        return None
    lines = table.references("Tramo", Catalogue("el tramo", "Tramos", case.lines.ids)).tolist()
    # The last column takes what names no line.
    amounts, first_row = np.zeros((len(periods), len(case.lines.ids) + 1)), dict[tuple[Any, int], int]()
    filled = set()
    for row, (months, amount, line) in enumerate(
        zip(table.values("Periodo"), table.numbers("Ingreso"), lines, strict=True)
    ):
        if is_one_of_many and len(months or ()) == 1 and months[0] + 1 != periods[0].month:
            continue
        if months is None or (period := _period(table, row, months, periods)) is None:
            continue
        for other in (months, *((month,) for month in months), tuple(range(12))):
            if (other, line) in first_row:
                earlier = table.place(first_row[other, line], "Ingreso").cell
                table.error(
                    row, "Periodo", f"este periodo ya tiene su ingreso en {earlier}. Deje una sola fila."
                )
        if line == UNKNOWN and amount and case.settings.income_sharing is IncomeSharing.BY_LINE:
            table.error(
                row,
                "Ingreso",
                "con Reparto_ingreso = tramo hay que saber de qué tramo es cada ingreso. Escríbalo en la "
                "columna Tramo, use Precios_nudo, o ponga Reparto_ingreso en «prorrata».",
            )
        first_row.setdefault((months, line), row)
        filled.add(period)
        amounts[period, line] += amount
    if (
        lacking := [period.name for number, period in enumerate(periods) if number not in filled]
    ) and not table.notices.has_errors:
        table.error(None, "Periodo", f"falta el ingreso de {listing(lacking)}. Escríbalo, aunque sea 0.")
    return SettledIncome(amounts[:, :-1], amounts[:, -1])


def _period(table: InputTable, row: int, months: Sequence[int], periods: Sequence[Period]) -> int | None:
    billed = [period.month for period in periods]
    if billed == [None] and len(months) in (1, 12):
        return 0
    if len(months) != 1:
        table.error(row, "Periodo", "cada mes se liquida aparte. Escriba el ingreso de cada uno en su fila.")
    elif months[0] + 1 not in billed:
        table.error(row, "Periodo", "ningún escenario tiene horas en este mes. Borre la fila, o déselas.")
    else:
        return billed.index(months[0] + 1)
    return None
