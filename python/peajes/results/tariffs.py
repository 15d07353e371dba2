"""Resp_Tarifas: each node's yearly charge, per MWh and per kW-month."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.model.arrays import Floats, Indices, sum_by
from peajes.model.case import Case
from peajes.model.graphs import membership
from peajes.model.parts import Side
from peajes.model.states import States
from peajes.results import names
from peajes.results.charges import per_megawatt_hour
from peajes.results.node_names import name_column
from peajes.results.tables import Column, Format, Labels, Table


@dataclass(frozen=True)
class Sizes:
    """What a charge is divided by, for groups of users. The arrays are [side, group]."""

    energy: Floats
    peak: Floats  # the group's own, in any scenario with hours
    months: int

    @classmethod
    def of(cls, case: Case, states: States, tolls: Tolls, group: Indices, count: int) -> Self:
        peak, scenarios = np.zeros((len(Side), count)), case.scenarios
        members = membership(group, count).T.tocsr()
        for part in states.batches():
            power = states.power[part][scenarios.total_hours[part] > 0].T.copy()
            for axis, own in enumerate((np.maximum(power, 0), np.maximum(-power, 0))):
                peak[axis] = np.maximum(peak[axis], (members @ own).T.copy().max(axis=0, initial=0))
        energy = sum_by(tolls.energy.sum(axis=1), group, count)
        return cls(energy, peak, scenarios.month_count)

    def per_kilowatt_month(self, charges: Floats) -> Floats:
        return per_megawatt_hour(charges, 1000 * self.peak * self.months)


def tariffs_table(case: Case, states: States, tolls: Tolls) -> Table:
    methods, node, count = list(tolls.by_method), case.users.node, len(case.nodes.ids)
    sizes = Sizes.of(case, states, tolls, node, count)
    by_user = np.array([bills.charges.sum(axis=1) for bills in tolls.by_method.values()])
    charges = sum_by(by_user, node, count)
    rows = np.nonzero(np.broadcast_to((sizes.energy > 0) | charges.any(axis=0), charges.shape))
    return Table(
        names.TARIFFS,
        f"Tarifa de cada nudo: su cargo entre su energía, y entre su punta por {sizes.months} "
        f"{'mes' if sizes.months == 1 else 'meses'}. Filtre por Metodo antes de sumar",
        (
            Column("Nudo", Labels.of_ids(case.nodes.ids, rows[2])),
            Column("Lado", Labels([side.value for side in Side], rows[1])),
            Column("Metodo", Labels(methods, rows[0])),
            Column("Cargo", charges[rows], Format.MONEY),
            Column("Cargo_MWh", per_megawatt_hour(charges, sizes.energy)[rows], Format.RATE),
            Column("Cargo_kW_mes", sizes.per_kilowatt_month(charges)[rows], Format.RATE),
            Column("MWh", sizes.energy[rows[1:]], Format.WHOLE),
            Column("Punta_MW", sizes.peak[rows[1:]], Format.POWER),
            name_column(case.nodes, rows[2]),
        ),
    )
