"""Some lines, each beside one group of users whose part of it is wanted."""

from typing import NamedTuple

import numpy as np

from peajes.model.arrays import Floats, Indices


class Pairs(NamedTuple):
    line: Indices  # [pair]
    group: Indices
    of_user: Indices  # each user's group
    group_count: int

    def parts_of(self, flows: Floats, shares: Floats) -> tuple[Floats, Floats]:
        """[scenario, pair] the group's MW and the line's, from the group's shares."""
        carried = np.abs(flows[:, self.line])
        return shares * carried, carried
