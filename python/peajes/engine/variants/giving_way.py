"""How metered or given generation and flows follow a change, where there is no dispatch to repeat.

Each island's own units make up the difference pro rata to their output. Given flows then gain the DC flows of
the change, and keep their losses. Metered ones are calculated again, like any others.
"""

from dataclasses import replace

import numpy as np

from peajes.engine.dispatch.findings import island_name
from peajes.engine.methods.registry import method_named
from peajes.engine.tolls.data_checks import need_column
from peajes.model.arrays import Floats, Indices, Mask, mask_of, ratio, sum_by
from peajes.model.case import Case
from peajes.model.network import Network
from peajes.model.notices import InputError, Notices, Subject
from peajes.model.parts import GivenFlows
from peajes.model.states import NO_FLOW
from peajes.model.text import figure

_EVERY = slice(None)
_NOTICEABLE_MW = 1e-3


def ready_to_vary(case: Case) -> Case:
    """The case with all that a change of its flows needs. Raises InputError if it lacks something.

    A line in no loop carries the same whatever its X, so it can do without.
    """
    if method_named(case.settings.method).needs_ac_solution:
        raise InputError.at(
            Subject.parameter("Metodo"),
            f"{case.settings.method} necesita el caso resuelto en alterna, y esa solución deja de valer al "
            "cambiar la red o sus usuarios. Elija otro método.",
        )
    lines, notices = case.lines, Notices()
    lacking = np.isnan(lines.reactance) & lines.active & ~lines.is_link
    if not lacking.any():
        return case
    remedy = ", porque están en un anillo y de ella depende por dónde va la potencia"
    need_column(lines.table, lines.ids, lacking & _in_loops(case), "X", "cambiar los flujos", notices, remedy)
    notices.raise_errors()
    return replace(case, lines=replace(lines, reactance=np.where(lacking, 1.0, lines.reactance)))


def rebalanced(before: Case, after: Case, is_fixed: Mask) -> Case:
    """`after`, with the generation and the flows that follow from those of `before`.

    Both have the same scenarios, nodes and lines, and `before` is `ready_to_vary`. `is_fixed` marks, by
    [scenario, unit], the units that do not give way. Raises InputError if some island cannot be balanced.
    """
    if after.is_dispatched:
        return after
    in_service, was_in_service = _in_service(after), _in_service(before)
    is_same_grid = np.array_equal(in_service, was_in_service)
    grid = (
        before
        if is_same_grid
        else replace(after, lines=replace(after.lines, reactance=before.lines.reactance))
    )
    units, given, had = after.units, after.given, _injections(before)
    if given:
        lines = after.lines
        sent = after.leaving(given.flows * ~(lines.is_link & in_service))
        excess = sent + _injections(after) - had
    else:
        excess = _injections(after) - _losses_drawn(before, after, had)
    output = units.metered.at(_EVERY)
    yielding = np.maximum(output, 0) * ~is_fixed * ~after.is_external[units.node]
    activity = sum_by(np.abs(after.typed_power()), after.users.node, len(after.nodes.ids))
    relief = np.zeros_like(output)
    for network, scenarios, _ in grid.topologies:
        island, count = network.island, len(network.references)
        # An island that has lost all its users takes the losses of its lines with it.
        excess[scenarios] *= sum_by(activity[scenarios], island, count)[:, island] > 0
        over = sum_by(excess[scenarios], island, count)
        room = sum_by(yielding[scenarios], island[units.node], count)
        _require_room(after, network, scenarios, over, room)
        relief[scenarios] = yielding[scenarios] * np.minimum(ratio(over, room), 1)[:, island[units.node]]
    moves = np.abs(relief) > NO_FLOW / 100
    moved = np.flatnonzero(moves.any(axis=0))
    metered = units.metered.replaced(moved, moves[:, moved], (output - relief)[:, moved])
    after = replace(after, units=replace(units, metered=metered))
    if not given:
        return after
    balanced = excess - sum_by(relief, units.node, len(after.nodes.ids))
    return replace(after, given=_following(given, before, grid, balanced, in_service, was_in_service))


def _following(
    given: GivenFlows, before: Case, grid: Case, injections: Floats, in_service: Mask, was_in_service: Mask
) -> GivenFlows:
    """The flows that carry these [scenario, node] injections over the lines that `grid` has in service.

    Whatever the DC law does not explain in the given flows is kept as it is.
    """
    is_branch = ~before.lines.is_link
    kept = given.flows.copy()
    if grid is not before:
        sent = before.leaving(given.flows * is_branch)
        for network, scenarios, _ in before.topologies:
            kept[scenarios] -= network.on_lines(network.flows(sent[scenarios]))
        kept *= in_service
    rest = injections - before.leaving(kept * is_branch)
    for network, scenarios, _ in grid.topologies:
        solve = network.flow_changes if grid is before else network.flows
        kept[scenarios] += network.on_lines(solve(rest[scenarios]))
    # A flow on a line that is out of service in both is a mistake in the data, which stays to be reported.
    return GivenFlows(
        np.where(in_service | was_in_service, kept, given.flows),
        given.losses * (in_service | ~was_in_service),
        given.turned,
        given.lacking & was_in_service,
    )


def _require_room(case: Case, network: Network, scenarios: Indices, over: Floats, room: Floats) -> None:
    """`over` and `room` are [scenario, island]: the MW in excess, and those of the units that give way."""
    is_stuck = np.where(room > 0, over > room + NO_FLOW, np.abs(over) > _NOTICEABLE_MW)
    if not is_stuck.any():
        return
    row, island = np.argwhere(is_stuck)[0].tolist()
    left, scenario = over[row, island] - room[row, island], int(scenarios[row])
    where = island_name(case, network, int(network.system[np.argmax(network.island == island)]))
    reason = "aun parando sus demás grupos" if room[row, island] else "y no hay otro grupo propio generando"
    raise InputError.at(
        case.scenarios.subject(scenario, "Escenario"),
        f"en el escenario «{case.scenarios.ids[scenario]}», en {where} "
        f"{'sobran' if left > 0 else 'faltan'} {figure(abs(left))} MW, {reason}. Revise la generación, la "
        "demanda y las fechas de servicio.",
    )


def _losses_drawn(before: Case, after: Case, injections: Floats) -> Floats:
    """[scenario, node] what the meters left over in each island, drawn from its demand as it now is."""
    consumed = sum_by(np.maximum(-after.typed_power(), 0), after.users.node, len(after.nodes.ids))
    drawn = consumed * ~after.is_external
    for network, scenarios, _ in before.topologies:
        left, demand = (
            sum_by(each[scenarios], network.island, len(network.references)) for each in (injections, drawn)
        )
        drawn[scenarios] *= ratio(left, demand)[:, network.island]
    return drawn


def _in_service(case: Case) -> Mask:
    """[scenario, line]."""
    capacity, found = case.lines.capacity, np.tile(case.lines.active, (len(case.scenarios.ids), 1))
    found[:, capacity.overridden] &= capacity.overrides != 0
    return found


def _injections(case: Case) -> Floats:
    return sum_by(case.typed_power(), case.users.node, len(case.nodes.ids))


def _in_loops(case: Case) -> Mask:
    """[line]. Phase shifts drive a flow around every loop, and through no other line."""
    lines = case.lines
    shifts = np.random.default_rng(0).uniform(1, 2, len(lines.ids))
    network = replace(case, lines=replace(lines, reactance=np.ones(len(lines.ids)), shift=shifts)).network
    circulating = network.flows(np.zeros((1, network.node_count)))[0]
    return mask_of(network.lines[np.abs(circulating) > NO_FLOW], len(lines.ids))
