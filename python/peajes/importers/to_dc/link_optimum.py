"""The optimum of a case whose links have losses or costs, to say what a workbook's free links leave out."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from peajes.importers.grid.elements import Branch, Link, slope
from peajes.importers.grid.system import System, bus_of
from peajes.importers.to_dc.cost_segments import SEGMENTS
from peajes.model.arrays import Floats
from peajes.model.text import figure, listing

_PRICES_SHOWN = 6


def report_link_terms(system: System, links: Sequence[Link]) -> None:
    """`system` is ready to dispatch, and has each of `links` among its branches."""
    rows = {branch.name: row for row, branch in enumerate(system.branches) if branch.is_link}
    termed = {
        rows[link.name]: link
        for link in links
        if link.in_service and link.name in rows and (link.loss_share or link.curve)
    }
    if not termed:
        return
    optimum = _optimum(system, termed)
    for row, link in termed.items():
        flow = None if optimum is None else float(optimum[0][row])
        system.findings.warn(link.place, _left_out(link, system.branches[row], flow))
    if optimum is not None:
        prices = dict(zip(system.buses, optimum[1].tolist(), strict=True))
        ends = [terminal.bus for link in termed.values() for terminal in link.terminals]
        shown = list(prices if len(prices) <= _PRICES_SHOWN else dict.fromkeys(ends))
        system.findings.warn(
            system.place,
            "con las pérdidas y los costes de los enlaces, los precios serían "
            f"{listing([f'{figure(prices[bus] + 0.0)} en el nudo {bus}' for bus in shown])}, e irían de "
            f"{figure(min(prices.values()) + 0.0)} a {figure(max(prices.values()) + 0.0)}. Los del libro "
            "pueden ser otros. Para liquidar con los del caso, escríbalos en Precios_nudo.",
        )


def _left_out(link: Link, branch: Branch, flow: float | None) -> str:
    """Without an optimum, the size is that at the link's limit."""
    power, stated = (branch.limit or 0.0) if flow is None else flow + 0.0, link.terminals[0].withdrawn
    terms, sizes = [], [f"{figure(power)} MW"]
    if link.loss_share:
        at_set_point = sum(terminal.withdrawn for terminal in link.terminals)
        terms.append(f"pierde el {figure(100 * link.loss_share)} % de lo que lleva")
        sizes.append(
            f"perdería {figure(at_set_point + link.loss_share * (power - stated))} MW, donde el libro cuenta "
            f"los {figure(at_set_point)} de su consigna, PF"
        )
    if link.curve:
        terms.append("tiene un coste, en dclinecost")
        sizes.append(f"costaría {figure(link.curve(power) - link.curve(0))} por hora")
    advice = "" if flow is None else " Para tener ese flujo, fíjelo en Cortes_red, con FMIN y FMAX iguales."
    return (
        f"el enlace {link.name} {listing(terms)}, y el despacho del libro no lo tiene en cuenta. "
        f"{'A plena carga' if flow is None else 'En el óptimo del caso'} llevaría {listing(sizes)}.{advice}"
    )


def _optimum(system: System, termed: dict[int, Link]) -> tuple[Floats, Floats] | None:
    """Each branch's flow and each bus's price. None if the demand cannot be served.

    The variables are the flows, the angles, the outputs and a cost for each link that has terms.
    """
    position, branches = system.positions, system.branches
    first_angle, first_output = len(branches), len(branches) + len(position)
    first_cost = first_output + len(system.units)
    # Balances, and then a law for each AC branch.
    equal: list[tuple[int, int, float]] = []
    sides = [0.0] * len(position)
    for consumer in system.consumers:
        sides[position[bus_of(consumer)]] += consumer.demand
    equal += [(position[unit.bus], first_output + at, 1.0) for at, unit in enumerate(system.units)]
    for row, branch in enumerate(branches):
        start, end = position[branch.start], position[branch.end]
        lost = termed[row].loss_share if row in termed else 0.0
        equal += [(start, row, -1.0), (end, row, 1 - lost)]
        if lost:  # the losses at the set-point are among the demands already
            sides[end] -= lost * termed[row].terminals[0].withdrawn
        if branch.in_service and not branch.is_link:
            law = len(sides)
            equal += [
                (law, row, branch.reactance),
                (law, first_angle + start, -1),
                (law, first_angle + end, 1),
            ]
            sides.append(-math.radians(branch.shift) * system.base_power)
    bounds = [*map(_range, branches), *[(-math.inf, math.inf)] * len(position)]
    bounds += [(unit.minimum, unit.maximum) if unit.in_service else (0, 0) for unit in system.units]
    below: list[tuple[int, int, float]] = []
    ceilings: list[float] = []
    for at, (row, link) in enumerate(termed.items(), first_cost):
        bounds.append((-math.inf, math.inf) if link.curve else (0, 0))
        if curve := link.curve:
            least, most = bounds[row]
            powers = np.linspace(least, max(most, least + 1), SEGMENTS + 1).tolist()
            for start_point, end_point in pairwise(curve.points or [(each, curve(each)) for each in powers]):
                rate = slope(start_point, end_point)
                below += [(len(ceilings), row, rate), (len(ceilings), at, -1.0)]
                ceilings.append(rate * start_point[0] - start_point[1])
    costs = [*[0.0] * first_output, *(unit.cost for unit in system.units), *[1.0] * len(termed)]
    solved = linprog(
        costs,
        _matrix(below, len(ceilings), len(costs)) if ceilings else None,
        ceilings or None,
        _matrix(equal, len(sides), len(costs)),
        sides,
        bounds,
    )
    return (solved.x[:first_angle], solved.eqlin.marginals[: len(position)]) if solved.success else None


def _range(branch: Branch) -> tuple[float, float]:
    limit, (least, most) = branch.limit or math.inf, branch.flow_range
    return (max(least, -limit), min(most, limit)) if branch.in_service else (0, 0)


def _matrix(entries: list[tuple[int, int, float]], height: int, width: int) -> sparse.csr_array:
    rows, columns, values = zip(*entries, strict=True)
    return sparse.csr_array((values, (rows, columns)), shape=(height, width))
