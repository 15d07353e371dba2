"""A pandapower network as a system: with its own results or, if it has none, at its DC power flow."""

import copy
import json
import math
from typing import Any

from peajes.importers.ac.areas import number_areas, place_buses
from peajes.importers.findings import Findings, Named
from peajes.importers.formats.pandapower.branches import add_branches, add_dc_lines, give_links_their_flows
from peajes.importers.formats.pandapower.figures import require_figures
from peajes.importers.formats.pandapower.results import (
    changed_rows,
    has_results,
    is_alternating,
    reconnected_branches,
    stale_branches,
    unbalanced_buses,
)
from peajes.importers.formats.pandapower.rows import Row, Tables
from peajes.importers.formats.pandapower.users import COMPENSATORS, CONSUMERS, SOURCES, add_users
from peajes.importers.grid.elements import Bus, BusKind
from peajes.importers.grid.system import System
from peajes.importers.parsing.libraries import calling, library
from peajes.importers.solved.balancing import balance_flows, carry_through_couplers
from peajes.model.notices import InputError, Place
from peajes.model.text import listing

_READ = (
    "bus",
    "line",
    "trafo",
    "trafo3w",
    "impedance",
    "switch",
    "dcline",
    *SOURCES,
    *CONSUMERS,
    *COMPENSATORS,
)
_REFUSED = ("tcsc", "vsc", "vsc_stacked", "vsc_bipolar", "b2b_vsc", "line_dc", "source_dc", "load_dc")
_COSTS = ("poly_cost", "pwl_cost")
_CHANGED = "elementos que han cambiado después de resolver la red"
_NOT_USED = (
    "Sus resultados están desfasados y no se usan: se toma su flujo de potencia en corriente continua."
)


def pandapower_system(net: Any, place: Place, findings: Findings) -> System:
    """`net` is left as it is. Raises InputError."""
    pandapower = library("pandapower", place)
    if not isinstance(net, pandapower.pandapowerNet):
        raise InputError.at(place, "no es una red de pandapower. Guárdela con pandapower.to_json.")
    own = Tables(net, place.sheet)
    with calling("pandapower", place, "dar el flujo de potencia de esta red"):
        _refuse_unsupported(own, findings)
        is_solved = _is_solved(own, findings)
        require_figures(own, is_solved, findings)
        modelled = copy.deepcopy(net)
        pandapower.reset_results(modelled)
        pandapower.rundcpp(modelled)
        system = _solved_system(own, modelled, findings) if is_solved else None
        if system is None:
            require_figures(own, False, findings)
            system = _system(Tables(modelled, place.sheet), modelled, findings, has_flows=False)
            _tidy(system)
        _report_unread(system, own)
    source = "sus propios resultados" if system.has_flows else "su flujo de potencia en corriente continua"
    findings.note(
        place, f"las potencias son las de {source}. Cada elemento se llama por su tabla y su índice."
    )
    return system


def _system(tables: Tables, modelled: Any, findings: Findings, has_flows: bool) -> System:
    system = System(Place(tables.origin), findings, length_unit="km", has_flows=has_flows)
    system.has_reactive = is_alternating(tables)
    _add_buses(system, tables)
    add_users(system, tables)
    add_branches(system, tables, modelled)
    add_dc_lines(system, tables)
    return system


def _solved_system(tables: Tables, modelled: Any, findings: Findings) -> System | None:
    """None, with a warning, if the results turn out not to be those of the network."""
    system = _system(tables, modelled, Findings(), has_flows=True)
    stale = list(reconnected_branches(system))
    _tidy(system)
    give_links_their_flows(system)
    carry_through_couplers(system)
    stale = stale or list(stale_branches(system, tables)) or list(unbalanced_buses(system))
    for item, size in stale:
        findings.warn_of(item, _CHANGED, _NOT_USED, size=size)
    if stale:
        return None
    balance_flows(system)
    findings.absorb(system.findings)
    system.findings = findings
    return system


def _refuse_unsupported(tables: Tables, findings: Findings) -> None:
    for table in _REFUSED:
        if rows := [row for row in tables.rows(table) if row.in_service]:
            findings.error(
                rows[0].place,
                f"no se importa la tabla {table}: {listing([row.name for row in rows], 6)}. "
                "Sustitúyalos por dcline o impedance, o póngalos fuera de servicio.",
            )
    findings.raise_errors()


def _is_solved(tables: Tables, findings: Findings) -> bool:
    changed = list(changed_rows(tables)) if has_results(tables) else []
    for row in changed:
        findings.warn_of(row, _CHANGED, _NOT_USED)
    return has_results(tables) and not changed


def _add_buses(system: System, tables: Tables) -> None:
    # A power flow leaves the prices of an earlier optimum in its results.
    has_prices, zones = system.has_flows and tables.net.get("OPF_converged"), {}
    for row in tables.rows("bus"):
        bus = Bus(str(row.index), row.place, label=row.text("name"), kilovolts=row.number("vn_kv") or None)
        if not row.in_service or math.isnan(row.result("va_degree", math.nan)):
            bus.kind = BusKind.ISOLATED
        if system.has_flows:
            # The angle stays blank where a bus in service was not supplied.
            bus.magnitude, bus.angle = (
                row.result("vm_pu", 1),
                row.result("va_degree", math.nan if row.in_service else 0),
            )
        bus.price = row.result("lam_p", math.nan) if has_prices else None
        system.add_bus(bus)
        zones[bus.name] = row.text("zone").removesuffix(".0")
    number_areas(system, zones)
    place_buses(system, {str(row.index): point for row in tables.rows("bus") if (point := _point(row))})


def _point(row: Row) -> tuple[float, float] | None:
    try:
        east, north = map(float, json.loads(row.text("geo"))["coordinates"])
    except (ValueError, TypeError, KeyError):
        return None
    return east, north


def _report_unread(system: System, tables: Tables) -> None:
    findings = system.findings
    for name, frame in tables.net.items():
        if name.startswith(("res_", "_")) or name in _READ or getattr(frame, "empty", True):
            continue
        table = Named(name, system.place)
        if name in _COSTS and not system.has_flows:
            findings.warn_of(
                table,
                "costes que no se usan, porque los generadores quedan en su consigna",
                "Para importar el óptimo, con sus precios, resuelva antes la red con rundcopp o runopp.",
                size=f"{len(frame)} {'fila' if len(frame) == 1 else 'filas'}",
            )
        elif name == "controller":
            findings.warn(
                system.place, f"los controladores y sus series temporales no se ejecutan. Hay {len(frame)}."
            )
        else:
            findings.note_of(table, "tablas que no se importan")
    if tables.net.get("profiles"):
        findings.warn(system.place, "los perfiles temporales (profiles) no se importan.")


def _tidy(system: System) -> None:
    for branch in system.branches:
        if not math.isfinite(branch.reactance + branch.resistance + branch.ratio + branch.shift):
            raise InputError.at(branch.place, "su impedancia no es un número. Complete sus datos.")
    system.tidy()
