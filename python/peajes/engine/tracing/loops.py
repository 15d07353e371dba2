"""Finding circular flows and flows that cannot be traced, and warning of them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from peajes.engine.stretches import stretch
from peajes.engine.tracing.mixing import Tracer
from peajes.engine.workers import Workers
from peajes.model.arrays import Indices, Mask, batches
from peajes.model.case import Case
from peajes.model.notices import Notices, Subject
from peajes.model.parts import Side
from peajes.model.states import NO_FLOW, States
from peajes.model.text import named

_MOST_VERTICES, _MOST_BATCHES = 60_000, 16


def looped_scenarios(case: Case, states: States, workers: Workers) -> Mask:
    """[scenario] whether it has a circular flow, which the directions of its flows alone decide."""
    lines = case.lines
    # Calculated flows run from higher angles to lower, but for a shifter, a negative X or a DC link.
    turns = (lines.reactance < 0) | (lines.shift != 0) | lines.is_link
    if case.given is None and not (lines.active & turns).any():
        return np.zeros(len(states), dtype=bool)
    _, first, alike = np.unique(_directions(states), return_index=True, return_inverse=True)
    return _findings(case, states, first, workers)[0][alike]


def warn_of_loops(case: Case, states: States, workers: Workers, notices: Notices) -> None:
    lines, inspected = case.lines, np.arange(len(states))
    if case.given is None:  # balanced flows need a look only where they have a loop
        inspected = inspected[looped_scenarios(case, states, workers)]
    if not len(inspected):
        return
    has_loop, looped_nodes, untraced = _findings(case, states, inspected, workers)
    place = Subject("Flujos", None, "Flujo") if case.given else Subject("Tramos")
    if has_loop.any():
        scenarios = [case.scenarios.ids[scenario] for scenario in inspected[has_loop]]
        nodes = [case.nodes.ids[node] for node in np.flatnonzero(looped_nodes)]
        rule = {
            "trazar": "Se trazan como los demás",
            "prorrata": "Esos escenarios se cobran a prorrata de los MW",
            "demanda": "Esos escenarios los paga solo la demanda, según su energía",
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


def _directions(states: States) -> NDArray[np.bytes_]:
    """[scenario] a digest of the directions of its flows."""
    digests = []
    for flows in (states.flows[part] for part in states.batches()):
        bits = np.hstack([np.packbits(flows >= NO_FLOW, axis=1), np.packbits(flows <= -NO_FLOW, axis=1)])
        digests += [blake2b(row.tobytes(), digest_size=16).digest() for row in bits]
    return np.array(digests)


def _findings(case: Case, states: States, scenarios: Indices, workers: Workers) -> tuple[Mask, Mask, Mask]:
    size = _MOST_VERTICES // len(case.nodes.ids)
    parts = workers.split(len(scenarios), _MOST_BATCHES * size)
    task = partial(_inspect_all, Tracer.of(case), case.given is not None, size)
    chunks = (stretch(replace(states, prices=None, losses=None), workers, scenarios[part]) for part in parts)
    return _joined(workers.map("Flujos circulares", task, chunks, len(parts)))


def _inspect_all(
    tracer: Tracer, maybe_unbalanced: bool, size: int, states: States
) -> tuple[Mask, Mask, Mask]:
    return _joined(
        _inspect(tracer, maybe_unbalanced, states.select(part)) for part in batches(len(states), size)
    )


def _joined(found: Iterable[tuple[Mask, Mask, Mask]]) -> tuple[Mask, Mask, Mask]:
    has_loop, nodes, lines = zip(*found, strict=True)
    return np.concatenate(has_loop), np.any(nodes, axis=0), np.any(lines, axis=0)


def _inspect(tracer: Tracer, maybe_unbalanced: bool, states: States) -> tuple[Mask, Mask, Mask]:
    """The scenarios with loops, the nodes on them, and the lines that are not wholly traced."""
    mixing = tracer(states, Side.GENERATION)
    looped = np.zeros((len(states), tracer.locations.node_count), dtype=bool)
    looped.flat[mixing.in_loops()] = True
    untraced = np.zeros(len(tracer.start), dtype=bool)
    # Balanced flows are untraced only on a loop that nothing feeds.
    if maybe_unbalanced or (looped.any() and mixing.has_unfed_loop()):
        covered = np.minimum(mixing.covered(), tracer(states, Side.DEMAND).covered())
        untraced = ((covered < 1 - 1e-6) & (states.flows != 0)).any(axis=0)
    return np.asarray(looped.any(axis=1)), np.asarray(looped.any(axis=0)), untraced
