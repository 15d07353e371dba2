"""The flows of the DC links that best let a set of injections fit the network."""

from contextlib import suppress

import numpy as np

from peajes.engine.solvers.highs import minimise
from peajes.engine.solvers.problem import Bounds
from peajes.engine.solvers.shortest_vector import NoProjection, shortest, split_space
from peajes.model.arrays import Floats
from peajes.model.notices import InputError, Subject

_NO_EFFECT = 1e-9


def link_flows(effects: Floats, room: Bounds, to_islands: Floats, needed: Floats) -> Floats:
    """[link] flows that balance the islands and pass the limits by least; of those, the smallest.

    `effects` is [limit, link], and `to_islands` is [island, link], which must bring each what is `needed`.
    """
    # Every balanced choice is the smallest one plus a circulation.
    smallest = np.linalg.lstsq(to_islands, needed)[0]
    _, circulations = split_space(to_islands, with_null_space=True)
    rows, used = effects @ circulations.T, effects @ smallest
    moves = np.abs(rows).max(axis=1, initial=0) > _NO_EFFECT
    if not moves.any():
        return np.asarray(smallest)
    rows, lower, upper = rows[moves], (room.lower - used)[moves], (room.upper - used)[moves]
    count, ones, endless = len(circulations), np.ones((len(rows), 1)), np.full(len(rows), np.inf)
    found = minimise(
        np.append(np.zeros(count), 1),
        Bounds(np.append(np.full(count, -np.inf), 0), np.full(count + 1, np.inf)),
        np.block([[rows, ones], [rows, -ones]]),
        Bounds(np.append(lower, -endless), np.append(endless, upper)),
    )
    if found is not None:
        known, excess = found.values[:-1], found.values[-1]
        with suppress(NoProjection):
            down, up = rows @ known - lower + excess, upper + excess - rows @ known
            return np.asarray(smallest + shortest(known, rows, down, up) @ circulations)
    raise InputError.at(
        Subject("Derechos_transporte"),
        "no se puede comprobar si los derechos caben en la red, por falta de precisión numérica. Busque "
        "potencias o límites de tamaño desproporcionado.",
    )
