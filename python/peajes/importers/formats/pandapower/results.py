"""Whether the results that a pandapower network holds are those of the network as it stands."""

import math
from collections.abc import Iterator

import numpy as np

from peajes.importers.ac.network import AcNetwork
from peajes.importers.findings import Item, Named
from peajes.importers.formats.pandapower.rows import Row, Tables
from peajes.importers.formats.pandapower.users import CONSUMERS, SOURCES
from peajes.importers.grid.elements import BusKind
from peajes.importers.grid.system import System
from peajes.importers.solved.balancing import left_over
from peajes.importers.solved.checks import differs, series_flows, written_pair
from peajes.model.arrays import rotation
from peajes.model.text import figure

_BRANCHES = ("line", "trafo", "trafo3w", "impedance", "dcline")
_SAME_DEGREES = 1e-4
# A bus may be off balance by these MW, and by this part of the generation: an open line has its losses.
_TOLERANCE_MW, _TOLERANCE = 0.01, 1e-3


def has_results(tables: Tables) -> bool:
    """pandapower's own examples say that they converged, and hold no results."""
    net = tables.net
    return bool(net.get("converged") or net.get("OPF_converged")) and not net.res_bus.empty


def is_alternating(tables: Tables) -> bool:
    """Whether the results are of an AC calculation. A DC one gives no branch any reactive power."""
    return any(
        row.power(side).imag
        for table in _BRANCHES[:-1]
        for row in tables.rows(table)
        for side in ("from", "hv")
    )


def changed_rows(tables: Tables) -> Iterator[Row]:
    """The elements that were added, switched off or given another power after solving."""
    is_optimum = bool(tables.net.get("OPF_converged"))
    dead = {str(row.index) for row in tables.rows("bus") if math.isnan(row.result("va_degree", math.nan))}
    for table in ("bus", *_BRANCHES, *SOURCES, *CONSUMERS):
        for row in tables.rows(table):
            carries = any(abs(row.power(side).real) > 1e-6 for side in ("", "from", "hv"))
            is_live = table == "bus" and str(row.index) not in dead
            if not row.results or ((carries or is_live) and not row.in_service):
                yield row
            elif row.in_service and table == "dcline" and not is_optimum:
                ends = {row.bus("from_bus"), row.bus("to_bus")}
                sent = max(row.power(side).real for side in ("from", "to"))
                if not ends & dead and not math.isclose(
                    abs(row.number("p_mw")), sent, rel_tol=1e-4, abs_tol=1e-6
                ):
                    yield row
            elif row.in_service and _holds_its_power(row, is_optimum) and row.bus() not in dead:
                stated = row.number("p_mw") * row.number("scaling", 1)
                if not math.isclose(stated, row.power().real, rel_tol=1e-4, abs_tol=1e-6):
                    yield row


def _holds_its_power(row: Row, is_optimum: bool) -> bool:
    if row.table not in ("load", "sgen", "storage", "gen"):
        return False
    follows_voltage = any(row.number(column) for column in row.data if str(column).startswith("const_"))
    is_chosen = is_optimum and row.number("controllable", row.table == "gen")
    return not (follows_voltage or is_chosen or row.number("slack") or row.number("slack_weight"))


def reconnected_branches(system: System) -> Iterator[tuple[Item, str]]:
    """Those in service between a bus that has results and one that is in service and has none."""
    for branch in system.branches:
        ends = [system.buses.get(bus) for bus in (branch.start, branch.end)]
        dead = [bus for bus in ends if bus and bus.kind is BusKind.ISOLATED]
        if branch.in_service and len(dead) == 1 and math.isnan(dead[0].angle):
            yield branch, "lleva a un nudo sin resultados"


def stale_branches(system: System, tables: Tables) -> Iterator[tuple[Item, str]]:
    """Those whose flow is not the one that their impedance gives at the voltages of the results."""
    network, buses = AcNetwork.of(system), system.buses.values()
    branches = [system.branches[row] for row in network.rows.tolist()]
    angle, magnitude = np.radians([bus.angle for bus in buses]), np.array([bus.magnitude for bus in buses])
    flows = np.array([(branch.entering[0] - branch.entering[1]).real / 2 for branch in branches])
    across, ratio = angle[network.start] - angle[network.end], np.abs(network.turns)
    # A power flow of a distribution grid may leave the transformers' shifts out.
    shifted = across - np.outer((1, 0), np.radians([branch.shift for branch in branches]))
    with np.errstate(all="ignore"):
        if system.has_reactive:
            at_start = magnitude[network.start] * rotation(shifted) / ratio
            expected = series_flows(at_start, magnitude[network.end] + 0j, network.impedance)
        else:
            expected = shifted / (network.impedance.imag * ratio)
    expected = expected * system.base_power
    uneven = {row.name for row in tables.rows("impedance") if row.number("xft_pu") != row.number("xtf_pu")}
    for row, branch in enumerate(branches):
        if branch.is_link or branch.name in uneven or system.buses[branch.end].is_star:
            continue
        if not (branch.reactance or branch.resistance):
            if abs(math.degrees(across[row])) > _SAME_DEGREES:
                yield branch, f"{figure(math.degrees(abs(across[row])))}° entre sus extremos"
        elif differs(flows[row], expected[:, row]).all():
            yield branch, written_pair(flows[row], expected[0, row])


def unbalanced_buses(system: System) -> Iterator[tuple[Item, str]]:
    """Where an element was moved, deleted or switched after solving."""
    generation = sum(max(unit.output, 0) for unit in system.units)
    for bus, left in zip(system.buses.values(), left_over(system).tolist(), strict=True):
        if abs(left) > _TOLERANCE_MW + _TOLERANCE * generation:
            yield (
                Named(f"bus {bus.name}", bus.place),
                f"le {'sobran' if left > 0 else 'faltan'} {figure(abs(left))} MW",
            )
