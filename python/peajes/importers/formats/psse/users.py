"""Loads, shunts and generators."""

import math

from peajes.importers.ac.flows import ac_flows
from peajes.importers.findings import Named
from peajes.importers.formats.psse.owners import Owners
from peajes.importers.formats.psse.records import Record, Sections
from peajes.importers.grid.elements import BusKind, Load, Unit
from peajes.importers.grid.system import System

_NO_LIMIT = 9999.0


def add_users(system: System, sections: Sections, owners: Owners) -> None:
    for record in sections["load"]:
        _add_load(system, record, owners)
    for record in sections["bus"]:  # before version 31, a bus holds its own shunt
        if record.number("GL", 0) or record.number("BL", 0):
            _add_shunt(system, record, owners)
    for record in sections["fixed shunt"]:
        _add_shunt(system, record, owners)
    for record in sections["switched shunt"]:
        _add_switched_shunt(system, record)
    for record in sections["induction"]:
        machine = Load(record.label("M"), record.place, record.bus("I"), record.number("PSET"))
        machine.owners = owners.of(record, machine.bus)
        _keep(system, machine, record.is_on(), "máquinas de inducción, como cargas de PSET MW")
        if record.is_on() and machine.bus in system.buses:
            system.buses[machine.bus].has_unstated_reactive = True
    system.units = [_unit(record, owners) for record in sections["generator"]]


def check_load_buses(system: System) -> None:
    """PSS/E ignores a generator on a load bus, and other programs count it. A solution shows which held."""
    doubtful = [
        unit
        for unit in system.units
        if unit.in_service and unit.output and system.buses[unit.bus].kind is BusKind.LOAD
    ]
    if not doubtful:
        return
    has_angles = system.has_angles
    excess = dict(zip(system.buses, ac_flows(system).mismatch.real.tolist(), strict=True))
    outputs = dict.fromkeys((unit.bus for unit in doubtful), 0.0)
    for unit in doubtful:
        outputs[unit.bus] += unit.output
    for unit in doubtful:
        if has_angles and abs(excess[unit.bus] - outputs[unit.bus]) < 0.1 * abs(outputs[unit.bus]):
            unit.in_service = False
            advice = "Quedan fuera de servicio, porque el caso se resolvió sin ellos."
        else:
            advice = "Aquí se cuentan; si no deben generar, póngalos fuera de servicio e importe de nuevo."
        system.findings.warn_of(
            unit,
            "generadores en un nudo de carga (tipo 1), que PSS/E ignora y otros programas cuentan",
            advice,
        )


def _keep(system: System, load: Load, in_service: bool, remark: str = "") -> None:
    if not in_service:
        system.omit_idle(load)
        return
    system.loads.append(load)
    if remark:
        system.findings.note_of(load, remark)


def _magnitude(system: System, record: Record) -> float:
    bus = system.buses.get(record.bus("I"))
    return bus.magnitude if bus else 1.0


def _add_load(system: System, record: Record, owners: Owners) -> None:
    bus, voltage, in_service = record.bus("I"), _magnitude(system, record), record.is_on("STATUS")
    varying = record.number("IP", 0) * voltage + record.number("YP", 0) * voltage**2
    # YQ is a susceptance, so an inductive load has it negative.
    reactive = record.number("QL", 0) + record.number("IQ", 0) * voltage - record.number("YQ", 0) * voltage**2
    load = Load(record.label("C"), record.place, bus, record.number("PL", 0) + varying, reactive)
    load.owners = owners.of(record, bus)
    remark = "cargas que dependen de la tensión, tomadas a la del caso resuelto" if varying else ""
    _keep(system, load, in_service, remark)
    active, reactive = record.number("DGENP", 0), record.number("DGENQ", 0)
    if active or reactive:
        source = Load(record.label("GD"), record.place, bus, -active, -reactive, owners=load.owners)
        is_on = in_service and bool(record.whole("DGENF", 0))
        _keep(system, source, is_on, "generación distribuida, como demanda negativa")


def _add_shunt(system: System, record: Record, owners: Owners) -> None:
    bus, in_service = record.bus("I"), record.is_on("STATUS")
    if consumed := record.number("GL", 0) * _magnitude(system, record) ** 2:
        load = Load(record.label("S"), record.place, bus, consumed, owners=owners.of(record, bus))
        _keep(system, load, in_service, "elementos en derivación cuyo consumo pasa a Cargas")
    else:
        system.omit_reactive(Named(record.label("S"), record.place))
    if in_service:
        system.find_bus(bus, record.place).shunt += 1j * record.number("BL", 0)


def _add_switched_shunt(system: System, record: Record) -> None:
    system.omit_reactive(Named(f"banco conmutado en {record.bus('I')}", record.place))
    bus, status = system.find_bus(record.bus("I"), record.place), record.fields.get("STAT") or "1"
    # Writers mix up the layouts of this record, which matters only to the balance of reactive power.
    if status not in ("0", "1") or record.has_number("RMIDNT") or not record.has_number("BINIT"):
        bus.has_unstated_reactive = True
    elif status == "1":
        bus.shunt += 1j * record.number("BINIT")


def _limit(record: Record, name: str, default: float) -> float:
    """MATPOWER writes Inf where PSS/E would write its default."""
    return default if record.text(name).lstrip("+-").lower() == "inf" else record.number(name, default)


def _unit(record: Record, owners: Owners) -> Unit:
    bus, least, most = record.bus("I"), _limit(record, "PB", -_NO_LIMIT), _limit(record, "PT", _NO_LIMIT)
    return Unit(
        record.label("G"),
        record.place,
        bus,
        0.0,
        least,
        math.inf if most == _NO_LIMIT else most,
        record.is_on(),
        output=record.number("PG", 0),
        reactive=record.number("QG", 0),
        owners=owners.of(record, bus),
        more={"PT_original": most, "PB_original": least},
    )
