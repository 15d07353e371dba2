"""Whether all the rights fit the network at once: their MW alone, as a DC power flow without losses."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from peajes.engine.rights.link_flows import link_flows
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Indices, Mask, sum_by
from peajes.model.case import Case
from peajes.model.network import Network
from peajes.model.states import without_noise

# MW beyond a limit that are only rounding.
_ALLOWANCE = 1e-5
Kind = Literal["tramo", "corte", "sin camino"]


class Loading(NamedTuple):
    """What the rights put on a line or an interface; or a right whose ends no line joins, with no limit."""

    kind: Kind
    name: str
    scenario: str
    flow: float
    limit: float  # the one that the flow is nearer to, or beyond
    excess: float  # negative while there is room

    @property
    def fits(self) -> bool:
        return self.excess <= _ALLOWANCE


@dataclass(frozen=True)
class Feasibility:
    fails: Mask  # [scenario]; one without hours never does
    loadings: list[Loading]  # each in its tightest scenario, from the greatest excess down


def feasibility(case: Case) -> Feasibility:
    injections = np.zeros(len(case.nodes.ids))
    for right in case.rights:
        injections[[right.start, right.end]] += right.megawatts, -right.megawatts
    fails = np.zeros(len(case.scenarios.ids), dtype=bool)
    stranded: dict[str, Loading] = {}
    tightest = _Tightest(case)
    for network, scenarios in _distinct_networks(case):
        name = case.scenarios.ids[scenarios[0]]
        is_unbalanced = np.abs(np.bincount(network.system, injections)) > _ALLOWANCE
        for right in case.rights if is_unbalanced.any() else ():
            ends = network.system[[right.start, right.end]]
            if ends[0] != ends[1] and is_unbalanced[ends].any():
                megawatts = right.megawatts
                stranded.setdefault(
                    right.name, Loading("sin camino", right.name, name, megawatts, 0, megawatts)
                )
        limits = _limits(case, scenarios[:1])
        fails[scenarios] = is_unbalanced.any() or tightest.add(
            name, _levels(case, network, injections, limits), limits
        )
    loadings = [*stranded.values(), *tightest.loadings()]
    return Feasibility(fails, sorted(loadings, key=lambda each: (-round(each.excess, 5), each.name)))


def _distinct_networks(case: Case) -> Iterator[tuple[Network, Indices]]:
    """The scenarios with hours that have the same lines and limits. By name, so that row order is idle."""
    networks = {int(scenario): network for network, scenarios, _ in case.topologies for scenario in scenarios}
    alike = defaultdict(list)
    for scenario in sorted(case.scenarios.with_hours.tolist(), key=case.scenarios.ids.__getitem__):
        alike[case.lines.capacity.overrides[scenario].tobytes()].append(scenario)
    return ((networks[scenarios[0]], np.array(scenarios)) for scenarios in alike.values())


def _limits(case: Case, scenario: Indices) -> Bounds:
    """Of the lines, and then of the interfaces. A line that is out has none, since it has no flow."""
    capacity = case.lines.capacity.at(scenario)[0]
    capacity[(capacity == 0) | ~case.lines.active] = np.inf
    return Bounds(
        np.append(-capacity, [cut.minimum for cut in case.interfaces]),
        np.append(capacity, [cut.maximum for cut in case.interfaces]),
    )


def _levels(case: Case, network: Network, injections: Floats, limits: Bounds) -> Floats:
    """The flow of each line and interface, with the DC links set so that the rights fit if they can."""
    links = network.links
    levels = _with_interfaces(case, network.on_lines(network.flows(injections[None])))[0]
    if not len(links.lines):
        return levels
    each, moved = np.arange(len(links.lines)), np.zeros((len(links.lines), network.node_count))
    moved[each, links.start] -= 1
    moved[each, links.end] += 1
    effects = network.on_lines(network.flow_changes(moved))
    effects[each, links.lines] = 1
    effects = _with_interfaces(case, effects)
    to_islands, left_over = (
        sum_by(part, network.island, len(network.references)) for part in (moved, injections)
    )
    room = Bounds(limits.lower - levels, limits.upper - levels)
    return levels + link_flows(effects.T, room, to_islands.T, -left_over) @ effects


def _with_interfaces(case: Case, flows: Floats) -> Floats:
    return np.column_stack([flows, *(flows[:, list(cut.lines)] @ cut.signs for cut in case.interfaces)])


class _Tightest:
    """For each line and interface, the first scenario in which it has least room."""

    def __init__(self, case: Case) -> None:
        self._names = (*case.lines.ids, *(cut.name for cut in case.interfaces))
        self._line_count, count = len(case.lines.ids), len(self._names)
        self._flow, self._limit, self._excess = np.zeros(count), np.zeros(count), np.full(count, -np.inf)
        self._scenario = np.full(count, "", dtype=object)

    def add(self, scenario: str, levels: Floats, limits: Bounds) -> bool:
        """Whether some limit is passed in this scenario."""
        levels = without_noise(levels)
        above, below = levels - limits.upper, limits.lower - levels
        excess = np.maximum(above, below)
        is_tighter = (excess > self._excess + _ALLOWANCE / 10) & ((levels != 0) | (excess > _ALLOWANCE))
        self._flow[is_tighter], self._excess[is_tighter] = levels[is_tighter], excess[is_tighter]
        self._limit[is_tighter] = np.where(above >= below, limits.upper, limits.lower)[is_tighter]
        self._scenario[is_tighter] = scenario
        return bool((excess > _ALLOWANCE).any())

    def loadings(self) -> Iterator[Loading]:
        for item in np.flatnonzero(np.isfinite(self._excess)).tolist():
            kind: Kind = "tramo" if item < self._line_count else "corte"
            figures = (float(values[item]) for values in (self._flow, self._limit, self._excess))
            yield Loading(kind, self._names[item], self._scenario[item], *figures)
