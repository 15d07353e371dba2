"""A PyPSA network as a system with its scenarios."""

from typing import Any

from peajes.importers.findings import Findings
from peajes.importers.formats.pypsa.components import varies
from peajes.importers.formats.pypsa.dispatch import add_dispatch
from peajes.importers.formats.pypsa.grid import Grid, add_ac_branches, add_buses, scenario_rows
from peajes.importers.formats.pypsa.results import add_results
from peajes.importers.grid.elements import Load
from peajes.importers.grid.operation import Operated, Operation
from peajes.importers.grid.system import System
from peajes.model.notices import InputError, Place
from peajes.workbook.cells.grid import MAX_COLUMNS, MAX_ROWS
from peajes.workbook.cells.limits import SHEET_CELLS

_BRANCHES = ("lines", "transformers", "links")


def pypsa_case(network: Any, place: Place, findings: Findings) -> Operated:
    """`network` is left as it is. Raises InputError."""
    if network.has_periods or network.has_scenarios:
        raise InputError.at(
            place,
            "la red tiene varios periodos de inversión o escenarios estocásticos, y un libro es un solo año. "
            "Extraiga uno en PyPSA e impórtelo.",
        )
    system = System(place, findings, length_unit="km")
    grid = Grid(network, system, Operation(scenario_rows(network, system)), is_solved=False)
    grid.is_solved = grid.of("generators").has_series("p") or any(
        grid.of(kind).has_series("p0") for kind in _BRANCHES
    )
    _check_size(grid)
    add_buses(grid)
    names = grid.distinct_names(*_BRANCHES)
    ac_branches = {kind: add_ac_branches(grid, kind, names[kind]) for kind in _BRANCHES[:2]}
    system.branches = [branch for branches in ac_branches.values() for branch in branches]
    _add_loads(grid)
    if grid.is_solved:
        add_results(grid, ac_branches, names["links"])
    else:
        add_dispatch(grid, names["links"])
    return Operated(system, grid.operation)


def _check_size(grid: Grid) -> None:
    if not grid.of("buses").items:
        raise InputError.at(grid.system.place, "la red no tiene nudos. Compruebe que es una red de PyPSA.")
    snapshots = len(grid.operation.scenarios)
    branches = sum(len(grid.of(kind).items) for kind in _BRANCHES)
    largest = max(branches, *(len(grid.of(kind).items) for kind in ("buses", "generators", "loads")))
    if (
        snapshots >= MAX_COLUMNS
        or snapshots * largest > SHEET_CELLS
        or grid.is_solved * snapshots * branches >= MAX_ROWS
    ):
        raise InputError.at(
            grid.system.place,
            f"los datos de sus {snapshots} instantáneas no caben en una hoja. Agrúpelas antes en PyPSA.",
        )


def _add_loads(grid: Grid) -> None:
    parts = grid.of("loads")
    demands, active = -parts.numbers("sign", -1) * parts.finite("p_set"), parts.active
    for row, bus in grid.at_buses(parts):
        load = Load(*parts.items[row], bus, float(demands[:, row].max()))
        if not active[row]:
            grid.system.omit_idle(load)
            continue
        grid.system.loads.append(load)
        if varies(demands[:, row]):
            grid.operation.demands[load.name] = demands[:, row]
