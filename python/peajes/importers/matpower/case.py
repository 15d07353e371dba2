"""A MATPOWER case as a workbook."""

import math
from collections import Counter

from peajes.cells import identifier_cell
from peajes.importers.dc_model import linearised, state_convention
from peajes.importers.findings import Findings, Named
from peajes.importers.fixed_dispatch import fix_dispatch
from peajes.importers.matpower.costs import read_curve, segmented
from peajes.importers.matpower.syntax import Assignment, Row, assignments
from peajes.importers.system import Branch, Bus, System, Unit
from peajes.importers.text_file import TextFile
from peajes.notices import InputError, Place
from peajes.schema.settings import Settings
from peajes.template.content import Content
from peajes.text import figure

_REQUIRED = ("baseMVA", "bus", "gen", "branch")
_READ = (*_REQUIRED, "version", "gencost", "dcline", "bus_name")
_REFERENCE, _ISOLATED = 3, 4


def matpower_content(file: TextFile, dc: str, findings: Findings) -> Content:
    system, fields = System(Place(file.name), findings), assignments(file)
    for name in _REQUIRED:
        if name not in fields or not (fields[name].rows or name == "branch"):
            findings.error(system.place, f"falta mpc.{name}. Compruebe que es un caso completo de MATPOWER.")
    findings.raise_errors()
    for field in fields.values():
        if field.name not in _READ:
            findings.warn_of(field, "campos del caso que no se importan")
    base_power = fields["baseMVA"].rows[0].number(1, "baseMVA")
    if base_power <= 0:
        raise InputError.at(fields["baseMVA"].place, "baseMVA debe ser mayor que 0. Corrija el valor.")
    system.parameters["SBASE"] = base_power
    state_convention(dc, findings)

    _add_buses(system, fields["bus"].matrix(), fields.get("bus_name"))
    _add_branches(system, fields["branch"].matrix(), dc, base_power)
    if "dcline" in fields:
        _add_dc_lines(system, fields["dcline"].matrix())
    costs = fields["gencost"].matrix() if "gencost" in fields else []
    generators = fields["gen"].matrix()
    system.units = [
        _unit(f"G{number}", row, bool(costs), findings) for number, row in enumerate(generators, 1)
    ]
    if costs and len(costs) not in (len(generators), 2 * len(generators)):
        raise InputError.at(
            fields["gencost"].place,
            f"hay {len(costs)} filas de costes para {len(generators)} generadores. "
            "Escriba una por generador.",
        )
    cost_rows = {unit.name: row for unit, row in zip(system.units, costs, strict=False)}
    system.tidy()
    if costs:
        _price_units(system, cost_rows)
    else:
        findings.warn(
            system.place, "el caso no trae mpc.gencost, así que se toma su generación, PG, como fija."
        )
        fix_dispatch(system, base_power)
    return system.content()


def _add_buses(system: System, rows: list[Row], names: Assignment | None) -> None:
    labels = names.texts() if names else [""] * len(rows)
    if names and len(labels) != len(rows):
        raise InputError.at(
            names.place, f"hay {len(labels)} nombres para {len(rows)} nudos. Escriba uno por nudo."
        )
    for row, label in zip(rows, labels, strict=True):
        kind, shunt = row.whole(2, "BUS_TYPE"), row.number(5, "GS")
        if kind not in (1, 2, _REFERENCE, _ISOLATED):
            system.findings.error(row.place, "BUS_TYPE debe ser 1, 2, 3 o 4. Corrija el valor.")
        bus = Bus(str(row.whole(1, "BUS_I")), row.place, row.number(3, "PD") + shunt, kind == _ISOLATED)
        bus.more = {
            "Nombre": label,
            "Zona": row.whole(7, "BUS_AREA"),
            "kV": row.number(10, "BASE_KV") or None,
        }
        system.add_bus(bus)
        if shunt:
            system.findings.note_of(bus, "nudos cuya Demanda incluye el consumo de su conductancia, GS")
        if kind == _REFERENCE:
            system.parameters.setdefault("Nudo_referencia", identifier_cell(bus.name))


