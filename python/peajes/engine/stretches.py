"""Handing long stretches of the operating states to tasks, which read them a few scenarios at a time."""

from dataclasses import replace
from typing import Any

from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, Indices
from peajes.model.states import States
from peajes.model.stored import Deferred


def deferred(array: Floats, workers: Workers, scenarios: Indices, columns: slice = slice(None)) -> Any:
    """It stands for `array[scenarios, columns]`, but only takes indexing by scenario."""
    place = workers.place_of(array)
    return Deferred(array if place is None else place, scenarios, columns)


def stretch(states: States, workers: Workers, scenarios: Indices, lines: slice = slice(None)) -> States:
    """Some scenarios and lines, which are read only by `select`."""
    chosen = replace(states, flows=states.cost, power=states.cost, prices=None, losses=None).select(scenarios)
    return replace(
        chosen,
        flows=deferred(states.flows, workers, scenarios, lines),
        power=deferred(states.power, workers, scenarios),
        prices=None if states.prices is None else deferred(states.prices, workers, scenarios),
        losses=None if states.losses is None else deferred(states.losses, workers, scenarios, lines),
    )
