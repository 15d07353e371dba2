"""One zone as a system of its own, with its tie flows as boundary generators and loads."""

from dataclasses import replace

import numpy as np

from peajes.model.agents import unused_name
from peajes.model.case import Case
from peajes.model.states import States
from peajes.model.subsets import subset, with_exchanges


def zone_system(case: Case, states: States, zone: int) -> tuple[Case, States]:
    """A tie's end is a load whose demand is what leaves by it; a negative one is on the generation side."""
    inside = case.nodes.zone == zone
    renumbered = np.cumsum(inside) - 1
    lines = np.flatnonzero(case.line_zone == zone)
    ties = np.flatnonzero(inside[case.lines.start] != inside[case.lines.end])
    leaves = inside[case.lines.start[ties]]
    exported = states.flows[:, ties] * np.where(leaves, 1, -1)
    units, loads = np.flatnonzero(inside[case.units.node]), np.flatnonzero(inside[case.loads.node])
    names = [case.lines.ids[tie] for tie in ties]
    own_loads = with_exchanges(
        case.loads,
        loads,
        names,
        [unused_name(name, case.users.agents) for name in names],
        np.where(leaves, case.lines.start[ties], case.lines.end[ties]),
        exported,
    )
    reference, share = case.zones[zone].reference, case.zones[zone].generation_share
    own_lines, own_units = subset(case.lines, lines), subset(case.units, units)
    own = replace(
        case,
        nodes=replace(subset(case.nodes, np.flatnonzero(inside)), zone=np.zeros(inside.sum(), dtype=np.intp)),
        zones=(),
        lines=replace(own_lines, start=renumbered[own_lines.start], end=renumbered[own_lines.end]),
        units=replace(own_units, node=renumbered[own_units.node]),
        loads=replace(own_loads, node=renumbered[own_loads.node]),
        interfaces=(),
        transactions=(),
        rights=(),
        settings=replace(
            case.settings,
            method=case.zones[zone].method or case.settings.method,
            reference_node=None if reference is None else case.nodes.ids[reference],
            generation_share=case.settings.generation_share if share is None else share,
        ),
    )
    power = np.hstack([states.power[:, units], states.power[:, len(case.units.ids) + loads], -exported])
    return own, replace(states, flows=states.flows[:, lines], power=power, prices=None, losses=None)