def _add_branches(system: System, rows: list[Row], dc: str, base_power: float) -> None:
    parallels: Counter[str] = Counter()
    for row in rows:
        start, end = str(row.whole(1, "F_BUS")), str(row.whole(2, "T_BUS"))
        name, rating = f"{start}-{end}", row.number(6, "RATE_A", finite=False)
        parallels[name] += 1
        branch = Branch(
            name if parallels[name] == 1 else f"{name}#{parallels[name]}",
            row.place,
            start,
            end,
            reactance=row.number(4, "BR_X"),
            limit=None if rating in (0, math.inf) else rating,
            shift=row.number(10, "SHIFT"),
            in_service=row.number(11, "BR_STATUS") > 0,
        )
        tap = row.number(9, "TAP") or 1.0
        system.branches.append(linearised(branch, row.number(3, "BR_R"), tap, dc, system.findings))
        if len(row.words) >= 13 and branch.in_service and branch.reactance:
            _limit_angle(branch, row, base_power, system.findings)


def _limit_angle(branch: Branch, row: Row, base_power: float, findings: Findings) -> None:
    """In the DC model a limit on the angle across a branch is a limit on its flow."""
    least, most = row.number(12, "ANGMIN", finite=False), row.number(13, "ANGMAX", finite=False)
    if least == most == 0:
        return
    per_degree = base_power * math.radians(1) / abs(branch.reactance)
    backward = math.inf if least <= -360 else (branch.shift - least) * per_degree
    forward = math.inf if most >= 360 else (most - branch.shift) * per_degree
    if min(backward, forward) >= (branch.limit or math.inf):
        return
    if backward == forward > 0:
        branch.replace_limit(forward)
        findings.note_of(
            branch,
            "tramos cuyo límite de ángulo es más estricto que el de potencia",
            "FMAX es el flujo con ese ángulo; RATE_A queda en FMAX_original.",
        )
    else:
        findings.warn_of(branch, "límites de ángulo distintos en cada sentido, que no se aplican")


def _add_dc_lines(system: System, rows: list[Row]) -> None:
    for number, row in enumerate(rows, 1):
        name, sent = f"CC{number}", row.number(4, "PF")
        if row.number(3, "BR_STATUS") > 0:
            received = sent - row.number(16, "LOSS0") - row.number(17, "LOSS1") * sent
            ends = str(row.whole(1, "F_BUS")), str(row.whole(2, "T_BUS"))
            system.add_terminals(name, row.place, zip(ends, (sent, -received), strict=True))
        else:
            system.omit_idle(Named(name, row.place))


def _unit(name: str, row: Row, has_cost: bool, findings: Findings) -> Unit:
    least, most = (row.number(10, "PMIN"), row.number(9, "PMAX")) if has_cost else (row.number(2, "PG"),) * 2
    unit = Unit(
        name, row.place, str(row.whole(1, "GEN_BUS")), 0.0, least, most, row.number(8, "GEN_STATUS") > 0
    )
    if least > most and unit.in_service:
        findings.error(row.place, f"PMIN ({figure(least)}) es mayor que PMAX ({figure(most)}). Corrija uno.")
    elif least > most:
        unit.minimum = most
        findings.note_of(unit, "generadores fuera de servicio cuyo PMIN baja hasta su PMAX")
    return unit


def _price_units(system: System, cost_rows: dict[str, Row]) -> None:
    findings = system.findings
    reach = sum(max(item.demand, 0) for item in system.consumers) - sum(
        min(unit.minimum, 0) for unit in system.units
    )
    priced = [segmented(unit, read_curve(cost_rows[unit.name]), reach, findings) for unit in system.units]
    running = [curve for curve in priced if curve.units[0].in_service]
    system.units = [unit for curve in priced for unit in curve.units]
    findings.note(
        system.place, "los generadores se llaman G1, G2…, según su fila en mpc.gen, y se despachan por coste."
    )
    if constant := round(sum(curve.constant for curve in running), 3):
        findings.note(
            system.place,
            f"los costes fijos suman {figure(constant)} por hora. "
            "No cambian el despacho ni los precios, y no "
            "entran en el Coste de Resp_Escenarios.",
        )
    if excess := round(sum(curve.excess for curve in running), 3):
        findings.warn(
            system.place,
            "los segmentos aproximan las curvas de coste: "
            f"el óptimo puede encarecerse hasta {figure(excess)} "
            "por hora, y el despacho y los precios cambian a saltos.",
        )
    dearest = max(unit.cost for unit in system.units)
    if dearest >= Settings().unserved_cost:
        system.parameters["CENS"] = 10 * dearest
        findings.note(system.place, f"CENS sube a {figure(10 * dearest)}, diez veces el mayor CVa.")
