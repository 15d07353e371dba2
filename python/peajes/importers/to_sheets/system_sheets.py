"""The sheets that a linearised system becomes."""

import math
from collections.abc import Iterable, Mapping
from typing import cast

from peajes.importers.ac.areas import reference_bus
from peajes.importers.grid.elements import Branch, Bus, Load, Unit
from peajes.importers.grid.operation import Operation, operation_sheets
from peajes.importers.grid.ownership import co_owner_rows, name_agents, sole_owner
from peajes.importers.grid.system import System
from peajes.importers.to_sheets.unit_costs import unit_cost_rows
from peajes.model.text import typed_identifier
from peajes.workbook.cells.grid import Cell, Grid
from peajes.workbook.template.content import Content

Row = dict[str, Cell]
# Columns that stay though they are blank, for the user to fill.
_ALWAYS = ("Demanda", "FMAX", "Anualidad", "VNR", "km", "Agente", "Coste_km", "Coste_MVA")


def system_content(
    system: System, operation: Operation | None = None, *, has_resistance: bool = True
) -> Content:
    """Without `operation`, the system has one scenario, which its elements describe."""
    system.findings.note(
        system.place,
        f"nudos importados: {len(system.buses)}; tramos: {len(system.branches)}; "
        f"grupos: {len(system.units)}.",
    )
    is_given = bool(operation and operation.entering)
    name_agents(system)
    unit_costs = unit_cost_rows(system)
    tables: dict[str, list[Row]] = {
        "Nudos": [_node_row(system, bus) for bus in system.buses.values()],
        "Grupos": [_unit_row(unit, is_given) for unit in system.units],
        "Tramos": [_line_row(line, has_resistance) for line in system.branches],
        "Cargas": [_load_row(load, operation) for load in system.loads],
    }
    optional = {
        "Zonas": _zone_rows(system),
        "Cortes_red": [] if is_given else list(filter(None, map(_interface_row, system.branches))),
        "Costes_unitarios": unit_costs,
        "Copropietarios": co_owner_rows(system),
    }
    tables |= {name: rows for name, rows in optional.items() if rows}
    sheets = {name: as_grid(rows, kept=_ALWAYS) for name, rows in tables.items()}
    parameters: Row = {"SBASE": system.base_power, **system.parameters}
    if reference := reference_bus(system):
        parameters["Nudo_referencia"] = typed_identifier(reference)
    return Content(sheets | (operation_sheets(system, operation) if operation else {}), parameters)


def as_grid(records: Iterable[Mapping[str, object]], kept: Iterable[str] = ()) -> Grid:
    """Headers and rows, without the columns that are blank throughout, unless `kept`."""
    rows = list(records)
    filled = {header for row in rows for header, cell in row.items() if cell not in (None, "")}.union(kept)
    headers = [
        header for header in dict.fromkeys(header for row in rows for header in row) if header in filled
    ]
    return cast(Grid, [headers, *([row.get(header) for header in headers] for row in rows)])


def _node_row(system: System, bus: Bus) -> Row:
    return {
        "Nudo": typed_identifier(bus.name),
        "Demanda": bus.demand or None,
        "Nombre": bus.label,
        "Zona": typed_identifier(system.zone(bus.area)),
        "kV": bus.kilovolts,
    } | bus.more


def _load_row(load: Load, operation: Operation | None) -> Row:
    return {
        "Carga": typed_identifier(load.name),
        "Nudo": typed_identifier(load.bus),
        "Demanda": None if operation and load.name in operation.demands else load.demand,
        "Agente": None,
    } | load.more


def _unit_row(unit: Unit, is_given: bool) -> Row:
    """With given flows nothing is dispatched, and GMAX only sizes a stamp by capacity."""
    return {
        "Grupo": typed_identifier(unit.name),
        "Nudo": typed_identifier(unit.bus),
        "CVa": None if is_given else unit.cost,
        "GMAX": None if is_given and not 0 <= unit.maximum < math.inf else unit.maximum,
        "GMIN": None if is_given else unit.minimum,
        "Agente": None,
        "En_servicio": "si" if unit.in_service else "no",
    } | unit.more


def _line_row(line: Branch, has_resistance: bool) -> Row:
    return {
        "Tramo": typed_identifier(line.name),
        "i": typed_identifier(line.start),
        "j": typed_identifier(line.end),
        "Tipo_tramo": line.kind.value,
        "R": line.resistance if has_resistance and not line.is_link else None,
        "X": None if line.is_link else line.reactance,
        "FMAX": line.limit,
        "Desfase": line.shift or None,
        "En_servicio": "si" if line.in_service else "no",
        "km": None,
        "Anualidad": None,
        "VNR": None,
        "Propietario": sole_owner(line),
    } | line.more


def _zone_rows(system: System) -> list[Row]:
    areas = system.areas
    return [
        {"Zona": typed_identifier(system.zone(area)), "Externa": "si" if area in system.external else "no"}
        for area in (areas if len(areas) > 1 else ())
    ]


def _interface_row(line: Branch) -> Row | None:
    """The limits of a branch's flow that its FMAX, which holds both ways, cannot state."""
    least, most = line.flow_range
    limit = line.limit or math.inf
    if not line.in_service or (least <= -limit and most >= limit):
        return None
    if most == math.inf and line.is_link:
        most = limit
    if most == math.inf:
        return {"Corte": line.name, "Tramos": f"-{line.name}", "FMAX": 0.0 - least}
    return {
        "Corte": line.name,
        "Tramos": line.name,
        "FMAX": most,
        "FMIN": least if least > -math.inf else None,
    }
