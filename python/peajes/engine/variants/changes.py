"""The changes that make a variant. Each gives a new case, as if it had been typed so."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from peajes.model.agents import unused_name
from peajes.model.case import Case
from peajes.model.fields import column_attributes
from peajes.model.parts import Assets, Loads, Side, Units

_Assets = TypeVar("_Assets", bound=Assets)
_NAMES = {Side.GENERATION: "Nueva central", Side.DEMAND: "Nuevo consumidor"}


@dataclass(frozen=True)
class NewUser:
    """A plant or a consumer that is its own agent, and has the same MW in every scenario."""

    side: Side
    capacity: float
    factor: float

    @property
    def megawatts(self) -> float:
        return self.capacity * self.factor

    def name_in(self, case: Case) -> str:
        users = case.users
        return unused_name(
            _NAMES[self.side], {*users.ids, *users.agents, *(zone.name for zone in case.zones)}
        )


def with_user(case: Case, user: NewUser, node: int) -> Case:
    """A plant must run, and has no variable cost. Nothing else gives way to the user yet."""
    name = user.name_in(case)
    if user.side is Side.DEMAND:
        return replace(case, loads=_with_load(case.loads, name, node, user.megawatts))
    return replace(case, units=_with_unit(case.units, name, node, user, case.is_dispatched))


def with_demand_scaled(case: Case, factor: float) -> Case:
    """Every demand outside the external zones."""
    loads = case.loads
    factors = np.where(case.is_external[loads.node], 1.0, factor)
    return replace(case, loads=replace(loads, demand=loads.demand.scaled(factors)))


def with_costs_scaled(case: Case, factor: float) -> Case:
    """Every annuity, and so the regulator's total if there is one."""
    total = case.settings.regulated_total
    return replace(
        case,
        lines=replace(case.lines, assets=_scaled(case.lines.assets, factor)),
        substations=_scaled(case.substations, factor),
        settings=replace(case.settings, regulated_total=total and total * factor),
    )


def _scaled(assets: _Assets, factor: float) -> _Assets:
    return replace(
        assets,
        annuity=assets.annuity * factor,
        replacement_value=assets.replacement_value * factor,
        rates=None if assets.rates is None else assets.rates * factor,
    )


def _with_unit(units: Units, name: str, node: int, user: NewUser, is_dispatched: bool) -> Units:
    """It is the last row of Grupos, before the nodes that generate."""
    at, output = len(units.ids) - units.own_count, user.megawatts
    declared = column_attributes(
        Units, lambda each, field: [*(had := getattr(units, each))[:at], field.default, *had[at:]]
    )
    return replace(
        units,
        ids=(*units.ids[:at], name, *units.ids[at:]),
        node=np.insert(units.node, at, node),
        agents=(*units.agents[:at], name, *units.agents[at:]),
        cost=units.cost.inserted(at, 0),
        maximum=units.maximum.inserted(at, user.capacity, output),
        minimum=np.insert(units.minimum, at, output),
        firm=np.insert(units.firm, at, user.capacity),
        metered=units.metered.inserted(at, 0, None if is_dispatched else output),
        presence=units.presence.inserted(at, 1),
        existence=np.insert(units.existence, at, 1, axis=0),
        **declared,
    )


def _with_load(loads: Loads, name: str, node: int, megawatts: float) -> Loads:
    at = len(loads.ids)
    return replace(
        loads,
        ids=(*loads.ids, name),
        node=np.append(loads.node, node),
        agents=(*loads.agents, name),
        demand=loads.demand.inserted(at, megawatts, megawatts),
        presence=loads.presence.inserted(at, 1),
        existence=np.insert(loads.existence, at, 1, axis=0),
        elasticity=np.append(loads.elasticity, np.nan),
        **column_attributes(Loads, lambda each, _: getattr(loads, each), after=1),
    )
