"""The sheet Años, and the case of each of its years. All are checked before any is calculated."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from peajes.engine.calculation import require_tolls
from peajes.engine.variants.notices import naming_variant
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.text import figure, listing, named
from peajes.studies.request import Request
from peajes.studies.senda.years import Year
from peajes.workbook.cells.grid import is_blank
from peajes.workbook.reading.case_reader import check_settings, read_data
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.schema.studies.senda import YEARS, PathSettings

# A factor beyond these is more likely a rate of growth, or an index on a base of 100.
_USUAL_FACTORS = 0.5, 2.5


class YearCase(NamedTuple):
    year: Year
    case: Case
    notices: Notices


class Years(NamedTuple):
    cases: Sequence[YearCase]
    cap: float | None


def read_years(request: Request) -> Years:
    """Raises InputError."""
    notices, cap = request.notices, request.parameters.settings(PathSettings).cap
    (table,) = request.required_tables(YEARS)
    cases = []
    for year in _rows(table):
        own = request.inputs.telling(Notices())
        with naming_variant(f"en {year.number}"):
            case = read_data(own, {"year": year.number}, partial(year.applied, inputs=own))
            check_settings(case, own.notices)
            require_tolls(case.for_bills_alone(case.settings.method), own.notices)
        cases.append(YearCase(year, case, own.notices))
    _tell_what_stays(cases[-1].case, len(cases), notices)
    return Years(cases, cap)


def _rows(table: InputTable) -> list[Year]:
    numbers, factors, indices, totals = (table.values(column.name) for column in YEARS.columns)
    table.notices.raise_errors()
    table.refuse_repeats(list(map(str, numbers)), "Año", "Deje una sola fila.")
    order = sorted(range(len(table)), key=numbers.__getitem__)
    for before, row in pairwise(order):
        if lacking := [str(year) for year in range(numbers[before] + 1, numbers[row])]:
            table.error(
                row,
                "Año",
                f"{named('falta el año', 'faltan los años', lacking, 5)}, entre {numbers[before]} y "
                f"{numbers[row]}. Los años van seguidos: añada su fila, o corrija este.",
            )
    table.notices.raise_errors()
    for column, values in (("Factor_demanda", factors), ("Indice", indices)):
        _warn_of_doubtful_factors(table, column, values, order)
    if both := [row for row in order if totals[row] and indices[row] != 1]:
        table.notices.warn(
            table.place(both[0], "Indice"),
            f"Indice no tiene efecto en {listing([str(numbers[row]) for row in both], 6)}, porque las "
            "anualidades se escalan para sumar la Remuneracion_anual de esa fila. Escríbala ya indexada.",
        )
    return [Year(numbers[row], factors[row], indices[row], totals[row], numbers[order[0]]) for row in order]


def _warn_of_doubtful_factors(
    table: InputTable, column: str, values: Sequence[float], order: list[int]
) -> None:
    cells, (least, most) = table.cells(column), _USUAL_FACTORS
    last = [1.0, *(values[row] for row in order)]
    for row, before in zip(order, last, strict=False):
        if is_blank(cells[row]) and before != 1:
            finding = (
                f"en blanco vale 1, y el año anterior tiene {figure(before, 4)}. Para mantenerlo, repítalo."
            )
        elif not least <= values[row] / before <= most:
            finding = f"se multiplica por {figure(values[row], 4)}. Para un 3 % más, escriba 1.03."
        else:
            continue
        table.notices.warn(table.place(row, column), f"{column}: {finding}")
        return


def _tell_what_stays(case: Case, count: int, notices: Notices) -> None:
    """What a reader might expect to change from year to year, and is taken as typed in all of them."""
    if count == 1:
        return
    for assets in (case.lines.assets, case.substations):
        left = case.settings.useful_life - assets.age
        if len(expiring := np.flatnonzero((left >= 0) & (left < count - 1))):
            notices.warn(
                assets.subject(int(expiring[0]), "Antiguedad"),
                "la antigüedad no avanza con los años, así que se sigue pagando el capital de "
                f"{listing([assets.ids[item] for item in expiring])}, cuya Vida_util acaba durante la senda. "
                "Para dejar de pagarlo, ponga su En_servicio_hasta, y otra fila que entre entonces con más "
                "antigüedad.",
            )
    repeated = {"Ingresos_tarifarios": case.settled_income, "Precios_nudo": case.settled_prices}
    for sheet in (sheet for sheet, given in repeated.items() if given):
        notices.note(Subject(sheet), "esta hoja se repite tal cual cada año.")
    if case.lines.penalty.any():
        notices.warn(
            case.lines.subject(int(case.lines.penalty.argmax()), "Penalizacion"),
            "las penalizaciones se restan en todos los años de la senda. Si son de uno solo, bórrelas.",
        )
