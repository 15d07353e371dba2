"""The snapshots, the electrical buses and the AC branches of a PyPSA network."""

import datetime
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from peajes.importers.ac.areas import number_areas, place_buses
from peajes.importers.formats.pypsa.components import Components, as_floats, varies
from peajes.importers.grid.elements import Branch, Bus
from peajes.importers.grid.operation import Operation
from peajes.importers.grid.system import System
from peajes.importers.parsing.libraries import calling, library
from peajes.model.arrays import Floats
from peajes.model.notices import InputError, Place
from peajes.model.text import figure, fold, plain, quoted
from peajes.model.typical_year import HOURS_A_YEAR
from peajes.workbook.cells.grid import Cell

_ELECTRICAL = ("ac", "dc", "electricity")
_GRID = ("line_types", "transformer_types", "buses", "lines", "transformers")


@dataclass
class Grid:
    """A network on its way to being a system with its operation."""

    network: Any
    system: System
    operation: Operation
    is_solved: bool
    other_buses: set[str] = field(default_factory=set)  # of heat, gas and the like

    @cached_property
    def with_impedances(self) -> Any:
        """A copy of the bare grid, with the standard types applied and the per-unit values worked out."""
        pypsa = library("pypsa", self.system.place)
        with calling("PyPSA", self.system.place, "calcular las impedancias de esta red"):
            bare = pypsa.Network()
            for kind in _GRID:
                bare.c[kind].static = self.network.c[kind].static.copy()
            bare.calculate_dependent_values()
        return bare

    def of(self, kind: str) -> Components:
        return Components(self.network, kind, self.system.place.sheet)

    def at_buses(self, parts: Components) -> Iterator[tuple[int, str]]:
        """The row and the bus of each one-port component that is on the electrical grid."""
        for row, (item, bus) in enumerate(zip(parts.items, parts.texts("bus"), strict=True)):
            if bus in self.other_buses:
                self.system.findings.note_of(
                    item, "componentes en nudos que no son eléctricos, que se omiten"
                )
            else:
                yield row, self.system.find_bus(bus, item.place).name

    def distinct_names(self, *kinds: str) -> dict[str, list[str]]:
        """Components of two kinds may share a name, and then each adds its kind."""
        names = {kind: [item.name.replace(";", ",") for item in self.of(kind).items] for kind in kinds}
        uses = Counter(name for listed in names.values() for name in listed)
        return {
            kind: [name if uses[name] == 1 else f"{name} ({kind})" for name in listed]
            for kind, listed in names.items()
        }


def scenario_rows(network: Any, system: System) -> list[dict[str, Cell]]:
    """Snapshots that cover the twelve months keep their dates, so that each month is settled apart."""
    snapshots, weights = list(network.snapshots), network.snapshot_weightings
    place = Place(f"{system.place.sheet}, snapshot_weightings")
    hours, of_energy = (
        as_floats(weights[name], name, place).tolist() for name in ("objective", "generators")
    )
    if not all(0 <= weight < math.inf for weight in hours) or not any(hours):
        raise InputError.at(place, "los pesos de «objective» deben ser horas, y no todas 0. Corríjalos.")
    if not np.allclose(hours, of_energy):
        system.findings.warn(
            place, "los pesos «objective» y «generators» difieren; las Horas son los primeros."
        )
    if hours == [1]:
        hours = [HOURS_A_YEAR]
        system.findings.note(place, "hay una sola instantánea, de peso 1, y se toma por todo el año.")
    elif not HOURS_A_YEAR - 0.01 <= sum(hours) <= HOURS_A_YEAR + 24.01:
        system.findings.warn(
            place,
            f"las instantáneas suman {figure(sum(hours))} horas, y no un año. Escriba en Escenarios las que "
            "representa cada una.",
        )
    dates = [
        datetime.datetime.combine(snapshot.date(), snapshot.time())
        for snapshot in snapshots
        if isinstance(snapshot, datetime.datetime)
    ]
    names = [date.isoformat(" ", "minutes") for date in dates]
    if len(set(names)) < len(snapshots):
        dates, names = [], [plain(str(snapshot)) for snapshot in snapshots]
    rows: list[dict[str, Cell]] = [
        {"Escenario": name, "Horas": weight} for name, weight in zip(names, hours, strict=True)
    ]
    months = {(date.year, date.month) for date in dates}
    if len(months) == len({month for _, month in months}) == 12 and sum(hours) <= HOURS_A_YEAR + 24.01:
        for row, date in zip(rows, dates, strict=True):
            row["Fecha"] = date
    return rows


