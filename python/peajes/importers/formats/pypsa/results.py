"""A solved PyPSA network: its outputs, its flows and its prices, whatever model gave them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from peajes.importers.findings import Named
from peajes.importers.formats.pypsa.checks import add_prices, check_flows, require_balance
from peajes.importers.formats.pypsa.components import Components
from peajes.importers.formats.pypsa.grid import Grid, describe_assets, set_limit
from peajes.importers.formats.pypsa.shedding import leave_unserved, shedding_rows
from peajes.importers.grid.elements import Branch, Load, Unit
from peajes.importers.solved.union import add_ac_columns
from peajes.model.arrays import Floats
from peajes.model.notices import InputError

_SOURCES = ("generators", "storage_units", "stores")
_CONVERTERS = ("links", "processes")


def add_results(grid: Grid, ac_branches: dict[str, list[Branch]], link_names: Sequence[str]) -> None:
    """Raises InputError if the results are not those of the network as it stands."""
    system, names = grid.system, grid.distinct_names(*_SOURCES, *_CONVERTERS)
    for kind, branches in ac_branches.items():
        _add_flows(grid, grid.of(kind), dict(enumerate(branches)))
    links = _add_links(grid, link_names)
    for kind in _SOURCES:
        _add_sources(grid, grid.of(kind), names[kind])
    for kind in _CONVERTERS:
        _add_converters(grid, grid.of(kind), names[kind], links if kind == "links" else {})
    _add_shunts(grid)
    if not grid.operation.entering:
        raise InputError.at(
            system.place, "la red no tiene tramos eléctricos en servicio, así que no hay flujos."
        )
    require_balance(grid)
    check_flows(grid, ac_branches)
    add_prices(grid)
    fictitious = {names["generators"][row] for row in shedding_rows(grid.of("generators"))}
    leave_unserved(grid, [unit for unit in system.units if unit.name in fictitious])
    buses = grid.of("buses")
    if len(grid.operation.scenarios) == 1 and any(grid.of(kind).result("q0").any() for kind in ac_branches):
        states = zip(buses.items, buses.series("v_mag_pu", 1)[0], buses.result("v_ang")[0], strict=True)
        for item, magnitude, angle in states:
            if bus := system.buses.get(item.name):
                bus.magnitude, bus.angle = float(magnitude), math.degrees(angle)
        add_ac_columns(system, grid.operation)
    system.findings.note(
        system.place,
        f"la red está resuelta, y se toman sus flujos{' y sus precios' * bool(grid.operation.prices)}. "
        "No hay despacho que calcular, así que no se importan los costes de generación ni las restricciones.",
    )


def _add_flows(grid: Grid, parts: Components, branches: dict[int, Branch]) -> None:
    entering = np.stack([parts.result(f"p{end}") + 1j * parts.result(f"q{end}") for end in "01"])
    for row, branch in branches.items():
        if branch.in_service:
            grid.operation.entering[branch.name] = entering[:, :, row]
            grid.operation.losses[branch.name] = entering[:, :, row].real.sum(axis=0)
        # A limit of 0 would take the branch out, though a power flow ignores limits.
        if (limits := grid.operation.capacities.get(branch.name)) is not None:
            limits[(limits == 0) & (entering[0, :, row] != 0)] = math.nan


def _add_links(grid: Grid, names: Sequence[str]) -> dict[int, Branch]:
    """The links between two electrical buses, by their row."""
    parts, system = grid.of("links"), grid.system
    reach = np.maximum(np.abs(parts.series("p_min_pu")), np.abs(parts.series("p_max_pu")))
    limits, active = reach * parts.nominal(True), parts.active
    branches = {}
    for row, (item, start, end) in enumerate(
        zip(parts.items, parts.texts("bus0"), parts.texts("bus1"), strict=True)
    ):
        if start != end and start in system.buses and end in system.buses:
            branches[row] = Branch(
                names[row], item.place, start, end, 0.0, None, 0.0, bool(active[row]), is_link=True
            )
            set_limit(grid, branches[row], limits[:, row])
    system.branches += branches.values()
    describe_assets(grid, parts, branches)
    _add_flows(grid, parts, branches)
    return branches


def _add_unit(grid: Grid, item: Named, bus: str, outputs: Floats, carrier: str) -> Unit:
    unit = Unit(*item, bus, 0.0, 0.0, math.inf, output=float(outputs.mean()), more={"Tecnología": carrier})
    grid.system.units.append(unit)
    grid.operation.outputs[unit.name] = outputs
    return unit


def _add_sources(grid: Grid, parts: Components, names: Sequence[str]) -> None:
    sign, carriers, active = parts.numbers("sign", 1), parts.texts("carrier"), parts.active
    outputs, reactive = sign * parts.result("p"), sign * parts.result("q")[0]
    capacity = np.nan_to_num(np.abs(sign) * parts.nominal(True), nan=0, posinf=0)
    for row, bus in grid.at_buses(parts):
        unit = _add_unit(grid, Named(names[row], parts.items[row].place), bus, outputs[:, row], carriers[row])
        unit.maximum, unit.in_service = float(capacity[row]) or math.inf, bool(active[row])
        unit.reactive = float(reactive[row])
        if parts.kind != "generators":
            grid.system.findings.note_of(
                unit, "almacenamientos, que son generación cuando entregan y demanda cuando cargan"
            )


def _add_converters(grid: Grid, parts: Components, names: Sequence[str], lines: dict[int, Branch]) -> None:
    """Each electrical port that is no end of a line is a user, such as a power station or a heat pump."""
    ports = [column[3:] for column in parts.static if re.fullmatch(r"bus[0-9]+", str(column))]
    carriers, findings = parts.texts("carrier"), grid.system.findings
    for port in ports:
        taken = parts.result(f"p{port}")
        for row, (item, bus) in enumerate(zip(parts.items, parts.texts(f"bus{port}"), strict=True)):
            if not bus or (row in lines and port in ("0", "1")):
                continue
            if bus in grid.other_buses:
                findings.note_of(item, "enlaces y procesos con algún extremo no eléctrico, que se omite")
                continue
            grid.system.find_bus(bus, item.place)
            name = names[row] if names[row] not in grid.operation.outputs else f"{names[row]} (bus{port})"
            unit = _add_unit(grid, Named(name, item.place), bus, 0.0 - taken[:, row], carriers[row])
            findings.note_of(unit, "enlaces y procesos que pasan a Grupos, con lo que entregan o toman")


def _add_shunts(grid: Grid) -> None:
    parts = grid.of("shunt_impedances")
    taken = -parts.numbers("sign", -1) * parts.result("p")
    for row, bus in grid.at_buses(parts):
        if not taken[:, row].any():
            grid.system.omit_reactive(parts.items[row])
            continue
        name, place = parts.items[row]
        load = Load(f"{name} (shunt)", place, bus, float(taken[:, row].mean()))
        grid.system.loads.append(load)
        grid.operation.demands[load.name] = taken[:, row]
        grid.system.findings.note_of(load, "elementos en derivación cuyo consumo pasa a Cargas")
