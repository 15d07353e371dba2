"""Some of the rows of a part of a case."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from peajes.model.arrays import Floats, Indices
from peajes.model.fields import column_attributes
from peajes.model.parts import Assets, Lines, Loads, Nodes, Units
from peajes.model.profile import Profile

_Items = TypeVar("_Items", Nodes, Lines, Assets, Units, Loads)


def subset(items: _Items, kept: Indices) -> _Items:
    """The same table with only some rows."""

    def part(value: object) -> object:
        match value:
            case np.ndarray():
                return value[kept]
            case tuple():
                return tuple(value[index] for index in kept)
            case Profile():
                overridden = np.isin(value.overridden, kept)
                return Profile(
                    value.base[kept],
                    value.factor,
                    np.searchsorted(kept, value.overridden[overridden]),
                    value.overrides[:, overridden],
                )
            case Assets():
                return subset(value, kept)
        return value

    changes: dict[str, Any] = {field.name: part(getattr(items, field.name)) for field in fields(items)}
    return replace(items, **changes)


def with_exchanges(
    loads: Loads,
    kept: Indices,
    names: Sequence[str],
    agents: Sequence[str],
    nodes: Indices,
    withdrawn: Floats,
) -> Loads:
    """Some of the loads, then one for each exchange across a boundary, whose MW are [scenario, exchange]."""
    own, count = subset(loads, kept), len(nodes)
    demand, presence = own.demand, own.presence
    return Loads(
        ids=(*own.ids, *names),
        node=np.concatenate([own.node, nodes]),
        agents=(*own.agents, *agents),
        demand=Profile(
            np.concatenate([demand.base, np.zeros(count)]),
            demand.factor,
            np.concatenate([demand.overridden, len(kept) + np.arange(count)]),
            np.hstack([demand.overrides, withdrawn]),
        ),
        presence=replace(presence, base=np.ones(len(kept) + count)),
        existence=np.vstack([own.existence, np.ones((count, own.existence.shape[1]))]),
        own_count=int((kept < loads.own_count).sum()),
        elasticity=np.concatenate([own.elasticity, np.full(count, np.nan)]),
        exchange_count=int((kept >= len(loads.ids) - loads.exchange_count).sum()) + count,
        **column_attributes(Loads, lambda name, _: getattr(own, name), after=count),
    )
