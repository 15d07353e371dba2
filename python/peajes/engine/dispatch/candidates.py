"""The decisions that a step towards the optimum with losses may move, and the gauges that it watches."""

import numpy as np

from peajes.engine.dispatch.optimum import NO_COST
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, Indices

OVERLOAD = 1e-9
_FIRST_SPARES, _MOST_ENTERING = 4, 30
_EARLY_STEPS, _MANY_CHOSEN = 10, 100


class Candidates:
    """So that steps do not cycle, none is dropped, unless the first steps of a scenario gather very many."""

    def __init__(self, count: int, allowed: Bounds) -> None:
        self.watched = allowed.lower == allowed.upper
        self.has_left_out = False  # whether some decision that would lower the cost had no place
        self._spares, self._steps = _FIRST_SPARES, 0
        self._chosen = np.zeros(count, dtype=bool)

    @property
    def is_early(self) -> bool:
        return self._steps <= _EARLY_STEPS

    def start_step(self) -> None:
        self._steps += 1
        if self.is_early and np.count_nonzero(self._chosen) > _MANY_CHOSEN:
            self.narrow(np.zeros(0, np.intp))

    def choose(self, room: Bounds, reduced: Floats) -> Indices:
        """The marginal ones, those that would lower the cost, and the next in merit order either way."""
        can_rise, can_fall = room.upper > OVERLOAD, room.lower < -OVERLOAD
        self._chosen |= (can_rise & can_fall) | (room.upper < 0) | (room.lower > 0)
        self.has_left_out = False
        for movable, loss in ((can_rise & ~can_fall, reduced), (can_fall & ~can_rise, -reduced)):
            waiting = np.flatnonzero(movable)
            waiting = waiting[np.argsort(loss[waiting], kind="stable")]
            gaining = int(np.searchsorted(loss[waiting], -NO_COST / 10))
            fresh = waiting[:gaining][~self._chosen[waiting[:gaining]]]
            self._chosen[fresh[: _MOST_ENTERING + self._spares]] = True
            self._chosen[waiting[gaining : gaining + self._spares]] = True
            self.has_left_out |= len(fresh) > _MOST_ENTERING + self._spares
        return np.flatnonzero(self._chosen)

    def widen(self) -> bool:
        """Take in more next time; False if there are no more."""
        self._spares *= 4
        return self._spares < 16 * len(self._chosen)

    def narrow(self, kept: Indices) -> None:
        """Start again, with these."""
        self._chosen[:], self._chosen[kept], self._spares = False, True, _FIRST_SPARES
