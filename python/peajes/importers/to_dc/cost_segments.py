"""Cost curves as linear segments, each of which becomes a unit of its own."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from peajes.importers.findings import Findings
from peajes.importers.grid.elements import Curve, Point, Unit, slope
from peajes.importers.grid.system import System
from peajes.model.settings import Settings
from peajes.model.text import figure, typed_identifier

SEGMENTS = 20
_NARROWEST_MW = 1e-6


@dataclass(frozen=True)
class _Segmented:
    units: list[Unit]
    constant: float  # the cost per hour that no CVa carries
    excess: float = 0.0  # how far the segments can lie above the curve, per hour


def price_units(system: System) -> None:
    """Replace each unit that has a cost curve by its segments."""
    findings = system.findings
    _bound_unlimited(system)
    reach = sum(max(item.demand, 0) for item in system.consumers) - sum(
        min(unit.minimum, 0) for unit in system.units
    )
    priced = [
        _segmented(unit, unit.curve, reach, findings) if unit.curve else _Segmented([unit], 0.0)
        for unit in system.units
    ]
    running = [curve for curve in priced if curve.units[0].in_service]
    system.units = [unit for curve in priced for unit in curve.units]
    system.tell_apart(system.units)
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
    dearest = max((unit.cost for unit in system.units), default=0)
    if "CENS" not in system.parameters and dearest >= Settings().unserved_cost:
        system.parameters["CENS"] = 10 * dearest
        findings.note(system.place, f"CENS sube a {figure(10 * dearest)}, diez veces el mayor CVa.")


def _bound_unlimited(system: System) -> None:
    """A workbook needs finite limits. The sum of all the finite powers of the case stands for none."""
    bound = system.total_power
    for unit in system.units:
        if math.isinf(unit.minimum) or math.isinf(unit.maximum):
            unit.minimum, unit.maximum = max(unit.minimum, -bound), min(unit.maximum, bound)
            system.findings.warn_of(
                unit,
                "generadores sin límite de potencia",
                f"Su límite queda en {figure(bound, 0)} MW, la suma de las demás potencias del caso.",
            )


def _segmented(unit: Unit, curve: Curve, reach: float, findings: Findings) -> _Segmented:
    """No unit can produce more than `reach`, so segments are not spent beyond it."""
    if not curve.points and not any(curve.coefficients[:-2]):
        return _Segmented([replace(unit, cost=curve.coefficients[-2])], curve.coefficients[-1])
    low, high = unit.minimum, unit.maximum
    if high - low < _NARROWEST_MW:
        cost = (curve(high) - curve(0)) / high if high else 0.0
        return _Segmented([replace(unit, cost=cost)], curve(0))
    top = reach if low + _NARROWEST_MW < reach < high else high
    inner = [power for power, _ in curve.points] or np.linspace(low, top, SEGMENTS + 1).tolist()
    powers = sorted({low, high, *(power for power in (0.0, *inner) if low < power < high)})
    hull = Curve(points=_lower_hull([(power, curve(power)) for power in powers]))
    if any(curve(power) - hull(power) > 1e-6 * (1 + abs(curve(power))) for power in powers):
        gap = max(curve(power) - hull(power) for power in powers)
        findings.warn_of(
            unit,
            "costes no convexos, que se sustituyen por su envolvente convexa",
            size=f"hasta {figure(gap)} menos por hora",
        )
    middles = [(start + end) / 2 for start, end in pairwise(powers) if end <= top]
    excess = max([0.0, *(hull(power) - curve(power) for power in middles)])
    if len(hull.points) == 2:
        return _Segmented([replace(unit, cost=slope(*hull.points))], hull(0), excess)

    # Segments run outwards from the output nearest to 0, so that none consumes while another generates.
    base = min(max(low, 0.0), high)
    constant = curve(0) if base else hull(0)
    blocks = [((hull(base) - constant) / base, base, base)] if base else []
    for start, end in pairwise(sorted({base, *(power for power, _ in hull.points)})):
        cost = slope((start, hull(start)), (end, hull(end)))
        blocks.append((cost, 0.0, end - start) if start >= base else (cost, start - end, 0.0))
    findings.note_of(
        unit,
        "generadores cuyo coste se divide en segmentos lineales",
        "Cada segmento es una fila de Grupos, con el generador como Agente; "
        f"un polinomio da {SEGMENTS} iguales.",
    )
    units = [
        replace(
            unit,
            name=f"{unit.name}.{number}",
            cost=cost,
            minimum=least,
            maximum=most,
            more=unit.more | dict.fromkeys(("Agente", "Segmento_de"), typed_identifier(unit.name)),
        )
        for number, (cost, least, most) in enumerate(blocks, 0 if base else 1)
    ]
    return _Segmented(units, constant, excess)


def _lower_hull(points: list[Point]) -> tuple[Point, ...]:
    hull: list[Point] = []
    for point in points:
        while len(hull) > 1 and slope(hull[-2], hull[-1]) >= slope(hull[-1], point):
            hull.pop()
        hull.append(point)
    return tuple(hull)
