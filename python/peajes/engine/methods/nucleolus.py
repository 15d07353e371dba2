"""nucleolo: the coalition that saves least by sharing the network saves as much as it can, then the next."""

import numpy as np

from peajes.engine.methods.coalitions import members
from peajes.engine.methods.games import game_method
from peajes.engine.solvers.highs import minimise
from peajes.engine.solvers.problem import Bounds
from peajes.engine.solvers.shortest_vector import split_space
from peajes.model.arrays import Floats, Indices, Mask
from peajes.model.notices import InputError, Subject

# Costs are scaled up to this, so that the solver's absolute tolerance is less than a cent of any bill.
_DEAREST = 1e6
_TOLERANCE = 1e-7
_ADDED_AT_A_TIME = 50


def nucleolus(costs: Floats) -> Floats:
    """[player] from [coalition] costs that are subadditive, so that nobody pays more than its own.

    Each round fixes what the coalitions that hold the least saving down pay, until that fixes every player.
    """
    count, scale = len(costs).bit_length() - 1, _DEAREST / costs.max()
    belongs, costs = members(count).astype(np.float64), costs * scale
    fixed, amounts = [len(costs) - 1], [costs[-1]]
    while len(fixed) < count:
        _, free = split_space(belongs[fixed], with_null_space=True)
        is_open = np.abs(belongs @ free.T).max(axis=1) > _TOLERANCE
        paid, binding = _raise_least_saving(belongs, costs, is_open, fixed, np.array(amounts))
        for coalition in binding.tolist():
            if np.linalg.matrix_rank(belongs[[*fixed, coalition]]) > len(fixed):
                fixed.append(coalition)
                amounts.append(belongs[coalition] @ paid)
    return np.linalg.solve(belongs[fixed], amounts) / scale


def _raise_least_saving(
    belongs: Floats, costs: Floats, is_open: Mask, fixed: list[int], amounts: Floats
) -> tuple[Floats, Indices]:
    """Payments that maximise the least saving of the open coalitions, and those that bind in every optimum.

    Few coalitions matter, so the programme starts with single players and all but one, and takes in the rest
    as they are found to save less.
    """
    count = belongs.shape[1]
    stated = np.flatnonzero(is_open & np.isin(belongs.sum(axis=1), (1, count - 1)))
    while True:
        rows = np.concatenate([stated, fixed])
        found = minimise(
            np.append(np.zeros(count), -1),
            Bounds(np.full(count + 1, -np.inf), np.full(count + 1, np.inf)),
            np.column_stack([belongs[rows], is_open[rows]]),
            Bounds(np.append(np.full(len(stated), -np.inf), amounts), np.append(costs[stated], amounts)),
        )
        if found is None:
            raise InputError.at(
                Subject("Tramos"),
                "no se encuentra el nucleolo, por falta de precisión numérica. Busque flujos o costes de "
                "tamaño desproporcionado.",
            )
        paid, least = found.values[:-1], found.values[-1]
        shortfall = np.where(is_open, least - (costs - belongs @ paid), 0)
        shortfall[stated] = 0
        short = np.flatnonzero(shortfall > _TOLERANCE)
        if not len(short):
            return paid, stated[np.abs(found.duals[: len(stated)]) > _TOLERANCE]
        stated = np.concatenate([stated, short[np.argsort(-shortfall[short])[:_ADDED_AT_A_TIME]]])


METHOD = game_method("nucleolo", "Nucleolo", nucleolus)
