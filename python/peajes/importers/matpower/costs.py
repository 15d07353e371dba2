"""Cost curves as linear segments, each of which becomes a unit of its own."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from peajes.importers.findings import Findings
from peajes.importers.matpower.syntax import Row
from peajes.importers.system import Unit
from peajes.notices import InputError

SEGMENTS = 20
_PIECEWISE, _POLYNOMIAL = 1, 2
_HIGHEST_DEGREE = 5
_NARROWEST_MW = 1e-6
Point = tuple[float, float]


@dataclass(frozen=True)
class Curve:
    """Either a polynomial, highest power first, or points joined by lines and extended past the ends."""

    coefficients: tuple[float, ...] = ()
    points: tuple[Point, ...] = ()

    def __call__(self, power: float) -> float:
        if not self.points:
            return float(np.polyval(self.coefficients, power))
        spans = list(pairwise(self.points))
        start, end = next((span for span in spans if power <= span[1][0]), spans[-1])
        return start[1] + _slope(start, end) * (power - start[0])


@dataclass(frozen=True)
class Segmented:
    units: list[Unit]
    constant: float  # the cost per hour that no CVa carries
    excess: float = 0.0  # how far the segments can lie above the curve, per hour


def read_curve(row: Row) -> Curve:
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


def segmented(unit: Unit, curve: Curve, reach: float, findings: Findings) -> Segmented:
    """No unit can produce more than `reach`, so segments are not spent beyond it."""
    if not curve.points and not any(curve.coefficients[:-2]):
        return Segmented([replace(unit, cost=curve.coefficients[-2])], curve.coefficients[-1])
    low, high = unit.minimum, unit.maximum
    if high - low < _NARROWEST_MW:
        cost = (curve(high) - curve(0)) / high if high else 0.0
        return Segmented([replace(unit, cost=cost)], curve(0))
    top = reach if low + _NARROWEST_MW < reach < high else high
    inner = [power for power, _ in curve.points] or np.linspace(low, top, SEGMENTS + 1).tolist()
    powers = sorted({low, high, *(power for power in (0.0, *inner) if low < power < high)})
    hull = Curve(points=_lower_hull([(power, curve(power)) for power in powers]))
    if any(curve(power) - hull(power) > 1e-6 * (1 + abs(curve(power))) for power in powers):
        findings.warn_of(unit, "costes no convexos, que se sustituyen por su envolvente convexa")
    middles = [(start + end) / 2 for start, end in pairwise(powers) if end <= top]
    excess = max([0.0, *(hull(power) - curve(power) for power in middles)])
    if len(hull.points) == 2:
        return Segmented([replace(unit, cost=_slope(*hull.points))], hull(0), excess)

    # Segments run outwards from the output nearest to 0, so that none consumes while another generates.
    base = min(max(low, 0.0), high)
    constant = curve(0) if base else hull(0)
    blocks = [((hull(base) - constant) / base, base, base)] if base else []
    for start, end in pairwise(sorted({base, *(power for power, _ in hull.points)})):
        cost = _slope((start, hull(start)), (end, hull(end)))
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
            more={"Agente": unit.name},
        )
        for number, (cost, least, most) in enumerate(blocks, 0 if base else 1)
    ]
    return Segmented(units, constant, excess)


def _lower_hull(points: list[Point]) -> tuple[Point, ...]:
    hull: list[Point] = []
    for point in points:
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], point):
            hull.pop()
        hull.append(point)
    return tuple(hull)


def _slope(start: Point, end: Point) -> float:
    return (end[1] - start[1]) / (end[0] - start[0])
