"""The IDEA sheet, completed from the network where it asks for that."""

import re
from dataclasses import dataclass, replace

import numpy as np

from peajes.engine.calculation import Stage, calculate, operating_states
from peajes.model.arrays import Floats, Indices
from peajes.model.case import Case
from peajes.model.fields import Field, Kind
from peajes.model.notices import Place
from peajes.model.parts import Side
from peajes.model.text import amount, named
from peajes.studies.idea.capacity import CAPACITY, complete_capacity, rated_capacity
from peajes.studies.idea.reach import Reach, require_reach_data
from peajes.studies.request import Request
from peajes.workbook.cells.grid import is_blank
from peajes.workbook.reading.tables.input_table import Catalogue, InputTable
from peajes.workbook.reading.tables.origin import Origin
from peajes.workbook.schema.sheets import NODES
from peajes.workbook.schema.studies.idea import IDEA, IdeaSettings, TracedOutput
from peajes.workbook.schema.transactions import TRANSACTIONS

# A description may follow the name: "E3 emisiones".
_MEASURE = re.compile(r"([ES])[ _]?([0-9]+)(?:[\s:(].*)?", re.IGNORECASE | re.DOTALL)
_ANYTHING = Field("", Kind.TEXT, "")
_FEWEST_UNITS_A_MEASURE = 2


@dataclass(frozen=True)
class Units:
    ids: tuple[str, ...]
    charges: Floats
    inputs: Floats  # [unit, input]
    outputs: Floats
    measures: tuple[str, ...]  # the names of the inputs, then of the outputs
    origin: Origin
    capacity: Floats | None  # MW; None unless every unit has it
    reach: Reach | None = None


def read_units(request: Request, settings: IdeaSettings) -> Units:
    (table,) = request.required_tables(IDEA)
    ids, charges = table.unique_ids("Grupo"), table.numbers("Cargo")
    inputs, outputs = _measures(table, "E"), _measures(table, "S")
    if not inputs:
        table.error(None, "E1", "no hay ninguna entrada. Escriba al menos la columna E1.")
    if not outputs and not settings.traced_outputs:
        table.error(None, "S1", "no hay ninguna salida. Escriba la columna S1, o use IDEA_salidas_red.")
    typed_capacity = table.numbers(CAPACITY)
    untyped = np.flatnonzero([is_blank(cell) for cell in table.cells("Cargo")])
    if len(untyped) and not len(request.table(NODES)):
        for row in untyped.tolist() if table.is_filled("Cargo") else [None]:
            table.error(
                row, "Cargo", "falta el Cargo, y el libro no tiene una red con que calcularlo. Escríbalo."
            )
    request.notices.raise_errors()

    reach, rated = None, np.full(len(ids), np.nan)
    if len(untyped) or settings.traced_outputs:
        case = request.case(ignoring=[TRANSACTIONS])
        unit = _match(table, case, np.arange(len(ids)) if settings.traced_outputs else untyped)
        rated = rated_capacity(case, unit)
        if settings.traced_outputs:
            require_reach_data(case, "km" in settings.traced_outputs, request.notices)
        request.notices.raise_errors()
        if len(untyped):
            charges[untyped] = _calculated_charges(request, table, case, unit, untyped)
        if settings.traced_outputs:
            reach = Reach.of(case, operating_states(case, request.workers, request.notices), unit)
            outputs |= _traced_outputs(table, reach, settings.traced_outputs)
    if not charges.any() and not request.notices.has_errors:
        table.error(None, "Cargo", "todos los cargos son 0, y no hay nada que repartir. Escriba los cargos.")
    capacity = complete_capacity(table, typed_capacity, rated)
    request.notices.raise_errors()
    measures = (*inputs, *outputs)
    if len(ids) < _FEWEST_UNITS_A_MEASURE * len(measures):
        request.notices.warn(
            table.place(None, "Grupo"),
            f"hay pocos grupos ({len(ids)}) para {len(measures)} entradas y salidas, y muchos pueden parecer "
            "eficientes solo por no tener con quién compararse.",
        )
    values = [np.column_stack(list(columns.values())) for columns in (inputs, outputs)]
    return Units(ids, charges, values[0], values[1], measures, table.origin, capacity, reach)


