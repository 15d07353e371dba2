"""Calculating the bills for each value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from peajes.engine.variants.notices import naming_variant, tell_once
from peajes.engine.variants.recalculation import Recalculation
from peajes.engine.workers import Workers
from peajes.model.arrays import HALF_CENT, Floats
from peajes.model.fields import Field
from peajes.model.notices import Notice, Notices, Subject
from peajes.results.accounts import Account, Bill, bills_by_account
from peajes.results.series import BillSeries
from peajes.review.sweep.values import Variant


class _Outcome(NamedTuple):
    bills: Mapping[Account, Bill]
    owed: float
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class Sweep:
    field: Field
    variants: Sequence[Variant]
    bills: BillSeries
    owed: Floats  # [value]

    @classmethod
    def of(cls, field: Field, variants: Sequence[Variant], workers: Workers, notices: Notices) -> Self:
        """Raises InputError if some value cannot be calculated."""
        recalculation, task = Recalculation(workers), partial(_outcome, field)
        # The first goes alone, so that the workers start with its operating states.
        first, *rest = variants
        outcomes = [task(recalculation, first)]
        if rest:
            outcomes += recalculation.each("Barrido", task, rest, [variant.case for variant in rest])
        told = {
            each.name: (*each.notices, *found.notices) for each, found in zip(variants, outcomes, strict=True)
        }
        tell_once(told, f"con {field.name} =", notices)
        bills = BillSeries.of([outcome.bills for outcome in outcomes])
        if rest and np.ptp(bills.charges, axis=0).max(initial=0) < HALF_CENT:
            notices.warn(
                Subject.parameter(field.name), f"ningún peaje cambia con estos valores de {field.name}."
            )
        return cls(field, variants, bills, np.array([outcome.owed for outcome in outcomes]))


def _outcome(field: Field, recalculation: Recalculation, variant: Variant) -> _Outcome:
    with naming_variant(f"con {field.name} = {variant.name}"):
        _, tolls = recalculation.bills(variant.case, notices := Notices())
    return _Outcome(bills_by_account(tolls.bills), float(tolls.owed.sum()), tuple(notices))