def add_buses(grid: Grid) -> None:
    buses, system = grid.of("buses"), grid.system
    carriers = {
        bus.name: fold(carrier) for bus, carrier in zip(buses.items, buses.texts("carrier"), strict=True)
    }
    wired = [
        bus
        for kind in ("lines", "transformers")
        for end in ("bus0", "bus1")
        for bus in grid.of(kind).texts(end)
    ]
    electrical = {"", *_ELECTRICAL, *map(carriers.get, wired)}
    east, north, kilovolts = (buses.numbers(attribute).tolist() for attribute in ("x", "y", "v_nom"))
    zones = buses.texts("country" if "country" in buses.static else "zone")
    rows = {}
    for row, item in enumerate(buses.items):
        if carriers[item.name] in electrical:
            # 1 kV is PyPSA's default.
            system.add_bus(Bus(*item, kilovolts=kilovolts[row] if kilovolts[row] != 1 else None))
            rows[item.name] = row
            continue
        grid.other_buses.add(item.name)
        system.findings.warn_of(
            item,
            "nudos que no son eléctricos, que se omiten con lo que contienen",
            "Lo que sus enlaces toman de la red o le entregan queda en Grupos.",
        )
    number_areas(system, {bus: zones[row] for bus, row in rows.items()})
    place_buses(system, {bus: (east[row], north[row]) for bus, row in rows.items()})


def add_ac_branches(grid: Grid, kind: str, names: Sequence[str]) -> list[Branch]:
    parts, system = Components(grid.with_impedances, kind, grid.system.place.sheet), grid.system
    buses = grid.of("buses")
    is_dc = {bus.name: kind == "DC" for bus, kind in zip(buses.items, buses.texts("carrier"), strict=True)}
    reactance, resistance = (parts.numbers(f"{part}_pu_eff") * system.base_power for part in "xr")
    nominal, shift = parts.nominal(grid.is_solved), parts.numbers("phase_shift", 0)
    limits, branches = nominal * grid.of(kind).finite("s_max_pu", 1), []
    for row, (item, start, end) in enumerate(
        zip(parts.items, parts.texts("bus0"), parts.texts("bus1"), strict=True)
    ):
        # In a meshed DC grid, flows divide by resistance.
        impedance = float((resistance if is_dc.get(start) else reactance)[row])
        branch = Branch(
            names[row], item.place, start, end, impedance, None, float(shift[row]), bool(parts.active[row])
        )
        branch.resistance, branch.is_transformer = float(resistance[row]), kind == "transformers"
        for bus in (start, end):
            system.find_bus(bus, item.place)
        if not math.isfinite(impedance + branch.resistance + branch.shift):
            raise InputError.at(
                item.place, f"a {quoted(item.name)} le falta su x, su r o su s_nom. Complételo."
            )
        set_limit(grid, branch, limits[:, row] if branch.in_service else nominal[row : row + 1])
        branches.append(branch)
    describe_assets(grid, parts, dict(enumerate(branches)))
    return branches


def set_limit(grid: Grid, branch: Branch, limits: Floats) -> None:
    """`limits` has one for each snapshot."""
    most = float(limits.max())
    branch.limit = most if 0 < most < math.inf else None
    if branch.limit and varies(limits):
        grid.operation.capacities[branch.name] = limits


def describe_assets(grid: Grid, parts: Components, branches: dict[int, Branch]) -> None:
    """Give the branches, which are by their row among `parts`, their lengths and their costs."""
    findings, nominal = grid.system.findings, parts.nominal(grid.is_solved)
    length, circuits = parts.numbers("length", 0), parts.numbers("num_parallel", 1)
    overnight, capital = parts.numbers("overnight_cost"), parts.numbers("capital_cost", 0)
    upkeep = parts.numbers("fom_cost", 0)
    for row, branch in branches.items():
        branch.length = float(length[row]) if length[row] > 0 else None
        if circuits[row] != 1 and branch.length:
            findings.note_of(branch, "tramos de varios circuitos, cuyos km son los de uno solo")
        if not 0 <= nominal[row] < math.inf:
            continue
        if overnight[row] > 0:
            branch.more["VNR"] = float(overnight[row] * nominal[row])
            findings.note_of(
                branch,
                "tramos cuyo VNR es overnight_cost por su capacidad",
                "Tasa, Vida_util y OyM son las de Parametros.",
            )
        elif capital[row] > 0:
            branch.more["Anualidad"] = float((capital[row] + upkeep[row]) * nominal[row])
            findings.note_of(
                branch,
                "tramos cuya Anualidad es capital_cost, más fom_cost, por su capacidad",
                "Compruebe que es el coste de un año.",
            )
