"""The MACSTED_Usuarios sheet, and the payer that each of its rows is about."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from peajes.model.arrays import Floats, Indices
from peajes.model.notices import Place
from peajes.model.parts import Side
from peajes.model.text import named
from peajes.workbook.reading.tables.input_table import UNKNOWN, Catalogue, InputTable


@dataclass(frozen=True)
class UserFactors:
    """By row. A blank side is "", and a blank factor is NaN."""

    table: InputTable
    names: tuple[str, ...]
    sides: tuple[str, ...]
    power_factor: Floats
    loss_factor: Floats

    @classmethod
    def read(cls, table: InputTable) -> Self:
        factors = table.numbers("Factor_potencia"), table.numbers("Factor_perdidas")
        return cls(table, table.texts("Usuario"), table.texts("Lado"), *factors)

    def require_known(self, user_ids: Sequence[str]) -> None:
        sheets = "Cargas ni en Grupos, ni es un nudo con Demanda o Generacion en Nudos"
        self.table.references("Usuario", Catalogue("el usuario", sheets, user_ids))

    def rows_of(self, user_ids: Sequence[str], user: Indices, side: Sequence[Side]) -> Indices:
        """The row of each payer, given as a user and a side; UNKNOWN where it has none."""
        table, found = self.table, np.full(len(user), UNKNOWN, dtype=np.intp)
        by_name: dict[str, list[int]] = defaultdict(list)
        for payer, index in enumerate(user.tolist()):
            by_name[user_ids[index]].append(payer)
        for row, (name, wanted) in enumerate(zip(self.names, self.sides, strict=True)):
            payers = [payer for payer in by_name[name] if wanted in ("", side[payer])]
            if not payers:
                self._warn_of_unused(row)
            elif len(set(user[payers])) > 1:
                apart = len({side[payer] for payer in payers}) == len(payers)
                remedy = "Escriba el Lado al que se refiere" if apart else "Deles nombres distintos"
                table.error(row, "Usuario", f"hay varios usuarios que se llaman «{name}». {remedy}.")
            elif (earlier := int(found[payers].max())) != UNKNOWN:
                cell = table.place(earlier, "Usuario").cell
                table.error(row, "Usuario", f"«{name}» ya aparece en {cell}. Deje una sola fila.")
            else:
                found[payers] = row
        table.notices.raise_errors()
        return found

    def note_general(self, parameter: str, lacking: Sequence[str]) -> None:
        """The summary lists the parameter among those used, so it must say whom it is used for."""
        whom = named("el usuario", "los usuarios", lacking)
        self.table.notices.note(
            Place(self.table.origin.sheet),
            f"a falta de un factor propio, se usa {parameter} para {whom}."
            if lacking
            else f"cada usuario tiene su propio factor, que sustituye a {parameter}.",
        )

    def _warn_of_unused(self, row: int) -> None:
        does = {"": "toma ni entrega", Side.DEMAND: "toma", Side.GENERATION: "entrega"}[self.sides[row]]
        self.table.notices.warn(
            self.table.place(row, "Usuario"),
            f"esta fila no se usa: «{self.names[row]}» no {does} potencia en el sistema secundario.",
        )
