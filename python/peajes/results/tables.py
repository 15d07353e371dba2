"""Tidy tables: one row an observation and one column a variable."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from peajes.model.arrays import Floats, Indices, batches
from peajes.model.notices import Place
from peajes.model.text import typed_identifier

if TYPE_CHECKING:
    import pandas

Value = str | float | int | None
# Less money is only rounding, and its rows would come and go between machines.
LEAST_AMOUNT = 1e-7


class Format(StrEnum):
    GENERAL = "General"
    TEXT = "@"  # of a cell to type in, where Excel would turn 1-2 into a date
    WHOLE = "#,##0"
    POWER = "#,##0.000"
    MONEY = "#,##0.00"
    RATE = "#,##0.0000"
    SHARE = "0.00%"
    FINE_SHARE = "0.0000%"
    # Paying more is red, and paying less is blue.
    WHOLE_CHANGE = "[Red]\\+#,##0;[Blue]\\-#,##0;0"
    MONEY_CHANGE = "[Red]\\+#,##0.00;[Blue]\\-#,##0.00;0.00"
    SHARE_CHANGE = "[Red]\\+0.00%;[Blue]\\-0.00%;0.00%"


@dataclass(frozen=True)
class Labels:
    """A column of a few names repeated many times."""

    names: Sequence[str | int | None]
    codes: Indices

    @classmethod
    def of_ids(cls, ids: Sequence[str], codes: Indices | None = None) -> Self:
        return cls([typed_identifier(name) for name in ids], np.arange(len(ids)) if codes is None else codes)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: slice) -> "Labels":
        return Labels(self.names, self.codes[rows])


@dataclass(frozen=True)
class Column:
    header: str
    values: Floats | Labels | Sequence[Value]  # NaN and infinities are blank
    format: Format = Format.GENERAL
    wrapped_width: int = 0  # for prose
    formulas: Sequence[str] = ()  # that give the figures, where they are not empty; never a user's text
    is_spaced: bool = False  # whether a table shows it in the style of a page

    def array(self) -> NDArray[Any]:
        values = self.values
        if isinstance(values, Labels):
            return np.array(values.names, dtype=object)[values.codes]
        if isinstance(values, np.ndarray):
            return np.where(np.isfinite(values), values + 0.0, np.nan)
        return np.array(values, dtype=object if self.format is Format.GENERAL else np.float64)

    def cells(self, rows: slice) -> list[Value]:
        values = self.values[rows]
        if isinstance(values, Labels):
            return [values.names[code] for code in values.codes.tolist()]
        return [
            plain_value(value) for value in (values.tolist() if isinstance(values, np.ndarray) else values)
        ]


@dataclass(frozen=True)
class Table:
    """A title in row 1, headers in row 2 and data from A3."""

    name: str
    title: str
    columns: tuple[Column, ...]
    links: Mapping[tuple[int, int], Place] = field(default_factory=dict)  # by data row and column

    @classmethod
    def of_rows(
        cls, name: str, title: str, formats: Mapping[str, Format], rows: Sequence[Sequence[Any]]
    ) -> Self:
        """For a short table. `formats` is by header, and a column that is not GENERAL holds figures."""
        columns = []
        for index, (header, format) in enumerate(formats.items()):
            cells = [row[index] for row in rows]
            columns.append(
                Column(header, cells if format is Format.GENERAL else np.array(cells, float), format)
            )
        return cls(name, title, tuple(columns))

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    def in_currency(self, currency: str | None) -> Self:
        """With the currency in its title, if it has amounts."""
        if not currency or all(column.format is not Format.MONEY for column in self.columns):
            return self
        return replace(self, title=f"{self.title.rstrip('.')}. Importes en {currency}")

    def rows(self) -> Iterator[tuple[Value, ...]]:
        """The data rows."""
        for part in batches(len(self), 20_000):
            yield from zip(*(column.cells(part) for column in self.columns), strict=True)

    def records(self) -> list[dict[str, Value]]:
        """The data rows, each as a dictionary by header."""
        headers = self.headers
        return [dict(zip(headers, row, strict=True)) for row in self.rows()]

    def to_pandas(self) -> "pandas.DataFrame":
        """A new data frame with the same headers and rows. Blanks are NaN. Needs pandas."""
        columns = {column.header: column.array() for column in self.columns}
        return import_pandas().DataFrame(columns).infer_objects()


def plain_value(value: Value) -> Value:
    """A built-in value; blank for NaN and infinities, which no cell can hold."""
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    return value


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError as missing:
        raise ImportError("Data frames need pandas. Install it with: pip install pandas") from missing
    return pandas
