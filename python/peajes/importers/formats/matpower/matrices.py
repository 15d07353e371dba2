"""The value of a field of a MATPOWER case: rows of numbers or of texts."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from peajes.importers.parsing.text_file import LARGEST_NUMBER
from peajes.model.notices import InputError, Place
from peajes.model.text import quoted


class Row(NamedTuple):
    values: list[float | str]  # what is not a number stays as it was written
    place: Place

    def number(self, column: int, label: str, finite: bool = True) -> float:
        """Columns count from 1, as in MATPOWER's manual."""
        if column > len(self.values):
            raise InputError.at(self.place, f"falta la columna {column} ({label}). Complete la fila.")
        value = self.values[column - 1]
        if isinstance(value, float) and (abs(value) <= LARGEST_NUMBER or (math.isinf(value) and not finite)):
            return value
        written = quoted(value).replace("nan", "NaN").replace("inf", "Inf")
        raise InputError.at(self.place, f"{label} vale {written}. Escriba un número finito.")

    def figure(self, column: int, label: str) -> float:
        """For a value that the DC model can do without. What is not finite is NaN, and solves no case."""
        value = self.values[column - 1] if column <= len(self.values) else ""
        is_wild = isinstance(value, float) and not abs(value) <= LARGEST_NUMBER
        return math.nan if is_wild else self.number(column, label)

    def whole(self, column: int, label: str) -> int:
        value = self.number(column, label)
        if not value.is_integer():
            raise InputError.at(self.place, f"{label} debe ser un número entero. Corrija el valor.")
        return int(value)


@dataclass(frozen=True)
class Assignment:
    name: str
    place: Place
    rows: list[Row]

    def matrix(self) -> list[Row]:
        """The rows, once sure that no expression or missing value has moved a column."""
        for row in self.rows:
            for value in row.values:
                if isinstance(value, str):
                    raise InputError.at(
                        row.place, f"{quoted(value)} no es un número. Escriba en {self.name} solo cifras."
                    )
            if len(row.values) != len(self.rows[0].values):
                raise InputError.at(
                    row.place,
                    f"esta fila de {self.name} tiene {len(row.values)} valores, y la primera, "
                    f"{len(self.rows[0].values)}. Iguálelas, y use el punto para los decimales.",
                )
        return self.rows

    def names(self, count: int, items: str) -> list[str]:
        """One for each of `count` items. Where each has a row, its further columns are descriptions."""
        by_row = len(self.rows) == count
        values = [value for row in self.rows for value in row.values[: 1 if by_row else None]]
        if len(values) != count:
            raise InputError.at(
                self.place, f"hay {len(values)} nombres para {count} {items}. Escriba uno para cada uno."
            )
        return [_text(value) for value in values]


def is_quoted(word: str) -> bool:
    return len(word) > 1 and word[0] in "'\""


def _text(value: float | str) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return value[1:-1].replace("''", "'").strip() if is_quoted(value) else value
