"""A MATPOWER case as a system."""

import math
from collections import Counter
from itertools import pairwise

from peajes.importers.findings import Findings
from peajes.importers.formats.matpower.matrices import Assignment, Row
from peajes.importers.formats.matpower.syntax import assignments
from peajes.importers.grid.elements import UNBOUNDED, Branch, Bus, BusKind, Curve, Link, Terminal, Unit
from peajes.importers.grid.system import System
from peajes.importers.parsing.text_file import TextFile
from peajes.model.notices import InputError, Place
from peajes.model.text import figure, plain

_REQUIRED = ("baseMVA", "bus", "gen", "branch")
_READ = (*_REQUIRED, "version", "gencost", "dcline", "dclinecost", "bus_name", "gen_name")
_PIECEWISE, _POLYNOMIAL = 1, 2
_HIGHEST_DEGREE = 5


def matpower_system(file: TextFile, findings: Findings) -> System:
    system, fields = System(Place(file.name), findings), assignments(file, findings)
    for name in _REQUIRED:
        if name not in fields or not (fields[name].rows or name == "branch"):
            findings.error(system.place, f"falta mpc.{name}. Compruebe que es un caso completo de MATPOWER.")
    findings.raise_errors()
    for field in fields.values():
        if field.name not in _READ:
            findings.warn_of(
                field,
                "campos del caso que no se importan",
                size=f"{len(field.rows)} filas" if len(field.rows) > 1 else "",
            )
    system.base_power = fields["baseMVA"].rows[0].number(1, "baseMVA")
    system.base_place = fields["baseMVA"].place
    if system.base_power <= 0:
        raise InputError.at(fields["baseMVA"].place, "baseMVA debe ser mayor que 0. Corrija el valor.")

    rows = fields["bus"].matrix()
    labels = fields["bus_name"].names(len(rows), "nudos") if "bus_name" in fields else [""] * len(rows)
    for row, label in zip(rows, labels, strict=True):
        system.add_bus(_bus(row, label))
    _add_branches(system, fields["branch"].matrix())
    _add_units(system, fields)
    if "dcline" in fields:
        has_costs = any(unit.curve for unit in system.units)
        system.links = [
            _link(f"CC{number}", row, has_costs) for number, row in enumerate(fields["dcline"].matrix(), 1)
        ]
    if "dclinecost" in fields:
        _add_link_costs(system, fields["dclinecost"])
    _note_prices(system, rows)
    system.tidy()
    return system


def _bus(row: Row, label: str) -> Bus:
    if (kind := row.whole(2, "BUS_TYPE")) not in list(BusKind):
        raise InputError.at(row.place, "BUS_TYPE debe ser 1, 2, 3 o 4. Corrija el valor.")
    return Bus(
        str(row.whole(1, "BUS_I")),
        row.place,
        row.number(3, "PD"),
        reactive=row.figure(4, "QD"),
        shunt=complex(row.number(5, "GS"), row.figure(6, "BS")),
        kind=BusKind(kind),
        label=label,
        area=row.whole(7, "BUS_AREA"),
        magnitude=row.figure(8, "VM"),
        angle=row.figure(9, "VA"),
        kilovolts=row.number(10, "BASE_KV") or None,
    )


def _add_branches(system: System, rows: list[Row]) -> None:
    parallels: Counter[str] = Counter()
    for row in rows:
        start, end = str(row.whole(1, "F_BUS")), str(row.whole(2, "T_BUS"))
        name, rating = f"{start}-{end}", row.number(6, "RATE_A", finite=False)
        parallels[name] += 1
        tap, shift = row.number(9, "TAP"), row.number(10, "SHIFT")
        levels = {system.buses[bus].kilovolts for bus in (start, end) if bus in system.buses} - {None}
        branch = Branch(
            name if parallels[name] == 1 else f"{name}#{parallels[name]}",
            row.place,
            start,
            end,
            reactance=row.number(4, "BR_X"),
            limit=None if rating in (0, math.inf) else rating,
            shift=shift,
            in_service=row.number(11, "BR_STATUS") > 0,
            resistance=row.number(3, "BR_R"),
            charging=row.figure(5, "BR_B"),
            ratio=tap or 1.0,
            is_transformer=bool(tap or shift) or len(levels) > 1,
            angle_range=_angle_range(row),
        )
        system.branches.append(branch)


def _angle_range(row: Row) -> tuple[float, float]:
    if len(row.values) < 13:
        return UNBOUNDED
    least, most = row.number(12, "ANGMIN", finite=False), row.number(13, "ANGMAX", finite=False)
    if least == most == 0:
        return UNBOUNDED
    return -math.inf if least <= -360 else least, math.inf if most >= 360 else most


