"""What each zone's users pay for each zone's lines, and the net transfers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.engine.bills.tolls import Tolls
from peajes.model.arrays import HALF_CENT, Floats, ratio, sum_by
from peajes.model.case import Case
from peajes.results import names
from peajes.results.tables import Column, Format, Labels, Table

TIE_LINES, UNLOCATED = "Interconexiones", "Sin ubicar"


@dataclass(frozen=True)
class ZonePayments:
    """A "place" is a zone, the tie lines or, last, whatever the data put nowhere."""

    zones: list[str]
    paid: Floats  # [zone of the user, zone of the line], tie lines last
    # Each is [place that gives, place that receives], net of the opposite.
    by_income: Floats  # nodal income that one place's lines earn and another's deduct
    by_substations: Floats  # what one place's lines carry of another's substations

    @classmethod
    def of(cls, case: Case, tolls: Tolls) -> Self:
        count = len(case.zones) + 2

        def by_place(by_line: Floats, unlocated: float = 0.0) -> Floats:
            return np.append(sum_by(by_line.sum(axis=0), case.line_zone, count - 1), unlocated)

        earned = by_place(tolls.income.by_line, float(tolls.income.unlocated.sum()))
        node, carried = case.substations.node, by_place(tolls.owed_for_substations)
        years = case.substations.existence.sum(axis=1) * case.scenarios.period_share
        costs = sum_by(
            tolls.annuities.substations * years, np.where(node >= 0, case.nodes.zone[node], count - 1), count
        )
        return cls(
            [zone.name for zone in case.zones],
            sum_by(tolls.bills.by_zone().T, case.nodes.zone[case.users.node], len(case.zones)).T,
            _transfers(earned - by_place(tolls.owed - tolls.line_charges)),
            _transfers(carried - costs),
        )

    @property
    def places(self) -> list[str]:
        return [*self.zones, TIE_LINES, UNLOCATED]

    @property
    def by_use(self) -> Floats:
        """[zone that pays, zone that is paid], net of the opposite payment and without tie lines."""
        return self.paid[:, :-1] - self.paid[:, :-1].T

    @property
    def total(self) -> Floats:
        """[place, place] under all three causes."""
        return np.pad(self.by_use, (0, 2)) + self.by_income + self.by_substations

    def tables(self) -> list[Table]:
        causes = {
            "Importe": self.total,
            "Por_uso": np.pad(self.by_use, (0, 2)),
            "Por_ingreso": self.by_income,
            "Por_subestaciones": self.by_substations,
        }
        return [
            self._table(
                names.ZONES,
                "Lo que los usuarios de cada zona pagan por los tramos de cada zona",
                ("Zona_usuarios", "Zona_tramos"),
                {"Importe": self.paid},
            ),
            self._table(
                names.TRANSFERS,
                "Lo que cada zona aporta a otra, menos lo que recibe de ella",
                ("Paga", "Recibe"),
                causes,
            ),
        ]

    def _table(self, name: str, title: str, headers: tuple[str, str], amounts: Mapping[str, Floats]) -> Table:
        keys = zip(headers, np.indices(amounts["Importe"].shape).reshape(2, -1), strict=True)
        columns = [Column(header, Labels.of_ids(self.places, codes)) for header, codes in keys]
        return Table(
            name,
            title,
            (*columns, *(Column(header, values.ravel(), Format.MONEY) for header, values in amounts.items())),
        )


def _transfers(net: Floats) -> Floats:
    """[place, place] transfers, pro rata, from places with a positive `net` to those with a negative one."""
    net = np.where(np.abs(net) < HALF_CENT, 0, net)
    given, taken = np.maximum(net, 0), np.maximum(-net, 0)
    passed = np.outer(given, ratio(taken, max(given.sum(), taken.sum())))
    return passed - passed.T