def _measures(table: InputTable, letter: str) -> dict[str, Floats]:
    """The columns E1, E2… or S1, S2… that hold anything, in order of number."""
    declared = [(column, name, table.place(None, name)) for name, column in table.origin.columns.items()]
    found: dict[int, Floats] = {}
    for column, header, place in (*declared, *table.other_headers()):
        match = _MEASURE.fullmatch(header.strip()) if isinstance(header, str) else None
        if not match or match[1].upper() != letter:
            continue
        number = int(match[2])
        field = replace(IDEA[f"{letter}1"], name=f"{letter}{number}")
        if _is_empty(table, column):
            continue
        if number in found:
            table.notices.error(place, f"la columna {field.name} está repetida. Deje solo una.")
        found[number] = np.array(table.values_at(column, replace(field, required=True)), dtype=np.float64)
    return {f"{letter}{number}": found[number] for number in sorted(found)}


def _is_empty(table: InputTable, column: int) -> bool:
    return all(value is None for value in table.reader.values(column, _ANYTHING))


def _match(table: InputTable, case: Case, needed: Indices) -> Indices:
    """Each row's unit in the case, or -1. A row of Grupos goes before a node of the same name."""
    ids, known = table.texts("Grupo"), case.units.ids
    first = {name: unit for unit, name in reversed(list(enumerate(known)))}
    catalogue = Catalogue("el grupo", "Grupos", known)
    for row in needed.tolist():
        catalogue.find(ids[row], table.place(row, "Grupo"), table.notices)
    return np.array([first.get(name, -1) for name in ids], dtype=np.intp)


def _calculated_charges(
    request: Request, table: InputTable, case: Case, unit: Indices, rows: Indices
) -> Floats:
    """Calculated afresh: stored results may be older than the data."""
    method = case.settings.method
    tolls = calculate(case.for_bills_alone(method), Stage.TOLLS, request.workers, request.notices).tolls
    place = table.place(int(rows[0]), "Cargo")
    yearly = tolls.bills.charges[Side.GENERATION.axis].sum(axis=0) if tolls else np.zeros(len(case.users.ids))
    if not yearly.any():
        request.notices.error(
            place,
            "falta el Cargo, y con los datos del libro los generadores no pagan peaje. "
            "Escríbalo, o revise Peso_generacion y los costes de Tramos.",
        )
    charges = np.where(np.abs(yearly) < 1e-6, 0, yearly)[unit[rows]]
    for row, charge in zip(rows[charges < 0].tolist(), charges[charges < 0], strict=True):
        table.error(
            row,
            "Cargo",
            f"con {method} este grupo cobra {amount(-charge)}, e IDEA no reparte cargos negativos. "
            "Escriba su Cargo, quite la fila o cambie de Metodo.",
        )
    which = "los cargos" if len(rows) == len(table) else "los cargos en blanco"
    request.notices.note(place, f"{which} se calcularon con la red del libro y el método {method}.")
    if absent := [case.users.ids[user] for user in np.setdiff1d(np.flatnonzero(yearly), unit)]:
        request.notices.warn(
            Place(table.origin.sheet),
            f"el estudio no incluye {named('el grupo', 'los grupos', absent)}, cuyo peaje no cambia.",
        )
    return charges


def _traced_outputs(table: InputTable, reach: Reach, wanted: tuple[TracedOutput, ...]) -> dict[str, Floats]:
    for row in np.flatnonzero(reach.supply_factor < 0).tolist() if TracedOutput.SUPPLY in wanted else ():
        table.error(
            row,
            "Grupo",
            "el factor de suministro de este grupo es negativo, porque su corriente es sobre todo reactiva, "
            "y no sirve como salida. Quite «suministro» de IDEA_salidas_red o quite la fila.",
        )
    return {name.value: reach.km if name is TracedOutput.KM else reach.supply_factor for name in wanted}
