"""Which lines carry the cost of each substation."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from peajes.model.arrays import Floats, Mask, mask_of, ratio
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.text import MONTH_NAMES, listing


@dataclass(frozen=True)
class Hosting:
    """A substation at a node goes to the lines that touch it, and any other to all, pro rata to annuity."""

    general: Floats  # [line] share of a substation with no node
    located: sparse.csr_array  # [substation, line] shares; a row is empty for a substation shared by all

    @classmethod
    def of(cls, case: Case, annuities: Floats, existence: Floats) -> Self:
        lines, weights = case.lines, annuities * existence
        located = sparse.lil_array((len(case.substations.ids), len(weights)))
        for substation, node in enumerate(case.substations.node.tolist()):
            if node >= 0:
                touching = np.flatnonzero(
                    ((lines.start == node) | (lines.end == node)) & (existence > 0) & ~lines.planned
                )
                sizes = weights[touching] if weights[touching].any() else existence[touching]
                located[substation, touching] = ratio(sizes, float(sizes.sum()))
        return cls(ratio(weights, float(weights.sum())), located.tocsr())

    @property
    def is_general(self) -> Mask:
        return np.diff(self.located.indptr) == 0

    def spread(self, amounts: Floats) -> Floats:
        """[line] from an amount for each substation."""
        return amounts[self.is_general].sum() * self.general + amounts @ self.located


def require_hosts(case: Case, annuities: Floats, costs: Floats, notices: Notices) -> None:
    lines, substations = case.lines, case.substations
    built = ~lines.planned
    touched = mask_of(np.concatenate([lines.start[built], lines.end[built]]), len(case.nodes.ids))
    for item in np.flatnonzero((substations.node >= 0) & ~touched[substations.node]).tolist():
        notices.error(
            substations.subject(item, "Nudo"),
            "a este nudo no llega ningún tramo construido al que cargar la subestación. Corríjalo, o déjelo "
            "en blanco.",
        )
    if not costs.any():
        return
    is_general = np.array([Hosting.of(case, annuities, each).is_general for each in lines.existence.T])
    is_adrift = is_general & (substations.existence.T * costs > 0)  # [period, substation]
    if (homeless := is_adrift[annuities @ lines.existence == 0].any(axis=0)).any():
        notices.error(
            substations.subject(int(homeless.argmax()), "Anualidad"),
            "las subestaciones se reparten según la anualidad de los tramos, y ningún tramo tiene coste"
            f"{' en algún mes' * bool(annuities.any())}. Escriba esos costes en Tramos.",
        )
    order, scenarios = case.scenarios.period_order, case.scenarios
    for item in np.flatnonzero(is_adrift.any(axis=0) & (substations.node >= 0)).tolist():
        periods = order[is_adrift[order, item]]
        spread = float(costs[item] * scenarios.period_share * substations.existence[item, periods].sum())
        following = order[len(periods) : len(periods) + 1]
        when = f"en {listing([scenarios.period_names[period] for period in periods])}"
        if len(following) and np.array_equal(periods, order[: len(periods)]):
            when = f"hasta {MONTH_NAMES[(scenarios.periods[following[0]].month or 1) - 1].lower()}"
        notices.warn(
            substations.subject(item, "Nudo"),
            f"a la subestación «{substations.ids[item]}» no llega ningún tramo {when}, así que "
            f"{case.settings.money(spread)} de su coste se reparten entre todos los tramos de la red. Si "
            "entra o sale con los suyos, dele En_servicio_desde o En_servicio_hasta.",
            spread,
        )
