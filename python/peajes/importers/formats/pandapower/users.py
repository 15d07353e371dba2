"""What generates and what consumes in a pandapower network, at the power that its results give."""

import math

from peajes.importers.formats.pandapower.rows import Row, Tables
from peajes.importers.grid.elements import BusKind, Load, Unit
from peajes.importers.grid.system import System

# With the sign of their results when they generate.
SOURCES = {"ext_grid": 1, "gen": 1, "sgen": 1, "asymmetric_sgen": 1, "storage": -1}
CONSUMERS = {
    "load": "",
    "asymmetric_load": "cargas desequilibradas, que cuentan con la suma de sus fases",
    "motor": "",
    "ward": "equivalentes Ward, que pasan a Cargas con su consumo",
    "xward": "equivalentes Ward, que pasan a Cargas con su consumo",
    "shunt": "elementos en derivación cuyo consumo pasa a Cargas",
}
COMPENSATORS = ("svc", "ssc")


def add_users(system: System, tables: Tables) -> None:
    for table, sign in SOURCES.items():
        for row in tables.rows(table):
            power, bus = sign * row.power() * row.in_service, system.find_bus(row.bus(), row.place)
            most = row.number("max_p_mw", math.inf) if sign > 0 else -row.number("min_p_mw", -math.inf)
            unit = Unit(row.name, row.place, bus.name, 0.0, 0.0, most, row.in_service, more=row.more)
            unit.output, unit.reactive = power.real + 0.0, power.imag
            system.units.append(unit)
            if (
                row.in_service
                and (table == "ext_grid" or row.number("slack"))
                and bus.kind is not BusKind.ISOLATED
            ):
                bus.kind = BusKind.SWING
    for table, remark in CONSUMERS.items():
        for row in tables.rows(table):
            demand = row.power().real if system.has_reactive else _flat_demand(system, row)
            load = Load(row.name, row.place, row.bus(), demand, row.power().imag, more=row.more)
            if not row.in_service:
                system.omit_idle(load)
            elif table == "shunt" and not load.demand:
                system.omit_reactive(load)
            else:
                system.loads.append(load)
                if remark:
                    system.findings.note_of(load, remark)
    for table in COMPENSATORS:
        for row in tables.rows(table):
            system.omit_reactive(row)


def _flat_demand(system: System, row: Row) -> float:
    """A DC power flow takes every voltage as 1 pu, but reports admittances at the generators' set-points."""
    if row.table == "shunt" and not row.number("step_dependency_table"):
        ratio = (system.find_bus(row.bus(), row.place).kilovolts or 1) / (row.number("vn_kv") or 1)
        return row.number("p_mw") * row.number("step", 1) * ratio**2
    if row.table in ("ward", "xward"):
        return row.number("ps_mw") + row.number("pz_mw")
    return row.power().real
