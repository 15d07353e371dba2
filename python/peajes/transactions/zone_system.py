"""One zone as a system of its own, with its tie flows as boundary generators and loads."""

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from peajes.arrays import Indices
from peajes.case import Assets, Case, Lines, Loads, Nodes, Origin, Profile, Units
from peajes.states import States

_Items = TypeVar("_Items", Nodes, Lines, Assets, Units)


def zone_system(case: Case, states: States, zone: int) -> tuple[Case, States]:
    """A tie's end is a load whose demand is what leaves by it; a negative one is on the generation side."""
    inside = case.nodes.zone == zone
    renumbered = np.cumsum(inside) - 1
    lines = np.flatnonzero(case.line_zone == zone)
    ties = np.flatnonzero(inside[case.lines.start] != inside[case.lines.end])
    leaves = inside[case.lines.start[ties]]
    exported = states.flows[:, ties] * np.where(leaves, 1, -1)
    units, loads = np.flatnonzero(inside[case.units.node]), np.flatnonzero(inside[case.loads.node])
    demand = np.hstack([case.loads.demand.at(slice(None))[:, loads], exported])
    load_nodes = np.concatenate(
        [case.loads.node[loads], np.where(leaves, case.lines.start[ties], case.lines.end[ties])]
    )
    names = tuple(case.loads.ids[load] for load in loads) + tuple(case.lines.ids[tie] for tie in ties)
    reference = case.zones[zone].reference
    own_lines, own_units = _subset(case.lines, lines), _subset(case.units, units)
    own = replace(
        case,
        nodes=replace(
            _subset(case.nodes, np.flatnonzero(inside)), zone=np.zeros(inside.sum(), dtype=np.intp)
        ),
        zones=(),
        lines=replace(own_lines, start=renumbered[own_lines.start], end=renumbered[own_lines.end]),
        units=replace(own_units, node=renumbered[own_units.node]),
        loads=Loads(
            names,
            renumbered[load_nodes],
            names,
            Profile(np.zeros(len(names)), np.ones(len(states)), np.arange(len(names)), demand),
            0,
        ),
        transactions=(),
        settings=replace(
            case.settings, reference_node=None if reference is None else case.nodes.ids[reference]
        ),
    )
    power = np.hstack([states.power[:, units], states.power[:, len(case.units.ids) + loads], -exported])
    return own, replace(states, flows=states.flows[:, lines], power=power, prices=None)


def _subset(items: _Items, kept: Indices) -> _Items:
    """The same table with only some rows."""

    def part(value: object) -> object:
        match value:
            case np.ndarray():
                return value[kept]
            case tuple():
                return tuple(value[index] for index in kept)
            case Origin():
                return replace(
                    value, rows=tuple(value.rows[index] for index in kept if index < len(value.rows))
                )
            case Profile():
                overridden = np.isin(value.overridden, kept)
                return Profile(
                    value.base[kept],
                    value.factor,
                    np.searchsorted(kept, value.overridden[overridden]),
                    value.overrides[:, overridden],
                )
            case Assets():
                return _subset(value, kept)
        return value

    changes: dict[str, Any] = {field.name: part(getattr(items, field.name)) for field in fields(items)}
    return replace(items, **changes)
