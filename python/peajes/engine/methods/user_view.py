"""What a user's method is shown: the use of the network on one side of one scenario."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from peajes.engine.tolls.data_checks import need_reactances
from peajes.engine.tolls.shift_factors import line_factors
from peajes.model.arrays import Floats, Indices
from peajes.model.case import Case
from peajes.model.network import Network
from peajes.model.notices import InputError, Notice, Notices
from peajes.model.parts import Side


@dataclass(frozen=True)
class SharedFacts:
    """What the scenarios with the same lines in service have in common. It is cheap to send to a worker."""

    network: Network
    user_node: Indices
    start: Indices
    end: Indices
    user_ids: NDArray[np.object_]
    node_ids: tuple[str, ...]
    line_ids: tuple[str, ...]
    lacking: tuple[Notice, ...]  # what keeps the case from having shift factors

    @classmethod
    def of(cls, case: Case, network: Network, method: str) -> Self:
        users, lines, lacking = case.users, case.lines, Notices()
        need_reactances(case, lines.active, method, lacking)
        ids = np.array(users.ids, dtype=object), case.nodes.ids, lines.ids
        return cls(network, users.node, lines.start, lines.end, *ids, tuple(lacking))

    @cached_property
    def shift_factors(self) -> Floats:
        """[line, user]."""
        if self.lacking:
            raise InputError(self.lacking)
        sites, site_of_user = np.unique(self.user_node, return_inverse=True)
        return np.vstack([factors[:, site_of_user] for _, factors in line_factors(self.network, sites)])


class Use:
    """The users are those with MW on this side, and the lines are all the case's. docs/api.md lists it."""

    def __init__(self, facts: SharedFacts, side: Side, users: Indices, mw: Floats, flow: Floats) -> None:
        self._facts, self._users = facts, users
        self.side = side.value
        self.mw, self.flow = _read_only(mw), _read_only(flow)
        self.node = _read_only(facts.user_node[users])
        self.start, self.end = _read_only(facts.start), _read_only(facts.end)
        self.node_ids, self.line_ids = facts.node_ids, facts.line_ids

    @cached_property
    def user_ids(self) -> tuple[str, ...]:
        return tuple(self._facts.user_ids[self._users])

    @cached_property
    def shift_factors(self) -> Floats:
        """[line, user] MW of flow for each MW injected at the user's node and taken at the reference."""
        return _read_only(self._facts.shift_factors[:, self._users])


def _read_only(values: NDArray[Any]) -> NDArray[Any]:
    """A copy, so that not even a method that lifts the flag can reach the case's own array."""
    copy = values.copy()
    copy.flags.writeable = False
    return copy
