"""How much of a line's charge its users bear. The rest is socialised."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.engine.tolls.data_checks import need_limits, need_voltages
from peajes.model.arrays import Floats, Mask, mask_of
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.options import ChargedCost


@dataclass(frozen=True)
class Attribution:
    eligible: Mask  # [line]: at or above the voltage threshold
    full_from: float  # the loading from which users bear it all; under it, they bear the loading

    @classmethod
    def of(cls, case: Case) -> Self:
        settings, lines, kv = case.settings, case.lines, case.nodes.kv
        too_low = np.minimum(kv[lines.start], kv[lines.end]) < settings.voltage_threshold
        full_from = {
            ChargedCost.WHOLE: 0.0,
            ChargedCost.USED: 1.0,
            ChargedCost.THRESHOLD: settings.loading_threshold,
        }
        return cls(~too_low, full_from[settings.charged_cost])

    def of_lines(self, lines: slice) -> "Attribution":
        return Attribution(self.eligible[lines], self.full_from)

    @property
    def is_whole(self) -> bool:
        return not self.full_from and bool(self.eligible.all())

    def __call__(self, loading: Floats) -> Floats:
        """[scenario, line] part of the charge that users bear, from 0 to 1."""
        loading = np.nan_to_num(loading)
        return np.where(loading >= self.full_from - 1e-9, 1.0, loading) * self.eligible


def require_attribution_data(case: Case, costed: Mask, notices: Notices) -> None:
    settings = case.settings
    if settings.charged_cost is not ChargedCost.WHOLE:
        need_limits(case, costed, f"Coste_asignado = {settings.charged_cost}", notices)
    if settings.voltage_threshold:
        ends = np.concatenate([case.lines.start[costed], case.lines.end[costed]])
        need_voltages(case, mask_of(ends, len(case.nodes.ids)), "Tension_minima", notices)
