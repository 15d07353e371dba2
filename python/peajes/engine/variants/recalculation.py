"""The bills of many variants of a case, with no dispatch repeated that would give the same states."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.engine.calculation import Results, Stage, calculate, operating_states
from peajes.engine.methods.registry import OUR_METHODS
from peajes.engine.workers import Workers
from peajes.model.case import Case
from peajes.model.notices import Notice, Notices
from peajes.model.states import States

_Variant = TypeVar("_Variant")
_Outcome = TypeVar("_Outcome")
# Scenarios × (nodes + lines) above which a case is too large to copy, and its own scenarios are spread.
_MOST_TO_COPY = 1_000_000
_MOST_IN_A_BATCH = 16


class _Operation(NamedTuple):
    case: Case
    states: States
    notices: tuple[Notice, ...]

    def serves(self, case: Case) -> bool:
        # Hours change no state, but the warning of a shortage gives its MWh.
        is_short = bool(self.states.unserved.any())
        return all(
            ours is theirs or np.array_equal(ours, theirs, equal_nan=np.asarray(ours).dtype.kind == "f")
            for ours, theirs in zip(
                _operating_data(self.case, is_short), _operating_data(case, is_short), strict=True
            )
        )


@dataclass
class Recalculation:
    """It remembers the last operating states, and uses them for any variant that they serve."""

    workers: Workers
    _last: _Operation | None = None

    def states(self, case: Case, notices: Notices, briefly: bool = False) -> States:
        """Raises InputError if the case cannot be operated."""
        if not self._last or not self._last.serves(case):
            self._last, found = None, Notices()  # a year of hours is not held twice
            self._last = _Operation(case, operating_states(case, self.workers, found, briefly), tuple(found))
        notices.extend(self._last.notices)
        return self._last.states

    def bills(self, case: Case, notices: Notices, reviewed: bool = True) -> tuple[Results, Tolls]:
        """Under its chosen method alone. The case must have passed `require_tolls`. Raises InputError."""
        case = case.for_bills_alone(case.settings.method)
        results = calculate(case, Stage.TOLLS, self.workers, notices, self.states(case, notices), reviewed)
        assert results.tolls
        return results, results.tolls

    def each(
        self,
        label: str,
        task: Callable[["Recalculation", _Variant], _Outcome],
        variants: Sequence[_Variant],
        like: Sequence[Case],
    ) -> Iterator[_Outcome]:
        """The task's outcome for each variant, under one progress bar. Variants resemble the cases in `like`.

        The task, its variants and its outcomes must pickle.
        """
        size = max(len(case.scenarios.ids) * (len(case.nodes.ids) + len(case.lines.ids)) for case in like)
        self.workers.expect(size * len(variants))
        # A worker knows nothing of a method that the caller registered.
        are_ours = all(case.settings.method in OUR_METHODS for case in like)
        if self.workers.count == 1 or size > _MOST_TO_COPY or not are_ours:
            yield from self.in_turn(label, task, variants)
            return
        parts = self.workers.split(len(variants), _MOST_IN_A_BATCH)
        batches = (variants[part] for part in parts)
        for outcomes in self.workers.map(label, _Batch(task, self._last), batches, len(parts)):
            yield from outcomes

    def in_turn(
        self, label: str, task: Callable[["Recalculation", _Variant], _Outcome], variants: Sequence[_Variant]
    ) -> Iterator[_Outcome]:
        """The same in this process, where the workers share each variant's scenarios."""
        self.workers.tell(label, 0, len(variants))
        for done, variant in enumerate(variants, 1):
            with self.workers.muted():
                outcome = task(self, variant)
            self.workers.tell(label, done, len(variants))
            yield outcome


@dataclass(frozen=True)
class _Batch(Generic[_Variant, _Outcome]):
    task: Callable[[Recalculation, _Variant], _Outcome]
    last: _Operation | None

    def __call__(self, variants: Sequence[_Variant]) -> list[_Outcome]:
        recalculation = Recalculation(Workers(), self.last)
        return [self.task(recalculation, variant) for variant in variants]


def _operating_data(case: Case, with_hours: bool) -> Iterator[Any]:
    """All that the states and their warnings depend on, and that can differ between variants."""
    settings, units, loads, lines, given = case.settings, case.units, case.loads, case.lines, case.given
    yield from (units.node, loads.node, units.minimum, lines.resistance)
    yield from (
        case.scenarios.ids,
        case.scenarios.total_hours * with_hours,
        case.is_dispatched,
        settings.base_power,
    )
    yield settings.unserved_cost if case.is_dispatched else settings.mismatch_limit
    for profile in (units.cost, units.maximum, units.metered, units.presence, loads.demand, lines.capacity):
        yield from vars(profile).values()
    yield from (given.flows, given.losses) if given else ((), ())
