"""Checking that several files describe one grid, and giving each element the same name in all of them."""

import math
from collections.abc import Sequence

from peajes.importers.findings import written_place
from peajes.importers.grid.elements import Branch, Bus, Load, Unit
from peajes.importers.grid.system import System
from peajes.model.notices import InputError
from peajes.model.text import figure, fold, quoted

_SAME_GRID = "Los archivos que se importan juntos deben ser estados de una misma red."
# Between two states of a grid, a tap changes a reactance by less than this.
REACTANCE_TOLERANCE = 0.25


def match_systems(systems: Sequence[System]) -> None:
    """Raises InputError, at the line of the file that does not fit those before it."""
    first = systems[0]
    buses: dict[str, Bus] = {}
    branches: dict[str, Branch] = {}
    homes: dict[tuple[type, str], str] = {}
    for system in systems:
        if not math.isclose(system.base_power, first.base_power):
            raise InputError.at(
                system.base_place or system.place,
                f"la potencia base es {figure(system.base_power)} MVA, y en {first.place.sheet}, "
                f"{figure(first.base_power)} MVA. {_SAME_GRID}",
            )
        _match_buses(system, buses)
        _match_branches(system, branches)
        if system is not first:
            _require_overlap(system, first)
        users: list[Unit | Load] = [*system.units, *system.loads]
        for user in users:
            _match_user(system, user, homes)


def _match_buses(system: System, known: dict[str, Bus]) -> None:
    for bus in system.buses.values():
        other = known.setdefault(bus.name, bus)
        if bus.is_star:
            continue
        levels = bus.kilovolts, other.kilovolts
        if bus.label and other.label and fold(bus.label) != fold(other.label):
            here, there = f"se llama {quoted(bus.label)}", quoted(other.label)
        elif levels[0] and levels[1] and not math.isclose(levels[0], levels[1], rel_tol=1e-3):
            here, there = f"es de {figure(levels[0])} kV", f"de {figure(levels[1])} kV"
        else:
            continue
        raise InputError.at(
            bus.place, f"el nudo {bus.name} {here}, y en {written_place(other.place)}, {there}. {_SAME_GRID}"
        )


def _match_branches(system: System, known: dict[str, Branch]) -> None:
    """A circuit may be written from its other end, and a link's name may be used again for another."""
    own = {branch.name for branch in system.branches}
    for branch in system.branches:
        ends = f"{branch.start}-{branch.end}"
        mirrored = branch.name.replace(ends, f"{branch.end}-{branch.start}", 1)
        if branch.name not in known and mirrored in known and mirrored not in own:
            branch.name = mirrored
        other = known.get(branch.name, branch)
        if {other.start, other.end} != {branch.start, branch.end}:
            branch.name += f" ({ends})"
        other = known.setdefault(branch.name, branch)
        if branch.start != other.start:
            branch.start, branch.end, branch.shift = other.start, other.end, -branch.shift
            branch.entering = branch.entering[1], branch.entering[0]


def _match_user(system: System, user: Unit | Load, homes: dict[tuple[type, str], str]) -> None:
    if homes.setdefault((type(user), user.name), user.bus) != user.bus:
        user.name += f" en {user.bus}"
        system.findings.warn_of(
            user,
            "usuarios que en otro archivo están en otro nudo con el mismo nombre, y se toman como distintos",
        )


def _require_overlap(system: System, first: System) -> None:
    """Two states of a grid share most of their buses, and most of their branches with their reactances."""
    strangers = [bus for name, bus in system.buses.items() if name not in first.buses]
    shared = len(system.buses) - len(strangers)
    if 2 * shared <= max(len(system.buses), len(first.buses)):
        raise InputError.at(
            (strangers or list(system.buses.values()))[0].place,
            f"este caso tiene {len(system.buses)} nudos, y {first.place.sheet}, {len(first.buses)}, pero "
            f"solo comparten {shared}. {_SAME_GRID}",
        )
    reactances = {branch.name: branch.reactance for branch in first.branches}
    unlike = [
        branch
        for branch in system.branches
        if not math.isclose(
            branch.reactance, reactances.get(branch.name, math.nan), rel_tol=REACTANCE_TOLERANCE
        )
    ]
    alike, fewest = len(system.branches) - len(unlike), min(len(system.branches), len(first.branches))
    if fewest > 2 and 2 * alike <= fewest:
        raise InputError.at(
            unlike[0].place,
            f"de los {len(system.branches)} tramos de este caso, solo {alike} están en {first.place.sheet} "
            f"con una reactancia parecida. {_SAME_GRID}",
        )
