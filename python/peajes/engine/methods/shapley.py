"""shapley: each agent pays what it adds to the cost, on average over every order in which they could join."""

from math import comb

import numpy as np

from peajes.engine.methods.coalitions import members
from peajes.engine.methods.games import game_method
from peajes.model.arrays import Floats


def shapley_value(costs: Floats) -> Floats:
    """[player] from [coalition]."""
    count = len(costs).bit_length() - 1
    belongs = members(count)
    # The chance that a given coalition of each size is the one that a player finds on joining.
    chances = np.array([1 / (count * comb(count - 1, size)) for size in range(count)])
    sizes, value = belongs.sum(axis=1), np.zeros(count)
    for player in range(count):
        before = np.flatnonzero(~belongs[:, player])
        value[player] = chances[sizes[before]] @ (costs[before + 2**player] - costs[before])
    return value


METHOD = game_method("shapley", "Valor de Shapley", shapley_value)
