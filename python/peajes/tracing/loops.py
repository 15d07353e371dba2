"""Finding circular flows and flows that cannot be traced, and warning of them."""

from dataclasses import replace
from functools import partial

import numpy as np

from peajes.arrays import Mask
from peajes.case import Case, Side
from peajes.notices import Notices, Place
from peajes.states import States
from peajes.text import named
from peajes.tracing.mixing import Tracer
from peajes.workers import Workers

_MOST_VERTICES = 60_000


def warn_of_loops(case: Case, states: States, workers: Workers, notices: Notices) -> None:
    lines = case.lines
    # Dispatched flows run from higher angles to lower ones, unless a shifter or a negative X turns them.
    if case.given is None and not (lines.active & ((lines.reactance < 0) | (lines.shift != 0))).any():
        return
    parts = workers.split(len(states), _MOST_VERTICES // len(case.nodes.ids))
    task = partial(_inspect, Tracer.of(case), case.given is not None)
    found = list(
        workers.map("Flujos circulares", task, map(replace(states, prices=None).select, parts), len(parts))
    )
    looped_scenarios = np.concatenate([scenarios for scenarios, _, _ in found])
    looped_nodes, untraced = (np.any([part[item] for part in found], axis=0) for item in (1, 2))
    place = case.given.origin.place(None, "Flujo") if case.given else Place("Tramos")
    if looped_scenarios.any():
        scenarios = [case.scenarios.ids[scenario] for scenario in np.flatnonzero(looped_scenarios)]
        nodes = [case.nodes.ids[node] for node in np.flatnonzero(looped_nodes)]
        rule = {
            "trazar": "Se trazan como los demás",
            "prorrata": "Esos escenarios se cobran a prorrata de los MW",
        }
        notices.warn(
            place,
            f"hay flujos circulares por {named('el nudo', 'los nudos', nodes, 20)} en "
            f"{named('el escenario', 'los escenarios', scenarios, 6)}. {rule[case.settings.circular_flows]} "
            f"(Flujos_circulares = {case.settings.circular_flows}).",
        )
    if untraced.any():
        names = [lines.ids[line] for line in np.flatnonzero(untraced)]
        notices.warn(
            place,
            f"en {named('el tramo', 'los tramos', names)} hay flujo que no viene de ningún "
            "generador o no llega "
            "a ninguna demanda. Queda sin trazar, y su coste se socializa.",
        )


def _inspect(tracer: Tracer, maybe_unbalanced: bool, states: States) -> tuple[Mask, Mask, Mask]:
    """The scenarios with loops, the nodes on them, and the lines that are not wholly traced."""
    mixing = tracer(states, Side.GENERATION)
    looped = np.zeros((len(states), tracer.siting.node_count), dtype=bool)
    looped.flat[mixing.in_loops()] = True
    untraced = np.zeros(len(tracer.start), dtype=bool)
    # Balanced flows are untraced only on a loop that nothing feeds.
    if maybe_unbalanced or mixing.has_unfed_loop():
        covered = np.minimum(mixing.covered(), tracer(states, Side.DEMAND).covered())
        untraced = ((covered < 1 - 1e-6) & (states.flows != 0)).any(axis=0)
    return np.asarray(looped.any(axis=1)), np.asarray(looped.any(axis=0)), untraced
