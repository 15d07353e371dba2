"""A pandapower network as a system: with its own results or, if it has none, at its DC power flow."""

import copy
import json
import math
from typing import Any

from peajes.importers.ac.areas import number_areas, place_buses
from peajes.importers.findings import Findings, Named
from peajes.importers.formats.pandapower.branches import add_branches, add_dc_lines, give_links_their_flows
from peajes.importers.formats.pandapower.results import changed_rows, has_results, is_alternating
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


def pandapower_system(net: Any, place: Place, findings: Findings) -> System:
    """`net` is left as it is. Raises InputError."""
    pandapower = library("pandapower", place)
    if not isinstance(net, pandapower.pandapowerNet):
        raise InputError.at(place, "no es una red de pandapower. Guárdela con pandapower.to_json.")
    system, own = System(place, findings, length_unit="km"), Tables(net, place.sheet)
    with calling("pandapower", place, "dar el flujo de potencia de esta red"):
        _refuse_unsupported(own, findings)
        system.has_flows = _is_solved(own, findings)
        modelled = copy.deepcopy(net)
        pandapower.reset_results(modelled)
        pandapower.rundcpp(modelled)
        tables = own if system.has_flows else Tables(modelled, place.sheet)
        system.has_reactive = is_alternating(tables)
        _add_buses(system, tables)
        add_users(system, tables)
        add_branches(system, tables, modelled)
        add_dc_lines(system, tables)
        _report_unread(system, own)
    system.tidy()
    _require_finite(system)
    if system.has_flows:
        give_links_their_flows(system)
        carry_through_couplers(system)
        balance_flows(system)
    source = "sus propios resultados" if system.has_flows else "su flujo de potencia en corriente continua"
    findings.note(
        place, f"las potencias son las de {source}. Cada elemento se llama por su tabla y su índice."
    )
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
        findings.warn_of(
            row,
            "elementos que han cambiado después de resolver la red",
            "Sus resultados no se usan: se toma su flujo de potencia en corriente continua.",
        )
    return has_results(tables) and not changed


def _add_buses(system: System, tables: Tables) -> None:
    # A power flow leaves the prices of an earlier optimum in its results.
    has_prices, zones = system.has_flows and tables.net.get("OPF_converged"), {}
    for row in tables.rows("bus"):
        bus = Bus(str(row.index), row.place, label=row.text("name"), kilovolts=row.number("vn_kv") or None)
        if not row.in_service or math.isnan(row.result("va_degree", math.nan)):
            bus.kind = BusKind.ISOLATED
        if system.has_flows:
            bus.magnitude, bus.angle = row.result("vm_pu", 1), row.result("va_degree")
        bus.price = row.result("lam_p") if has_prices else None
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
            )
        elif name == "controller":
            findings.warn(system.place, "los controladores y sus series temporales no se ejecutan.")
        else:
            findings.note_of(table, "tablas que no se importan")
    if tables.net.get("profiles"):
        findings.warn(system.place, "los perfiles temporales (profiles) no se importan.")


def _require_finite(system: System) -> None:
    for branch in system.branches:
        if not math.isfinite(branch.reactance + branch.resistance + branch.ratio + branch.shift):
            raise InputError.at(branch.place, "su impedancia no es un número. Complete sus datos.")
