"""The four states from which the signals come: two dispatches, each at peak and off peak."""

from dataclasses import dataclass

import numpy as np

from peajes.model.arrays import Floats, Indices, ratio, shares_of, sum_by
from peajes.model.notices import InputError, Notices, Subject
from peajes.model.states import without_noise
from peajes.model.text import figure, listing
from peajes.studies.tust.system import GENERATION, OFF_PEAK, PEAK, System

DISPATCHES = ("regional", "nacional")
HOURS = {PEAK: "en punta", OFF_PEAK: "fuera de punta"}
_MOST_ROUNDS, _SETTLED_MW, _NOTICEABLE_MW = 500, 1e-9, 1e-3


@dataclass(frozen=True)
class State:
    name: str
    flows: Floats  # [line]
    # [submarket] MW
    demand: Floats
    losses: Floats
    output: Floats


def four_states(system: System, notices: Notices) -> list[State]:
    """Regional at peak and off peak, then national."""
    zone = system.case.nodes.zone
    return [
        _state(system, f"{dispatch} {when}", factor * system.dispatched[hours], pool, notices)
        for dispatch, factor, pool in zip(
            DISPATCHES, (1, system.settings.demand_factor), (zone, np.zeros_like(zone)), strict=True
        )
        for hours, when in HOURS.items()
    ]


def _state(system: System, name: str, demand: Floats, pool: Indices, notices: Notices) -> State:
    """The plants of each pool of nodes run at one fraction of their MW, to cover its demand and losses."""
    network, plants, count = system.case.network, system.dispatched[GENERATION], len(system.submarkets)
    capacity, losses = sum_by(plants, pool, count), np.zeros(len(demand))
    for _ in range(_MOST_ROUNDS):
        need = sum_by(demand + losses, pool, count)
        if need.sum() > capacity.sum() * (1 + 1e-12):
            raise _shortage(system, name, float(demand.sum()), float(losses.sum()))
        output = plants * ratio(_outputs(need, capacity), capacity)[pool]
        (flows,) = network.flows((output - demand - losses)[None])
        last, losses = losses, _losses(system, flows)
        if np.abs(losses - last).max() <= _SETTLED_MW * max(1, np.abs(losses).max()):
            break
    else:
        raise InputError.at(
            system.case.lines.subject(None, "R"),
            f"las pérdidas no convergen en el despacho {name}. Revise que R está por unidad.",
        )
    if short := np.flatnonzero(need > capacity + _NOTICEABLE_MW).tolist():
        lacking = [f"{figure(need[at] - capacity[at])} MW en «{system.submarkets[at]}»" for at in short]
        notices.warn(
            Subject("Grupos", None, "GMAX"),
            f"en el despacho {name} faltan {listing(lacking)}. Los cubren los demás submercados, a prorrata "
            "de su potencia libre.",
        )
    by_submarket = system.by_submarket(np.array([demand, losses, output]))
    return State(name, without_noise(network.on_lines(flows[None])[0]), *by_submarket)


def _outputs(need: Floats, capacity: Floats) -> Floats:
    """[pool] MW. What one lacks comes from the others' spare MW, and what it injects displaces them."""
    own = np.clip(need, 0, capacity)
    rest = (need - own).sum()
    return own + rest * shares_of(capacity - own if rest > 0 else own)


def _losses(system: System, flows: Floats) -> Floats:
    """[node] MW: half of each branch's loss at each of its ends."""
    network = system.case.network
    if network.loss_factors is None:
        return np.zeros(network.node_count)
    # The official program takes the loss from the angles at the ends, and leaves a phase shift in them.
    by_angles = flows + ratio(network.base_power * network.shift, network.reactance)
    halves = network.loss_factors[network.lines] * by_angles**2 / 2 * system.is_connected[network.start]
    return sum_by(np.tile(halves, 2), np.concatenate([network.start, network.end]), network.node_count)


def _shortage(system: System, name: str, demand: float, losses: float) -> InputError:
    is_scaled = name.startswith(DISPATCHES[1])
    lost, advice = f" y al menos {figure(losses)} de pérdidas", ", y que R está por unidad"
    return InputError.at(
        Subject.parameter("TUST_factor_demanda") if is_scaled else Subject("Grupos", None, "GMAX"),
        f"en el despacho {name}, los grupos suman {figure(system.dispatched[GENERATION].sum())} MW, y no "
        f"cubren {figure(demand)} MW de demanda{lost * bool(losses)}. "
        f"Revise {'este factor' if is_scaled else 'GMAX y las demandas'}{advice * bool(losses)}.",
    )
