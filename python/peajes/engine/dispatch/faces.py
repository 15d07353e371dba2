"""Newton's step for many scenarios at once, each on its "face": its free decisions and reached limits.

Once a quadratic programme has found a scenario's face, its further steps only solve equations. A neighbour
usually has the same face, and then needs no such programme at all.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from peajes.engine.dispatch.linearisation import Linearisation
from peajes.engine.dispatch.step import NO_EFFECT, steady
from peajes.model.arrays import Floats, Indices, Mask

_MOST_VALUES = 8_000_000
# How far the inverse may leave a trial solution from its own right side.
_DEPENDENT = 1e-6
_FLAT = 0.1


@dataclass
class Faces:
    """A slot is a decision or, after the decisions, a gauge. Faces are padded with -1."""

    slots: Indices  # [scenario, position]
    inverse: Floats  # [scenario, position, position] of the optimality conditions in those slots
    is_known: Mask  # [scenario]
    is_curved: Mask  # [scenario] whether the cost bends in every direction along the face

    @classmethod
    def none(cls, count: int) -> Self:
        return cls(np.zeros((count, 0), np.intp), np.zeros((count, 0, 0)), *np.zeros((2, count), dtype=bool))

    def select(self, scenarios: Indices | Mask) -> Self:
        return type(self)(*(getattr(self, field.name)[scenarios] for field in fields(self)))

    def put(self, scenarios: Indices, others: "Faces") -> None:
        width = others.slots.shape[1]
        self.is_known[scenarios] = others.is_known & self._make_room(width)
        self.is_curved[scenarios] = others.is_curved
        if width <= self.slots.shape[1]:
            self.slots[scenarios], self.inverse[scenarios] = -1, 0
            self.slots[scenarios, :width], self.inverse[scenarios, :width, :width] = (
                others.slots,
                others.inverse,
            )

    def learn(
        self,
        scenario: int,
        linearisation: Linearisation,
        free: Indices,
        binding: Indices,
        bends: Floats,
        own_bends: Floats,
    ) -> None:
        """It stays unknown if the gauges that bind depend on each other."""
        rows, count = linearisation.responses(free, binding), len(free)
        is_reached = np.abs(rows).max(axis=0, initial=0) > NO_EFFECT
        slots, rows = np.concatenate([free, len(own_bends) + binding[is_reached]]), rows[:, is_reached]
        if rows.shape[1] > count or not self._make_room(size := len(slots)):
            return
        upwards, downwards = linearisation.bending(free, bends)
        needed = steady(upwards, own_bends[free])
        system = np.zeros((size, size))
        system[:count, :count], system[:count, count:], system[count:, :count] = (
            upwards + downwards,
            rows,
            rows.T,
        )
        try:
            inverse = np.linalg.inv(system)
        except np.linalg.LinAlgError:
            return
        trial = np.cos(np.arange(size))
        if np.abs(system @ (inverse @ trial) - trial).max(initial=0) < _DEPENDENT:
            self.slots[scenario], self.inverse[scenario], self.is_known[scenario] = -1, 0, True
            self.slots[scenario, :size], self.inverse[scenario, :size, :size] = slots, inverse
            # A flat direction owes all its curvature to what the solver needs, and so adds 1 to this sum.
            self.is_curved[scenario] = np.abs(inverse.diagonal()[:count]) @ needed < _FLAT

    def step(self, wanted: Floats) -> Floats:
        """[scenario, slot] changes of the decisions and of the gauges' pressures.

        `wanted` is the change in each reduced cost and in each level, and then a 0 for the padding.
        """
        slots = np.where(self.is_known[:, None], self.slots, -1)
        scenarios, moves = np.arange(len(slots))[:, None], np.zeros_like(wanted)
        moves[scenarios, slots] = (self.inverse @ wanted[scenarios, slots][:, :, None])[:, :, 0]
        return moves[:, :-1]

    def members(self, slot_count: int) -> Mask:
        """[scenario, slot] whether it is on the scenario's face."""
        is_member = np.zeros((len(self.slots), slot_count + 1), dtype=bool)
        np.put_along_axis(is_member, self.slots, self.is_known[:, None], axis=1)
        return is_member[:, :-1]

    def _make_room(self, width: int) -> bool:
        if (more := width - self.slots.shape[1]) > 0:
            if len(self.slots) * width**2 > _MOST_VALUES:
                return False
            self.slots = np.pad(self.slots, ((0, 0), (0, more)), constant_values=-1)
            self.inverse = np.pad(self.inverse, ((0, 0), (0, more), (0, more)))
        return True
