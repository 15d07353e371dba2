"""The tie rule's answer where it is known which limits are reached, and no bound gets in its way."""

import numpy as np

from peajes.engine.solvers.shortest_vector import split_space
from peajes.model.arrays import Floats

# A GMAX beyond this stands for "no limit", and would leave no precision for the others.
WIDEST_SPAN = 1e9
_LEAST_SPAN, _NEGLIGIBLE = 1e-12, 1e-9


class EvenSplit:
    """The supplies answer for what the other decisions cannot do, and those move as little as they can."""

    def __init__(self, on_supplies: Floats, on_others: Floats) -> None:
        """Both are [equation, decision]. The equations may depend on each other."""
        by_others, rest = split_space(on_others.T, with_null_space=True)
        left, sizes, right = np.linalg.svd(rest @ on_supplies, full_matrices=False)
        rank = int((sizes > _NEGLIGIBLE * sizes.max(initial=1)).sum())
        self._on_supplies, self._span = on_supplies, right[:rank]
        self._on_span = (left[:, :rank] / sizes[:rank]).T @ rest
        self._by_others = (
            np.linalg.pinv(by_others @ on_others) @ by_others if len(by_others) else 0 * on_others.T
        )
        self.is_only_answer = rank + len(by_others) == on_supplies.shape[1] + on_others.shape[1]

    def __call__(self, wanted: Floats, spans: Floats) -> tuple[Floats, Floats]:
        """The supplies above their lower bounds, and the others, that give [scenario, equation] values."""
        moved = wanted @ self._on_span.T
        if len(self._span) == spans.shape[1]:
            supplied = moved @ self._span
        else:
            spans = np.clip(spans, _LEAST_SPAN, WIDEST_SPAN)
            normal = (self._span * spans[:, None]) @ self._span.T
            supplied = (np.linalg.solve(normal, moved[:, :, None])[:, :, 0] @ self._span) * spans
        return supplied, (wanted - supplied @ self._on_supplies.T) @ self._by_others.T
