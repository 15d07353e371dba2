"""A quantity that each item has in each scenario."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Self

import numpy as np

from peajes.model.arrays import Floats, Indices, Mask, scenario_batches


@dataclass(frozen=True)
class Profile:
    """A value for each scenario and item, held as a base and its exceptions to spare memory."""

    base: Floats  # [item]
    factor: Floats  # [scenario], applied to the base only
    overridden: Indices  # items that have a per-scenario table
    overrides: Floats  # [scenario, overridden item]; NaN keeps the base

    def at(self, scenarios: slice | Indices) -> Floats:
        values = self.factor[scenarios, None] * self.base
        typed = self.overrides[scenarios]
        values[:, self.overridden] = np.where(np.isnan(typed), values[:, self.overridden], typed)
        return values

    @classmethod
    def constant(cls, base: Floats, scenario_count: int) -> Self:
        return cls(base, np.ones(scenario_count), np.zeros(0, dtype=np.intp), np.zeros((scenario_count, 0)))

    def zeroed(self, items: Indices, where: Mask) -> Self:
        """The same profile with 0 for these items, in the [scenario, chosen item] places given."""
        return self.replaced(items, where, 0.0)

    def replaced(self, items: Indices, where: Mask, values: Floats | float) -> Self:
        """The same, with other values there."""
        added = np.setdiff1d(items, self.overridden)
        overridden = np.concatenate([self.overridden, added])
        overrides = np.hstack([self.overrides, np.full((len(self.factor), len(added)), np.nan)])
        order = np.argsort(overridden)
        columns = order[np.searchsorted(overridden, items, sorter=order)]
        overrides[:, columns] = np.where(where, values, overrides[:, columns])
        return replace(self, overridden=overridden, overrides=overrides)

    def scaled(self, factors: Floats) -> Self:
        """With each item's values multiplied by its factor."""
        return replace(self, base=self.base * factors, overrides=self.overrides * factors[self.overridden])

    def inserted(self, position: int, base: float, value: float | None = None) -> Self:
        """With one more item. Given a `value`, it has that in every scenario."""
        moved = self.overridden + (self.overridden >= position)
        longer = replace(self, base=np.insert(self.base, position, base), overridden=moved)
        if value is None:
            return longer
        return longer.replaced(np.array([position]), np.ones((len(self.factor), 1), dtype=bool), value)

    def ever(self, sign: int) -> Mask:
        """[item] whether its value has this sign in some scenario."""
        parts = scenario_batches(len(self.factor), len(self.base))
        return np.asarray(reduce(np.fmax, (np.fmax.reduce(sign * self.at(part)) for part in parts)) > 0)

    def select(self, scenarios: slice | Indices) -> Self:
        return replace(self, factor=self.factor[scenarios], overrides=self.overrides[scenarios])
