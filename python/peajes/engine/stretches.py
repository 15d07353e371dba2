"""Handing long stretches of the operating states to tasks, which read them a few scenarios at a time."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from peajes.engine.workers import Workers
from peajes.model.arrays import Floats, Indices
from peajes.model.case import Case
from peajes.model.states import States
from peajes.model.stored import Deferred, SharedFile

_Result = TypeVar("_Result")
_STRETCHES_A_WORKER = 2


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


def in_stretches(
    task: Callable[[Case, States], _Result], case: Case, states: States, workers: Workers
) -> list[_Result]:
    """The task's result for consecutive scenarios. It is too light to be worth sending the states for."""
    if not isinstance(workers.place_of(states.flows), SharedFile):
        return [task(case, states)]
    parts = np.array_split(np.arange(len(states)), min(_STRETCHES_A_WORKER * workers.count, len(states)))
    stretches = ((case.with_scenarios(part), stretch(states, workers, part)) for part in parts)
    with workers.muted():
        return list(workers.map("", partial(_on_stretch, task), stretches, len(parts)))


def _on_stretch(task: Callable[[Case, States], _Result], both: tuple[Case, States]) -> _Result:
    return task(*both)
