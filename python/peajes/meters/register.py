"""The sheet Medidores: whose each meter is, day by day."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from peajes.model.arrays import Mask
from peajes.model.notices import Notices
from peajes.model.parts import Side
from peajes.model.periods import Month
from peajes.model.text import quoted
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.locate import read_table
from peajes.workbook.schema.meters import REGISTER


class Entry(NamedTuple):
    row: int
    meter: str
    node: str
    side: Side
    agent: str
    user: str
    factor: float
    first: date
    last: date

    def days(self, month: Month) -> Mask:
        """[day of the month] whether it holds."""
        days = np.arange(month.start.toordinal(), month.end.toordinal())
        return (days >= self.first.toordinal()) & (days <= self.last.toordinal())

    def overlaps(self, first: date, last: date) -> bool:
        return self.first <= last and first <= self.last


@dataclass(frozen=True)
class Register:
    table: InputTable
    by_meter: dict[str, list[Entry]]

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        """Raises InputError."""
        table, by_meter = inputs.table(REGISTER), defaultdict[str, list[Entry]](list)
        columns = [table.values(name) for name in ("Medidor", "Nudo", "Lado")]
        columns += [
            list(table.grouping("Agente")),
            *map(table.values, ("Usuario", "Factor", "Desde", "Hasta")),
        ]
        inputs.notices.raise_errors()
        for row, (meter, node, side, agent, user, factor, first, last) in enumerate(
            zip(*columns, strict=True)
        ):
            dates = first.date() if first else date.min, last.date() if last else date.max
            by_meter[meter].append(Entry(row, meter, node, Side(side), agent, user or meter, factor, *dates))
        register = cls(table, dict(by_meter))
        register._check()
        inputs.notices.raise_errors()
        return register

    def of_month(self, month: Month) -> list[Entry]:
        last = date.fromordinal(month.end.toordinal() - 1)
        return [
            entry
            for own in self.by_meter.values()
            for entry in own
            if entry.overlaps(month.start.date(), last)
        ]

    def cell(self, entry: Entry, column: str = "Medidor") -> str:
        return self.table.place(entry.row, column).cell

    def _check(self) -> None:
        by_user = defaultdict[tuple[str, Side], list[Entry]](list)
        for entries in self.by_meter.values():
            for entry in entries:
                if entry.first > entry.last:
                    self.table.error(
                        entry.row, "Hasta", "la fila termina antes de empezar. Corrija una de las dos fechas."
                    )
                elif entry.factor:
                    by_user[entry.user, entry.side].append(entry)
            for one, other in combinations(entries, 2):
                # A customer inside another's installation is added to one user and taken off the other.
                is_deducted = one.user != other.user and one.factor * other.factor < 0
                if one.overlaps(other.first, other.last) and not is_deducted:
                    self.table.error(
                        other.row,
                        "Desde",
                        f"el medidor {quoted(one.meter)} ya tiene en {self.cell(one)} una fila para algunos "
                        "de estos días. Desde y Hasta se incluyen: haga que una empiece el día después de "
                        "terminar la otra.",
                    )
        for entries in by_user.values():
            for one, other in combinations(entries, 2) if len({each.agent for each in entries}) > 1 else ():
                if (
                    one.agent != other.agent
                    and one.meter != other.meter
                    and one.overlaps(other.first, other.last)
                ):
                    self.table.error(
                        other.row,
                        "Agente",
                        f"en esos días, el usuario {quoted(one.user)} es de {quoted(one.agent)} según "
                        f"{self.cell(one, 'Agente')}. Dé a sus medidores el mismo agente, o usuarios "
                        "distintos.",
                    )


def has_register(source: Source) -> bool:
    """A sheet Medidores that lacks its columns may be the user's own."""
    table = read_table(source, REGISTER, Notices())
    return bool(len(table)) and all(table.has(column.name) for column in REGISTER.columns if column.required)
