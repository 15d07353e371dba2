"""The periods that are billed: months, or a whole tariff year."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from peajes.model.text import MONTH_NAMES, MONTHS

ANNUAL = "Anual"


@dataclass(frozen=True)
class Period:
    """`year` is None where the workbook gives neither dates nor Año.

    A whole tariff year takes the year in which it starts. So does a month that is billed in two pieces, as
    July is in a year that runs from 15 July.
    """

    year: int | None
    month: int | None = None  # from 1; None for a whole tariff year

    @property
    def name(self) -> str:
        """What sheets and formulas call it."""
        return ANNUAL if self.month is None else MONTHS[self.month - 1]

    @property
    def share(self) -> float:
        """The part of a year's annuity that it owes."""
        return 1.0 if self.month is None else 1 / 12


def tariff_months(year: int | None, first_month: int) -> tuple[Period, ...]:
    """The months of the tariff year that starts in `first_month` of `year`, from January to December."""
    return tuple(Period(year and year + (month < first_month), month) for month in range(1, 13))


class Month(NamedTuple):
    """A month of a known year, which is what a settlement bills."""

    year: int
    number: int  # from 1

    def __str__(self) -> str:
        return f"{self.year}-{self.number:02}"

    @property
    def in_words(self) -> str:
        return f"{MONTH_NAMES[self.number - 1].lower()} de {self.year}"

    @property
    def period(self) -> Period:
        return Period(self.year, self.number)

    @property
    def start(self) -> datetime:
        return datetime(self.year, self.number, 1)

    @property
    def end(self) -> datetime:
        """The start of the next one."""
        return datetime(self.year + self.number // 12, self.number % 12 + 1, 1)

    def opening(self, first_month: int) -> "Month":
        """The first month of its tariff year."""
        return Month(self.year - (self.number < first_month), first_month)
