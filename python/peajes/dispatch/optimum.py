"""One scenario's optimum, as the uniqueness rules see it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from peajes.arrays import Floats, Indices, Mask
from peajes.network import Network

# MW from a limit, and cost per MWh from zero, within which the solver's answer counts as exact.
AT_LIMIT = 1e-6
NO_COST = 1e-6


@dataclass(frozen=True)
class Optimum:
    node: Indices  # [supply]
    lower: Floats
    upper: Floats
    cost: Floats
    supplied: Floats
    prices: Floats  # [node]
    flows: Floats  # [branch]
    full: Indices  # the branches at their limit
    line_values: Floats  # [branch] saving per extra MW of limit

    @cached_property
    def can_rise(self) -> Mask:
        return self.supplied < self.upper - AT_LIMIT

    @cached_property
    def can_fall(self) -> Mask:
        return self.supplied > self.lower + AT_LIMIT


class Sensitivities:
    """Shift factors of the few branches that bind, each computed once."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._rows: dict[int, Floats] = {}

    def rows(self, branches: Indices, nodes: Indices | slice) -> Floats:
        if missing := [branch for branch in branches.tolist() if branch not in self._rows]:
            self._rows.update(zip(missing, self.network.shift_factors(np.array(missing)), strict=True))
        if not len(branches):
            return np.zeros((0, len(self.network.island[nodes])))
        return np.array([self._rows[branch][nodes] for branch in branches.tolist()])

    def island_rows(self, nodes: Indices | slice) -> Floats:
        """One row for each island that holds any of the nodes, with 1 on its own."""
        island = self.network.island[nodes]
        return (np.unique(island)[:, None] == island).astype(np.float64)
