"""Solved states of one grid as the scenarios of one system, which has every element of any of them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from peajes.importers.findings import Findings
from peajes.importers.grid.elements import Branch, Bus, Element, Load, Unit
from peajes.importers.grid.operation import Operation, rounded
from peajes.importers.grid.system import System
from peajes.importers.solved.balancing import idle_branches
from peajes.model.arrays import Floats
from peajes.model.assumptions import ASSUMED_HOURS
from peajes.model.notices import Place
from peajes.model.text import figure
from peajes.model.typical_year import HOURS_A_YEAR

Kind = TypeVar("Kind", bound=Element)
Versions = dict[int, Kind]  # an element in each scenario that has it


def united(systems: Sequence[System], names: Sequence[str], findings: Findings) -> tuple[System, Operation]:
    """`systems` are solved, linearised and matched."""
    count = len(systems)
    whole = replace(systems[0], findings=findings, buses={}, loads=[], units=[], branches=[])
    whole.area_names = {area: name for system in systems[::-1] for area, name in system.area_names.items()}
    operation = Operation([{"Escenario": name, "Horas": HOURS_A_YEAR / count} for name in names])
    for buses in _versions(system.buses.values() for system in systems):
        _add_bus(whole, operation, buses)
    for loads in _versions(system.loads for system in systems):
        _add_load(whole, operation, loads)
    for units in _versions(system.units for system in systems):
        _add_unit(whole, operation, units)
    idle = list(map(idle_branches, systems))
    for branches in _versions(system.branches for system in systems):
        _add_branch(whole, operation, branches, idle)
    if count > 1:
        _ask_for_hours(operation, findings)
    elif whole.has_reactive:
        add_ac_columns(whole, operation)
    return whole, operation


def _versions(by_scenario: Iterable[Iterable[Kind]]) -> Iterable[Versions[Kind]]:
    found: dict[str, Versions[Kind]] = {}
    for scenario, elements in enumerate(by_scenario):
        for element in elements:
            found.setdefault(element.name, {})[scenario] = element
    return found.values()


def _series(
    operation: Operation, versions: Versions[Kind], value: Callable[[Kind], float], absent: float
) -> Floats:
    scenarios = range(len(operation.scenarios))
    return np.array([value(versions[at]) if at in versions else absent for at in scenarios], dtype=float)


def _first(whole: System, versions: Versions[Kind]) -> Kind:
    first, *others = versions.values()
    if changed := next((other for other in others if other.owners != first.owners), None):
        whole.findings.warn_of(
            changed, "elementos cuyo propietario cambia de un archivo a otro", "Se toma el del primero."
        )
    return replace(first)


def _add_bus(whole: System, operation: Operation, versions: Versions[Bus]) -> None:
    bus, *others = versions.values()
    whole.buses[bus.name] = bus = replace(bus)
    for other in others:
        bus.kilovolts, bus.label = bus.kilovolts or other.kilovolts, bus.label or other.label
        if other.area != bus.area:
            whole.findings.warn_of(
                other, "nudos cuya área cambia de un archivo a otro", "Se toma la del primero."
            )
    if any(state.price is not None for state in versions.values()):
        operation.prices[bus.name] = _series(
            operation, versions, lambda state: math.nan if state.price is None else state.price, math.nan
        )


def _add_load(whole: System, operation: Operation, versions: Versions[Load]) -> None:
    load, demands = _first(whole, versions), _series(operation, versions, lambda load: load.demand, 0)
    load.demand = rounded(float(demands.mean()))
    whole.loads.append(load)
    if len(demands) > 1:
        operation.demands[load.name] = demands


def _add_unit(whole: System, operation: Operation, versions: Versions[Unit]) -> None:
    unit = _first(whole, versions)
    unit.in_service = any(state.in_service for state in versions.values())
    unit.maximum = max(state.maximum for state in versions.values())
    unit.more = {header: cell for header, cell in unit.more.items() if not header.endswith("_original")}
    whole.units.append(unit)
    operation.outputs[unit.name] = _series(
        operation, versions, lambda state: state.output * state.in_service, 0
    )


def _add_branch(
    whole: System, operation: Operation, versions: Versions[Branch], idle: list[set[str]]
) -> None:
    serving = {scenario: state for scenario, state in versions.items() if state.in_service}
    branch = _first(whole, serving or versions)
    whole.branches.append(branch)
    branch.length = next((state.length for state in versions.values() if state.length), None)
    if not serving:
        return
    limits = _series(operation, serving, lambda state: state.limit or math.nan, 0)
    branch.limit = float(np.nan_to_num(limits).max()) or None
    if (differs := (limits != branch.limit) & ~np.isnan(limits)).any():
        operation.capacities[branch.name] = np.where(differs, limits, math.nan)
    if len(serving) < len(limits):
        whole.findings.note_of(
            branch,
            "tramos que faltan o están fuera de servicio en algún archivo",
            "Tienen un 0 en Capacidad_tramos y cobran todo el año. Para uno que entra durante el año, "
            "escriba En_servicio_desde.",
        )
    if any(state.limit != branch.limit for state in serving.values()):
        whole.findings.note_of(
            branch, "tramos cuyo límite cambia de un archivo a otro", "Su FMAX en Tramos es el mayor."
        )
    if any(not math.isclose(state.reactance, branch.reactance) for state in serving.values()):
        whole.findings.note_of(
            branch,
            "tramos cuya reactancia o cuya toma cambia de un archivo a otro",
            "Tramos lleva la del primero, que no interviene en los flujos.",
        )
    if any(abs(state.entering[0].real) > (state.limit or math.inf) for state in serving.values()):
        whole.findings.note_of(branch, "tramos que en el caso resuelto llevan más que su límite")
    entering = np.full((2, len(limits)), complex(math.nan))
    for scenario, state in serving.items():
        entering[:, scenario] = state.entering
    operation.losses[branch.name] = entering.real.sum(axis=0)
    entering.real[:, [branch.name in names for names in idle]] = 0
    operation.entering[branch.name] = entering


def _ask_for_hours(operation: Operation, findings: Findings) -> None:
    for row in operation.scenarios:
        row["Observaciones"] = ASSUMED_HOURS
    findings.warn(
        Place("Escenarios"),
        f"los archivos no dicen cuántas horas representan, y cada uno de los {len(operation.scenarios)} "
        f"recibe {figure(HOURS_A_YEAR / len(operation.scenarios), 1)}. Escriba las verdaderas en Horas.",
    )


def add_ac_columns(whole: System, operation: Operation) -> None:
    """What the electrical tracing needs of a single scenario."""
    operation.has_reactive = True
    generated: dict[str, float] = {}
    for unit in whole.units:
        generated[unit.bus] = generated.get(unit.bus, 0.0) + unit.reactive * unit.in_service
    for bus in whole.buses.values():
        # A dead bus carries nothing, and V_pu must be positive.
        bus.more |= {
            "V_pu": round(bus.magnitude, 9) if bus.magnitude > 0 else 1,
            "Angulo": round(bus.angle, 9),
        }
        bus.more["Q_generacion"] = rounded(generated[bus.name]) if bus.name in generated else None