def _add_units(system: System, fields: dict[str, Assignment]) -> None:
    rows, findings = fields["gen"].matrix(), system.findings
    costs = fields["gencost"].matrix() if "gencost" in fields else []
    if costs and len(costs) not in (len(rows), 2 * len(rows)):
        raise InputError.at(
            fields["gencost"].place,
            f"hay {len(costs)} filas de costes para {len(rows)} generadores. Escriba una por generador.",
        )
    if not costs:
        findings.warn(
            system.place, "el caso no trae mpc.gencost, así que se toma su generación, PG, como fija."
        )
    names = fields["gen_name"].names(len(rows), "generadores") if "gen_name" in fields else [""] * len(rows)
    if not all(names):
        findings.note(system.place, "los generadores sin nombre se llaman G1, G2…, según su fila en mpc.gen.")
    for index, (row, name) in enumerate(zip(rows, names, strict=True)):
        unit = Unit(
            plain(name) or f"G{index + 1}",
            row.place,
            str(row.whole(1, "GEN_BUS")),
            0.0,
            row.number(10, "PMIN", finite=False) if costs else row.figure(10, "PMIN"),
            row.number(9, "PMAX", finite=False) if costs else row.figure(9, "PMAX"),
            row.number(8, "GEN_STATUS") > 0,
            output=row.figure(2, "PG") if costs else row.number(2, "PG"),
            reactive=row.figure(3, "QG"),
        )
        system.units.append(unit)
        if costs:
            unit.curve = _curve(costs[index])
            _check_limits(unit, findings)


def _check_limits(unit: Unit, findings: Findings) -> None:
    least, most = unit.minimum, unit.maximum
    if least == math.inf or most == -math.inf:
        findings.error(unit.place, "PMIN no puede ser Inf, ni PMAX, -Inf. Corrija el valor.")
    elif least > most and unit.in_service:
        findings.error(unit.place, f"PMIN ({figure(least)}) es mayor que PMAX ({figure(most)}). Corrija uno.")
    elif least > most:
        unit.minimum = most
        findings.note_of(unit, "generadores fuera de servicio cuyo PMIN baja hasta su PMAX")


def _curve(row: Row) -> Curve:
    model, count = row.whole(1, "MODEL"), row.whole(4, "NCOST")
    if model == _POLYNOMIAL and 0 <= count <= _HIGHEST_DEGREE + 1:
        return Curve(coefficients=(0.0, 0.0, *(row.number(5 + term, "COST") for term in range(count))))
    if model == _PIECEWISE and count >= 2:
        points = [(row.number(5 + 2 * at, "COST"), row.number(6 + 2 * at, "COST")) for at in range(count)]
        if all(start[0] < end[0] for start, end in pairwise(points)):
            return Curve(points=tuple(points))
    raise InputError.at(
        row.place,
        "no se entiende este coste. Use MODEL 1 con dos o más puntos de potencia creciente, o MODEL 2 con "
        f"un polinomio de grado {_HIGHEST_DEGREE} como mucho.",
    )


def _link(name: str, row: Row, is_dispatched: bool) -> Link:
    """MATPOWER's own DC model keeps a link's losses, so they are part of what its terminals withdraw."""
    sent = row.number(4, "PF")
    received = sent - row.number(16, "LOSS0") - row.number(17, "LOSS1") * sent
    return Link(
        name,
        row.place,
        [Terminal(str(row.whole(1, "F_BUS")), sent), Terminal(str(row.whole(2, "T_BUS")), -received)],
        row.number(3, "BR_STATUS") > 0,
        flow_range=(row.number(10, "PMIN", finite=False), row.number(11, "PMAX", finite=False)),
        is_dispatched=is_dispatched,
        loss_share=row.number(17, "LOSS1"),
    )


def _add_link_costs(system: System, field: Assignment) -> None:
    costs = field.matrix()
    if costs and len(costs) != len(system.links):
        raise InputError.at(
            field.place,
            f"hay {len(costs)} filas de costes para {len(system.links)} enlaces. Escriba una por enlace.",
        )
    for link, row in zip(system.links, costs, strict=False):
        curve = _curve(row)
        link.curve = curve if curve.points or any(curve.coefficients[:-1]) else None


def _note_prices(system: System, rows: list[Row]) -> None:
    """A saved optimum has them, but a later power flow leaves them as they were."""
    prices = [row.figure(14, "LAM_P") for row in rows if len(row.values) >= 14]
    if prices := [price for price in prices if price and math.isfinite(price)]:
        system.findings.note(
            rows[0].place,
            f"no se importan los precios del archivo (LAM_P), que van de {figure(min(prices))} a "
            f"{figure(max(prices))}. Si son los que se liquidan, escríbalos en Precios_nudo.",
        )
