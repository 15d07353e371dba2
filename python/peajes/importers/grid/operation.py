"""What changes in a system from one scenario to another, and the sheets that say it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from peajes.importers.grid.system import System
from peajes.model.arrays import Complexes, Floats
from peajes.model.text import typed_identifier
from peajes.workbook.cells.grid import Cell, Grid

_DECIMALS = 6
Series = dict[str, Floats]  # by an element's name, a value for each scenario; NaN keeps the element's own


@dataclass
class Operation:
    scenarios: list[dict[str, Cell]]  # the rows of Escenarios
    demands: Series = field(default_factory=dict)  # of loads
    available: Series = field(default_factory=dict)
    costs: Series = field(default_factory=dict)
    capacities: Series = field(default_factory=dict)  # 0 while a branch is out
    outputs: Series = field(default_factory=dict)
    prices: Series = field(default_factory=dict)
    # [start or end, scenario]: the MW + j·Mvar that enter each branch; NaN while it is out.
    entering: dict[str, Complexes] = field(default_factory=dict)
    losses: Series = field(default_factory=dict)
    has_reactive: bool = False

    @property
    def names(self) -> list[Cell]:
        return [row["Escenario"] for row in self.scenarios]


class Operated(NamedTuple):
    """A linearised system whose source has scenarios of its own."""

    system: System
    operation: Operation


def operation_sheets(system: System, operation: Operation) -> dict[str, Grid]:
    headers = list(operation.scenarios[0])
    sheets: dict[str, Grid] = {"Escenarios": [headers, *(list(row.values()) for row in operation.scenarios)]}
    for name, lead, series in (
        ("Demandas", "Carga", operation.demands),
        ("Disponibilidad", "Grupo", operation.available),
        ("Costes", "Grupo", operation.costs),
        (
            "Capacidad_tramos",
            "Tramo",
            {name: _never_out(limits) for name, limits in operation.capacities.items()},
        ),
        ("Generaciones", "Grupo", operation.outputs),
        ("Precios_nudo", "Nudo", operation.prices),
    ):
        if series:
            sheets[name] = [[lead, *operation.names], *_series_rows(series)]
    if operation.entering:
        sheets["Flujos"] = list(_flow_rows(system, operation))
    return sheets


def rounded(value: float) -> float:
    """To a watt, and never -0."""
    return round(value, _DECIMALS) + 0.0


def _never_out(limits: Floats) -> Floats:
    """A limit that rounded to 0 would take its line out of service."""
    return np.where(limits > 0, np.maximum(limits, 10.0**-_DECIMALS), limits)


def _series_rows(series: Mapping[str, Floats]) -> Iterator[list[Cell]]:
    for name, values in series.items():
        cells = (None if value != value else rounded(value) for value in values.tolist())
        yield [typed_identifier(name), *cells]


def _flow_rows(system: System, operation: Operation) -> Iterator[list[Cell]]:
    """Flujo is what enters a branch at i, as operators' programs report it."""
    reactive = ["Q_i", "P_j", "Q_j"] if operation.has_reactive else []
    yield ["Escenario", "Tramo", "i", "j", "Flujo", "Perdidas", *reactive]
    branches = [branch for branch in system.branches if branch.name in operation.entering]
    labels = [[typed_identifier(name) for name in (line.name, line.start, line.end)] for line in branches]
    at_start, at_end = np.stack([operation.entering[branch.name] for branch in branches], axis=-1)
    losses = np.stack([operation.losses[branch.name] for branch in branches], axis=-1)
    figures = [at_start.real, losses, *([at_start.imag, at_end.real, at_end.imag] if reactive else [])]
    for name, rows in zip(operation.names, np.stack(figures, axis=-1).round(_DECIMALS) + 0.0, strict=True):
        for label, row in zip(labels, rows.tolist(), strict=True):
            if row[0] == row[0]:
                yield [name, *label, *row]
